package main

import (
	"context"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/phylomesh/phylomesh/internal/testkit"
)

type outcome struct {
	status         int
	stdout, stderr string
}

// call runs a command line, in which @name stands for a file in testdata.
func call(t *testing.T, stdin, line string, more ...string) outcome {
	t.Helper()
	args := strings.Fields(line)
	for i, arg := range args {
		if name, ok := strings.CutPrefix(arg, "@"); ok {
			args[i] = testkit.Data(t, name)
		}
	}
	var stdout, stderr strings.Builder
	status := run(t.Context(), append(args, more...), strings.NewReader(stdin), &stdout, &stderr)
	return outcome{status, stdout.String(), stderr.String()}
}

func succeed(t *testing.T, stdin, line string, more ...string) outcome {
	t.Helper()
	o := call(t, stdin, line, more...)
	if o.status != 0 {
		t.Fatalf("%s: status %d: %s", line, o.status, o.stderr)
	}
	return o
}

func decode[T any](t *testing.T, text string) (value T) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		t.Fatal(err)
	}
	return value
}

func contents(t *testing.T, path string) string {
	t.Helper()
	return string(testkit.Must(os.ReadFile(path))(t))
}

func scratch(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// A failure is a command line, and how it must fail.
type failure struct {
	stdin, line string
	status      int
	part        string
}

func checkFailures(t *testing.T, cases []failure) {
	t.Helper()
	for _, c := range cases {
		if o := call(t, c.stdin, c.line); o.status != c.status || !strings.Contains(o.stderr, c.part) || o.stdout != "" {
			t.Errorf("%s: got %+v; want status %d with %q", c.line, o, c.status, c.part)
		}
	}
}

func TestUsageErrors(t *testing.T) {
	checkFailures(t, []failure{
		{"", "netwerk", exitBadUsage, "unknown command"},
		{"", "network", exitBadUsage, "one FILE"},
		{"", "network @ring8.fasta --threads -1", exitBadUsage, "--threads"},
		{"", "network @ring8.fasta --max-links 3", exitBadUsage, "--method msn"},
		{"", "network @ring8.fasta --method mst --max-nodes 3", exitBadUsage, "infers no nodes"},
		{"", "reticulate @photosynthetic.phy -o x.fasta", exitBadUsage, "cannot tell the format"},
		{"", "network @ring8.fasta -o x.docx", exitBadUsage, ".svg"},
		{"", "network @ring8.fasta --population-column x", exitBadUsage, "needs --populations"},
		{"", "network @ring8.fasta --population-pattern x", exitBadUsage, "parentheses"},
	})
}

func TestOutputsAreWholeOrUntouched(t *testing.T) {
	path := scratch(t, "kept.json", "precious")
	if o := call(t, ">a\nAC\n>b\nA\n", "network - -o", path); o.status != exitBadData || contents(t, path) != "precious" {
		t.Errorf("bad data: %+v", o)
	}
	if o := call(t, "", "network", path, "-o", path); o.status != exitBadUsage || contents(t, path) != "precious" {
		t.Errorf("an input as the output: %+v", o)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	a := &app{outputs: []string{path}}
	err := a.writeFiles(ctx, formats{".json": func(w io.Writer) error {
		_, err := io.WriteString(w, "half")
		cancel()
		return err
	}}, func() error { return nil })
	if entries := testkit.Must(os.ReadDir(filepath.Dir(path)))(t); err == nil || len(entries) != 1 || contents(t, path) != "precious" {
		t.Errorf("interrupted: %v, leaving %v", err, entries)
	}
}

func TestHiddenInputsAreSpared(t *testing.T) {
	const list = "h1\tACGT\nh2\tACGA\n"
	external := scratch(t, "haplotypes.tsv", list)
	project := filepath.Join(filepath.Dir(external), "project.arp")
	if err := os.WriteFile(project, []byte(`[Profile]
NbSamples=1
DataType=DNA
GenotypicData=0
LocusSeparator=NONE
[Data]
[[HaplotypeDefinition]]
HaplList=EXTERN "haplotypes.tsv"
[[Samples]]
SampleName="P"
SampleSize=3
SampleData={
h1 2
h2 1
}
`), 0o600); err != nil {
		t.Fatal(err)
	}
	succeed(t, "", "stats", project)
	if o := call(t, "", "stats", project, "-o", external); o.status != exitBadUsage || contents(t, external) != list {
		t.Errorf("a file that the project names: %+v", o)
	}
	const fasta = ">a\nAC\n>b\nAC\n"
	path := scratch(t, "in.fasta", fasta)
	stdin := testkit.Must(os.Open(path))(t)
	defer stdin.Close()
	if status := run(t.Context(), []string{"convert", "-", "--haplotypes", "-o", path}, stdin, io.Discard, io.Discard); status != exitBadUsage || contents(t, path) != fasta {
		t.Errorf("redirected input: status %d", status)
	}
}

func TestFilesStayIfTheReportFailsButNotIfItsReaderLeaves(t *testing.T) {
	path := scratch(t, "kept.json", "precious")
	args := []string{"network", testkit.Data(t, "ring8.fasta"), "-o", path}
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer writer.Close()
	if status := run(t.Context(), args, nil, reader, io.Discard); status != exitBadData || contents(t, path) != "precious" {
		t.Errorf("an output that cannot be written to: status %d", status)
	}
	reader.Close()
	if status := run(t.Context(), args, nil, writer, io.Discard); status != 0 || contents(t, path) == "precious" {
		t.Errorf("a closed pipe: status %d", status)
	}
}

func TestInterruptEndsAStalledRead(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	stalled, w := io.Pipe()
	defer w.Close()
	go func() {
		_, _ = io.WriteString(w, ">a\n") // returns once the command is reading
		cancel()
	}()
	var stderr strings.Builder
	if status := run(ctx, []string{"network", "-"}, stalled, io.Discard, &stderr); status != exitInterrupted {
		t.Errorf("status %d: %s", status, stderr.String())
	}
}

func TestMeterOverwritesAndClearsItsLine(t *testing.T) {
	var terminal strings.Builder
	m := &meter{terminal: &terminal}
	m.report("linking", 1, 4)
	m.clear()
	if got := terminal.String(); got != "\rlinking: 25%\r            \r" {
		t.Errorf("got %q", got)
	}
}
