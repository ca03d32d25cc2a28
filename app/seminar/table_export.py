"""A table as CSV, with numbers in full and its provenance in comment lines."""

import csv
import io
import json
import re
from collections.abc import Mapping
from typing import Any

from analytics.core import Table
from analytics.core.results import plain

# Where a spreadsheet would start a cell and find a formula, rather than a negative number.
_FORMULA = re.compile(r"""((?:^|[,;\t\r\n])[\s"]*)(?=[=+@]|-(?![\d.]+(?:[,;"'\]}\s]|$)))""")


def table_csv(table: Table, provenance: Mapping[str, Any]) -> str:
    text = io.StringIO()
    for name, value in {"table": table.title, **provenance}.items():
        line = f"# {name}: {json.dumps(value, ensure_ascii=False)}"
        text.write(_FORMULA.sub(r"\1'", line) + "\n")
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    writer.writerows(map(_cell, row) for row in ([column.label for column in table.columns], *table.rows))
    return text.getvalue()


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        return _FORMULA.sub(r"\1'", value)
    return value if value in (float("inf"), float("-inf")) else plain(value)
