package spanning_test

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"testing"

	"gonum.org/v1/gonum/graph/spectral"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/phylomesh/phylomesh/internal/testkit"
	"github.com/phylomesh/phylomesh/network"
	"github.com/phylomesh/phylomesh/spanning"
)

func count(t *testing.T, trees *spanning.Trees) *big.Int {
	t.Helper()
	return testkit.Must(trees.Count(t.Context(), spanning.CountOptions{}))(t)
}

func TestTreesAgreeWithBruteForce(t *testing.T) {
	for seed := range 600 {
		r := testkit.Rand(seed)
		n := testkit.RandomGraph(t, r, 1+r.IntN(7), r.IntN(8), 1+seed%3)
		all, minimum := testkit.SpanningTrees(n)
		if got := count(t, testkit.Must(spanning.AllTrees(n))(t)); got.Int64() != int64(len(all)) {
			t.Fatalf("seed %d: %v trees, want %d", seed, got, len(all))
		}
		trees := testkit.Must(spanning.MinimumTrees(n))(t)
		if listed := slices.SortedFunc(trees.All(), slices.Compare); fmt.Sprint(listed) != fmt.Sprint(minimum) || count(t, trees).Int64() != int64(len(minimum)) {
			t.Fatalf("seed %d: counted %v and listed %v, want %v", seed, count(t, trees), listed, minimum)
		}
		for link, share := range testkit.Must(trees.Shares(t.Context(), spanning.CountOptions{}))(t) {
			holding := len(slices.DeleteFunc(slices.Clone(minimum), func(tree []int) bool { return !slices.Contains(tree, link) }))
			if share.Cmp(big.NewRat(int64(holding), int64(len(minimum)))) != 0 || slices.Contains(trees.Obligatory(), link) != (holding == len(minimum)) {
				t.Fatalf("seed %d: link %d has the share %v, want %d of %d", seed, link, share, holding, len(minimum))
			}
		}
		for _, tree := range [][]int{testkit.Must(trees.SamplePrim(r))(t), testkit.Must(trees.SampleUniform(r))(t)} {
			if _, ok := slices.BinarySearchFunc(minimum, tree, slices.Compare); !ok {
				t.Fatalf("seed %d: %v is no minimum tree", seed, tree)
			}
		}
	}
}

// Large counts need several primes, and fill in the factor.
func TestLargeCountsAgreeWithADenseDeterminant(t *testing.T) {
	n := testkit.RandomGraph(t, testkit.Rand(1), 300, 500, 1)
	trees := testkit.Must(spanning.MinimumTrees(n))(t)
	want, _ := mat.LogDet(mat.DenseCopyOf(spectral.NewLaplacian(n)).Slice(1, 300, 1, 300))
	if got, _ := count(t, trees).Float64(); math.Abs(math.Log(got)-want) > 1e-9 {
		t.Errorf("the logarithm is %v, want %v", math.Log(got), want)
	}
	sum := new(big.Rat)
	for _, share := range testkit.Must(trees.Shares(t.Context(), spanning.CountOptions{}))(t) {
		sum.Add(sum, share)
	}
	if sum.Cmp(big.NewRat(299, 1)) != 0 {
		t.Errorf("the shares add up to %v, and a tree has 299 links", sum)
	}
}

func TestPublishedCounts(t *testing.T) {
	n := testkit.Must(spanning.Network(t.Context(), testkit.Pool(t, testkit.Human(t)), spanning.Options{}))(t)
	minimum := testkit.Must(spanning.MinimumTrees(n))(t)
	if got := fmt.Sprint(count(t, testkit.Must(spanning.AllTrees(n))(t)), count(t, minimum), len(minimum.Obligatory())); got != "4402434912 1294946568 27" {
		t.Errorf("got %s", got)
	}
	h11, _ := n.Find("h11")
	var partners []string
	for node, link := range n.Neighbors(h11) {
		if !slices.Contains(minimum.Obligatory(), link) {
			partners = append(partners, n.NodeAt(node).Name)
		}
	}
	if slices.Sort(partners); fmt.Sprint(partners) != "[h21 h23 h46]" {
		t.Errorf("h11 joins %v", partners)
	}
}

func TestUniformSamplerPassesChiSquare(t *testing.T) {
	const perTree = 200
	for seed := range 5 {
		r := testkit.Rand(seed)
		n := testkit.RandomGraph(t, r, 7, 7, 2-seed%2)
		trees := testkit.Must(spanning.MinimumTrees(n))(t)
		size := int(count(t, trees).Int64())
		p := func(sample func() []int) float64 {
			drawn, chiSquare := map[string]float64{}, 0.0
			for range perTree * size {
				drawn[fmt.Sprint(sample())]++
			}
			for tree := range trees.All() {
				chiSquare += math.Pow(drawn[fmt.Sprint(tree)]-perTree, 2) / perTree
			}
			return distuv.ChiSquared{K: float64(max(size-1, 1))}.Survival(chiSquare)
		}
		if p := p(func() []int { return testkit.Must(trees.SampleUniform(r))(t) }); p < 0.001 {
			t.Errorf("seed %d: P = %v over %d trees", seed, p, size)
		}
		// The test can fail: the paper's sampler does.
		if p := p(func() []int { return testkit.Must(trees.SamplePrim(r))(t) }); seed%2 == 1 && p > 0.001 {
			t.Errorf("seed %d: the paper's sampler passed with P = %v", seed, p)
		}
	}
}

func TestPatristic(t *testing.T) {
	n := testkit.Must(network.New(network.Spec{Nodes: make([]network.Node, 3), Links: []network.Link{{From: 0, To: 1, Length: 1}, {From: 0, To: 2, Length: 2}, {From: 1, To: 2, Length: 2}}}))(t)
	if m := testkit.Must(spanning.Patristic(n, []int{0, 2}))(t); m.At(0, 2) != 3 || m.At(1, 2) != 2 {
		t.Errorf("got %v", mat.Formatted(m))
	}
	_, err := spanning.Patristic(n, []int{0, 0})
	testkit.WantError(t, err, "no spanning tree")
	_, err = spanning.MinimumTrees(testkit.Must(network.New(network.Spec{Nodes: make([]network.Node, 2)}))(t))
	testkit.WantError(t, err, "not connected")
}
