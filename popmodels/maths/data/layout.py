"""Finding the table among a file's rows: titles, header, body and footer."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

from popmodels.maths.data.cells import (
    Row,
    is_date,
    is_missing,
    is_value,
    is_year,
    looks_like_data,
)
from popmodels.maths.data.delimited import SPACES, WIDE_GAPS
from popmodels.maths.data.headings import Column, name_columns, names_time, needs_row_above
from popmodels.maths.data.messages import ReadError, counted, listing, quoted

_RULE = re.compile(r"[-=_+: ]*[-=_]{3}[-=_+: ]*|(```|~~~)\w*")
_YEAR_HEADING = re.compile(r"(?:X|Y|YR|F)(\d{4})|(\d{4}) \[YR\d{4}\]")
_SAMPLE_ROWS = 400


@dataclass
class Table:
    """A table's columns and body. If it is wide, `times` is the header row that holds them."""

    columns: list[Column]
    rows: list[Row]
    times: Row | None = None

    def holds_values(self, column: Column) -> bool:
        """Tell a column of numbers or dates from one of labels."""
        cells = [cell for cell in self.cells(column) if cell]
        sample = [cell for cell in cells[:: len(cells) // _SAMPLE_ROWS + 1] if not is_missing(cell)]
        return bool(sample) and 2 * sum(map(is_value, sample)) >= len(sample)

    def cells(self, column: Column) -> list[str]:
        return [row.cell(column.place) for row in self.rows]


def find_table(rows: list[Row], separator: str | None, notes: list[str]) -> Table:
    """Separate the table from what surrounds it, and note what that was."""
    if not rows:
        raise ReadError("The file is empty.")
    content = [row for row in rows if not row.is_comment and not _is_rule(row)]
    start, end = _extent(content)
    body, above = content[start:end], content[:start]
    times = _times_across(body, above)
    if times:
        headers, body = [times], body[1:]
    elif _is_numbered_header(body):
        headers, body = body[:1], body[1:]
    else:
        headers = _headers(above, body, separator) or _commented_header(rows, body[0])
    body = [row for row in body if not headers or row.cells != headers[-1].cells]
    if not body:
        raise ReadError("There is a header but no data below it.")
    kept = {row.line for row in (*headers, *body)}
    note_skipped([row for row in rows if row.line not in kept], "outside the table", notes)
    table = Table(name_columns(headers, _used(body)), body, times)
    if separator:
        _check_widths(table, headers, separator)
    return table


def note_skipped(rows: list[Row], reason: str, notes: list[str]) -> None:
    if rows:
        lines = listing(f"{row.line} {quoted(' '.join(row.filled))}" for row in rows)
        notes.append(f"Skipped {counted(len(rows), 'line')} {reason}: {lines}.")


def _is_rule(row: Row) -> bool:
    return all(map(_RULE.fullmatch, row.filled))


def _is_text(row: Row) -> bool:
    return not any(map(is_value, row.cells))


def _used(body: list[Row]) -> list[int]:
    return sorted({place for row in body for place, cell in enumerate(row.cells) if cell})


def _extent(rows: list[Row]) -> tuple[int, int]:
    """Give the slice from the first row of data to the last."""
    data = [
        index
        for index, row in enumerate(rows)
        if looks_like_data(row.cells) or sum(map(bool, map(_YEAR_HEADING.fullmatch, row.cells))) > 1
    ]
    if not data:
        example = (
            f" Line {rows[-1].line} reads as {listing(map(quoted, rows[-1].cells))}."
            if rows
            else ""
        )
        raise ReadError(
            f"There are no rows of data, with both a time and a number.{example} "
            "If the columns are split wrongly, pass separator=."
        )
    start, end = data[0], data[-1] + 1
    # Export details such as 'Period, 1990, 2020' look like data, but come before any header.
    for index in range(start, min(start + 12, end)):
        row = rows[index]
        if _is_text(row) and any(map(names_time, row.cells)) and len(row.filled) > 1:
            earlier = [rows[other] for other in data[:12] if other < index]
            if not any(is_value(other.filled[0]) for other in earlier) and not any(
                other.cells == row.cells for other in rows[:start]
            ):
                start = next(other for other in data if other > index)
            break
    while start > 0 and _continues(rows[start - 1], rows[start], upwards=True):
        start -= 1
    while end < len(rows) and _continues(rows[end], rows[end - 1], upwards=False):
        end += 1
    return start, end


def _continues(row: Row, neighbour: Row, *, upwards: bool) -> bool:
    """Tell whether a row with at most one value is data with a gap, not a title or footer."""
    places = [place for place, cell in enumerate(neighbour.cells) if is_value(cell)]
    if not places or looks_like_data(row.cells):
        return False
    if not upwards:
        return any(is_value(row.cell(place)) for place in places) or (
            len(row.filled) > 1 and row.filled[0][0].isdigit()
        )
    first = row.cell(places[0])
    is_title = len(row.filled) == 1 and not first[-1:].isdigit()
    if is_value(first):
        return not is_title and not any(map(names_time, row.cells))
    is_mistyped = first[:1].isdigit() or is_missing(first)
    return is_mistyped and any(is_value(row.cell(place)) for place in places)


def _times_across(body: list[Row], above: list[Row]) -> Row | None:
    """Give the first row if it holds the times of a wide table, with 'X1960' made '1960'."""
    cells = [
        match[1] or match[2] if (match := _YEAR_HEADING.fullmatch(cell)) else cell
        for cell in body[0].cells
    ]
    places = [place for place, cell in enumerate(cells) if is_value(cell)]
    if len(places) < 2 or places[0] == 0 or len(body) < 2:
        return None
    labels, below = cells[: places[0]], body[1].cells[: places[0]]
    if labels == below or not any(cell and not is_value(cell) for cell in below):
        return None
    if names_time(labels[-1]) and not is_value(below[-1]):
        return Row(body[0].line, cells)
    if above and _is_text(above[-1]) and len(set(above[-1].filled)) >= len(body[0].filled):
        return None
    times = [cells[place] for place in places]
    are_dates = all(map(is_date, times)) and not is_date(body[1].cell(places[0]))
    # A short row of years could also be a year and a count, as in 'Spain, 1990, 2050'.
    are_years = all(is_year(cell) or is_date(cell) for cell in times) and (
        len(times) > 2 or not all(is_year(row.cell(places[0])) for row in body[1:4])
    )
    return Row(body[0].line, cells) if are_dates or are_years else None


def _is_numbered_header(body: list[Row]) -> bool:
    """Recognise 'time, 1, 2, 3' above replicates."""
    return len(body) > 1 and any(
        names_time(cell) and is_value(body[1].cell(place))
        for place, cell in enumerate(body[0].cells)
    )


def _headers(above: list[Row], body: list[Row], separator: str | None) -> list[Row]:
    used = _used(body[:_SAMPLE_ROWS])
    headers: list[Row] = []
    for row in reversed(above[-3:]):
        if separator not in (None, ",") and _has_row_numbers(row, body):
            row = Row(row.line, ["", *row.cells])
        is_title = len(row.filled) == 1 and not any(row.cells[used[0] + 1 :])
        is_prose = separator in (SPACES, WIDE_GAPS) and len(row.cells) != len(body[0].cells)
        if is_title or is_prose or (headers and row.line + 1 != headers[0].line):
            break
        headers.insert(0, row)
        if not needs_row_above(row, used):
            break
    return headers


def _has_row_numbers(header: Row, body: list[Row]) -> bool:
    """Recognise R's write.table, whose header has no cell above the row numbers."""
    is_short = 1 < len(header.cells) == len(body[0].cells) - 1
    return is_short and all(row.cells[0] == str(n) for n, row in enumerate(body, start=1))


def _commented_header(rows: list[Row], first: Row) -> list[Row]:
    """Recognise '# t N' directly above the data, as NumPy and gnuplot users write."""
    return [
        row
        for row, following in pairwise(rows)
        if following is first and row.is_comment and _is_text(row)
        if len(row.cells) == len(first.cells)
    ]


def _check_widths(table: Table, headers: list[Row], separator: str) -> None:
    """Refuse a row with too many or too few cells, since its values may have shifted."""
    usual = Counter(len(row.cells) for row in table.rows).most_common(1)[0][0]
    width = max((len(row.cells) for row in headers), default=usual)
    labelled = [column.place for column in table.columns if column.parts]
    needed = 1 + max(
        (column.place for column in table.columns if table.holds_values(column)), default=0
    )
    for row in table.rows:
        count = len(row.cells)
        is_odd = count != usual or (labelled and any(row.cells[labelled[-1] + 1 :]))
        is_split = is_odd and separator == "," and count >= usual and _has_split_number(row)
        is_short = count < needed and len(row.filled) > 1
        if any(row.cells[width:]) or is_split or is_short:
            cause = (
                "Add what is missing (NA will do for a value)"
                if is_short
                else f"A number or a name may hold a {separator!r}: put it in quotation marks"
            )
            raise ReadError(
                f"Line {row.line} has {count} cells ({listing(map(quoted, row.cells))}), "
                f"which do not line up with the columns. {cause}, or pass skip_lines=[{row.line}]. "
                "If every line is split wrongly, pass separator=."
            )


def _has_split_number(row: Row) -> bool:
    return bool(re.search(r"(^|,)-?\d{1,3},\d{3}(\.\d+)?,*$", ",".join(row.cells[1:])))
