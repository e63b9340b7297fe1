from collections.abc import Callable, Mapping
from typing import Any, TypeAlias, TypedDict, final, type_check_only

from numpy.typing import NDArray

__all__ = [
    "Design",
    "__version__",
    "campaign",
    "command",
    "diagnose",
    "draw",
    "netlist",
    "nets",
    "probes",
    "run",
    "schedule",
    "stats",
    "trace",
    "upset",
    "verify",
    "verilog",
    "wires",
]
__version__: str

# Every array here is flat and contiguous, of `uint64` modulo M and otherwise of `complex128`.
_Flat: TypeAlias = NDArray[Any]
_Options: TypeAlias = Mapping[str, object]

@type_check_only
class DiagnosisReport(TypedDict):
    json: str
    text: str
    faults: list[str]
    causes: list[str]
    circuit: Design | None

@type_check_only
class CampaignReport(TypedDict):
    json: str
    text: str
    columns: list[str]
    rows: list[str]

@type_check_only
class Net(TypedDict):
    name: str
    operation: str
    stage: int
    row: int
    operands: list[int]
    constant: str | None

@final
class Design:
    @staticmethod
    def named(text: str, options: _Options) -> Design: ...
    @staticmethod
    def read(path: str, options: _Options) -> Design: ...
    @staticmethod
    def parse(text: str, options: _Options) -> Design: ...
    @property
    def label(self) -> str: ...
    @property
    def is_spec(self) -> bool: ...
    @property
    def name(self) -> str: ...
    @property
    def about(self) -> str: ...
    @property
    def inputs(self) -> int: ...
    @property
    def outputs(self) -> int: ...
    @property
    def stages(self) -> int: ...
    @property
    def arith(self) -> str: ...
    @property
    def modulus(self) -> int | None: ...
    @property
    def latency(self) -> int: ...
    @property
    def scale(self) -> float: ...
    @property
    def has_real_inputs(self) -> bool: ...

def command(words: list[str], limit_arenas: Callable[[int], None]) -> int: ...
def run(
    design: Design, inputs: _Flat, faults: list[list[str]], noise: float, seed: int
) -> _Flat: ...
def wires(design: Design, inputs: _Flat, faults: list[list[str]]) -> tuple[list[str], _Flat]: ...
def probes(design: Design, count: int | None, bits: bool, seed: int) -> _Flat: ...
def diagnose(
    design: Design,
    inputs: _Flat | None,
    observed: _Flat | None,
    device: Callable[[_Flat, int, int], _Flat] | None,
    function: Callable[..., object] | None,
    options: _Options,
) -> DiagnosisReport: ...
def campaign(
    design: Design,
    inputs: _Flat | None,
    locator: Callable[[_Flat, _Flat], list[str] | None] | None,
    options: _Options,
) -> CampaignReport: ...
def upset(design: Design, inputs: _Flat | None, options: _Options) -> CampaignReport: ...
def draw(
    design: Design, input: _Flat | None, options: _Options, format: str | None, path: str
) -> bytes: ...
def trace(
    function: Callable[..., object], size: int, timeout: float, options: _Options
) -> Design: ...
def stats(design: Design) -> str: ...
def schedule(design: Design, processors: int, tasks: str, layout: str | None) -> str: ...
def verify(ours: Design, theirs: Design, tolerance: float | None, seed: int) -> tuple[str, str]: ...
def netlist(design: Design, as_json: bool) -> str: ...
def verilog(design: Design, options: _Options) -> str: ...
def nets(design: Design) -> tuple[list[Net], list[int]]: ...
