"""Arrays and tables on their way to and from the library."""

import importlib
import os
from collections.abc import Mapping
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._case import Case, Path
from ._request import request
from ._result import warn

Frame = list[tuple[str, str, Any]]
Columns = list[tuple[str, NDArray[np.float64]]]
Shape = tuple[int, ...]

#: A file, or columns by name, which a `pandas.DataFrame` also is.
#: A name may carry a unit, as "dp1 [kPa]".
TableLike = Path | Mapping[str, ArrayLike] | Any
#: A `pandas.DataFrame` if pandas is installed and the arrays have one dimension;
#: else a dictionary of arrays.
Table = Any


def optional_module(name: str) -> ModuleType | None:
    try:
        return importlib.import_module(name)
    except ImportError:
        return None


def as_dates(texts: list[str]) -> NDArray[Any] | list[str]:
    """Times as the library writes them, in UTC if they have a zone. A clock alone stays text."""
    first = next((text for text in texts if text), "")
    if " " not in first:
        return texts
    if first[-6] not in "+-":
        return np.array(texts, dtype="datetime64[us]")
    ahead = np.timedelta64(60 * int(first[-6:-3]) + int(first[-6] + first[-2:]), "m")
    return np.array([text[:-6] for text in texts], dtype="datetime64[us]") - ahead


def columns_of(
    case: Case, table: TableLike | None, named: Mapping[str, ArrayLike]
) -> tuple[Columns, Shape]:
    """The columns that mean something to the case, broadcast, flattened and in SI."""
    if isinstance(table, str | os.PathLike):
        frame, _, messages = _core.read_table(request("invert", case), os.fspath(table), False)
        warn(messages)
        table = {name: values for name, _, values in frame}
    headings = {} if table is None else {str(heading): table[heading] for heading in table}
    arrays: dict[str, NDArray[np.float64]] = {}
    for heading, values in {**headings, **named}.items():
        name, scale, offset = _core.to_si(case._file, heading)
        if not _core.is_column(case._file, name):
            # A table may hold other things, but not a keyword, nor nearly a parameter's name.
            if heading in named:
                case[name]
            if problem := _core.misspelling(case._file, name):
                raise _core.InputError(problem)
            continue
        if name in arrays:
            raise _core.InputError(f"{name}: is given twice")
        array = np.asarray(values, dtype=np.float64)
        arrays[name] = array if (scale, offset) == (1, 0) else scale * array + offset
    shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
    return [(name, np.broadcast_to(array, shape).ravel()) for name, array in arrays.items()], shape


def table_of(frame: Frame, shape: Shape = (-1,), like: object = None) -> Table:
    """The result keeps the index of `like`, if that is a DataFrame."""
    arrays = {
        name: np.asarray(values, dtype=object if isinstance(values, list) else None).reshape(shape)
        for name, _, values in frame
    }
    pandas = optional_module("pandas") if len(shape) == 1 else None
    if pandas is None:
        return arrays if shape else {name: array[()] for name, array in arrays.items()}
    table = pandas.DataFrame(
        arrays, index=like.index if isinstance(like, pandas.DataFrame) else None, copy=False
    )
    table.attrs["units"] = {name: unit for name, unit, _ in frame}
    return table


def grid_of(frame: Frame, shape: Shape) -> Frame:
    """A map's columns in the shape of its grid, with each status in a byte."""
    return [
        (name, unit, (values.astype(np.uint8) if name == "status" else values).reshape(shape))
        for name, unit, values in frame
    ]
