"""Finds a text table's separator, header and first row, from the top of the file."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest

from analytics.formats.cells import BLANKS, Rows
from analytics.formats.headers import Header, is_decoration
from analytics.formats.vocabulary import MISSING

SEPARATORS = {"\t": "tabs", "|": "bars", ";": "semicolons", ",": "commas", BLANKS: "spaces"}
COMMENT_MARKS = ("#", "%", "!", "//")
_HEAD_BYTES = 2**19
_HEAD_ROWS = 1_500
_ENOUGH_ROWS = 80
_NUMBER = r"[-+−]?(?:\d+(?:[ .,']\d{3})*(?:[.,]\d*)?|[.,]\d+)(?:[ed][-+]?\d+)?(?:\s?°?\s?(?:[nsew]|km))?"
_DATE = (
    r"\d{1,4}([-/.])(?:\d\d?|[^\W\d]{3,9})\1\d{1,4}|\d\d? [^\W\d]{3,9}\.? \d{4}|[^\W\d]{3,9} \d\d?,? \d{4}"
)
_CLOCK = r"\d\d?:\d\d?(?::\d\d?(?:[.,]\d*)?)?(?:\s?[a-z]{1,4})?(?:\s?[-+]\d\d:?(?:\d\d)?)?"
_ANGLE = r"-?\d+°[\d.,'′\"″ ]*[nsew]?"
_VALUE = re.compile(
    rf"'?(?:{_NUMBER}|(?:{_DATE})(?:(?:t|,?\s+){_CLOCK})?|{_CLOCK}|\d{{8}}t[\d.]+z?|{_ANGLE})'?",
    re.IGNORECASE,
)


def is_value(cell: str) -> bool:
    """True for what looks like one number, date or time."""
    return len(cell) < 50 and bool(_VALUE.fullmatch(cell))


@dataclass
class Layout:
    """The top of a file as one separator cuts it."""

    rows: Rows
    cells: list[list[str]]

    @classmethod
    def best(cls, text: bytes) -> "Layout":
        """A separator must leave numbers and dates whole; of those that do, one that suits a header wins."""
        head = text[:_HEAD_BYTES]
        if len(text) > _HEAD_BYTES:
            head = head[: head.rfind(b"\n") + 1] or head.decode(errors="ignore").encode()
        layouts = [cls._of(head, mark) for mark in SEPARATORS if mark.encode() in head or mark == BLANKS]
        layouts = [layout for layout in layouts if layout.width > 1 or layout.rows.separator == BLANKS]
        least = 0.6 * max(layout.share_whole for layout in layouts)
        good = [layout for layout in layouts if layout.share_whole >= least]
        return max(
            good,
            key=lambda layout: (
                layout.header_fits,
                layout.is_regular,
                round(layout.share_whole * (layout.rows.separator != BLANKS) + 0.3),
            ),
        )

    @classmethod
    def _of(cls, head: bytes, separator: str) -> "Layout":
        rows = Rows.of(head, separator, _HEAD_ROWS)
        starting_with_digit = 0
        for row in range(len(rows)):
            starting_with_digit += bool(re.match(r"[^#%!]{0,40}\d\d.*\d\d|\s*[\d.]+$", rows.line(row)[:200]))
            if starting_with_digit == _ENOUGH_ROWS:
                rows = rows.take(slice(row + 1))
                break
        return cls(rows, rows.as_lists())

    def is_comment(self, row: int) -> bool:
        return self.cells[row][0].startswith(COMMENT_MARKS)

    @cached_property
    def _values(self) -> list[list[int]]:
        """For each row, which of its cells are numbers, dates or times."""
        return [
            [] if self.is_comment(row) else [i for i, cell in enumerate(cells) if is_value(cell)]
            for row, cells in enumerate(self.cells)
        ]

    @cached_property
    def data_rows(self) -> list[int]:
        """The rows that look like the file's typical row of values."""
        valued = [(row, values) for row, values in enumerate(self._values) if values]
        if not valued:
            return []
        weights: Counter[tuple[int, int]] = Counter()
        for row, values in valued:
            weights[values[0], len(values)] += len(values) * (1 + row / len(self.cells))
        first, count = weights.most_common(1)[0][0]
        return [
            row
            for row, values in valued
            if 2 * len(values) >= count
            and (
                values[0] <= first
                or re.fullmatch(MISSING, self.cells[row][first].lower())
                or len(values) >= count - 1 > 1
            )
        ]

    @cached_property
    def width(self) -> int:
        counts = Counter(len(self.cells[row]) for row in self.data_rows or range(len(self.cells)))
        return counts.most_common(1)[0][0] if counts else 0

    @cached_property
    def is_regular(self) -> bool:
        """Blanks always pass: they are the last resort, and aligned columns may be ragged."""
        same = sum(len(self.cells[row]) == self.width for row in self.data_rows)
        return 2 * same > len(self.data_rows) or self.rows.separator == BLANKS

    @cached_property
    def share_whole(self) -> float:
        """The share of all digits that stand in cells of one number, date or time."""
        whole = every = 0
        for row, cells in enumerate(self.cells):
            if not self.is_comment(row):
                digits = [sum(map(str.isdigit, cell[:200])) for cell in cells]
                whole += sum(digits[i] for i in self._values[row])
                every += sum(digits)
        return whole / max(every, 1)

    def _names(self, row: int) -> list[str]:
        first, *rest = self.cells[row]
        names = [first.lstrip("#%!/ ").strip('"') if len(first) > 1 or not rest else first, *rest]
        return [" ".join(name.split()) for name in names]

    def _known_names(self, row: int) -> int:
        return len(
            {(header.role, header.scale) for header in map(Header.of, self._names(row)) if header.exact}
        )

    def _fits(self, row: int) -> bool:
        if self.rows.separator == BLANKS:
            return (
                2 * self._known_names(row) >= min(len(self.cells[row]), 8)
                or len(self.cells[row]) == self.width
            )
        filled = max((int(self.rows.filled[data]) for data in self.data_rows), default=0)
        return len(self.cells[row]) == self.width or filled - 1 <= len(self.cells[row]) <= filled + 1

    @cached_property
    def header_row(self) -> int | None:
        """The row with the most known names; failing that, the row of words just above the values."""
        data = self.data_rows
        end = data[len(data) // 2] if data else len(self.cells)
        top = data[0] if data else end
        candidates = [
            row
            for row in range(end)
            if row not in data and 3 * sum(map(is_value, self.cells[row])) <= len(self.cells[row])
        ]

        def merit(row: int) -> tuple[bool, int, int]:
            known = self._known_names(row)
            return self._fits(row) and known > 1, known, row if row < top else -row

        best = max(candidates, key=merit, default=None)
        if best is not None and self._known_names(best) > 1 and (self.width > 1 or not data):
            return best
        above = [
            row
            for row in candidates
            if top - 2 <= row < top and any(map(str.isalpha, "".join(self.cells[row])))
        ]
        above = [
            row
            for row in above
            if self._known_names(row) or (len(self.cells[row]) == self.width and not self.is_comment(row))
        ]
        return max(above, key=merit, default=None) if data else None

    @property
    def header_fits(self) -> bool:
        return (
            self.header_row is not None
            and self._known_names(self.header_row) > 1
            and self._fits(self.header_row)
        )

    @cached_property
    def _subheaders(self) -> list[int]:
        """Rows of units, further names or dashes under the header."""
        rows: list[int] = []
        for row in range((self.header_row or 0) + 1, len(self.cells)):
            words = Header.of(" ".join(self.cells[row])).words
            known = sum(is_decoration(word) or bool(Header.of(word).role) for word in words)
            if self.header_row is None or self._values[row] or 2 * known < len(words) or len(rows) == 3:
                break
            rows.append(row)
        return rows

    @property
    def first_line(self) -> int:
        """The line on which the rows of events begin."""
        if self.header_row is not None:
            return int(self.rows.lines[max([self.header_row, *self._subheaders])]) + 1
        return int(self.rows.lines[self.data_rows[0]]) if self.data_rows else 1

    @property
    def title_lines(self) -> int:
        top = self.header_row if self.header_row is not None else (self.data_rows or [0])[0]
        return sum(not self.is_comment(row) for row in range(top))

    @property
    def header_lines(self) -> list[str]:
        return (
            []
            if self.header_row is None
            else [self.rows.line(row) for row in (self.header_row, *self._subheaders)]
        )

    def headers(self) -> list[str]:
        """A separated table's column names, completed from the rows around the header."""
        if self.header_row is None:
            return []
        names = self._names(self.header_row)
        for row in self._subheaders:
            if len(self.cells[row]) > 1:
                names = [_combined(*pair) for pair in zip_longest(names, self._names(row), fillvalue="")]
        if self.header_row and self._known_names(self.header_row - 1) > 1:
            above = self._names(self.header_row - 1)
            names = [
                _combined(upper, name) if len(above) == len(names) else name
                for name, upper in zip_longest(names, above[: len(names)], fillvalue="")
            ]
        return names


def _combined(upper: str, lower: str) -> str:
    below = Header.of(lower)
    if not below.words or upper == lower:
        return upper or lower
    is_unit = all(map(is_decoration, below.words)) and not below.scale
    if not upper or (
        (below.exact and not (is_unit and Header.of(upper).role not in ("time", "date")))
        and not (is_unit and below.role in ("time", "date"))
    ):
        return lower
    return f"{upper} ({lower.strip('()[]')})"
