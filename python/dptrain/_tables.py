"""The commands that take or give tables."""

import os
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Table, TableLike, as_dates, columns_of, table_of
from ._case import CaseLike, Path, load
from ._commands import run
from ._request import keywords, request
from ._result import Result, result_of, warn


def profile(case: CaseLike) -> Table:
    """The flow along the train."""
    loaded = load(case)
    run(loaded)
    return table_of(_core.profile(loaded._file))


def evaluate(
    case: CaseLike,
    points: TableLike | None = None,
    /,
    *,
    engine: str = "auto",
    threads: int = 0,
    **parameters: ArrayLike,
) -> Table:
    """The sensors at each point of broadcast arrays of parameters; NaN unless `status` is "ok"."""
    loaded = load(case)
    columns, shape = columns_of(loaded, points, parameters)
    if not columns:
        raise _core.InputError("give at least one parameter, such as mass_flow")
    frame, messages = _core.evaluate(
        request("map", loaded, engine=engine, threads=threads), columns
    )
    warn(messages)
    name, unit, codes = frame.pop()
    frame.append((name, unit, np.array(_core.status_names, dtype=object)[codes.astype(np.uint8)]))
    return table_of(frame, shape, points)


def read_table(
    case: CaseLike,
    path: Path,
    *,
    columns: Mapping[str, str] | None = None,
    where: str = "",
    decimal: str = "",
    window: int | str = "",
    worksheet: str = "",
    time_format: str = "",
    missing: Sequence[float] = (),
    no_flow: Sequence[str] | str = (),
    standing: str = "",
) -> Table:
    """The columns that the case knows in a CSV or xlsx file, in SI, and its `time`.

    `decimal` is "." or ",". The rows of `no_flow` give the sensors' zeros, and are then left out.
    """
    asked = request("invert", load(case), **keywords(read_table, locals()))
    frame, times, messages = _core.read_table(asked, os.fspath(path), True)
    warn(messages)
    for name, unit, values in times:
        frame.append((name, unit, as_dates(values) if isinstance(values, list) else values))
    return table_of(frame)


def invert_log(
    case: CaseLike,
    path: Path,
    *,
    output: Path = "",
    report: Path = "",
    columns: Mapping[str, str] | None = None,
    where: str = "",
    decimal: str = "",
    window: int | str = "",
    worksheet: str = "",
    time_format: str = "",
    missing: Sequence[float] = (),
    no_flow: Sequence[str] | str = (),
    standing: str = "",
    max_gap: float | str = "",
    method: str = "",
    monte_carlo: int = 0,
    seed: int = 1,
    spread: Sequence[str] = (),
    budget: bool = False,
    units: Sequence[str] = (),
    engine: str = "auto",
    threads: int = 0,
    force: bool = False,
) -> Result:
    """A logger's file of any length, as `dptrain invert` takes it. The result has the `totals`.

    The rows go to the CSV file `output`. With neither that nor a `report`, they are in `rows`.
    """
    asked = request("invert", load(case), **keywords(invert_log, locals()))
    result = result_of(_core.invert_log(asked, os.fspath(path)))
    warn(asked.unused_units())
    return result


def invert(
    case: CaseLike,
    readings: TableLike | None = None,
    /,
    *,
    method: str = "",
    monte_carlo: int = 0,
    seed: int = 1,
    spread: Sequence[str] = (),
    budget: bool = False,
    units: Sequence[str] = (),
    engine: str = "auto",
    threads: int = 0,
    **columns: ArrayLike,
) -> Table:
    """Flow and gas fraction for each row of a table, or each point of broadcast arrays.

    Go by `NAME_total_sd`, which includes the model's error; `budget` adds its parts.

    A result with one of `units` is converted, and named as "mass_flow [kg/h]". A unit of volume
    flow adds that flow to the results.
    """
    loaded = load(case)
    rows, shape = columns_of(loaded, readings, columns)
    # A flow given by keyword is meant to be known.
    known = {name for name in columns if _core.is_column(loaded._file, f"inlet.{name}")}
    rows = [(f"inlet.{name}" if name in known else name, values) for name, values in rows]
    asked = request("invert", loaded, **keywords(invert, locals()))
    frame, messages = _core.invert(asked, rows)
    warn(messages + asked.unused_units())
    return table_of(frame, shape, readings)


def synthesize(
    case: CaseLike,
    states: TableLike | None = None,
    /,
    *,
    rows: int = 100,
    seed: int = 1,
    exact: bool = False,
    **parameters: ArrayLike,
) -> Table:
    """Readings with sensor noise at the given states, or at `rows` random ones in the envelope."""
    loaded = load(case)
    columns, shape = columns_of(loaded, states, parameters)
    asked = request("synthesize", loaded, rows=rows, seed=seed, exact=exact)
    return table_of(_core.synthesize(asked, columns), shape if columns else (-1,), states)


def calibrate(
    case: CaseLike,
    data: TableLike,
    fit: Sequence[str] | str = (),
    *,
    auto: bool = False,
    method: str = "",
    folds: int = 5,
    engine: str = "auto",
) -> Result:
    """Fits named parameters, or a method's constants. The fitted case is the result's `case`.

    `auto` chooses the closures and the parameters, and the case keeps the fit's uncertainty.
    """
    loaded = load(case)
    columns, _ = columns_of(loaded, data, {})
    asked = request("calibrate", loaded, fit=fit, **keywords(calibrate, locals()))
    return result_of(_core.calibrate(asked, columns))
