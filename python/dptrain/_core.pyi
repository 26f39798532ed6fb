from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

_Frame = list[tuple[str, str, Any]]
_Columns = Sequence[tuple[str, NDArray[np.float64]]]
_Texts = Sequence[str]

version: str
status_names: list[str]

class InputError(ValueError): ...
class NoAnswerError(RuntimeError): ...

class CaseFile:
    @property
    def text(self) -> str: ...
    @property
    def resolved(self) -> str: ...

class Context:
    def __init__(
        self, engine: str, threads: int, units: _Texts, force: bool, inputs: _Texts, /
    ) -> None: ...
    def unused_units(self, units: _Texts, /) -> list[str]: ...

class TableRequest:
    def __init__(
        self,
        path: str,
        columns: _Texts,
        where: str,
        decimal: str,
        window: str,
        worksheet: str,
        time_format: str,
        missing: Sequence[float],
        no_flow: _Texts,
        standing: str,
        max_gap: str,
        /,
    ) -> None: ...

class InvertRequest:
    def __init__(
        self,
        method: str,
        monte_carlo: int,
        seed: int,
        closures: _Texts,
        budget: bool,
        report: str,
        lists_rows: bool,
        /,
    ) -> None: ...

class SizeRequest:
    def __init__(
        self, output: str, sheet: str, trade_off: int, seed: int, assess: bool, /
    ) -> None: ...

class Duty:
    def __init__(
        self,
        layout: str,
        gas: str,
        liquid: str,
        pressure: str,
        temperature: str,
        mass_flow: _Texts,
        gas_fraction: _Texts,
        pressure_loss: str,
        uncertainty: str,
        noise: str,
        line: str,
        liquid_flow: _Texts,
        gas_flow: _Texts,
        accuracy: _Texts,
        calibration: str,
        known_ratio: str,
        /,
    ) -> None: ...

class DesignRequest:
    def __init__(self, duty: Duty, settings: _Texts, output: str, sheet: str, /) -> None: ...

class ValidateRequest:
    def __init__(self, descriptions: _Texts, data: str, outputs: _Texts, /) -> None: ...

class AxisStyle:
    def __init__(self, labels: _Texts, limits: Sequence[tuple[str, str]], /) -> None: ...

class FigureStyle:
    def __init__(
        self,
        x: AxisStyle,
        y: AxisStyle,
        colour: AxisStyle,
        levels: _Texts,
        logarithmic: _Texts,
        linear: _Texts,
        hide: _Texts,
        panels: _Texts,
        /,
    ) -> None: ...

class SpaceOptions:
    def __init__(self, sensors: _Texts, ratio: bool, normalised: bool, /) -> None: ...

class PlotInput:
    def __init__(self, path: str, loaded: CaseFile | None, /) -> None: ...

class PlotRequest:
    def __init__(
        self,
        kind: str,
        input: str,
        settings: _Texts,
        loaded: CaseFile | None,
        space: SpaceOptions,
        points: TableRequest,
        quantity: str,
        models: _Texts,
        band: float,
        title: str | None,
        others: Sequence[PlotInput],
        vary: _Texts,
        names: _Texts,
        group: str,
        colour: str,
        points_name: str,
        gas_levels: str,
        flow_levels: str,
        axes: _Texts,
        at: _Texts,
        style: FigureStyle,
        /,
    ) -> None: ...

class Figure:
    def heights(self) -> list[float]: ...
    def size(self, size: str, font_size: float, /) -> tuple[float, float]: ...
    def scene(self, sizes: Sequence[tuple[float, float]], font_size: float, /) -> str: ...
    def data(self) -> _Frame: ...
    def draw(self, format: str, size: str, font_size: float, /) -> bytes: ...

def load_case(path: str, settings: _Texts, /) -> CaseFile: ...
def parse_case(text: str, source: str, settings: _Texts, /) -> CaseFile: ...
def value_of(case: CaseFile, name: str, /) -> float: ...
def gas_densities(case: CaseFile, states: Sequence[tuple[float, float]], /) -> list[float]: ...
def is_column(case: CaseFile, name: str, /) -> bool: ...
def misspelling(case: CaseFile, name: str, /) -> str: ...
def to_si(case: CaseFile, heading: str, /) -> tuple[str, float, float]: ...
def profile(case: CaseFile, /) -> _Frame: ...
def evaluate(case: CaseFile, points: _Columns, context: Context, /) -> tuple[_Frame, list[str]]: ...
def map_axes(case: CaseFile, /) -> _Frame: ...
def map(
    case: CaseFile, window: Sequence[tuple[int, int]] | None, context: Context, /
) -> tuple[_Frame, list[str]]: ...
def read_table(
    case: CaseFile, request: TableRequest, needs_sensors: bool, /
) -> tuple[_Frame, _Frame, list[str]]: ...
def invert(
    case: CaseFile, rows: _Columns, request: InvertRequest, context: Context, /
) -> tuple[_Frame, list[str]]: ...
def synthesize(
    case: CaseFile, states: _Columns, rows: int, seed: int, exact: bool, context: Context, /
) -> _Frame: ...
def calibrate(
    case: CaseFile,
    data: _Columns,
    fit: _Texts,
    method: str,
    folds: int,
    auto: bool,
    context: Context,
    /,
) -> str: ...
def invert_log(
    case: CaseFile, table: TableRequest, request: InvertRequest, output: str, context: Context, /
) -> str: ...
def plot(request: PlotRequest, context: Context, /) -> tuple[Figure, list[str]]: ...
def run(case: CaseFile, output: str, context: Context, /) -> str: ...
def map_to_file(case: CaseFile, output: str, context: Context, /) -> str: ...
def size(case: CaseFile, request: SizeRequest, context: Context, /) -> str: ...
def compare(cases: Sequence[CaseFile], request: SizeRequest, context: Context, /) -> str: ...
def validate(request: ValidateRequest, context: Context, /) -> str: ...
def models(which: str, /) -> str: ...
def evaluate_model(name: str, inputs: _Texts, /) -> str: ...
def design(request: DesignRequest, context: Context, /) -> str: ...
def new_case(duty: Duty, /) -> str: ...
def write(path: str, contents: bytes, context: Context, /) -> None: ...
def schema() -> str: ...
def examples() -> list[str]: ...
def main(arguments: _Texts, /) -> int: ...
