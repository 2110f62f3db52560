package tree

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/phylomesh/phylomesh/distance"
	"github.com/phylomesh/phylomesh/internal/natural"
	"github.com/phylomesh/phylomesh/internal/phrase"
	"github.com/phylomesh/phylomesh/sequence"
)

// A Tree is a read-only tree whose leaves are named taxa. Its nodes are numbered
// in preorder, so node 0 is the one it is held from.
type Tree struct {
	nodes []node
	// leaves are the taxa in the order of the nodes, so that those below a node are a range.
	leaves     []string
	hasLengths bool
}

type node struct {
	Node
	end         int // the nodes below it end here
	first, last int // its leaves are leaves[first:last]
}

func (n *node) size() int { return n.last - n.first }

// A Node is a leaf or a fork, with the branch above it.
type Node struct {
	Parent int    // -1 for node 0
	Name   string // a leaf's taxon, or a fork's label
	Length float64
	// Support is that of the branch, or nil. [Bootstrap] gives it in per cent.
	Support *float64
}

var errNoTree = fmt.Errorf("%w: the tree is nil or empty", sequence.ErrEmpty)

// New builds a tree from nodes in any order, one of which has no parent. Children
// keep their order. If all lengths are 0, the tree is taken to have none.
func New(nodes []Node) (*Tree, error) {
	root := slices.IndexFunc(nodes, func(n Node) bool { return n.Parent < 0 })
	if root < 0 {
		return nil, fmt.Errorf("%w: no node has the parent -1", sequence.ErrEmpty)
	}
	g := graph{names: make([]string, len(nodes))}
	for i, n := range nodes {
		switch g.names[i] = n.Name; {
		case i == root:
			continue
		case n.Parent < 0 || n.Parent >= len(nodes) || n.Parent == i:
			return nil, fmt.Errorf("node %d has the parent %d; give another node's number", i, n.Parent)
		case !(math.Abs(n.Length) < 1e100) || n.Support != nil && !(math.Abs(*n.Support) < 1e100):
			return nil, fmt.Errorf("the branch above node %d, %s, has a length or support that is not finite", i, phrase.Quote(n.Name))
		}
		g.join(n.Parent, i, n.Length, support{value: clone(n.Support)})
		g.hasLengths = g.hasLengths || n.Length != 0
	}
	t := g.hold(root, nil)
	if len(t.nodes) < len(nodes) {
		return nil, errors.New("some nodes are their own ancestors; give each a path to the root")
	}
	return t, t.checkNames()
}

func clone(x *float64) *float64 {
	if x == nil {
		return nil
	}
	copied := *x
	return &copied
}

func (t *Tree) checkNames() error {
	for _, n := range t.nodes {
		if !utf8.ValidString(n.Name) || strings.ContainsFunc(n.Name, unicode.IsControl) {
			return fmt.Errorf("a node has the name %s; give it a printable one", phrase.Quote(n.Name))
		}
	}
	seen := make(map[string]bool, len(t.leaves))
	for _, name := range t.leaves {
		if strings.TrimSpace(name) == "" {
			return errors.New("a leaf has no name; give it one, or remove the comma before it")
		}
		if seen[name] {
			return fmt.Errorf("%w: two leaves are called %s; give each its own name", sequence.ErrDuplicateName, phrase.Quote(name))
		}
		seen[name] = true
	}
	return nil
}

// NumNodes returns the number of leaves and forks.
func (t *Tree) NumNodes() int {
	if t == nil {
		return 0
	}
	return len(t.nodes)
}

// NodeAt returns node i.
func (t *Tree) NodeAt(i int) Node {
	n := t.nodes[i].Node
	n.Support = clone(n.Support)
	return n
}

// Children yields the nodes directly below node i.
func (t *Tree) Children(i int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for child := i + 1; child < t.nodes[i].end && yield(child); {
			child = t.nodes[child].end
		}
	}
}

// IsLeaf reports whether node i is a taxon.
func (t *Tree) IsLeaf(i int) bool { return t.nodes[i].end == i+1 }

// Taxa returns the leaves' names, in the order of the nodes.
func (t *Tree) Taxa() []string { return slices.Clone(t.leaves) }

// HasLengths reports whether the tree is more than a topology.
func (t *Tree) HasLengths() bool { return t.hasLengths }

// Length returns the sum of the branches' lengths.
func (t *Tree) Length() float64 {
	total := 0.0
	for _, n := range t.nodes {
		total += n.Length
	}
	return total
}

// A Split is a branch of the unrooted tree.
type Split struct {
	Taxa    []string // those on its smaller side, in the order of their names
	Length  float64
	Support *float64
}

// Splits yields every branch, those of the leaves too. The two at a root are one.
func (t *Tree) Splits() iter.Seq[Split] {
	return func(yield func(Split) bool) {
		if t.NumNodes() == 0 {
			return
		}
		u := t.Unrooted()
		if len(u.leaves) == 2 {
			yield(Split{Taxa: u.Taxa()[:1], Length: u.Length()})
			return
		}
		for _, n := range u.nodes[1:] {
			if !yield(Split{slices.SortedFunc(slices.Values(u.leaves[n.first:n.last]), natural.Compare), n.Length, clone(n.Support)}) {
				return
			}
		}
	}
}

// Patristic returns the distances between the taxa along the tree, in O(n²).
func (t *Tree) Patristic() (*distance.Matrix, error) {
	const maxTaxa = 20_000
	if t.NumNodes() == 0 {
		return nil, errNoTree
	}
	if !t.hasLengths {
		return nil, errors.New("the tree has no branch lengths, so it has no distances; fit them")
	}
	if len(t.leaves) > maxTaxa {
		return nil, fmt.Errorf("%w: patristic distances are for at most %d taxa", sequence.ErrLimit, maxTaxa)
	}
	rows, below := make([][]float64, len(t.leaves)), make([]float64, len(t.leaves))
	for i := range rows {
		rows[i] = make([]float64, i)
	}
	// Going backwards, below holds each leaf's distance to the parent of the current node.
	for _, n := range slices.Backward(t.nodes[1:]) {
		for j := n.first; j < n.last; j++ {
			below[j] += n.Length
		}
		for i := n.last; i < t.nodes[n.Parent].last; i++ {
			for j := n.first; j < n.last; j++ {
				rows[i][j] = below[i] + below[j]
			}
		}
	}
	return distance.NewMatrix(t.leaves, rows)
}

// withBranches returns a copy in which set has changed each node but the first.
func (t *Tree) withBranches(set func(i int, n *Node)) *Tree {
	changed := *t
	changed.nodes = slices.Clone(t.nodes)
	for i := 1; i < len(t.nodes); i++ {
		set(i, &changed.nodes[i].Node)
	}
	return &changed
}

func (t *Tree) withLengths(lengths []float64) *Tree {
	changed := t.withBranches(func(i int, n *Node) { n.Length = lengths[i] })
	changed.hasLengths = true
	return changed
}

// isBinary reports whether a tree that is held from its middle has only forks of three.
func (t *Tree) isBinary() bool { return len(t.nodes) == 2*len(t.leaves)-2 || len(t.leaves) < 3 }
