package tree

import (
	"cmp"
	"regexp"
	"slices"

	"github.com/phylomesh/phylomesh/internal/natural"
	"github.com/phylomesh/phylomesh/internal/topology"
)

// A graph is a tree that can be edited, and then held from any node.
type graph struct {
	names      []string // by node
	edges      []topology.Edge
	lengths    []float64
	supports   []support
	hasLengths bool
}

// A support stays with its branch however the tree is held: a number, or a label
// with several, such as IQ-TREE's "90/91".
type support struct {
	value *float64
	label string
}

var severalSupports = regexp.MustCompile(`^[-+.\deE]*\d[-+.\deE]*(/[-+.\deE]+)+$`)

func (g *graph) addNode(name string) int {
	g.names = append(g.names, name)
	return len(g.names) - 1
}

func (g *graph) join(u, v int, length float64, s support) {
	g.edges, g.lengths, g.supports = append(g.edges, topology.Edge{U: u, V: v}), append(g.lengths, length), append(g.supports, s)
}

// graph gives the branch above node i the number i − 1, with the parent as its U.
func (t *Tree) graph() *graph {
	g := &graph{names: make([]string, len(t.nodes)), hasLengths: t.hasLengths}
	for i, n := range t.nodes {
		s := support{value: n.Support}
		if g.names[i] = n.Name; !t.IsLeaf(i) && n.Name != "" && severalSupports.MatchString(n.Name) {
			g.names[i], s.label = "", n.Name
		}
		if i > 0 {
			g.join(n.Parent, i, n.Length, s)
		}
	}
	return g
}

// hold lists the nodes from the root. With a rank for each leaf, it orders
// children by their least ranks, and passes over nodes that have one child.
func (g *graph) hold(root int, rank []int) *Tree {
	arcs := g.arcs()
	order, up := arcs.BreadthFirst(root)
	if rank != nil {
		rank = slices.Clone(rank)
		for _, v := range slices.Backward(order[1:]) {
			rank[up[v].To] = min(rank[up[v].To], rank[v])
		}
	}
	type visit struct {
		at   int
		node Node
	}
	t := &Tree{nodes: make([]node, 0, len(order)), hasLengths: g.hasLengths}
	for stack := []visit{{root, Node{Parent: -1}}}; len(stack) > 0; {
		v, height := stack[len(stack)-1], len(stack)-1
		stack = stack[:height]
		for _, arc := range slices.Backward(arcs[v.at]) {
			if arc.Edge != up[v.at].Edge {
				stack = append(stack, visit{arc.To, Node{len(t.nodes), g.supports[arc.Edge].label, g.lengths[arc.Edge], g.supports[arc.Edge].value}})
			}
		}
		children := stack[height:]
		if rank != nil && len(children) == 1 && v.at != root {
			only := &children[0].node
			only.Parent, only.Length, only.Support = v.node.Parent, only.Length+v.node.Length, cmp.Or(only.Support, v.node.Support)
			only.Name = cmp.Or(only.Name, v.node.Name)
			continue
		}
		if rank != nil {
			slices.SortFunc(children, func(a, b visit) int { return rank[b.at] - rank[a.at] })
		}
		v.node.Name = cmp.Or(g.names[v.at], v.node.Name)
		t.nodes = append(t.nodes, node{v.node, len(t.nodes) + 1, len(t.leaves), len(t.leaves) + 1})
		if len(children) == 0 {
			t.leaves = append(t.leaves, v.node.Name)
		}
	}
	for i := len(t.nodes) - 1; i > 0; i-- {
		n, parent := t.nodes[i], &t.nodes[t.nodes[i].Parent]
		parent.end, parent.last = max(parent.end, n.end), max(parent.last, n.last)
	}
	return t
}

// ranks orders the leaves by name, and gives the other nodes the rank after them all.
func (g *graph) ranks() (rank []int, leaves int) {
	degree := make([]int, len(g.names))
	for _, e := range g.edges {
		degree[e.U]++
		degree[e.V]++
	}
	var tips []int
	for v, d := range degree {
		if d == 1 {
			tips = append(tips, v)
		}
	}
	slices.SortFunc(tips, func(a, b int) int { return natural.Compare(g.names[a], g.names[b]) })
	rank = slices.Repeat([]int{len(tips)}, len(g.names))
	for i, v := range tips {
		rank[v] = i
	}
	return rank, len(tips)
}

// centered holds a graph of three or more leaves from the fork that has no more
// than half of them on any side, and of two such from that nearer the first name.
func (g *graph) centered() *Tree {
	rank, leaves := g.ranks()
	order, up := g.arcs().BreadthFirst(slices.Index(rank, 0))
	below := make([]int, len(g.names))
	for _, v := range slices.Backward(order[1:]) {
		if below[v] = max(below[v], 1); 2*below[v] > leaves {
			return g.hold(v, rank)
		}
		below[up[v].To] += below[v]
	}
	return g.hold(order[0], rank)
}

func (g *graph) arcs() topology.Graph { return topology.New(len(g.names), g.edges) }
