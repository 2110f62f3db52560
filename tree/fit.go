package tree

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"github.com/phylomesh/phylomesh/distance"
	"github.com/phylomesh/phylomesh/internal/pairs"
	"github.com/phylomesh/phylomesh/internal/parallel"
	"github.com/phylomesh/phylomesh/internal/phrase"
	"github.com/phylomesh/phylomesh/sequence"
)

// FitOptions are the options of [Fit]. The zero value is ordinary least squares.
type FitOptions struct {
	// NonNegative gives the best fit without negative lengths.
	NonNegative bool
	// Power weighs each pair by 1/distance^Power; 2 is the choice of Fitch &
	// Margoliash (1967). A distance of 0 weighs as the least positive one.
	Power float64
	// Weights, if set, also weighs each pair. It has the data's taxa in any order.
	Weights *distance.Matrix
}

// Fit returns the unrooted tree with the branch lengths that fit the distances
// best, by least squares. The tree need not be binary.
//
// The ordinary fit, equation 6 of Rzhetsky & Nei (1992), costs O(n²). The others
// cost O(n³), and are for up to 3,000 taxa. A missing distance has weight 0.
// If that leaves some lengths open, the result is one fit of many, and a note says so.
func Fit(ctx context.Context, m *distance.Matrix, t *Tree, opts FitOptions) (*Tree, []sequence.Note, error) {
	const maxDenseTaxa = 3000
	if err := checkTaxa(ctx, m, 0); err != nil {
		return nil, nil, err
	}
	f, err := newFrame(t, m)
	if err != nil {
		return nil, nil, err
	}
	if opts.Power == 0 && opts.Weights == nil && m.NumMissing() == 0 {
		if lengths := f.ordinary(m); !opts.NonNegative || slices.Min(lengths) >= 0 {
			return f.withLengths(lengths), nil, nil
		}
	}
	if m.Len() > maxDenseTaxa {
		return nil, nil, fmt.Errorf("%w: weighted and non-negative fits are for at most %d taxa; use ordinary least squares", sequence.ErrLimit, maxDenseTaxa)
	}
	weight, err := pairs.Weights(m, opts.Weights, opts.Power)
	if err != nil {
		return nil, nil, err
	}
	normal, right := f.normalEquations(m, weight)
	lengths, err := solve(ctx, normal, right, opts.NonNegative)
	if err != nil {
		return nil, nil, err
	}
	notes, err := f.noteOpenLengths(ctx, m, weight)
	if err != nil {
		return nil, nil, err
	}
	return f.withLengths(append([]float64{0}, lengths...)), notes, nil
}

// noteOpenLengths finds the lengths that the weighted pairs do not determine: they
// are those that a fit cannot recover from distances that it could match exactly.
func (f *frame) noteOpenLengths(ctx context.Context, m *distance.Matrix, weight func(i, j int) float64) ([]sequence.Note, error) {
	const tolerance = 1e-5
	complete := true
	for place, i := range f.rows {
		known := 0
		for j := range f.rows {
			if j != i && weight(i, j) > 0 {
				known++
			}
		}
		if complete = complete && known == len(f.rows)-1; known == 0 {
			return nil, fmt.Errorf("each distance of %s is missing or has weight 0; leave it out", phrase.Quote(f.leaves[place]))
		}
	}
	if complete {
		return nil, nil
	}
	normal, _ := f.normalEquations(m, func(i, j int) float64 {
		if weight(i, j) > 0 {
			return 1
		}
		return 0
	})
	r, trial := parallel.Rand(0, 0, 0), make([]float64, len(f.nodes)-1)
	for i := range trial {
		trial[i] = r.Float64()
	}
	var right mat.VecDense
	right.MulVec(normal, mat.NewVecDense(len(trial), trial))
	recovered, err := solveFree(ctx, normal, right.RawVector().Data, make([]bool, len(trial)))
	open := 0
	for i := range recovered {
		if math.Abs(recovered[i]-trial[i]) > tolerance {
			open++
		}
	}
	if open == 0 {
		return nil, err
	}
	return []sequence.Note{{Kind: sequence.Caution, Count: open,
		Text: fmt.Sprintf("the known distances do not determine %d of the tree's branch lengths, so others may fit as well", open)}}, nil
}

// roundoff is the size, relative to the longest distances, below which a length is 0.
const roundoff = 1e-11

// ordinary returns the lengths by node, with their sum first.
func (f *frame) ordinary(m *distance.Matrix) []float64 {
	s, lengths := f.newSummer(), make([]float64, len(f.nodes))
	s.fill(symmetric{row: m.Row})
	s.lengths(lengths)
	tolerance := s.tolerance()
	for i, length := range lengths {
		if math.Abs(length) <= tolerance {
			lengths[i] = 0
		}
	}
	return lengths
}

// tolerance is roundoff at the scale of the mean distance.
func (s *summer) tolerance() float64 {
	n := float64(len(s.leaves))
	return roundoff * 2 * floats.Norm(s.all, 1) / (n * (n - 1))
}

// normalEquations returns AᵀWA and AᵀWd, with the branch above node i in place i − 1.
func (f *frame) normalEquations(m *distance.Matrix, weight func(i, j int) float64) (*mat.SymDense, []float64) {
	size := len(f.nodes)
	// across[u][v] weighs the pairs of a leaf below u and one below v.
	across := slices.Collect(slices.Chunk(make([]float64, size*size), size))
	for u, n := range slices.Backward(f.nodes) {
		for v := size - 1; v > 0 && f.IsLeaf(u); v-- {
			if f.IsLeaf(v) && v != u {
				across[u][v] = weight(f.rows[n.first], f.rows[f.nodes[v].first])
			}
			across[u][f.nodes[v].Parent] += across[u][v]
		}
		if u > 0 {
			floats.Add(across[n.Parent], across[u])
		}
	}
	s := f.newSummer()
	s.fill(symmetric{row: func(dst []float64, i int) {
		for j := range dst {
			if dst[j] = 0; j != i && weight(i, j) > 0 {
				dst[j] = weight(i, j) * m.At(i, j)
			}
		}
	}})
	normal, right := mat.NewSymDense(size-1, nil), make([]float64, size-1)
	for u := 1; u < size; u++ {
		right[u-1] = f.cuts[u].value(s.sums)
		for v := u; v < size; v++ {
			if v < f.nodes[u].end {
				normal.SetSym(u-1, v-1, across[v][0]-across[v][u])
			} else {
				normal.SetSym(u-1, v-1, across[u][v])
			}
		}
	}
	return normal, right
}

// solve minimises a quadratic form, by block principal pivoting (Júdice & Pires
// 1994) if no unknown may be negative.
func solve(ctx context.Context, normal *mat.SymDense, right []float64, nonNegative bool) ([]float64, error) {
	const patience = 3
	held := make([]bool, len(right))
	fewest, tries := len(right)+1, patience
	for range 10 * len(right) {
		x, err := solveFree(ctx, normal, right, held)
		if err != nil || ctx.Err() != nil || !nonNegative {
			return x, cmp.Or(err, ctx.Err())
		}
		var gradient mat.VecDense
		gradient.MulVec(normal, mat.NewVecDense(len(x), x))
		var wrong []int
		for i, tolerance := 0, roundoff*floats.Norm(x, math.Inf(1)); i < len(x); i++ {
			if x[i] < -tolerance || held[i] && gradient.AtVec(i)-right[i] < -tolerance*normal.At(i, i) {
				wrong = append(wrong, i)
			}
			if x[i] <= tolerance {
				x[i] = 0
			}
		}
		switch tries--; {
		case len(wrong) == 0:
			return x, nil
		case len(wrong) < fewest:
			fewest, tries = len(wrong), patience
		case tries < 0: // one at a time is slow, but sure to end
			wrong = wrong[len(wrong)-1:]
		}
		for _, i := range wrong {
			held[i] = !held[i]
		}
	}
	return nil, errUndetermined
}

var errUndetermined = errors.New("the known distances do not determine the branch lengths; fill in some of the missing ones, or give fewer pairs weight 0")

// solveFree solves for the unknowns that are not held at 0. Where the data leave
// some open, a slight ridge picks the solution of least norm.
func solveFree(ctx context.Context, normal *mat.SymDense, right []float64, held []bool) ([]float64, error) {
	const ridge, refinements = 1e-9, 3
	var free []int
	var known []float64
	for i, h := range held {
		if !h && normal.At(i, i) > 0 {
			free, known = append(free, i), append(known, right[i])
		}
	}
	x := make([]float64, len(right))
	if len(free) == 0 {
		return x, nil
	}
	var part, raised mat.SymDense
	part.SubsetSym(normal, free)
	raised.SubsetSym(normal, free)
	for i := range free {
		raised.SetSym(i, i, part.At(i, i)*(1+ridge/float64(len(free))))
	}
	factor, err := factorize(ctx, raised.RawSymmetric())
	if err != nil {
		return nil, err
	}
	var rest mat.VecDense
	solution := mat.NewVecDense(len(free), nil)
	for range refinements {
		rest.MulVec(&part, solution)
		rest.SubVec(mat.NewVecDense(len(free), known), &rest)
		blas64.Trsv(blas.Trans, factor, rest.RawVector())
		blas64.Trsv(blas.NoTrans, factor, rest.RawVector())
		solution.AddVec(solution, &rest)
	}
	for k, i := range free {
		x[i] = solution.AtVec(k)
	}
	return x, nil
}

// factorize overwrites an upper triangle with its Cholesky factor, some rows at a
// time. gonum's own takes many seconds for a large tree, and cannot be stopped.
func factorize(ctx context.Context, a blas64.Symmetric) (blas64.Triangular, error) {
	const panel = 64
	b, stride := blas64.Implementation(), a.Stride
	for first := 0; first < a.N; first += panel {
		if err := ctx.Err(); err != nil {
			return blas64.Triangular{}, err
		}
		rows := min(panel, a.N-first)
		above, corner, rest := a.Data[first:], a.Data[first*stride+first:], a.N-first-rows
		b.Dsyrk(blas.Upper, blas.Trans, rows, first, -1, above, stride, 1, corner, stride)
		if _, ok := lapack64.Potrf(blas64.Symmetric{Uplo: blas.Upper, N: rows, Stride: stride, Data: corner}); !ok {
			return blas64.Triangular{}, errUndetermined
		}
		if rest > 0 {
			b.Dgemm(blas.Trans, blas.NoTrans, rows, rest, first, -1, above, stride, above[rows:], stride, 1, corner[rows:], stride)
			b.Dtrsm(blas.Left, blas.Upper, blas.Trans, blas.NonUnit, rows, rest, 1, corner, stride, corner[rows:], stride)
		}
	}
	return blas64.Triangular{Uplo: blas.Upper, Diag: blas.NonUnit, N: a.N, Stride: stride, Data: a.Data}, nil
}
