package reticulate

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"sync/atomic"

	"github.com/phylomesh/phylomesh/distance"
	"github.com/phylomesh/phylomesh/internal/parallel"
	"github.com/phylomesh/phylomesh/sequence"
)

// lookahead bounds the steps taken past a rule's choice, for the other rules.
const lookahead = 10

// Build returns the reticulogram of Makarenkov & Legendre (2004), J. Comput. Biol.
// 11:195–212, with the extensions of their appendix B.
//
// It departs from the paper in three ways. The starting tree's lengths are fitted
// without negative ones, which shortest paths need. A branch's length is chosen
// by the change in the whole of Q: equation 2 leaves out the pairs that do not
// change, so it cannot be compared between intervals. And P in the stopping rules
// counts only the known distances.
//
// A branch costs O(n⁴) at worst, like the paper's, but bounds that never change
// the result bring that near O(n³). Memory is O(n²).
func Build(ctx context.Context, m *distance.Matrix, opts Options) (*Result, error) {
	if err := cmp.Or(parallel.Check(ctx, opts.Threads), opts.settle()); err != nil {
		return nil, err
	}
	p, err := newProblem(m, opts)
	if err != nil {
		return nil, err
	}
	if opts.Bootstrap > 0 && m.Model() == "" {
		return nil, distance.ErrNoSites
	}
	r, err := p.grow(ctx)
	if err == nil && opts.Bootstrap > 0 && r.Chosen > 0 {
		err = p.bootstrap(ctx, r)
	}
	if err != nil {
		return nil, err
	}
	chosen, refinements, err := r.nets[r.Chosen].refine(ctx)
	if err != nil {
		return nil, err
	}
	r.Refinements = refinements
	if err := r.finish(chosen); err != nil {
		return nil, err
	}
	return r, nil
}

func (p *problem) grow(ctx context.Context) (*Result, error) {
	t, notes, err := p.startingTree(ctx)
	if err != nil {
		return nil, err
	}
	r := &Result{Tree: t, Notes: append(p.matrix.Notes(), notes...), Stops: map[Rule]*int{Q1: nil, Q2: nil, AIC: nil, MDL: nil}}
	n, exhausted := p.newNet(t), false
	for r.record(n, Step{Operation: Fitting}); !p.enough(r); {
		parallel.Progress(p.opts.Progress).Report("adding branches", len(r.Steps)-1, p.opts.Branches)
		b, ok, err := n.bestBranch(ctx, 0)
		if err != nil {
			return nil, err
		}
		if exhausted = !ok; exhausted {
			break
		}
		n = n.clone()
		nodes := len(n.nodes)
		from, to := n.add(b)
		if p.opts.PolishSteps || len(n.nodes) > nodes {
			if _, err := n.polish(ctx); err != nil {
				return nil, err
			}
		}
		r.record(n, Step{Operation: Addition, Branch: &Branch{From: from, To: to, Length: n.lengths[len(n.lengths)-1]}})
	}
	p.choose(r, exhausted)
	return r, nil
}

// record adds a step, and notes the rules that stop before it.
func (r *Result) record(n *net, step Step) {
	step = n.measure(step)
	for _, rule := range rules {
		before, value := max(len(r.Steps)-1, 0), step.Criteria[rule]
		if r.Stops[rule] == nil && (value == nil || len(r.Steps) > 0 && *value > *r.Steps[before].Criteria[rule]) {
			r.Stops[rule] = &before
		}
	}
	r.Steps, r.nets = append(r.Steps, step), append(r.nets, n)
}

func (p *problem) enough(r *Result) bool {
	last := len(r.Steps) - 1
	switch stop := r.Stops[p.opts.Stop]; {
	case p.opts.Branches != 0:
		return last >= p.opts.Branches
	case last >= cmp.Or(p.opts.MaxBranches, max(int(2e8/math.Pow(float64(len(p.names)), 3)), 3)):
		return true
	case p.opts.Gain > 0:
		return p.gained(r)
	case stop == nil:
		return false
	default:
		return last >= *stop+lookahead || r.Stops[Q1] != nil && r.Stops[Q2] != nil && r.Stops[AIC] != nil && r.Stops[MDL] != nil
	}
}

func (p *problem) gained(r *Result) bool {
	return p.opts.Gain > 0 && r.Steps[len(r.Steps)-1].Q <= (1-p.opts.Gain)*r.Steps[0].Q
}

func (p *problem) choose(r *Result, exhausted bool) {
	r.Chosen = len(r.Steps) - 1
	for _, rule := range rules {
		if last := len(r.Steps) - 1; exhausted && r.Stops[rule] == nil {
			r.Stops[rule] = &last
		}
	}
	switch stop := r.Stops[p.opts.Stop]; {
	case p.opts.Branches == 0 && p.opts.Gain == 0 && stop != nil:
		r.Chosen = *stop
	case p.opts.Branches == 0 && !exhausted && !p.gained(r):
		r.Notes = append(r.Notes, sequence.Note{Kind: sequence.Caution, Text: fmt.Sprintf(
			"the limit of %d added branches ended the run before the stopping rule or the gain did; raise the limit, or fix the number of branches", r.Chosen)})
	case exhausted:
		r.Notes = append(r.Notes, sequence.Note{Kind: sequence.Caution, Text: fmt.Sprintf("after %d added branches, no other improves the fit", r.Chosen)})
	}
}

// keys names the added branches by their ends, up to a step.
func (r *Result) keys(last int) []string {
	var keys []string
	for k, step := range r.Steps[1 : last+1] {
		a, b := r.nets[k+1].nodes[step.Branch.From].key, r.nets[k+1].nodes[step.Branch.To].key
		keys = append(keys, min(a, b)+"-"+max(a, b))
	}
	return keys
}

func (p *problem) bootstrap(ctx context.Context, r *Result) error {
	opts := p.opts
	opts.Tree, opts.Start, opts.Branches, opts.Gain, opts.Threads, opts.Progress = r.Tree, "", r.Chosen, 0, 1, nil
	hits := map[string]*atomic.Int64{}
	for _, key := range r.keys(r.Chosen) {
		hits[key] = new(atomic.Int64)
	}
	draws := distance.BootstrapOptions{Replicates: p.opts.Bootstrap, Seed: p.opts.Seed, Threads: p.opts.Threads, Progress: p.opts.Progress}
	note, err := p.matrix.Bootstrap(ctx, draws, func(replicates []*distance.Matrix) error {
		return parallel.Each(ctx, p.opts.Threads, len(replicates), func(_, k int) error {
			again, err := newProblem(replicates[k], opts)
			if err != nil {
				return err
			}
			found, err := again.grow(ctx)
			if err != nil {
				return err
			}
			for _, key := range found.keys(found.Chosen) {
				if count, ok := hits[key]; ok {
					count.Add(1)
				}
			}
			return nil
		})
	})
	for k, key := range r.keys(r.Chosen) {
		percent := 100 * float64(hits[key].Load()) / float64(note.Count)
		r.Steps[k+1].Branch.Support = &percent
	}
	r.Notes = append(r.Notes, note)
	return err
}
