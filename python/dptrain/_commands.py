"""The commands whose result is one report."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

from . import _core
from ._case import CaseLike, Path, Quantity, load
from ._request import assignments, call, keywords, request
from ._result import Result, result_of


def run(case: CaseLike, values: Mapping[str, Any] | None = None, /, **more: Any) -> Result:
    """One operating point, with these keys of the case changed."""
    return call("run", load(case).with_values(values, **more))


def size(
    case: CaseLike,
    *,
    assess: bool = False,
    trade_off: int = 0,
    sheet: Path = "",
    seed: int = 1,
    threads: int = 0,
    force: bool = False,
) -> Result:
    """Chooses the geometry, which is then the result's `case`; or with `assess`, varies nothing."""
    return call("size", load(case), **keywords(size, locals()))


def compare(
    cases: Sequence[CaseLike], *, assess: bool = False, seed: int = 1, threads: int = 0
) -> Result:
    """Sizes each case for the duty of the first."""
    loaded = [load(case) for case in cases]
    if not loaded:
        raise _core.InputError("give at least one case")
    return result_of(_core.compare(request("size", *loaded, **keywords(compare, locals()))))


def validate(descriptions: Sequence[Path] = (), *, data: Path = "", threads: int = 0) -> Result:
    """The scoreboard of the built-in checks, or of your own data sets."""
    paths = [os.fspath(path) for path in descriptions]
    return call("validate", description=paths, data=data, threads=threads)


def models(name: str = "") -> Result:
    """The catalogue, one kind in it, or one model."""
    return call("models", name=name)


def evaluate_model(name: str, /, **inputs: Quantity) -> Result:
    """One closure or correlation by itself, as `dptrain eval`."""
    return call("eval", name=name, inputs=assignments(inputs))
