package reticulate

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/phylomesh/phylomesh/distance"
	"github.com/phylomesh/phylomesh/internal/topology"
	"github.com/phylomesh/phylomesh/sequence"
	"github.com/phylomesh/phylomesh/tree"
)

// startingTree returns a binary tree, held from its middle, with fitted lengths
// that are not negative. Missing distances are estimated, first from quartets and
// then from the tree, for as long as that improves the fit.
func (p *problem) startingTree(ctx context.Context) (*tree.Tree, []sequence.Note, error) {
	const maxRounds = 10
	if p.opts.Tree != nil {
		return p.fit(ctx, p.opts.Tree.Resolved())
	}
	var best *tree.Tree
	var bestNotes, notes []sequence.Note
	least, estimates := math.Inf(1), p.estimateMissing(ctx)
	for range maxRounds {
		t, err := p.topology(ctx, estimates)
		if err == nil {
			t, notes, err = p.fit(ctx, t)
		}
		if n := len(p.names); err != nil || p.known == n*(n-1)/2 {
			return t, notes, err
		}
		estimates = p.newNet(t).distances(len(p.names))
		q := p.misfit(estimates)
		if q >= least-p.negligible {
			break
		}
		best, bestNotes, least = t, notes, q
	}
	return best, bestNotes, nil
}

func (p *problem) fit(ctx context.Context, t *tree.Tree) (*tree.Tree, []sequence.Note, error) {
	return tree.Fit(ctx, p.matrix, t, tree.FitOptions{NonNegative: true, Power: p.opts.Power, Weights: p.opts.Weights})
}

func (p *problem) topology(ctx context.Context, estimates [][]float64) (*tree.Tree, error) {
	rows := make([][]float64, len(p.names))
	for i := range rows {
		rows[i] = slices.Clone(p.observed[i][:i])
		for j := range i {
			if p.weights[i][j] == 0 {
				rows[i][j] = estimates[i][j]
			}
		}
	}
	m, err := distance.NewMatrix(p.names, rows)
	if err = cmp.Or(ctx.Err(), err); err != nil {
		return nil, err
	}
	if p.opts.Start != MinimumEvolution {
		return tree.NeighborJoin(ctx, m, tree.JoinOptions{BioNJ: p.opts.Start == BioNJ})
	}
	a, err := tree.MinimumEvolution(ctx, m, tree.Options{MaxAlternatives: 1})
	if err != nil {
		return nil, err
	}
	return a.Tree, nil
}

// estimateMissing takes the least value that a path, or the four-point condition, allows.
func (p *problem) estimateMissing(ctx context.Context) [][]float64 {
	const nearest = 8
	n := len(p.names)
	if p.known == n*(n-1)/2 {
		return nil
	}
	known := &net{problem: p, nodes: make([]node, n)}
	for i := range n {
		for j := range i {
			if p.weights[i][j] > 0 {
				known.link(i, j, p.observed[i][j], false)
			}
		}
	}
	estimates, g := square(n, n), known.graph()
	var paths topology.Paths
	for i := 0; i < n && ctx.Err() == nil; i++ {
		if slices.Contains(p.weights[i][i+1:], 0) {
			paths.From(g, known.lengths, i)
			for j := i + 1; j < n; j++ {
				estimates[i][j], estimates[j][i] = paths.Distance[j], paths.Distance[j]
			}
		}
	}
	for i := 0; i < n && ctx.Err() == nil; i++ {
		var partners []int
		for k, w := range p.weights[i] {
			if w > 0 {
				partners = append(partners, k)
			}
		}
		slices.SortStableFunc(partners, func(a, b int) int { return cmp.Compare(p.observed[i][a], p.observed[i][b]) })
		for j, w := range p.weights[i] {
			if w == 0 && j != i {
				d := max(min(estimates[i][j], p.fourPoint(i, j, partners[:min(nearest, len(partners))], partners)), 0)
				estimates[i][j], estimates[j][i] = d, d
			}
		}
	}
	return estimates
}

func (p *problem) fourPoint(i, j int, near, all []int) float64 {
	least, d := math.Inf(1), p.observed
	for _, k := range near {
		for _, l := range all {
			if p.weights[j][k] > 0 && p.weights[j][l] > 0 && p.weights[k][l] > 0 {
				least = min(least, max(d[i][k]+d[j][l], d[i][l]+d[j][k])-d[k][l])
			}
		}
	}
	return least
}
