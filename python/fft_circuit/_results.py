"""What the methods of a `Circuit` return, other than arrays, dictionaries and text."""

from __future__ import annotations

import json
import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _arguments

if TYPE_CHECKING:
    import pandas

    from ._circuit import Circuit
    from ._native import CampaignReport, DiagnosisReport


class _Report:
    """A result that has the text and the JSON of a command."""

    def __init__(self, json_text: str, text: str) -> None:
        self._json = json_text
        self._text = text.rstrip("\n")

    def to_dict(self) -> dict[str, Any]:
        """What the `fftc` command of the same name prints with `--json`."""
        result: dict[str, Any] = json.loads(self._json)
        return result

    def __str__(self) -> str:
        return self._text

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:  # noqa: ANN401
        printer.text(self._text)


class Diagnosis(_Report):
    """The result of `Circuit.diagnose`. `str` gives the report, and `to_dict` all the evidence.

    >>> d = Circuit("fft:8").diagnose(inject="s3.mul:conj")
    >>> d.verdict, d.causes
    ('located', ['s3.mul:conj'])
    >>> d.faults[0]
    's3.mul5:twiddle=7'
    >>> d.to_dict()["causes"]
    [{'name': 's3.mul', 'model': 'conj', 'stages': [3]}]
    """

    verdict: str
    """`healthy`, `located`, `inconclusive` or `unexplained`."""
    faults: list[str]
    """If located: the smallest set of faults that fits, in the form that `run` and `draw` take."""
    causes: list[str]
    """If located: the mistakes that those faults share, if they do."""
    source: dict[str, Any] | None
    """For a `function`: the `file`, `lines`, `variables` and `text` of its first wrong operation."""
    circuit: Circuit | None
    """The function's own circuit at the smallest size that fails. Its `draw` marks the operation."""

    def __init__(self, report: DiagnosisReport, circuit: Circuit | None) -> None:
        super().__init__(report["json"], report["text"])
        fields = self.to_dict()
        self.verdict, self.source, self.circuit = fields["verdict"], fields["source"], circuit
        self.faults = report["faults"]
        self.causes = report["causes"]

    def __repr__(self) -> str:
        return " ".join([f"<Diagnosis: {self.verdict}", *(self.causes or self.faults)]) + ">"


class Campaign(_Report):
    """The result of `Circuit.campaign`. `str` gives the table of totals.

    >>> result = Circuit("fft:8").campaign(faults=[0, 1])
    >>> [(row["faults"], row["trials"], row["success"]) for row in result.to_dict()["rows"]]
    [(0, 1, 1.0), (1, 24, 1.0)]
    >>> len(result)
    25
    """

    def __init__(self, report: CampaignReport) -> None:
        super().__init__(report["json"], report["text"])
        self._columns = report["columns"]
        self._rows = report["rows"]

    def trials(self) -> list[dict[str, Any]]:
        """The rows of `to_pandas` as dictionaries, which need no other package.

        >>> trial = Circuit("fft:8").campaign().trials()[0]
        >>> trial["injected"], trial["found"], trial["outcome"]
        ('s1.add0', 's1.add0', 'exact')
        """
        return [dict(zip(self._columns, json.loads(row), strict=True)) for row in self._rows]

    def to_pandas(self) -> pandas.DataFrame:
        """A row for each trial, with the columns of `fftc campaign -o` other than `replay`.

        >>> Circuit("fft:8").campaign().to_pandas()[["injected", "outcome"]].head(2)
          injected outcome
        0  s1.add0   exact
        1  s1.add1   exact
        """
        return _table([json.loads(row) for row in self._rows], self._columns)

    def summary(self) -> pandas.DataFrame:
        """A row for each combination of the settings, with its counts and rates.

        >>> Circuit("fft:8").campaign(faults=[1, 2]).summary()[["faults", "trials", "wrong"]]
           faults  trials  wrong
        0       1      24      0
        1       2     276      0
        """
        return _table(self.to_dict()["rows"], None)

    def __len__(self) -> int:
        return len(self._rows)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {len(self)} trials>"


class Upsets(Campaign):
    """The result of `Circuit.upset`. Its tables have the columns and the keys of `fftc upset`.

    >>> result = Circuit("fft:8,check=1", "q1.15").upset(100, tolerance=["4lsb", "64lsb"])
    >>> result, len(result.summary())
    (<Upsets: 100 trials>, 2)
    """


def _table(rows: list[Any], columns: list[str] | None) -> pandas.DataFrame:
    table: pandas.DataFrame = _arguments.optional_package("pandas").DataFrame(rows, columns=columns)
    return table


class Comparison(_Report):
    """The result of `Circuit.verify`. It is true if the circuits are equal.

    >>> result = Circuit("fft:4").verify("fft:4,sign=-")
    >>> result
    <Comparison: different in y1>
    >>> result.equal, result.to_dict()["counterexample"]
    (False, [[0.0, 0.0], [1.0, 0.0], [0.0, 0.0], [0.0, 0.0]])
    >>> result.convention, result.to_dict()["work"]
    ('the opposite sign', 12)
    """

    equal: bool
    """Whether the circuits compute the same outputs."""
    first_wrong: str | None
    """If not: the first wire of this circuit that is wrong, if one can be named."""
    convention: str | None
    """If the circuit is right but for its sign, orders or scale: that difference, in words."""
    note: str
    """What is wrong, or that only real inputs were checked, in one line. It may be empty."""

    def __init__(self, json_text: str, note: str = "") -> None:
        fields = json.loads(json_text)
        self.equal, self.first_wrong, self.note = fields["equal"], fields["first_wrong"], note
        self.convention = fields["convention"]["text"] if fields["convention"] else None
        where = "the numbers of ports" if fields["output"] is None else f"y{fields['output']}"
        super().__init__(json_text, "equal" if self.equal else f"different in {where}")

    def __bool__(self) -> bool:
        return self.equal

    def __repr__(self) -> str:
        return f"<Comparison: {self}>"


class Picture:
    """The result of `Circuit.draw`. A notebook shows it as SVG, and `str` draws it as text."""

    def __init__(self, render: Callable[[str | None, str], bytes]) -> None:
        self._render = render
        # Rendering now reports a bad argument at the call that gave it. Every style has DOT.
        render("dot", "")

    def render(self, format: str = "svg") -> str:
        """The picture as `svg`, `dot`, `tikz`, `beamer`, `text` or `html`.

        >>> "digraph" in Circuit("fft:4").draw().render("dot")
        True
        """
        return self._render(_arguments.text("format", format), "").decode()

    def save(self, path: str | os.PathLike[str], format: str | None = None) -> None:
        """Writes a .svg, .dot, .tex, .txt or .html file, or through Graphviz a .png or .pdf file.

        `format` is one of those of `render`, and overrides the extension.

        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "fft4.tex")
        ...     Circuit("fft:4").draw().save(path)
        ...     b"tikzpicture" in path.read_bytes()
        True
        """
        Path(path).write_bytes(
            self._render(_arguments.optional_text("format", format), os.fspath(path))
        )

    def _repr_svg_(self) -> str:
        return self.render("svg")

    def __str__(self) -> str:
        return self.render("text")

    def __repr__(self) -> str:
        return "<Picture>"
