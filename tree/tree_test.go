package tree_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/phylomesh/phylomesh/internal/testkit"
	"github.com/phylomesh/phylomesh/tree"
)

func TestEmptyTreeHasNoSplits(t *testing.T) {
	for _, empty := range []*tree.Tree{nil, {}} {
		if splits := slices.Collect(empty.Splits()); splits != nil {
			t.Errorf("got %v", splits)
		}
	}
}

func TestSeveralSupportsFollowTheirBranch(t *testing.T) {
	const several, single = "(((a:1,b:1)90/91:1,c:1)70/71:1,d:2,(e:3,f:9)60/61:2);", "(((a:1,b:1)90:1,c:1)70:1,d:2,(e:3,f:9)60:2);"
	for _, outgroup := range [][]string{{"a"}, {"c"}, {"f"}, {"a", "b"}, {"d", "e", "f"}} {
		rooted := testkit.Must(parse(t, several).RootWith(outgroup...))(t)
		want := testkit.Must(parse(t, single).RootWith(outgroup...))(t)
		first := strings.NewReplacer("90/91", "90", "70/71", "70", "60/61", "60")
		if first.Replace(rooted.Newick()) != want.Newick() || first.Replace(rooted.Unrooted().Newick()) != want.Unrooted().Newick() {
			t.Errorf("got %v, want the labels placed as in %v", rooted, want)
		}
	}
}

func TestATopologyHasNoDistancesAndAnOutgroupMustBeATaxon(t *testing.T) {
	topology := parse(t, "((a,b),c,d);")
	_, err := topology.Patristic()
	testkit.WantError(t, err, "no branch lengths")
	if _, err := topology.RootWith("z"); !errors.Is(err, tree.ErrTaxa) {
		t.Errorf("got %v", err)
	}
}
