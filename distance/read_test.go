package distance_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/phylomesh/phylomesh/distance"
	"github.com/phylomesh/phylomesh/internal/testkit"
	"github.com/phylomesh/phylomesh/sequence"
)

func read(text string) (*distance.Matrix, error) { return distance.Read(strings.NewReader(text)) }

func dump(m *distance.Matrix) string {
	text := strings.Join(m.Names(), "|")
	for i := range m.Len() {
		for j := range i {
			text += fmt.Sprint(" ", m.At(i, j))
		}
	}
	for _, name := range m.Names() {
		for _, tally := range m.Census().Tallies(name) {
			if tally.Population != "" {
				text += fmt.Sprintf(" %s:%d", tally.Population, tally.Count)
			}
		}
	}
	return text
}

const (
	abc        = "é|b|c 0.1 0.4 0.3"
	nexusStart = "#NEXUS\nbegin taxa; dimensions ntax=3; taxlabels é b c; end;\nbegin distances;\n"
)

var files = map[string]string{
	"3\né\nb 0.1\nc 0.4 0.3\n":                                                      abc,
	"3\né 0\nb 0.1 0\nc 0.4 0.3 0\n":                                                abc,
	"3\né 0.1 0.4\nb 0.3\nc\n":                                                      abc,
	"3\né 0 0.1 0.4\nb 0 0.3\nc 0\n":                                                abc,
	"  3\né 0 1e-1\n 0.4\nb 0,1 0\n 0.3\nc 0.4 0.3\n 0\n":                           abc,
	"3 3\né 0.0 0.1 0.4\nb 0.1 0.0 0.3\nc 0.4 0.3 0.0\n":                            abc,
	"3\n1\n2 5\n3 6 7\n":                                                            "1|2|3 5 6 7",
	"3\nPop 1     \nLong name20.1\nPop 3     -1.000 ?\n":                            "Pop 1|Long name2|Pop 3 0.1 NaN NaN",
	"2\nHomo sapiens one 0 2\nPan paniscus two 2 0\n":                               "Homo sapiens one|Pan paniscus two 2",
	nexusStart + "matrix\n[1] 'é' 0\nb 0.1 0\nc 0.4\n0.3 0;end;":                    abc,
	nexusStart + "format nolabels nodiagonal triangle=upper;\nmatrix 0.1 0.4\n0.3;": abc,
	nexusStart + "format interleave triangle=both missing=N;\nmatrix\né 0 0.1\nb 0.1 0\nc 0.4 0.3\né N\nb 0.3\nc 0\n;":                                     abc,
	"#mega\n!Title t;\n!Format DataType=Distance DataFormat=UpperRight;\n[1] #é\n#b\n#c\n[ 1 2 3 ]\n[1] 0.1 0.4\n[2] 0.3\n":                                abc,
	"#mega\nTitle: t\n#é_{X}\n#b_{X}\n#c_{Y}\n\n-0.1\n0.4 ?\n":                                                                                             "é|b|c -0.1 0.4 NaN X:1 X:1 Y:1",
	"[Profile]\nDataType=FREQUENCY\n[[DistanceMatrix]]\nMatrixData={\né b c\n0\n1 0\n2 3 0\n}\n[[Samples]]\nSampleName=\"P\"\nSampleData={\né 2\nc 1\n}\n": "é|c 2 P:2 P:1",
	",é,b,c\né,0,0.1,0.4\nb,0.1,0,0.3\nc,0.4,0.3,0\n":                                                                                                      abc,
	"Title\n\nFst;é;b;c\né;-;;\nb;0,1;-;\nc;0,4;0,3;-\nSource: us\n":                                                                                       abc,
	"é\tb\tc\né\t0\t0.1\t0.4\nb\t\t0\t0.3\nc\t\t\t0\n":                                                                                                     abc,
	",c,é,b\né,0.4,0,0.1\nb,0.3,0.1,0\nc,0,0.4,0.3\n":                                                                                                      abc,
	"é,b,c\n0,0.1,0.4\n0.1,0,0.3\n0.4,0.3,0\n":                                                                                                             abc,
	",X.,b.,c.\né,0,0.1,0.4\nb,0.1,0,0.3\nc,0.4,0.3,0\n":                                                                                                   abc,
	",é,b\nb,0.1\nc,0.4,0.3\n":                abc,
	",b,c\né,0.1,0.4\nb,,0.3\n":               abc,
	"é,0,0.1,0.4\nb,0.1,0,0.3\nc,0.4,0.3,0\n": abc,
	",é,b,c,Remarks\né,0,0.1,0.4,ok\nb,0.1,0,0.3\nc,0.4,0.3,0\nTotal,0.5,0.4,0.7\n": abc,
	"0,5,6\n5,0,7\n6,7,0\n":                                                "1|2|3 5 6 7",
	",1,2\né\nb,0.1\nc,0.4,0.3\n":                                          abc,
	"3 3\né 0 5 6\nb 5 0 7\nc 6 7 0\n":                                     "é|b|c 5 6 7",
	"é,,,\nb,0.1,,\nc,0.4,0.3,\n\nTable. Estimates\n1. Ames, B., and C.\n": abc,
	nexusStart + "format labels=no no diagonal;\nmatrix 0.1\n0.4 0.3;":     abc,
	"é\nb,0.1\nc,0.4,0.3\n":                                                abc,
	"Title\né,0\nb,0.1,0\nc,0.4,0.3,0\n":                                   abc,
	",0,1,2\n0,0,5,6\n1,5,0,NA\n2,6,NA,0\n":                                "0|1|2 5 6 NaN",
}

func TestReadInEveryEncoding(t *testing.T) {
	for file, want := range files {
		for way, text := range testkit.Resaved(t, file) {
			if m, err := read(text); err != nil {
				t.Errorf("%q, %s: %v", file, way, err)
			} else if dump(m) != want {
				t.Errorf("%q, %s: got %s, want %s", file, way, dump(m), want)
			}
			if _, err := sequence.Read(strings.NewReader(text), sequence.ReadOptions{}); !errors.Is(err, sequence.ErrOtherKind) {
				t.Errorf("%q, %s, as sequences: %v", file, way, err)
			}
		}
	}
}

func TestUnreadTraitsAreReported(t *testing.T) {
	m := testkit.Must(read(nexusStart + "matrix\né 0\nb 1 0\nc 1 1 0;end;\nbegin traits; traitlabels X; matrix\nb 2;end;"))(t)
	testkit.WantNote(t, m.Notes(), "TRAITS")
}

func TestReadErrorsNameThePlace(t *testing.T) {
	for text, want := range map[string]string{
		"1000000000\na\n":                         "line 1: limit exceeded",
		"40000\na\nb 1\n":                         "declares 40000 taxa",
		"3\na\nb 1\nc 1\n":                        `line 4, "c": expected 2 distances`,
		"2\na 0 1\nb 2 0\n":                       `line 3, "b": the matrix is not symmetric`,
		"3\na 0 1 1\nb 1x 0 1\nc 1 1 0\n":         `line 3, "b": expected a distance`,
		"3\na 0 1 1\nb 0x1p0 0 1\nc 1 1 0\n":      `line 3, "b": expected a distance`,
		"3\na 0 1 1\nb +0X1p0 0 1\nc 1 1 0\n":     `line 3, "b": expected a distance`,
		"2\na 0 inf\nb inf 0\n":                   "finite",
		"2\na\na 1\n":                             "repeated name",
		nexusStart + "matrix\né 0\nb 1\nc 1 1 0;": `line 6, "b": expected 2 distances`,
		"#mega\n#a\n#b\n#c\n0.1\n0.2\n":           "expected 3 distances",
		",a,b\na,0,1\nb,2,0\n":                    `line 3, "b": the matrix is not symmetric`,
		",a,b,c\na,0,1,2\nb,1,0,3\n":              "have no rows",
		"id,x,y\na,1,2\nb,3,4\n":                  "names of its rows",
		">a\nACGT\n":                              "holds sequences",
	} {
		_, err := read(text)
		testkit.WantError(t, err, want)
	}
}

func TestRealMatrices(t *testing.T) {
	for file, taxa := range map[string]int{"dist_rats_fst.nex": 25, "splitstree_dusky_dolphins.nex": 36, "phylip_square_wrapped.dist": 39, "phylip_lower.dist": 5} {
		if m := testkit.Must(distance.ReadFile(testkit.Field(t, file)))(t); m.Len() != taxa || m.NumMissing() > 0 {
			t.Errorf("%s: %d taxa, %d missing", file, m.Len(), m.NumMissing())
		}
	}
}

func TestFormatsRoundTrip(t *testing.T) {
	values := rapid.OneOf(rapid.Float64Range(-0.9, 1e20), rapid.SampledFrom([]float64{0, 1, 0.1, 123456.789012, math.NaN()}))
	rapid.Check(t, func(r *rapid.T) {
		names := rapid.SliceOfNDistinct(rapid.SampledFrom(testkit.AwkwardNames), 2, 6, rapid.ID).Draw(r, "names")
		rows := make([][]float64, len(names))
		for i := range rows {
			rows[i] = rapid.SliceOfN(values, i, i).Draw(r, "row")
		}
		m := testkit.Must(distance.NewMatrix(names, rows))(t)
		for _, format := range []distance.Format{distance.PHYLIP, distance.NEXUS, distance.CSV, distance.TSV} {
			var text bytes.Buffer
			notes := testkit.Must(distance.Write(&text, m, format))(t)
			back, err := read(text.String())
			if err != nil {
				r.Fatalf("%v in:\n%s", err, &text)
			}
			want := slices.Clone(names)
			for i, name := range want {
				if len(notes) > 0 && slices.Contains(notes[0].Names, name) {
					want[i] = back.Names()[i]
				}
			}
			if got := dump(back); got != dump(testkit.Must(distance.NewMatrix(want, rows))(t)) {
				r.Fatalf("got %s from:\n%s", got, &text)
			}
		}
	})
}

func FuzzRead(f *testing.F) {
	for text := range files {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if m, err := read(text); err == nil {
			testkit.Must(distance.Write(io.Discard, m, distance.NEXUS))(t)
		} else if !errors.As(err, new(*sequence.ParseError)) {
			t.Fatalf("%T: %v", err, err)
		}
	})
}

func TestLargeSquareMatricesAreStreamed(t *testing.T) {
	r := testkit.Rand(1)
	names, rows := make([]string, 310), make([][]float64, 310)
	for i := range rows {
		for names[i] = fmt.Sprint("s", i); len(rows[i]) < i; {
			rows[i] = append(rows[i], r.Float64())
		}
	}
	m := testkit.Must(distance.NewMatrix(names, rows))(t)
	var text strings.Builder
	testkit.Must(distance.Write(&text, m, distance.PHYLIP))(t)
	back := testkit.Must(read(strings.Replace(text.String(), "s7 ", "s 7", 1)))(t)
	if !mat.Equal(m, back) || back.Names()[7] != "s 7" {
		t.Error("the matrix changed")
	}
	_, err := read(text.String()[:text.Len()-5000])
	testkit.WantError(t, err, `line 311, "s309"`, "expected 310 distances")
}

func TestStreamedErrorsNameThePlace(t *testing.T) {
	const taxa = 300
	rows := make([]string, taxa)
	for i := range rows {
		rows[i] = fmt.Sprintf("t%d %s0%s", i+1, strings.Repeat("1 ", i), strings.Repeat(" 1", taxa-1-i))
	}
	last := rows[taxa-1]
	for _, c := range []struct{ lastRow, want string }{
		{strings.Replace(last, " 1", " 1x", 1), `line 301, "t300": expected a distance`},
		{strings.Replace(last, " 1", " 0x1p0", 1), `line 301, "t300": expected a distance`},
		{strings.Replace(last, " 1", " 2", 1), `line 301, "t300": the matrix is not symmetric`},
		{"", "declares 300 taxa, but the file has 299"},
		{last + "\n" + last, "line 302: expected the end of the file"},
	} {
		_, err := read(fmt.Sprintf("%d\n%s\n%s\n", taxa, strings.Join(rows[:taxa-1], "\n"), c.lastRow))
		testkit.WantError(t, err, c.want)
	}
}
