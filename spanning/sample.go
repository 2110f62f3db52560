package spanning

import (
	"errors"
	"iter"
	"math/rand/v2"
	"slices"

	"github.com/phylomesh/phylomesh/internal/topology"
	"github.com/phylomesh/phylomesh/internal/unionfind"
)

// All yields each tree once. There may be far too many to visit, so see
// [Trees.Count] first. A tree costs O(links²) at worst.
func (t *Trees) All() iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		picks := make([][]bool, len(t.choices))
		for i, c := range t.choices {
			picks[i] = make([]bool, len(c.edges))
			c.complete(picks[i], 0)
		}
		for {
			tree := slices.Clone(t.obligatory)
			for i, c := range t.choices {
				for e, in := range picks[i] {
					if in {
						tree = append(tree, c.links[e])
					}
				}
			}
			if slices.Sort(tree); !yield(tree) {
				return
			}
			// The choices turn like the wheels of an odometer.
			i := 0
			for ; i < len(picks) && !t.choices[i].advance(picks[i]); i++ {
				t.choices[i].complete(picks[i], 0)
			}
			if i == len(picks) {
				return
			}
		}
	}
}

// complete keeps the picks before an edge, takes from there on each edge that
// closes no cycle, and reports whether that spans the choice.
func (c choice) complete(picked []bool, from int) bool {
	sets := unionfind.New(len(c.graph))
	for i, e := range c.edges {
		if i >= from || picked[i] {
			picked[i] = sets.Join(int32(e.U), int32(e.V))
		}
	}
	return sets.Size(0) == len(c.graph)
}

// advance moves to the next tree in lexicographic order, if there is one.
func (c choice) advance(picked []bool) bool {
	for last := len(picked) - 1; last >= 0; last-- {
		if picked[last] {
			if picked[last] = false; c.complete(picked, last+1) {
				return true
			}
		}
	}
	return false
}

func (t *Trees) checkSampling(r *rand.Rand) error {
	switch {
	case t == nil || len(t.graph) == 0:
		return errNoNetwork
	case r == nil:
		return errors.New("the random generator is nil; make one with rand.New")
	}
	return nil
}

// SampleUniform draws one of the trees, each as likely as any other, by the
// loop-erased walks of Wilson (1996).
func (t *Trees) SampleUniform(r *rand.Rand) ([]int, error) {
	if err := t.checkSampling(r); err != nil {
		return nil, err
	}
	tree := slices.Clone(t.obligatory)
	for _, c := range t.choices {
		joined, exit := make([]bool, len(c.graph)), make([]topology.Arc, len(c.graph))
		joined[0] = true
		for start := range c.graph {
			for node := start; !joined[node]; node = exit[node].To {
				exit[node] = c.graph[node][r.IntN(len(c.graph[node]))]
			}
			for node := start; !joined[node]; node = exit[node].To {
				joined[node], tree = true, append(tree, c.links[exit[node].Edge])
			}
		}
	}
	slices.Sort(tree)
	return tree, nil
}

// SamplePrim draws one of the trees as Excoffier & Smouse (1994) do, in
// O(links log nodes). It shuffles the nodes, runs Prim's algorithm from the first,
// takes the earliest of the nearest outside nodes, and attaches it to the member
// that joined first. That favours compact trees, so it is not uniform.
func (t *Trees) SamplePrim(r *rand.Rand) ([]int, error) {
	if err := t.checkSampling(r); err != nil {
		return nil, err
	}
	const outside, inside = -1, -2
	nodeAt, rank := r.Perm(len(t.graph)), make([]int, len(t.graph))
	for i, node := range nodeAt {
		rank[node] = i
	}
	entry := slices.Repeat([]int{outside}, len(t.graph))
	tree := make([]int, 0, len(t.graph)-1)
	var queue topology.Queue
	for queue.Push(0, 0); queue.Len() > 0; {
		_, i := queue.Pop()
		node := nodeAt[i]
		if entry[node] == inside {
			continue
		}
		if entry[node] != outside {
			tree = append(tree, entry[node])
		}
		entry[node] = inside
		for _, arc := range t.graph[node] {
			if best := entry[arc.To]; best == outside || best != inside && t.lengths[arc.Edge] < t.lengths[best] {
				entry[arc.To] = arc.Edge
				queue.Push(t.lengths[arc.Edge], rank[arc.To])
			}
		}
	}
	slices.Sort(tree)
	return tree, nil
}
