package tree

import (
	"errors"
	"fmt"
	"iter"
	"math/big"
	"slices"

	"github.com/phylomesh/phylomesh/sequence"
)

var errNotBinary = errors.New("the tree has forks of more than three branches; give a binary tree, or examine no neighbours")

// branchesAt checks a binary tree and a partition distance, and returns half of that.
func branchesAt(t *Tree, distance int) (*Tree, int, error) {
	if err := t.check(); err != nil {
		return nil, 0, err
	}
	if t = t.Unrooted(); !t.isBinary() {
		return nil, 0, errNotBinary
	}
	if distance < 0 || distance%2 == 1 {
		return nil, 0, fmt.Errorf("the partition distance is %d; between binary trees it is 0, 2, 4 and so on", distance)
	}
	return t, distance / 2, nil
}

// Neighbors yields, once each, the topologies at exactly the given partition
// distance from a binary tree, as in appendix B of Rzhetsky & Nei (1992). The
// distance may be up to 12. There are O(n^(distance/2)), at O(n log n) each.
func Neighbors(t *Tree, distance int) (iter.Seq[*Tree], error) {
	t, branches, err := branchesAt(t, distance)
	if err != nil {
		return nil, err
	}
	if branches > len(t.leaves)-3 {
		return func(func(*Tree) bool) {}, nil
	}
	if branches > maxRegion {
		return nil, fmt.Errorf("%w: neighbours can be listed up to partition distance %d", sequence.ErrLimit, 2*maxRegion)
	}
	return func(yield func(*Tree) bool) {
		h := newNeighborhood(t, branches, nil)
		h.each(branches, func(moves []move) bool { return yield(h.apply(moves)) })
	}, nil
}

// maxCounted bounds the branches by which counted neighbours differ.
const maxCounted = 20

// CountNeighbors returns the number of topologies that [Neighbors] would yield,
// for a distance of up to 40, in O(n × distance⁴). It extends the paper's formulas
// to any tree and distance (Bryant & Steel 2009).
func CountNeighbors(t *Tree, distance int) (*big.Int, error) {
	t, branches, err := branchesAt(t, distance)
	switch {
	case err != nil:
		return nil, err
	case branches > len(t.leaves)-3:
		return new(big.Int), nil
	case branches > maxCounted:
		return nil, fmt.Errorf("%w: neighbours can be counted up to partition distance %d", sequence.ErrLimit, 2*maxCounted)
	}
	return countNeighbors(t, branches, nil)[branches], nil
}

// A tally counts resolutions by the branches taken out in the open region, and in all.
type tally map[[2]int]*big.Int

func (t tally) add(open, all int, ways *big.Int) {
	if t[[2]int{open, all}] == nil {
		t[[2]int{open, all}] = new(big.Int)
	}
	t[[2]int{open, all}].Add(t[[2]int{open, all}], ways)
}

// closed resolves the open region, in 1·3·5·… ways.
func (t tally) closed() tally {
	out := tally{}
	for key, ways := range t {
		resolved := new(big.Int).Set(ways)
		for k := 1; k <= key[0]; k++ {
			resolved.Mul(resolved, big.NewInt(int64(2*k+1)))
		}
		out.add(0, key[1], resolved)
	}
	return out
}

func (t tally) times(other tally, most int) tally {
	out, product := tally{}, new(big.Int)
	for a, x := range t {
		for b, y := range other {
			if a[1]+b[1] <= most {
				out.add(a[0]+b[0], a[1]+b[1], product.Mul(x, y))
			}
		}
	}
	return out
}

// countNeighbors counts the topologies that lack exactly 0, 1, … of the free
// branches, and no others. It first counts those that keep all but a chosen set,
// and then takes off those that keep some of the set too.
func countNeighbors(t *Tree, most int, free []bool) []*big.Int {
	tallies, interior := make([]tally, len(t.nodes)), 0
	for fork := len(t.nodes) - 1; fork >= 0; fork-- {
		if t.IsLeaf(fork) {
			continue
		}
		tallies[fork] = tally{{0, 0}: big.NewInt(1)}
		for child := range t.Children(fork) {
			if t.IsLeaf(child) {
				continue
			}
			options := tallies[child].closed()
			if free == nil || free[child] {
				interior++
				for key, ways := range tallies[child] {
					options.add(key[0]+1, key[1]+1, ways)
				}
			}
			tallies[fork], tallies[child] = tallies[fork].times(options, most), nil
		}
	}
	all, counts := tallies[0].closed(), make([]*big.Int, most+1)
	for k := range counts {
		all.add(0, k, new(big.Int))
		counts[k] = all[[2]int{0, k}]
		for i, fewer := range counts[:min(k, interior+1)] {
			choices := new(big.Int).Binomial(int64(interior-i), int64(k-i))
			counts[k].Sub(counts[k], choices.Mul(choices, fewer))
		}
	}
	return counts
}

// Topologies yields each binary topology of the taxa once. There are 1·3·5·…·(2n − 5),
// so it takes from 3 to 12 taxa.
func Topologies(taxa []string) (iter.Seq[*Tree], error) {
	const most = 12
	if len(taxa) > most {
		return nil, fmt.Errorf("%w: all topologies can be listed for at most %d taxa", sequence.ErrLimit, most)
	}
	nodes := []Node{{Parent: -1}}
	for _, name := range taxa {
		nodes = append(nodes, Node{Name: name})
	}
	star, err := New(nodes)
	if len(taxa) < 3 {
		err = errTooFewTaxa
	}
	if err != nil {
		return nil, err
	}
	return func(yield func(*Tree) bool) {
		g := star.graph()
		g.edges, g.lengths, g.supports = g.edges[:3], g.lengths[:3], g.supports[:3]
		insertLeaves(*g, 4, len(nodes), yield)
	}, nil
}

// insertLeaves attaches the nodes from leaf up to end to each branch in turn.
func insertLeaves(g graph, leaf, end int, yield func(*Tree) bool) bool {
	if leaf == end {
		return yield(g.centered())
	}
	for i, e := range g.edges {
		next := g
		next.edges = slices.Clone(g.edges)
		fork := next.addNode("")
		next.edges[i].V = fork
		next.join(fork, e.V, 0, support{})
		next.join(fork, leaf, 0, support{})
		if !insertLeaves(next, leaf+1, end, yield) {
			return false
		}
	}
	return true
}
