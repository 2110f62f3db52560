package distance

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/phylomesh/phylomesh/internal/fault"
	"github.com/phylomesh/phylomesh/internal/phrase"
	"github.com/phylomesh/phylomesh/internal/table"
	"github.com/phylomesh/phylomesh/internal/textio"
)

// A shape is the part of a matrix that a file writes out.
type shape struct{ lower, diagonal, upper bool }

var square = shape{true, true, true}

// size returns the number of entries in row i of n.
func (s shape) size(i, n int) int {
	size := 0
	if s.lower {
		size += i
	}
	if s.diagonal {
		size++
	}
	if s.upper {
		size += n - 1 - i
	}
	return size
}

func (s shape) total(n int) int { return n * (s.size(0, n) + s.size(n-1, n)) / 2 }

// column returns the column of a row's k-th entry.
func (s shape) column(i, k int) int {
	if !s.lower {
		k += i
	}
	if !s.diagonal && k >= i {
		k++
	}
	return k
}

// isBlank serves the text of numbers, whose white space is ASCII.
func isBlank(b byte) bool { return b <= ' ' }

func countFields(text string) int {
	count, previous := 0, 0
	for i := range len(text) {
		filled := int(uint(' '-int(text[i])) >> 31 & 1)
		count += filled &^ previous
		previous = filled
	}
	return count
}

// A cursor hands out the fields of lines one by one.
type cursor struct {
	pieces []textio.Piece
	line   int
	rest   string
}

func (c *cursor) next() string {
	for {
		start := 0
		for start < len(c.rest) && isBlank(c.rest[start]) {
			start++
		}
		end := start
		for end < len(c.rest) && !isBlank(c.rest[end]) {
			end++
		}
		if field := c.rest[start:end]; field != "" || len(c.pieces) == 0 {
			c.rest = c.rest[end:]
			return field
		}
		c.line, c.rest, c.pieces = c.pieces[0].Line, c.pieces[0].Text, c.pieces[1:]
	}
}

// fromFields builds a matrix from the entries of all its rows, in order.
func fromFields(names []string, s shape, pieces []textio.Piece) (*Matrix, error) {
	found, last := 0, 0
	for _, piece := range pieces {
		found, last = found+countFields(piece.Text), piece.Line
	}
	if want := s.total(len(names)); found != want {
		return nil, fault.At(last, "", fmt.Sprintf("expected %s for %s, found %d; check the declared shape, or copy the file again if it is cut short",
			phrase.Count(want, "distance"), phrase.Count(len(names), "taxon"), found))
	}
	return fromCountedFields(names, s, pieces)
}

// fromCountedFields is fromFields where the number of entries is known to be right.
func fromCountedFields(names []string, s shape, pieces []textio.Piece) (*Matrix, error) {
	m, err := emptyMatrix(names)
	if err != nil {
		return nil, err
	}
	c := cursor{pieces: pieces}
	for i, name := range names {
		for k := range s.size(i, len(names)) {
			j := s.column(i, k)
			d, err := parseDistance(c.next())
			if err == nil {
				err = m.set(i, j, d, s.upper && j < i)
			}
			if err != nil {
				return nil, &fault.Error{Line: c.line, Record: name, Err: err}
			}
		}
	}
	return m, nil
}

var (
	missingMarks = []string{"?", "NA", "NAN", "-NAN", "N/A", "N/C", "#N/A", "-", "--", "*", ".", "X"}
	powersOfTen  = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}
)

func parseDistance(text string) (float64, error) {
	if d, ok := parseShortDecimal(text); ok {
		return d, nil
	}
	if d, err := strconv.ParseFloat(text, 64); err == nil && !math.IsNaN(d) && !isHexadecimal(text) {
		return d, nil
	}
	if d, ok := table.Number(text); ok {
		return d, nil
	}
	if slices.Contains(missingMarks, strings.ToUpper(text)) {
		return math.NaN(), nil
	}
	return 0, fmt.Errorf("expected a distance, or ? for a missing one, found %s", phrase.Quote(text))
}

// isHexadecimal looks for the x of a number that strconv has accepted.
func isHexadecimal(number string) bool {
	return len(number) > 2 && (number[1]|' ' == 'x' || number[2]|' ' == 'x')
}

// parseShortDecimal is exact, because both sides of its one division are.
func parseShortDecimal(text string) (float64, bool) {
	if len(text) >= len(powersOfTen) || text == "" || text == "." {
		return 0, false
	}
	digits, point := int64(0), -1
	for i := range len(text) {
		switch digit := text[i] - '0'; {
		case digit <= 9:
			digits = 10*digits + int64(digit)
		case text[i] == '.' && point < 0:
			point = len(text) - 1 - i
		default:
			return 0, false
		}
	}
	return float64(digits) / powersOfTen[max(point, 0)], true
}
