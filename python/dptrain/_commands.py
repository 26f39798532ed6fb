"""The commands whose result is one report."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

from . import _core
from ._case import CaseLike, Path, Quantity, load
from ._result import Result, result_of


def run(case: CaseLike, values: Mapping[str, Any] | None = None, /, **more: Any) -> Result:
    """One operating point, with these keys of the case changed."""
    changed = load(case).with_values(values, **more)
    return result_of(_core.run(changed._file, "", changed._context()))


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
    loaded = load(case)
    request = _core.SizeRequest("", os.fspath(sheet), trade_off, seed, assess)
    return result_of(
        _core.size(loaded._file, request, loaded._context(threads=threads, force=force))
    )


def compare(
    cases: Sequence[CaseLike], *, assess: bool = False, seed: int = 1, threads: int = 0
) -> Result:
    """Sizes each case for the duty of the first."""
    loaded = [load(case) for case in cases]
    if not loaded:
        raise _core.InputError("give at least one case")
    request = _core.SizeRequest("", "", 0, seed, assess)
    return result_of(
        _core.compare([case._file for case in loaded], request, loaded[0]._context(threads=threads))
    )


def validate(descriptions: Sequence[Path] = (), *, data: Path = "", threads: int = 0) -> Result:
    """The scoreboard of the built-in checks, or of your own data sets."""
    request = _core.ValidateRequest([os.fspath(path) for path in descriptions], os.fspath(data), [])
    return result_of(_core.validate(request, _core.Context("auto", threads, [], False, [])))


def models(name: str = "") -> Result:
    """The catalogue, one kind in it, or one model."""
    return result_of(_core.models(name))


def evaluate_model(name: str, /, **inputs: Quantity) -> Result:
    """One closure or correlation by itself, as `dptrain eval`."""
    return result_of(
        _core.evaluate_model(name, [f"{key}={value}" for key, value in inputs.items()])
    )
