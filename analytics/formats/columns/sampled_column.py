"""A column without a name, and what its values are like."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from analytics.core import FloatArray
from analytics.formats.cells.kinds import Kind, kind_of
from analytics.formats.cells.numerals import is_missing, read_angles, read_numbers
from analytics.formats.table import Table, matching, mostly

Roles = dict[int, str]

_PLACEHOLDERS = (-9, -9.9, -9.99, 99, 99.9, -99, -99.9, 999, -999)


@dataclass(frozen=True)
class SampledColumn:
    index: int
    cells: pa.Array
    kind: Kind
    values: FloatArray
    """The numbers and angles among the cells."""

    @classmethod
    def of(cls, table: Table, index: int) -> "SampledColumn":
        cells = table.sample(index)
        cells = cells.filter(pa.array(~is_missing(cells)))
        numbers = read_numbers(cells)
        values = np.where(np.isnan(numbers) | matching(cells, ".*[nsew]"), read_angles(cells), numbers)
        known = ~np.isnan(values)
        return cls(index, cells, kind_of(cells), values[known] if mostly(known) else values[:0])

    def within(self, low: float, high: float, share: float = 0.75) -> bool:
        values = self.values[~np.isin(self.values, _PLACEHOLDERS)] if share == 1 else self.values
        return bool(values.size and np.mean((values >= low) & (values <= high)) >= share)

    @property
    def is_whole(self) -> bool:
        return not np.any(self.values % 1 > 0)

    @property
    def decimals(self) -> int:
        """As written, so that 35.10 has two. Degrees with minutes count as the finest."""
        if matching(self.cells, ".*[°º'′].*").any():
            return 4
        digits = pc.utf8_length(pc.replace_substring_regex(self.cells, r"^[^.,]*[.,]?([0-9]*).*$", r"\1"))
        return min(4, pc.max(digits).as_py() or 0)

    @property
    def is_counter(self) -> bool:
        """A row number or an id: whole, never repeated, and first in the row or too large for a depth."""
        is_distinct = self.is_whole and np.unique(self.values).size == self.values.size
        return is_distinct and (
            not self.within(-800_000, 800_000, 1) or (not self.index and self._is_ordered)
        )

    @property
    def _is_ordered(self) -> bool:
        steps = np.diff(self.values)
        return bool(np.all(steps > 0) or np.all(steps < 0)) or not self.within(0, 800, 1)
