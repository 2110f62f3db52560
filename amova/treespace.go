package amova

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/phylomesh/phylomesh/distance"
	"github.com/phylomesh/phylomesh/internal/phrase"
	"github.com/phylomesh/phylomesh/internal/space"
	"github.com/phylomesh/phylomesh/internal/topology"
	"github.com/phylomesh/phylomesh/network"
	"github.com/phylomesh/phylomesh/sequence"
	"github.com/phylomesh/phylomesh/spanning"
)

// maxCorrelated bounds the haplotypes for which all distances are held.
const maxCorrelated = 5000

// A TreeSpace is the minimum spanning trees of some haplotypes, among which
// Excoffier & Smouse (1994), Genetics 136:343–359, choose by molecular variance.
// A tree is given as the numbers of its links in [TreeSpace.Network]. The space
// is read-only, so goroutines may share it.
type TreeSpace struct {
	network *network.Network
	trees   *spanning.Trees
	edges   []topology.Edge
	lengths []float64
	// masses holds each node's individuals: in all, and then by population.
	masses [][]float64
	totals []float64
	// coefficients is nil unless the populations allow an AMOVA.
	coefficients *coefficients
	// observed gives the distances between the haplotypes, or nil if they are too many.
	observed func() *target
}

// NewTreeSpace builds the minimum spanning network of the haplotypes, at the
// cost of [spanning.Network]. Its options must have no ε.
func NewTreeSpace(ctx context.Context, h *sequence.Haplotypes, opts spanning.Options) (*TreeSpace, error) {
	if opts.Epsilon != 0 {
		return nil, errEpsilon
	}
	n, err := spanning.Network(ctx, h, opts)
	if err != nil {
		return nil, err
	}
	points, err := space.New(h)
	if err != nil {
		return nil, err
	}
	var changes []space.Feature
	return newTreeSpace(n, func(i, j int) float64 {
		changes = points.Points[i].AppendChanges(changes[:0], points.Points[j])
		return points.Unit.Times(points.Weigh(changes))
	})
}

// NewTreeSpaceFromMatrix is [NewTreeSpace] for a matrix of squared distances,
// none of which may be missing or negative.
func NewTreeSpaceFromMatrix(ctx context.Context, m *distance.Matrix, opts spanning.Options) (*TreeSpace, error) {
	if opts.Epsilon != 0 {
		return nil, errEpsilon
	}
	n, err := spanning.NetworkFromMatrix(ctx, m, opts)
	if err != nil {
		return nil, err
	}
	if missing := m.NumMissing(); missing > 0 {
		return nil, fmt.Errorf("the matrix lacks %s; fill in the missing ones", phrase.Count(missing, "distance"))
	}
	rowOf, rows := map[string]int{}, make([]int, n.NumNodes())
	for row, name := range m.Names() {
		rowOf[name] = row
	}
	for i, node := range n.AllNodes() {
		rows[i] = rowOf[node.Name]
	}
	return newTreeSpace(n, func(i, j int) float64 { return m.At(rows[i], rows[j]) })
}

var (
	errEpsilon     = errors.New("minimum spanning trees take no epsilon")
	errNoTreeSpace = fmt.Errorf("%w: the tree space is nil or empty", sequence.ErrEmpty)
)

func newTreeSpace(n *network.Network, between func(i, j int) float64) (s *TreeSpace, err error) {
	s = &TreeSpace{}
	if s.edges, s.lengths = space.Edges(n); slices.ContainsFunc(s.lengths, func(length float64) bool { return length < 0 }) {
		return nil, errors.New("the matrix has negative distances, which no tree can have; set them to 0")
	}
	spec := n.Spec()
	spec.Notes = append(spec.Notes, s.weigh(n)...)
	if s.network, err = network.New(spec); err != nil {
		return nil, err
	}
	if s.trees, err = spanning.MinimumTrees(n); err != nil {
		return nil, err
	}
	s.observed = sync.OnceValue(func() *target {
		if len(s.masses) > maxCorrelated {
			return nil
		}
		return s.newTarget(between)
	})
	return s, nil
}

// weigh sets the masses, with the populations in the order of their names.
func (s *TreeSpace) weigh(n *network.Network) (notes []sequence.Note) {
	var names, unplaced []string
	for _, population := range n.Populations() {
		names = append(names, population.Name)
	}
	slices.Sort(names)
	s.totals = make([]float64, 1+len(names))
	lost := 0
	for _, node := range n.AllNodes() {
		mass := make([]float64, len(s.totals))
		for _, tally := range node.Tallies {
			if column, ok := slices.BinarySearch(names, tally.Population); ok {
				mass[1+column] = float64(tally.Count)
			} else if len(names) > 0 {
				unplaced, lost = append(unplaced, node.Name), lost+tally.Count
				continue
			}
			mass[0] += float64(tally.Count)
		}
		s.masses = append(s.masses, mass)
		addMass(s.totals, mass)
	}
	if lost > 0 {
		notes = append(notes, sequence.Note{Kind: sequence.SamplesDropped, Count: lost, Names: unplaced, Text: fmt.Sprintf(
			"the sums leave out %s in no population; the trees still hold the haplotypes: %s", phrase.Count(lost, "individual"), phrase.List(unplaced))})
	}
	if len(names) > 1 && int(s.totals[0]) > len(names) {
		sizes := make([]int, len(names))
		for i := range sizes {
			sizes[i] = int(s.totals[1+i])
		}
		c := newCoefficients(sizes, []int{len(sizes)})
		s.coefficients = &c
	}
	if len(s.masses) > maxCorrelated {
		notes = append(notes, caution(fmt.Sprintf("correlations between trees and distances are given for at most %d haplotypes", maxCorrelated)))
	}
	return notes
}

func addMass(to, mass []float64) {
	for p, n := range mass {
		to[p] += n
	}
}

// split returns Σ n(N − n)/N over the populations: what a link of length 1 adds
// to the sum of squares if it has the mass on one side.
func split(mass, totals []float64) float64 {
	sum := 0.0
	for p, n := range mass {
		if n != 0 {
			sum += n * (totals[p] - n) / totals[p]
		}
	}
	return sum
}

// Network returns the minimum spanning network, with all notes so far.
func (s *TreeSpace) Network() *network.Network { return s.network }

// Trees returns the trees, to be counted, listed or sampled.
func (s *TreeSpace) Trees() *spanning.Trees { return s.trees }

func (s *TreeSpace) empty() bool { return s == nil || s.network == nil }

// Mark returns the network with every link outside the tree marked as
// [network.Alternative].
func (s *TreeSpace) Mark(tree []int) (*network.Network, error) {
	if _, err := s.root(tree); err != nil {
		return nil, err
	}
	spec := s.network.Spec()
	spec.Method, spec.Parameters = "mvp", nil
	n, err := network.New(spec)
	if err != nil {
		return nil, err
	}
	return n.WithTree(tree)
}
