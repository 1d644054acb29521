import csv
import html
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

_WORDS = {"": None, "true": True, "false": False}


def _value_of(cell: str) -> Any:
    if re.fullmatch(r"-?\d+", cell):
        return int(cell)
    if re.fullmatch(r"-?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", cell):
        return float(cell)
    # An apostrophe keeps a spreadsheet from taking the cell for a formula.
    return _WORDS.get(cell, re.sub(r"^'(?= *[-=+@\t\r\n])", "", cell))


def _flat(entry: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in entry.items():
        if isinstance(value, Mapping):
            yield from _flat(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


class Table(list[dict[str, Any]]):
    """A list of rows, each a dict of plain values. A missing figure is None."""

    @classmethod
    def _of_csv(cls, path: Path) -> "Table":
        with path.open(newline="", encoding="utf-8", errors="replace") as file:
            return cls({key: _value_of(cell) for key, cell in row.items()}
                       for row in csv.DictReader(file))

    @classmethod
    def _of_entries(cls, entries: Iterable[Mapping[str, Any]]) -> "Table":
        return cls(dict(_flat(entry)) for entry in entries)

    @property
    def columns(self) -> list[str]:
        return list({key: None for row in self for key in row})

    def column(self, name: str) -> list[Any]:
        if self and name not in self.columns:
            raise KeyError(name)
        return [row.get(name) for row in self]

    def to_pandas(self) -> Any:
        """A DataFrame. Nothing else in the package needs pandas."""
        import pandas

        return pandas.DataFrame(list(self), columns=self.columns)

    def _repr_html_(self) -> str:
        def line(tag: str, values: Iterable[Any]) -> str:
            texts = (f"{v:.6g}" if isinstance(v, float) else "" if v is None else str(v)
                     for v in values)
            return "<tr>" + "".join(f"<{tag}>{html.escape(t)}</{tag}>" for t in texts) + "</tr>"

        columns = self.columns
        rows = "".join(line("td", map(row.get, columns)) for row in self)
        return f"<table><thead>{line('th', columns)}</thead><tbody>{rows}</tbody></table>"
