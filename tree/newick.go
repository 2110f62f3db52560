package tree

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/phylomesh/phylomesh/internal/phrase"
	"github.com/phylomesh/phylomesh/internal/textio"
	"github.com/phylomesh/phylomesh/sequence"
)

const maxNewickNodes = 10_000_000

// ReadNewick reads the trees of a file, plain or gzip, to any depth. Names may be
// quoted, and underscores in them stay. Comments are skipped, and a fork's label
// that is a number is its branch's support. A label of several, such as "90/91",
// remains a label, but follows its branch when the root moves; any other stays with
// its fork. Faults come back as a [*sequence.ParseError].
func ReadNewick(r io.Reader) ([]*Tree, error) {
	var text strings.Builder
	lines, err := textio.NewLines(r)
	if err != nil {
		return nil, &sequence.ParseError{Err: err}
	}
	for lines.Next() {
		text.WriteString(lines.Hold().Text)
		text.WriteByte('\n')
	}
	if err := lines.Err(); err != nil {
		return nil, &sequence.ParseError{Err: err}
	}
	p := newickParser{text: text.String()}
	var trees []*Tree
	for p.skip(); p.at < len(p.text) && p.err == nil; p.skip() {
		trees = append(trees, p.tree())
	}
	if p.err == nil && trees == nil {
		p.err = fmt.Errorf("%w: the file holds no tree", sequence.ErrEmpty)
	}
	if p.err != nil {
		return nil, &sequence.ParseError{Line: 1 + strings.Count(strings.TrimRight(p.text[:p.at], "\n"), "\n"), Err: p.err}
	}
	return trees, nil
}

// ParseNewick is [ReadNewick] for the text of one tree.
func ParseNewick(text string) (*Tree, error) {
	trees, err := ReadNewick(strings.NewReader(text))
	if err != nil {
		return nil, err
	}
	if len(trees) > 1 {
		return nil, &sequence.ParseError{Err: fmt.Errorf("expected one tree, found %d", len(trees))}
	}
	return trees[0], nil
}

type newickParser struct {
	text string
	at   int
	err  error
}

func (p *newickParser) fail(expected string) {
	if p.err != nil {
		return
	}
	found := "the end of the file; copy it again if it is cut short"
	if rest, _, _ := strings.Cut(p.text[p.at:], "\n"); rest != "" {
		found = phrase.Quote(rest)
	}
	p.err = errors.New("expected " + expected + ", found " + found)
}

// skip passes white space and comments.
func (p *newickParser) skip() {
	for depth, opened := 0, p.at; ; p.at++ {
		switch {
		case p.at == len(p.text):
			if depth > 0 {
				p.at = opened
				p.fail("a comment that closes with ]")
			}
			return
		case p.text[p.at] == '[':
			if depth++; depth == 1 {
				opened = p.at
			}
		case p.text[p.at] == ']' && depth > 0:
			depth--
		case p.text[p.at] > ' ' && depth == 0:
			return
		}
	}
}

func (p *newickParser) take(mark byte) bool {
	if p.skip(); p.err != nil || p.at == len(p.text) || p.text[p.at] != mark {
		return false
	}
	p.at++
	return true
}

// word reads a quoted word, or all up to the next mark, with any spaces within.
func (p *newickParser) word() (word string, quoted bool) {
	if !p.take('\'') {
		end := p.at + strings.IndexAny(p.text[p.at:], "()[],:;\n")
		if end < p.at {
			end = p.at
		}
		word, p.at = strings.TrimSpace(p.text[p.at:end]), end
		return word, false
	}
	for start := p.at; ; p.at++ {
		length := strings.IndexAny(p.text[p.at:], "'\n")
		if length < 0 || p.text[p.at+length] == '\n' {
			p.at = start - 1
			p.fail("a name that closes with ' on its line")
			return "", true
		}
		if p.at += length + 1; p.text[p.at] != '\'' {
			return strings.ReplaceAll(p.text[start:p.at-1], "''", "'"), true
		}
	}
}

// finish reads a node's label and length, and reports whether it had a length.
func (p *newickParser) finish(n *Node, fork bool) bool {
	label, quoted := p.word()
	if support, err := strconv.ParseFloat(label, 64); fork && !quoted && err == nil && math.Abs(support) < 1e100 {
		n.Support = &support
	} else {
		n.Name = label
	}
	if !p.take(':') {
		return false
	}
	p.skip()
	start := p.at
	text, _ := p.word()
	var err error
	if n.Length, err = strconv.ParseFloat(text, 64); err != nil || !(math.Abs(n.Length) < 1e100) {
		p.at = start
		p.fail("a branch length")
	}
	return true
}

func (p *newickParser) tree() *Tree {
	if p.text[p.at] != '(' {
		p.fail("a tree in Newick format, which starts with (")
	}
	nodes, current, hasLengths := []Node{{Parent: -1}}, 0, false
	for fork := false; p.err == nil; {
		switch {
		case len(nodes) > maxNewickNodes:
			p.err = fmt.Errorf("%w: a tree has more than %d nodes", sequence.ErrLimit, maxNewickNodes)
		case !fork && p.take('('):
			nodes, current = append(nodes, Node{Parent: current}), len(nodes)
			continue
		}
		hasLengths = p.finish(&nodes[current], fork) && current > 0 || hasLengths
		switch parent := nodes[current].Parent; {
		case parent < 0:
			return p.build(nodes, hasLengths)
		case p.take(','):
			nodes, current, fork = append(nodes, Node{Parent: parent}), len(nodes), false
		case p.take(')'):
			current, fork = parent, true
		default:
			p.fail("a comma or )")
		}
	}
	return nil
}

func (p *newickParser) build(nodes []Node, hasLengths bool) *Tree {
	if !p.take(';') && p.at < len(p.text) {
		p.fail("; after the tree")
	}
	if p.err != nil {
		return nil
	}
	t, err := New(nodes)
	if p.err = err; err == nil {
		t.hasLengths = hasLengths
	}
	return t
}

// Newick returns the tree in that format, with all the digits of its lengths. A
// fork shows its support, or else its label.
func (t *Tree) Newick() string {
	if t.NumNodes() == 0 {
		return ""
	}
	var text []byte
	for i, n := range t.nodes {
		if i > 0 && i != n.Parent+1 {
			text = append(text, ',')
		}
		if !t.IsLeaf(i) {
			text = append(text, '(')
			continue
		}
		text = t.appendLabel(text, i)
		for up := n.Parent; up >= 0 && t.nodes[up].end == i+1; up = t.nodes[up].Parent {
			text = t.appendLabel(append(text, ')'), up)
		}
	}
	return string(text) + ";"
}

func (t *Tree) appendLabel(text []byte, i int) []byte {
	n := t.nodes[i]
	_, err := strconv.ParseFloat(n.Name, 64)
	switch fork := !t.IsLeaf(i); {
	case fork && n.Support != nil:
		text = append(text, phrase.Number(*n.Support)...)
	case fork && err == nil || strings.ContainsFunc(n.Name, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`()[]{}',:;"=\`, r) }):
		text = append(text, "'"+strings.ReplaceAll(n.Name, "'", "''")+"'"...)
	default:
		text = append(text, n.Name...)
	}
	if t.hasLengths && i > 0 {
		text = strconv.AppendFloat(append(text, ':'), n.Length, 'g', -1, 64)
	}
	return text
}

// String returns [Tree.Newick].
func (t *Tree) String() string { return t.Newick() }

// MarshalText returns [Tree.Newick], so that a tree is a string in JSON.
func (t *Tree) MarshalText() ([]byte, error) { return []byte(t.Newick()), t.check() }

// UnmarshalText is [ParseNewick] into an unused tree.
func (t *Tree) UnmarshalText(text []byte) error {
	parsed, err := ParseNewick(string(text))
	if err == nil {
		*t = *parsed
	}
	return err
}
