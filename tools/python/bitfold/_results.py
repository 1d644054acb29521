import html
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from ._table import Table


@dataclass(repr=False, eq=False)
class _Result:
    summary: str  #: What the command prints.
    notes: list[str]
    warnings: list[str]
    html: str  #: report.html

    def __repr__(self) -> str:
        return self.summary.rstrip()

    def _repr_html_(self) -> str:
        # The frame keeps the page's styles and scripts apart from the notebook's.
        return (f'<div><iframe sandbox="allow-scripts" srcdoc="{html.escape(self.html)}" '
                'style="width: 100%; height: 42em; border: 0"></iframe></div>')


@dataclass(repr=False, eq=False)
class Run(_Result):
    """What `run` gives. A notebook shows its page."""

    outputs: dict[str, NDArray[Any]]  #: By name, with the samples on the first axis.
    report: dict[str, Any]  #: report.json

    @property
    def layers(self) -> Table:
        """The report's figures for each layer, with nested keys joined by dots."""
        return Table._of_entries(self.report["layers"])


@dataclass(repr=False, eq=False)
class Comparison(_Result):
    """What `compare` and `chips` give. A notebook shows its page."""

    table: Table  #: results.csv
    report: dict[str, Any]  #: report.json

    def to_pandas(self) -> Any:
        return self.table.to_pandas()


@dataclass(repr=False, eq=False)
class Sweep(_Result):
    """What `sweep` gives. A notebook shows its page."""

    table: Table  #: results.csv, with a row for each point.

    def to_pandas(self) -> Any:
        return self.table.to_pandas()
