package document

import (
	"slices"
	"strings"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/tw"
)

// escaped returns the table without its unused optional columns, and with escape applied to all its text.
func (t Table) escaped(escape func(string) string) Table {
	result := Table{Rows: make([][]Cell, len(t.Rows))}
	for i, column := range t.Columns {
		if column.Optional && !slices.ContainsFunc(t.Rows, func(row []Cell) bool { return row[i].Text != "" }) {
			continue
		}
		column.Title = escape(column.Title)
		result.Columns = append(result.Columns, column)
		for n, row := range t.Rows {
			result.Rows[n] = append(result.Rows[n], Cell{escape(row[i].Text), row[i].Tone})
		}
	}
	return result
}

// fit returns column widths that fill at most total columns. It narrows the widest first,
// and breaks an address or a number only when the other columns have nothing left to give.
func (t Table) fit(total int) []int {
	const narrowest = 8
	widths, floors := make([]int, len(t.Columns)), make([]int, len(t.Columns))
	excess := len(gutter)*(len(widths)-1) - total
	for i, column := range t.Columns {
		widths[i], floors[i] = Width(column.Title), narrowest
		for _, row := range t.Rows {
			widths[i] = max(widths[i], Width(row[i].Text))
			if strings.Trim(row[i].Text, "0123456789abcdef:.") == "" {
				floors[i] = max(floors[i], len(row[i].Text))
			}
		}
		widths[i] = min(widths[i], total)
		excess += widths[i]
	}
	for ; excess > 0; excess-- {
		widest := -1
		for i, width := range widths {
			if width > floors[i] && (widest < 0 || width > widths[widest]) {
				widest = i
			}
		}
		if widest < 0 {
			widest = slices.Index(widths, slices.Max(widths))
		}
		widths[widest]--
	}
	return widths
}

// options turn off whatever would make tablewriter change the text or follow the locale.
func (t Table) options() []tablewriter.Option {
	alignment := tw.CellAlignment{PerColumn: make([]tw.Align, len(t.Columns))}
	for i, column := range t.Columns {
		alignment.PerColumn[i] = tw.AlignLeft
		if column.Numeric {
			alignment.PerColumn[i] = tw.AlignRight
		}
	}
	return []tablewriter.Option{
		tablewriter.WithEastAsian(tw.Off),
		tablewriter.WithHeaderAutoFormat(tw.Off),
		tablewriter.WithHeaderAutoWrap(tw.WrapNone),
		tablewriter.WithRowAutoWrap(tw.WrapNone),
		tablewriter.WithHeaderAlignmentConfig(alignment),
		tablewriter.WithRowAlignmentConfig(alignment),
	}
}
