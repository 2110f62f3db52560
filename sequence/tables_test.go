package sequence_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/phylomesh/phylomesh/internal/testkit"
	"github.com/phylomesh/phylomesh/sequence"
)

func dumpCensus(c *sequence.Census, samples ...string) string {
	var parts []string
	for _, sample := range samples {
		for _, tally := range c.Tallies(sample) {
			parts = append(parts, fmt.Sprintf("%s:%d", tally.Population, tally.Count))
		}
		parts = append(parts, "|")
	}
	for _, population := range c.Populations() {
		if population.Group != "" {
			parts = append(parts, population.Name+"<"+population.Group)
		}
	}
	return strings.Join(parts, " ")
}

func TestReadPopulations(t *testing.T) {
	const plain, grouped = "Hill:1 | Bay:1 |", "Hill:1 | Bay:1 | Bay<S Hill<N"
	for _, c := range []struct {
		text string
		opts sequence.PopulationOptions
		want string
	}{
		{text: "a\tHill\nb\tBay\n", want: plain},
		{text: "a Hill\nb   Bay", want: plain},
		{text: "Sample;Place\n\n a ; Hill ;;\n;;\nb;Bay\nc;Bay\n", want: plain},
		{text: "Samples of 2024, all\n\nID,Depth,POPULATION\na,\"1,5\",Hill\nb,2,Bay\n", want: plain},
		{text: "sep=;\nplace;name\nHill;a\nBay;b\n", want: plain},
		{text: "\"\",\"id\",\"place\"\n\"1\",\"a\",\"Hill\"\n\"2\",\"b\",\"Bay\"\n", want: plain},
		{text: "id,pop,group\na,Hill,N\nb,Bay,S\n", want: grouped},
		{text: "a,Hill,N\nb,Bay,S\n", want: grouped},
		{"id,region,site\na,N,Hill\nb,S,Bay\n", sequence.PopulationOptions{PopulationColumn: "SITE", GroupColumn: "2"}, grouped},
		{text: "id,pop,group\na,Bisa,N\nb,Bisa,S\n", want: "Bisa (N):1 | Bisa (S):1 | Bisa (N)<N Bisa (S)<S"},
	} {
		census, err := sequence.ReadPopulations(strings.NewReader(c.text), []string{"a", "b"}, c.opts)
		if got := dumpCensus(census, "a", "b"); err != nil || got != c.want {
			t.Errorf("%q: got %s, %v", c.text, got, err)
		}
	}
}

func TestLooserNameRules(t *testing.T) {
	for _, c := range []struct{ first, second, table, note string }{
		{"X1 Mus musculus", "X10 Mus musculus", "X1,Hill\nX10,Bay", "start of the name"},
		{"coi_X1", "coi_X10", "X1,Hill\nX10,Bay", "end of the name"},
		{"gi|X1|mus", "gi|X2|mus", "X1,Hill\nX2,Bay", "a field"},
		{"Mus_1", "mus_2", "mus 1,Hill\nMUS 2,Bay", "letter case"},
		{"X1", "X2", ">X1,Hill\n>X2,Bay", "FASTA header"},
		{"007", "070", "7,Hill\n70,Bay", "leading zeros"},
		{"X1", "X2", "X1.1,Hill\nX2.1,Bay", "table's entry"},
	} {
		census := testkit.Must(sequence.ReadPopulations(strings.NewReader(c.table), []string{c.first, c.second}, sequence.PopulationOptions{}))(t)
		if got := dumpCensus(census, c.first, c.second); got != "Hill:1 | Bay:1 |" {
			t.Errorf("%q: got %s", c.table, got)
		}
		testkit.WantNote(t, census.Notes(), c.note)
	}
	_, err := sequence.ReadPopulations(strings.NewReader("X1,Hill\nX1_north,Bay"), []string{"X1_north_cold"}, sequence.PopulationOptions{})
	testkit.WantError(t, err, "X1_north_cold", "full names")
}

func TestUnmatchedNamesAreReported(t *testing.T) {
	a := aligned(t, "", "A", "C", "G")
	census := testkit.Must(sequence.ReadPopulations(strings.NewReader("a,Hill\nb,Bay\nz,Bay\n"), a.Names(), sequence.PopulationOptions{}))(t)
	a = testkit.Must(a.WithCensus(census))(t)
	if got := dump(a); got != "dna|a A Hill:1|b C Bay:1|c G" {
		t.Errorf("got %s", got)
	}
	testkit.WantNote(t, a.Notes(), "1 row", `"z"`)
	testkit.WantNote(t, a.Notes(), "1 sample", `"c"`)
}

func TestPopulationErrors(t *testing.T) {
	for _, c := range []refusal{
		{"", sequence.ErrEmpty, 0, "", "empty"},
		{"x,Hill\ny,Bay\n", sequence.ErrColumn, 0, "", "no name in the table matches"},
		{"id,country,region\na,F,E\nb,G,E\n", sequence.ErrColumn, 1, "", `"region"`},
		{"a,Hill\nb,Bay\na,Bay\n", sequence.ErrDuplicateName, 3, "a", "line 1"},
	} {
		_, err := sequence.ReadPopulations(strings.NewReader(c.text), []string{"a", "b"}, sequence.PopulationOptions{})
		c.check(t, err)
	}
}

func TestMisleadingPopulationTables(t *testing.T) {
	samples := []string{"a", "b", "c", "d"}
	_, err := sequence.ReadPopulations(strings.NewReader("Hill,Bay\na,c\nb,d\n"), samples, sequence.PopulationOptions{})
	testkit.WantError(t, err, "more samples")
	census := testkit.Must(sequence.ReadPopulations(strings.NewReader("id,pop\na,Bay, north\nb,Hill\n"), samples, sequence.PopulationOptions{}))(t)
	testkit.WantNote(t, census.Notes(), "beyond the last heading", `"a"`)
}

func TestReadCounts(t *testing.T) {
	for _, text := range []string{
		"hap\tBay\tHill\na\t3\t0\nb\t1\t2\n",
		"Table 1\n;Bay;Hill;Total\na;3;;3\nb;1;2,0;3\nTotal;4;2;6\n",
		"Bay Hill\na 3 0\nb 1 2\n",
		"hap,N,Bay,Hill\na,3,3,\nb,3,1,2\n",
		"population,a,b\nBay,3,1\nHill,0,2\n",
		"haplotype,population,count\na,Bay,3\nb,Bay,1\nb,Hill,2\n",
	} {
		census, err := sequence.ReadCounts(strings.NewReader(text), []string{"a", "b"})
		if got := dumpCensus(census, "a", "b"); err != nil || got != "Bay:3 | Bay:1 Hill:2 |" {
			t.Errorf("%q: got %s, %v", text, got, err)
		}
	}
	for _, c := range []refusal{
		{"h,Bay\na,-1\nb,1\n", nil, 2, "a", `"-1"`},
		{"h,Bay\na,1\nb,0.5\n", nil, 3, "b", "whole number"},
		{"h;Bay\na;1.234\nb;1\n", nil, 2, "a", "thousands"},
		{"h,Bay,Bay\na,1,1\nb,1,1\n", sequence.ErrDuplicateName, 1, "", "two columns"},
	} {
		_, err := sequence.ReadCounts(strings.NewReader(c.text), []string{"a", "b"})
		c.check(t, err)
	}
}

func TestHumanSample(t *testing.T) {
	h := testkit.Pool(t, testkit.Human(t))
	individuals, groups := 0, map[string]bool{}
	for i := range h.Len() {
		individuals += h.At(i).Count
	}
	for _, population := range h.Populations() {
		groups[population.Group] = true
	}
	if got := fmt.Sprint(h.Len(), individuals, len(h.Populations()), len(groups), h.Report().Variable); got != "56 672 10 5 34" {
		t.Errorf("haplotypes, people, populations, groups and sites: %s", got)
	}
}

func TestReadGroups(t *testing.T) {
	census := testkit.Must(sequence.NewCensusFromNames([]string{"a_Hill", "b_Bay", "c_Fen"}, regexp.MustCompile(`_(.+)`)))(t)
	grouped := testkit.Must(sequence.ReadGroups(strings.NewReader("Hill,N\nBay,S\nSea,S\n"), census))(t)
	if got := dumpCensus(grouped); got != "Bay<S Hill<N" {
		t.Errorf("got %s", got)
	}
	testkit.WantNote(t, grouped.Notes(), "in no group", "Fen")
	testkit.WantNote(t, grouped.Notes(), "without samples", "Sea")
	_, err := sequence.ReadGroups(strings.NewReader("population,group\nN,Hill\nS,Bay\n"), census)
	testkit.WantError(t, err, "wrong way round")
}

func TestReadWeights(t *testing.T) {
	a := aligned(t, "", "ACGT")
	for _, text := range []string{
		"1\t0.5\n2\t0.5\n4\t0\n", "Weights used\nSite;Weight\n1-2;0,5\n4;0\n", "weight,position\n1/2,1..2\n0,4\n", "0.5\n0.5\n1\n0\n",
	} {
		weighted := testkit.Must(sequence.ReadWeights(strings.NewReader(text), a))(t)
		if got := fmt.Sprint(weighted.Weight(0), weighted.Weight(1), weighted.Weight(2), weighted.Weight(3)); got != "0.5 0.5 1 0" {
			t.Errorf("%q: got %s", text, got)
		}
	}
	for _, c := range []refusal{
		{"1,1\n2,-1\n", nil, 2, "", "site 2 has the weight -1"},
		{"1,1\n9,2\n", nil, 2, "", "no site"},
		{"1,1\n2,heavy\n", nil, 2, "", "heavy"},
		{"1-3,1\n2,2\n", nil, 2, "", "line 1"},
		{"1\n2\n", nil, 0, "", "2 weights for 4 sites"},
	} {
		_, err := sequence.ReadWeights(strings.NewReader(c.text), a)
		c.check(t, err)
	}
}

func TestTablesWithRemarksAndFormattedNumbers(t *testing.T) {
	c := testkit.Must(sequence.ReadCounts(strings.NewReader("id,Hill,Remarks\na,2,checked twice\nb,1,\n"), []string{"a", "b"}))(t)
	testkit.WantNote(t, c.Notes(), "Remarks", "not used")
	if c.Count("a") != 2 || len(c.Populations()) != 1 {
		t.Errorf("got %v", c.Populations())
	}
	if a := testkit.Must(sequence.ReadWeights(strings.NewReader("2.0\t3\n"), aligned(t, "", "AC")))(t); a.Weight(1) != 3 {
		t.Errorf("the weight is %v", a.Weight(1))
	}
	_, err := sequence.ReadWeights(strings.NewReader("site\n1\n2\n"), aligned(t, "", "AC"))
	testkit.WantError(t, err, "add a column of weights")
}

func TestAccentsMatchHoweverTheyAreStored(t *testing.T) {
	c := testkit.Must(sequence.ReadPopulations(strings.NewReader("e\u0301,Ri\u0301o\nb,Río\nc,Río.\n"), []string{"é", "b", "c"}, sequence.PopulationOptions{}))(t)
	if c.Tallies("é")[0] != c.Tallies("b")[0] {
		t.Errorf("got %v", c.Populations())
	}
	testkit.WantNote(t, c.Notes(), "kept apart")
	_, err := sequence.ReadPopulations(strings.NewReader("id,population,group\na,,G\n"), []string{"a"}, sequence.PopulationOptions{})
	testkit.WantError(t, err, "is empty for every sample")
}

func TestACensusFromGoIsCheckedAsATableIs(t *testing.T) {
	census := testkit.Must(sequence.NewCensusFromCounts(map[string][]sequence.Tally{"a": {{Population: "P", Count: 2}}, "typo": {{Population: "P", Count: 50}}}))(t)
	testkit.WantNote(t, testkit.Must(testkit.Read(t, ">a\nACGT\n").WithCensus(census))(t).Notes(), "left out 1 sample", "typo")
	_, err := census.WithPopulations([]sequence.Population{{Name: "P", Color: "red"}})
	testkit.WantError(t, err, "#rrggbb")
}
