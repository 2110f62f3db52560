package amova

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"

	"github.com/phylomesh/phylomesh/internal/parallel"
)

// A Criterion is a statistic of a tree, with the direction in which it is better.
type Criterion string

// The criteria. Only the first two can be optimised exactly. The paper advises
// against ΦST, which can make structure appear where there is none.
const (
	Total    Criterion = "total"    // least SSD(T); the default
	Within   Criterion = "within"   // least SSD(WP)
	Variance Criterion = "variance" // least σ²
	Among    Criterion = "among"    // greatest σ²a
	PhiST    Criterion = "phi"      // greatest ΦST
)

// An Optimum is the best tree that was found.
type Optimum struct {
	Tree  []int   `json:"tree"`
	Value float64 `json:"value"`
	// Proved is set if no minimum spanning tree is better.
	Proved bool `json:"proved"`
	// LowerBound is a value that no tree is below. It is Value where that is
	// proved, and nil after [TreeSpace.Search].
	LowerBound *float64 `json:"lower_bound"`
	// Ties is the number of trees with the optimal value, or nil unless it is proved.
	Ties *big.Int `json:"ties"`
}

// SearchOptions are the options of [TreeSpace.Search].
type SearchOptions struct {
	Criterion Criterion
	// Score, if set, is the criterion in place of the above, and Maximize says
	// that greater is better. Several goroutines call it, unless Threads is 1.
	Score    func(tree []int) float64
	Maximize bool
	// Restarts is the number of random starting trees; 0 means 20.
	Restarts int
	// Annealing is the number of random swaps tried from each start, at a falling
	// temperature, before the greedy ones. 0 means none.
	Annealing int
	Seed      uint64
	// Threads limits the cores used; 0 means all. The result does not depend on it.
	Threads int
	// Progress, if set, is called from time to time on the caller's goroutine.
	Progress func(stage string, done, total int)
}

// objective returns a criterion's value from a tree's sums, and the sign that
// makes less better.
func (s *TreeSpace) objective(c Criterion) (value func(sums) float64, sign float64, err error) {
	switch c {
	case "", Total:
		return func(x sums) float64 { return x.total }, 1, nil
	case Within:
		if len(s.totals) == 1 {
			return nil, 0, fmt.Errorf("%w: the criterion %q needs each sample's population", ErrPopulations, string(c))
		}
		return func(x sums) float64 { return x.within }, 1, nil
	case Variance:
		value, sign = func(x sums) float64 { return s.variances(x).total() }, 1
	case Among:
		value, sign = func(x sums) float64 { return s.variances(x).populations }, -1
	case PhiST:
		if !s.varies() {
			return nil, 0, errors.New("the individuals do not differ at all, so ΦST is not defined")
		}
		value, sign = func(x sums) float64 { v := s.variances(x); return v.populations / v.total() }, -1
	default:
		return nil, 0, fmt.Errorf("unknown criterion %q; use total, within, variance, among or phi", string(c))
	}
	if s.coefficients == nil {
		return nil, 0, fmt.Errorf("%w: the criterion %q needs two or more, and several individuals in one", ErrPopulations, string(c))
	}
	return value, sign, nil
}

// varies reports whether any two of the individuals that count are apart. That is
// the same in all the trees.
func (s *TreeSpace) varies() bool {
	t, err := s.root(s.randomTree(parallel.Rand(0, searchStream, 0), false))
	return err == nil && s.treeSums(t, t.below(s.masses)).total > 0
}

// Search is the paper's heuristic. From each of some random trees, it swaps a
// link for another of the same length while that improves the criterion. It
// proves nothing; where the criterion allows, use [TreeSpace.Minimize].
//
// A swap costs O(cycle length × populations), or one call of Score.
func (s *TreeSpace) Search(ctx context.Context, opts SearchOptions) (*Optimum, error) {
	const defaultRestarts = 20
	if s.empty() {
		return nil, errNoTreeSpace
	}
	value, sign, err := s.objective(opts.Criterion)
	if err = cmp.Or(parallel.Check(ctx, opts.Threads), err); err != nil {
		return nil, err
	}
	switch {
	case opts.Restarts < 0 || opts.Annealing < 0:
		return nil, errors.New("the numbers of restarts and of annealing steps must not be negative")
	case opts.Score == nil && opts.Maximize, opts.Score != nil && opts.Criterion != "":
		return nil, errors.New("give either a Criterion, which has its own direction, or a Score")
	case opts.Maximize:
		sign = -1
	}
	found := make([]*Optimum, parallel.Workers(opts.Threads))
	restart := make([]int, len(found))
	restarts := cmp.Or(opts.Restarts, defaultRestarts)
	err = parallel.Each(ctx, opts.Threads, restarts, func(worker, i int) error {
		if worker == 0 {
			parallel.Progress(opts.Progress).Report("searching trees", i, restarts)
		}
		r := parallel.Rand(opts.Seed, searchStream, i)
		w := s.newWalker(s.randomTree(r, false), value, opts.Score, sign)
		w.anneal(ctx, r, opts.Annealing)
		w.descend(ctx)
		o := w.optimum()
		if math.IsNaN(o.Value) || math.IsInf(o.Value, 0) {
			return fmt.Errorf("the criterion is %v for a tree; it must be finite", o.Value)
		}
		if found[worker] == nil || sign*o.Value < sign*found[worker].Value {
			found[worker], restart[worker] = o, i
		}
		return ctx.Err()
	})
	if err != nil {
		return nil, err
	}
	best := -1
	for worker, o := range found {
		if o != nil && (best < 0 || cmp.Or(cmp.Compare(sign*o.Value, sign*found[best].Value), restart[worker]-restart[best]) < 0) {
			best = worker
		}
	}
	return found[best], nil
}

// The streams of random numbers, after those of the three Φ tests.
const (
	searchStream = 3 + iota
	nullStream
)
