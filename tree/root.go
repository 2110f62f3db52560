package tree

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/phylomesh/phylomesh/internal/phrase"
)

// Unrooted returns the tree held from its middle, without any node of two
// branches. Trees of one topology then have the same nodes in the same order.
func (t *Tree) Unrooted() *Tree {
	if t == nil || len(t.leaves) < 3 {
		return t
	}
	// A root with one child would pass for a leaf.
	top := 0
	for t.nodes[top+1].size() == len(t.leaves) {
		top++
	}
	g := t.graph()
	g.edges, g.lengths, g.supports = g.edges[top:], g.lengths[top:], g.supports[top:]
	return g.centered()
}

// rootAbove puts a root on the branch above a node, so far from that node.
func (t *Tree) rootAbove(i int, length float64) *Tree {
	g := t.graph()
	root := g.addNode("")
	g.join(root, t.nodes[i].Parent, t.nodes[i].Length-length, g.supports[i-1])
	g.edges[i-1].U, g.lengths[i-1] = root, length
	rank, _ := g.ranks()
	return g.hold(root, rank)
}

var errTooFewTaxa = errors.New("a tree needs at least three taxa; for two, the distance is all there is")

// RootAtMidpoint returns the tree rooted halfway between its two farthest taxa, in
// O(n log n). A negative length counts as 0 in finding that point.
func (t *Tree) RootAtMidpoint() (*Tree, error) {
	if err := t.check(); err != nil {
		return nil, err
	}
	if !t.hasLengths {
		return nil, errors.New("the tree has no branch lengths, so it has no midpoint; fit them, or give an outgroup")
	}
	u := t.Unrooted()
	length := func(i int) float64 { return max(u.nodes[i].Length, 0) }
	height, deepest := make([]float64, len(u.nodes)), make([]int, len(u.nodes))
	diameter, top := math.Inf(-1), 0
	for i := len(u.nodes) - 1; i > 0; i-- {
		parent, reach := u.nodes[i].Parent, height[i]+length(i)
		if deepest[parent] != 0 && height[parent]+reach >= diameter {
			diameter, top = height[parent]+reach, parent
		}
		if deepest[parent] == 0 || reach >= height[parent] {
			height[parent], deepest[parent] = reach, i
		}
	}
	i := deepest[top]
	for height[i] > diameter/2 {
		i = deepest[i]
	}
	return u.rootAbove(i, min(diameter/2-height[i], length(i))), nil
}

// RootWith returns the tree rooted in the middle of the branch that parts the
// outgroup from the other taxa. It fails if there is no such branch.
func (t *Tree) RootWith(outgroup ...string) (*Tree, error) {
	if err := t.check(); err != nil {
		return nil, err
	}
	u, chosen := t.Unrooted(), map[string]bool{}
	for _, name := range outgroup {
		if chosen[name] = true; !slices.Contains(u.leaves, name) {
			return nil, fmt.Errorf("%w: the outgroup %s is not among %s", ErrTaxa, phrase.Quote(name), phrase.List(u.leaves))
		}
	}
	before := make([]int, len(u.leaves)+1)
	for i, name := range u.leaves {
		if before[i+1] = before[i]; chosen[name] {
			before[i+1]++
		}
	}
	for i, n := range u.nodes {
		inside := before[n.last] - before[n.first]
		if i > 0 && (inside == n.size() && inside == len(chosen) || inside == 0 && n.size() == len(u.leaves)-len(chosen)) {
			return u.rootAbove(i, n.Length/2), nil
		}
	}
	return nil, fmt.Errorf("no branch parts %s from the other taxa; choose fewer, or one", phrase.List(outgroup))
}

func (t *Tree) check() error {
	if t.NumNodes() == 0 {
		return errNoTree
	}
	if len(t.leaves) < 3 {
		return errTooFewTaxa
	}
	return nil
}

// Resolved returns the unrooted tree with each fork of more than three branches
// resolved by branches of length 0, which join its children in the order of their names.
func (t *Tree) Resolved() *Tree {
	if t.check() != nil {
		return t
	}
	u := t.Unrooted()
	g := u.graph()
	for i := range u.nodes {
		children, room := slices.Collect(u.Children(i)), 2
		if i == 0 {
			room++
		}
		for at := i; len(children) > room; children, room = children[:len(children)-room+1], 2 {
			fork := g.addNode("")
			g.join(at, fork, 0, support{})
			for _, child := range children[:len(children)-room+1] {
				g.edges[child-1].U = fork
			}
			at = fork
		}
	}
	return g.centered()
}
