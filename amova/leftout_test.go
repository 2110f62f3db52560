package amova_test

import (
	"math"
	"regexp"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/phylomesh/phylomesh/amova"
	"github.com/phylomesh/phylomesh/distance"
	"github.com/phylomesh/phylomesh/internal/testkit"
	"github.com/phylomesh/phylomesh/sequence"
)

const fourIndividuals = ">a_P\nAAAA\n>b_P\nAAAG\n>c_Q\nGGAA\n>d_Q\nGGGA\n"

func placedBySuffix(t *testing.T, fasta string, groups map[string]string) *sequence.Alignment {
	t.Helper()
	a := testkit.Read(t, fasta)
	census := testkit.Must(sequence.NewCensusFromNames(a.Names(), regexp.MustCompile("_(.)$")))(t)
	if groups != nil {
		census = testkit.Must(census.WithGroups(groups))(t)
	}
	return testkit.Must(a.WithCensus(census))(t)
}

func TestThoseLeftOutChangeNothing(t *testing.T) {
	const third = ">e_R\nGAGG\n>f_R\nGAGA\n"
	groups := map[string]string{"P": "west", "Q": "east", "R": "east"}
	for _, c := range []struct {
		kept, leftOut string
		groups        map[string]string
	}{{fourIndividuals, ">outgroup\nNNAT\n", nil}, {fourIndividuals + third, ">g_S\nNNAT\n>h_S\nANNT\n", groups}} {
		for _, opts := range []amova.Options{{}, {Deletion: distance.Pairwise}} {
			want := testkit.Must(amova.Analyze(t.Context(), placedBySuffix(t, c.kept, c.groups), opts))(t)
			got := testkit.Must(amova.Analyze(t.Context(), placedBySuffix(t, c.leftOut+c.kept, c.groups), opts))(t)
			testkit.WantNote(t, got.Notes, "left out 1")
			got.Notes = want.Notes
			if diff := cmp.Diff(want, got); diff != "" {
				t.Error(diff)
			}
		}
	}
	a := placedBySuffix(t, fourIndividuals+">outgroup\nNNNT\n", nil)
	testkit.Near(t, "ΦST of the pair", *testkit.Must(amova.PairwisePhi(t.Context(), a, amova.Options{}))(t).Phi[1][0].Value, 2.0/3, 1e-12)
	m := testkit.Must(distance.NewMatrix(a.Names(), [][]float64{{}, {1}, {2, 3}, {3, 4, 1}, {math.NaN(), 1, 1, 1}}))(t)
	analysis := testkit.Must(amova.AnalyzeFromMatrix(t.Context(), testkit.Must(m.WithCensus(a.Census()))(t), amova.Options{}))(t)
	testkit.Near(t, "ΦST of the matrix", *analysis.Phi.ST.Value, 2.0/3, 1e-12)
}

func TestUnusedWeightsAndSquaredCountsAreNoted(t *testing.T) {
	a := placedBySuffix(t, fourIndividuals, nil)
	weighted := testkit.Must(a.WithWeights([]float64{5, 1, 1, 1}))(t)
	testkit.WantNote(t, testkit.Must(amova.Diversity(t.Context(), weighted, amova.DiversityOptions{}))(t).Notes, "weights", "not used")
	m := testkit.Must(distance.Compute(t.Context(), a, distance.Options{Model: distance.Count}))(t)
	testkit.WantNote(t, testkit.Must(amova.AnalyzeFromMatrix(t.Context(), m, amova.Options{Square: true}))(t).Notes, "were squared")
}
