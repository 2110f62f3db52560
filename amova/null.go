package amova

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/phylomesh/phylomesh/internal/parallel"
	"github.com/phylomesh/phylomesh/sequence"
	"github.com/phylomesh/phylomesh/spanning"
)

const (
	defaultTrees = 10_000
	maxTrees     = 10_000_000
)

// SampleOptions say which random trees are drawn. The same options give the same
// trees in [TreeSpace.Null], [TreeSpace.Compare] and [TreeSpace.Excellent].
type SampleOptions struct {
	// Trees is their number; 0 means the paper's 10,000.
	Trees int
	// Uniform makes all trees equally likely. The paper's way, which is the
	// default, favours compact ones.
	Uniform bool
	Seed    uint64
	// Threads limits the cores used; 0 means all. The result does not depend on it.
	Threads int
	// Progress, if set, is called from time to time on the caller's goroutine.
	Progress func(stage string, done, total int)
}

func (s *TreeSpace) draw(opts SampleOptions, i int) []int {
	return s.randomTree(parallel.Rand(opts.Seed, nullStream, i), opts.Uniform)
}

func (s *TreeSpace) randomTree(r *rand.Rand, uniform bool) []int {
	sample := s.trees.SamplePrim
	if uniform {
		sample = s.trees.SampleUniform
	}
	tree, _ := sample(r) // only an empty space or a nil generator fails
	return tree
}

// overSample evaluates each random tree.
func overSample[T float64 | TreeStatistics](ctx context.Context, s *TreeSpace, opts SampleOptions, evaluate func(tree []int) (T, error)) ([]T, error) {
	if err := parallel.Check(ctx, opts.Threads); err != nil {
		return nil, err
	}
	switch {
	case s.empty():
		return nil, errNoTreeSpace
	case opts.Trees < 0:
		return nil, errors.New("the number of random trees is negative; give a positive number, or 0 for the default")
	case opts.Trees > maxTrees:
		return nil, fmt.Errorf("%w: at most %d random trees can be drawn", sequence.ErrLimit, maxTrees)
	}
	values := make([]T, cmp.Or(opts.Trees, defaultTrees))
	err := parallel.Each(ctx, opts.Threads, len(values), func(worker, i int) (err error) {
		if worker == 0 {
			parallel.Progress(opts.Progress).Report("drawing random trees", i, len(values))
		}
		values[i], err = evaluate(s.draw(opts, i))
		return err
	})
	return values, err
}

// A Null holds the distributions of the statistics over random trees.
type Null struct {
	// Distributions has each statistic that all the trees define.
	Distributions []Distribution `json:"distributions"`
	// Correlations is a lower triangle over the distributions. An entry is nil
	// where one of the two does not vary.
	Correlations [][]*float64 `json:"correlations"`
}

// A Distribution is that of one statistic.
type Distribution struct {
	// Statistic is its JSON key in [TreeStatistics].
	Statistic string  `json:"statistic"`
	Minimum   float64 `json:"minimum"`
	Maximum   float64 `json:"maximum"`
	Mean      float64 `json:"mean"`
	// SD is the standard deviation. The paper's table 3 has the root mean square under that name.
	SD          float64      `json:"sd"`
	Percentiles []Percentile `json:"percentiles"`
	Values      []float64    `json:"-"` // by tree
}

// A Percentile is the least value that so many per cent of the trees do not exceed.
type Percentile struct {
	Percent float64 `json:"percent"`
	Value   float64 `json:"value"`
}

// Value returns the statistic that has the given JSON key, if it is defined.
func (x TreeStatistics) Value(key string) (float64, bool) {
	if key == "migrations" && x.Migrations != nil {
		return float64(*x.Migrations), true
	}
	value := map[string]*float64{
		"ssd_within": x.SSDWithin, "ssd_total": &x.SSDTotal, "variance": x.Variance,
		"variance_among": x.VarianceAmong, "phi_st": x.PhiST, "cophenetic": x.Cophenetic,
	}[key]
	if value == nil {
		return 0, false
	}
	return *value, true
}

// Null evaluates random trees as for the paper's tables 2 and 3, each at the
// cost of [TreeSpace.Statistics].
func (s *TreeSpace) Null(ctx context.Context, opts SampleOptions) (*Null, error) {
	trees, err := overSample(ctx, s, opts, s.Statistics)
	if err != nil {
		return nil, err
	}
	null := &Null{}
	for _, key := range []string{"ssd_within", "ssd_total", "variance", "variance_among", "phi_st", "cophenetic", "migrations"} {
		var values []float64
		for _, x := range trees {
			if value, ok := x.Value(key); ok {
				values = append(values, value)
			}
		}
		if len(values) == len(trees) {
			null.add(newDistribution(key, values))
		}
	}
	return null, nil
}

func newDistribution(key string, values []float64) Distribution {
	sorted := slices.Sorted(slices.Values(values))
	d := Distribution{Statistic: key, Minimum: sorted[0], Maximum: sorted[len(sorted)-1], Mean: stat.Mean(values, nil), Values: values}
	if d.Maximum-d.Minimum > slack*math.Abs(d.Mean) {
		d.SD = stat.StdDev(values, nil)
	}
	for _, percent := range []float64{0.1, 0.5, 1, 5, 50, 95, 99, 99.5, 99.9} {
		d.Percentiles = append(d.Percentiles, Percentile{percent, stat.Quantile(percent/100, stat.Empirical, sorted, nil)})
	}
	return d
}

func (n *Null) add(d Distribution) {
	row := make([]*float64, len(n.Distributions))
	for i, other := range n.Distributions {
		if d.SD > 0 && other.SD > 0 {
			r := stat.Correlation(d.Values, other.Values, nil)
			row[i] = &r
		}
	}
	n.Distributions, n.Correlations = append(n.Distributions, d), append(n.Correlations, row)
}

// correlator returns the function that correlates trees with the given one.
func (s *TreeSpace) correlator(tree []int) (func(other []int) (float64, error), error) {
	if s.empty() {
		return nil, errNoTreeSpace
	}
	if len(s.masses) > maxCorrelated {
		return nil, fmt.Errorf("%w: trees are correlated for at most %d haplotypes", sequence.ErrLimit, maxCorrelated)
	}
	patristic, err := spanning.Patristic(s.network, tree)
	if err != nil {
		return nil, err
	}
	y := s.newTarget(patristic.At)
	return func(other []int) (float64, error) {
		t, err := s.root(other)
		if err != nil {
			return 0, err
		}
		if r := s.correlate(t, y); r != nil {
			return *r, nil
		}
		return 0, errors.New("all pairs of individuals are equally far apart, so trees cannot be correlated")
	}, nil
}

// Compare returns the weighted coevolutionary correlation of two trees: that of
// their distances over all pairs of individuals. Its P is the paper's test: the
// share of random trees, y among them, at least as well correlated with x. Each
// tree costs O(haplotypes²).
func (s *TreeSpace) Compare(ctx context.Context, x, y []int, opts SampleOptions) (Statistic, error) {
	correlate, err := s.correlator(x)
	if err != nil {
		return Statistic{}, err
	}
	observed, err := correlate(y)
	if err != nil {
		return Statistic{}, err
	}
	values, err := overSample(ctx, s, opts, correlate)
	if err != nil {
		return Statistic{}, err
	}
	trees := len(values)
	p := float64(1+len(slices.DeleteFunc(values, func(r float64) bool { return r < observed-1e-12 }))) / float64(1+trees)
	return Statistic{Value: &observed, P: &p}, nil
}

// ExcellentOptions are the options of [TreeSpace.Excellent].
type ExcellentOptions struct {
	SampleOptions
	// Criterion ranks the trees, unless Near is set. They are then ranked by
	// their correlation with that tree, which is usually the optimum.
	Criterion Criterion
	Near      []int
	// Fraction is the share of the trees that is kept; 0 means the paper's 0.01.
	Fraction float64
}

// A Class is the best of some random trees.
type Class struct {
	Trees [][]int `json:"-"` // best first; a tree that was drawn twice stands twice
	Size  int     `json:"size"`
	// Threshold is the criterion or the correlation of the last of them.
	Threshold float64 `json:"threshold"`
	// Frequencies gives, by link, the share of the class that holds it.
	Frequencies []float64 `json:"frequencies"`
}

// Excellent returns the paper's class of excellent trees. The links that all of
// them hold are the structure that the data support.
func (s *TreeSpace) Excellent(ctx context.Context, opts ExcellentOptions) (*Class, error) {
	const defaultFraction = 0.01
	if s.empty() {
		return nil, errNoTreeSpace
	}
	if inRange := opts.Fraction >= 0 && opts.Fraction <= 1; !inRange {
		return nil, fmt.Errorf("the fraction of trees to keep is %v; give one from 0 to 1", opts.Fraction)
	}
	value, sign, err := s.objective(opts.Criterion)
	evaluate := func(tree []int) (float64, error) {
		t, err := s.root(tree)
		return value(s.treeSums(t, t.below(s.masses))), err
	}
	if opts.Near != nil {
		evaluate, err = s.correlator(opts.Near)
		sign = -1
	}
	if err != nil {
		return nil, err
	}
	values, err := overSample(ctx, s, opts.SampleOptions, evaluate)
	if err != nil {
		return nil, err
	}
	order := make([]int, len(values))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(sign*values[a], sign*values[b]) })
	order = order[:max(1, int(math.Round(cmp.Or(opts.Fraction, defaultFraction)*float64(len(order)))))]
	class := &Class{Size: len(order), Threshold: values[order[len(order)-1]], Frequencies: make([]float64, len(s.edges))}
	for _, i := range order {
		tree := s.draw(opts.SampleOptions, i)
		for _, link := range tree {
			class.Frequencies[link]++
		}
		class.Trees = append(class.Trees, tree)
	}
	for link := range class.Frequencies {
		class.Frequencies[link] /= float64(class.Size)
	}
	return class, nil
}
