package reticulate

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/phylomesh/phylomesh/internal/parallel"
	"github.com/phylomesh/phylomesh/internal/topology"
)

// A branch would join two points, and lower Q by its gain.
type branch struct {
	x, y         int
	length, gain float64
}

// A survey is what the search for one branch knows of a net.
type survey struct {
	*net
	points []Point
	linked map[topology.Edge]bool // the points that are neighbours already, the earlier first
	twins  []int                  // by point: the last earlier one with the same distances, or -1
	// reach holds each point's distances to the taxa, and residues each pair's misfit.
	reach    [][]float64
	residues [][]residue
	// Only a path that is too long can gain. promise sums that over each taxon's
	// pairs, and peak is the most for one of them.
	promise, peak []float64
	best          atomic.Uint64 // the bits of the greatest gain so far
}

type residue struct{ fitted, excess, weight, promise float64 }

func (n *net) survey() *survey {
	taxa := len(n.names)
	s := &survey{net: n, reach: n.distances(len(n.nodes)), promise: make([]float64, taxa), peak: make([]float64, taxa)}
	for _, node := range n.nodes {
		s.points = append(s.points, node.Point)
	}
	for e := 0; e < len(n.edges) && n.opts.NewNodes > 0; e++ {
		row := make([]float64, taxa)
		for i := range row {
			row[i] = min(s.reach[n.edges[e].U][i], s.reach[n.edges[e].V][i]) + n.lengths[e]/2
		}
		s.points, s.reach = append(s.points, n.middle(e).Point), append(s.reach, row)
	}
	s.linked = map[topology.Edge]bool{}
	for e, ends := range n.edges {
		s.linked[topology.Edge{U: min(ends.U, ends.V), V: max(ends.U, ends.V)}] = true
		s.linked[topology.Edge{U: ends.U, V: len(n.nodes) + e}], s.linked[topology.Edge{U: ends.V, V: len(n.nodes) + e}] = true, true
	}
	for _, row := range s.reach {
		twin := len(s.twins) - 1
		for twin >= 0 && !slices.Equal(s.reach[twin], row) {
			twin--
		}
		s.twins = append(s.twins, twin)
	}
	s.residues = slices.Collect(slices.Chunk(make([]residue, taxa*taxa), taxa))
	for i, row := range s.residues {
		for j := range row {
			r := residue{fitted: s.reach[i][j], excess: s.reach[i][j] - n.observed[i][j], weight: n.weights[i][j]}
			r.promise = r.weight * max(r.excess, 0) * max(r.excess, 0)
			row[j], s.promise[i], s.peak[i] = r, s.promise[i]+r.promise, max(s.peak[i], r.promise)
		}
	}
	return s
}

// allows reports whether a branch may join a point to a later one.
func (s *survey) allows(x, y int) bool {
	return !s.linked[topology.Edge{U: x, V: y}] && (x < len(s.nodes) || s.opts.NewNodes == 2) && (s.opts.Allow == nil || s.opts.Allow(s.points[x], s.points[y]))
}

// bestBranch returns the branch of greatest gain, if that is more than the given
// one. Among those that tie, it is the first by its later point and then its earlier.
func (n *net) bestBranch(ctx context.Context, toBeat float64) (best branch, ok bool, err error) {
	s := n.survey()
	toBeat = max(toBeat, 0) + n.negligible
	s.best.Store(math.Float64bits(toBeat))
	found, probes := make([][]branch, len(s.points)), make([]probe, parallel.Workers(n.opts.Threads))
	err = parallel.Each(ctx, n.opts.Threads, len(s.points), func(worker, k int) error {
		// Forks come first: their gains are the larger, and prune the most.
		y := len(s.points) - 1 - k
		for x := range y {
			// An earlier point at the same place gives the same gain, and wins the tie.
			if !s.allows(x, y) || s.twins[x] >= 0 && s.allows(s.twins[x], y) || x < s.twins[y] && s.allows(x, s.twins[y]) {
				continue
			}
			if b := probes[worker].try(s, x, y); b.gain > toBeat && b.gain >= s.threshold() {
				found[y] = append(found[y], b)
				s.raise(b.gain)
			}
		}
		return nil
	})
	for _, b := range slices.Concat(found...) {
		if b.gain >= math.Float64frombits(s.best.Load())-n.negligible {
			return b, true, err
		}
	}
	return best, false, err
}

// threshold is a gain below which a branch can neither win nor tie.
func (s *survey) threshold() float64 { return math.Float64frombits(s.best.Load()) - 2*s.negligible }

// raise relies on positive floats having the order of their bits.
func (s *survey) raise(gain float64) {
	for old := s.best.Load(); math.Float64bits(gain) > old && !s.best.CompareAndSwap(old, math.Float64bits(gain)); {
		old = s.best.Load()
	}
}
