package distance

import (
	"fmt"
	"strings"

	"github.com/phylomesh/phylomesh/internal/fault"
	"github.com/phylomesh/phylomesh/internal/phrase"
	"github.com/phylomesh/phylomesh/internal/textio"
)

// streamedTaxa is the size from which a square PHYLIP matrix with a line for each
// row is read without holding its text.
const streamedTaxa = 300

// startsSquare reports whether the first two lines are each a name and a whole row.
func startsSquare(head string, taxa int) bool {
	lines := strings.SplitN(head, "\n", 3)
	return len(lines) == 3 && countFields(lines[0]) == taxa+1 && countFields(lines[1]) == taxa+1
}

func streamSquare(lines *textio.Lines, taxa int) (*Matrix, error) {
	// The names are not known until their rows come.
	names := make([]string, taxa)
	for i := range names {
		names[i] = fmt.Sprintf("taxon %d", i+1)
	}
	m, err := emptyMatrix(names)
	if err != nil {
		return nil, err
	}
	var fields []string
	row := make([]float64, taxa)
	for i := range names {
		if !lines.NextFilled() {
			if err := lines.Err(); err != nil {
				return nil, err
			}
			return nil, fault.At(lines.Number(), "", fmt.Sprintf("the first line declares %d taxa, but the file has %d; correct it, or copy the file again if it is cut short", taxa, i))
		}
		line := lines.Text()
		name, rest := textio.CutField(line)
		if fields = appendFields(fields[:0], rest); len(fields) != taxa {
			// The name holds a space, or fills ten columns and touches the first distance.
			strict, rest := cutStrictName(line)
			if countFields(rest) != taxa {
				return nil, fault.At(lines.Number(), name, fmt.Sprintf("expected %s in this row, found %d; write a space in a long name as _", phrase.Count(taxa, "distance"), len(fields)))
			}
			name, fields = strict, appendFields(fields[:0], rest)
		}
		names[i] = strings.Clone(name)
		if err := m.setSquareRow(i, fields, row); err != nil {
			return nil, &fault.Error{Line: lines.Number(), Record: name, Err: err}
		}
	}
	if lines.NextFilled() {
		return nil, fault.At(lines.Number(), "", fmt.Sprintf("expected the end of the file after the %d taxa that its first line declares", taxa))
	}
	if err := lines.Err(); err != nil {
		return nil, err
	}
	m.blankPlaceholders()
	return m, checkNames(names)
}

func appendFields(fields []string, text string) []string {
	c := cursor{rest: text}
	for field := c.next(); field != ""; field = c.next() {
		fields = append(fields, field)
	}
	return fields
}

// setSquareRow parses the whole row first, so that the cache misses of storing it overlap.
func (m *Matrix) setSquareRow(i int, fields []string, row []float64) (err error) {
	for j, field := range fields {
		if row[j], err = parseDistance(field); err != nil {
			return err
		}
	}
	for j, d := range row {
		if err := m.set(i, j, d, j < i); err != nil {
			return err
		}
	}
	return nil
}
