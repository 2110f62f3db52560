package promise

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/phylomesh/phylomesh/distance"
	"github.com/phylomesh/phylomesh/internal/testkit"
	"github.com/phylomesh/phylomesh/network"
	"github.com/phylomesh/phylomesh/spanning"
	"github.com/phylomesh/phylomesh/tree"
)

// lost lists the values of a saved network that do not survive opening it and saving it again.
func lost(t *testing.T, saved string) (missing []string) {
	t.Helper()
	n, err := network.ReadJSON(strings.NewReader(saved))
	if err != nil {
		return []string{err.Error()}
	}
	again := testkit.Leaves(t, testkit.Must(json.Marshal(n))(t))
	for path, value := range testkit.Leaves(t, []byte(saved)) {
		if again[path] != value && path != ".version" {
			missing = append(missing, fmt.Sprint(path, " = ", value))
		}
	}
	return missing
}

// Files in testdata/v1 are never changed or removed.
func TestSavedNetworksOpenWhole(t *testing.T) {
	paths := testkit.Must(filepath.Glob(testkit.Data(t, "v1/*.json")))(t)
	if len(paths) < 6 {
		t.Fatalf("only %d saved networks are left", len(paths))
	}
	for _, path := range paths {
		if missing := lost(t, string(testkit.Must(os.ReadFile(path))(t))); len(missing) > 0 {
			t.Errorf("%s has lost %q", path, missing)
		}
	}
}

func TestALossIsNoticed(t *testing.T) {
	saved := string(testkit.Must(os.ReadFile(testkit.Data(t, "v1/painted.json")))(t))
	// These stand for a reader that has renamed a key, and one that refuses an old value.
	for _, change := range [][2]string{{`"color"`, `"colour"`}, {`"alternative"`, `"dashed"`}} {
		if missing := lost(t, strings.ReplaceAll(saved, change[0], change[1])); !slices.ContainsFunc(missing, func(text string) bool { return strings.Contains(text, change[1][1:5]) }) {
			t.Errorf("with %s, the check finds %q", change[1], missing)
		}
	}
}

func TestResultsSurviveEncodingJSON(t *testing.T) {
	type results struct {
		Network  *network.Network
		Analysis *tree.Analysis
	}
	m := testkit.Must(distance.ReadFile(testkit.Data(t, "tetrapods.phy")))(t)
	saved := testkit.Must(json.Marshal(results{
		testkit.Must(spanning.NetworkFromMatrix(t.Context(), m, spanning.Options{}))(t),
		testkit.Must(tree.MinimumEvolution(t.Context(), m, tree.Options{}))(t),
	}))(t)
	var back results
	if err := json.Unmarshal(saved, &back); err != nil {
		t.Fatal(err)
	}
	if again := testkit.Must(json.Marshal(back))(t); string(again) != string(saved) {
		t.Errorf("got %s\nwant %s", again, saved)
	}
}
