"""A map as a Dask graph.

One task reads the case from its text. One task for each chunk then computes every variable there,
knowing only the chunk's index, and each variable picks its array from that result. So the graph
holds no coordinates, and no path that a worker would have to open.
"""

import importlib
import itertools
import json
import re
import sys
from collections.abc import Mapping, Sequence
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arrays import Frame, grid_of, optional_module
from ._case import Case
from ._request import request
from ._result import ModelWarning, warn

#: A length, -1 or None for the whole axis, "auto", a size such as "50 MB", or each chunk's length.
AxisChunks = int | str | Sequence[int] | None
Chunks = int | str | Sequence[AxisChunks] | Mapping[str, AxisChunks]
Lengths = tuple[tuple[int, ...], ...]

NUMBER = re.compile(r"-?\b\d+(\.\d+)?(e[-+]?\d+)?")


def lazy_grid(case: Case, chunks: Chunks, engine: str, threads: int) -> tuple[Frame, Frame]:
    """The coordinates of the case's map, and its variables as Dask arrays."""
    for package in ("dask.array", "xarray"):
        if optional_module(package) is None:
            raise ImportError(
                f'chunks: needs Dask and xarray, and {package} does not import; pip install "dask'
                '[array,distributed]" xarray, or install dptrain with its "dask" extra',
                name=package,
            )
    dask, array = (importlib.import_module(name) for name in ("dask", "dask.array"))
    asked = request("map", case, engine=engine, threads=threads)
    coordinates = _core.map_axes(case._file)
    # A table of no rows checks the axes against the case, and shows what the variables are.
    probe, _ = _core.evaluate(asked, [(name, np.empty(0)) for name, _, _ in coordinates])
    variables = grid_of(probe, (0,) * len(coordinates))
    lengths = chunk_lengths(
        chunks,
        {name: len(values) for name, _, values in coordinates},
        sum(empty.itemsize for _, _, empty in variables),
    )
    recipe = (case._file.text, lengths, engine, threads)
    token = dask.base.tokenize(_core.version, *recipe)
    plan = dask.delayed(Plan, name="dptrain-plan", pure=True)(
        *recipe, dask_key_name=f"dptrain-plan-{token}"
    )
    computed = array.map_blocks(
        compute_chunk,
        plan,
        chunks=lengths,
        name=f"dptrain-map-{token}",
        meta=np.empty((0,) * len(lengths), dtype=object),
    )
    return coordinates, [
        (name, unit, computed.map_blocks(pick, column, meta=empty))
        for column, (name, unit, empty) in enumerate(variables)
    ]


def chunk_lengths(chunks: Chunks, sizes: Mapping[str, int], point_bytes: int) -> Lengths:
    """The length of each chunk along each axis. A size in bytes covers all the variables."""
    axes = ", ".join(sizes)
    wanted: Sequence[Any]
    if isinstance(chunks, Mapping):
        for name in chunks:
            if name not in sizes:
                raise _core.InputError(f"chunks: {name!r} is not an axis; the map has {axes}")
        wanted = [chunks.get(name) for name in sizes]
    elif isinstance(chunks, tuple | list):
        if len(chunks) != len(sizes):
            raise _core.InputError(f"chunks: needs one entry for each axis: {axes}")
        wanted = chunks
    else:
        wanted = [chunks] * len(sizes)
    checked = tuple(
        axis_chunks(entry, name, size)
        for entry, (name, size) in zip(wanted, sizes.items(), strict=True)
    )
    normalize = importlib.import_module("dask.array.core").normalize_chunks
    try:
        lengths = normalize(checked, tuple(sizes.values()), dtype=np.dtype(f"V{point_bytes}"))
    except ValueError as error:
        raise _core.InputError(f"chunks: {error}") from error
    return tuple(tuple(int(length) for length in axis) for axis in lengths)


def axis_chunks(entry: Any, name: str, size: int) -> int | str | tuple[int, ...]:
    """Refuses what Dask would round, or take to mean something else."""

    def is_whole(number: Any) -> bool:
        return isinstance(number, Integral) and not isinstance(number, bool)

    if entry is None:
        return -1
    if is_whole(entry) and (entry > 0 or entry == -1):
        return int(entry)
    if isinstance(entry, str) and re.fullmatch(r"auto|[\d.]*[1-9][\d.]* ?([kKMGT]i?)?B", entry):
        return entry
    if isinstance(entry, tuple | list) and all(is_whole(part) and part > 0 for part in entry):
        if sum(entry) != size:
            raise _core.InputError(f"chunks: {entry!r} must add up to the {size} points of {name}")
        return tuple(int(part) for part in entry)
    raise _core.InputError(
        f'chunks: {entry!r} for {name} must be a whole number above 0, -1, "auto", '
        'a size such as "50 MB", or a tuple of lengths'
    )


class Plan:
    """What the chunks of one computation share within a process."""

    def __init__(self, case_text: str, lengths: Lengths, engine: str, threads: int) -> None:
        self.case = Case(json.loads(case_text))
        self.edges = [(0, *itertools.accumulate(axis)) for axis in lengths]
        self.engine = engine
        self.threads = threads
        self.warned: set[str] = set()

    def warn(self, messages: Sequence[str]) -> None:
        """Skips a warning that differs only in its numbers from an earlier chunk's."""
        new = [message for message in messages if NUMBER.sub("", message) not in self.warned]
        self.warned.update(NUMBER.sub("", message) for message in new)
        if is_on_worker():
            for message in new:
                sys.modules["distributed"].warn(message, ModelWarning)  # also on the clients
        else:
            warn(new)


def is_on_worker() -> bool:
    try:
        sys.modules["distributed"].get_worker()
    except (KeyError, ValueError):
        return False
    return True


def compute_chunk(plan: Plan, block_id: tuple[int, ...]) -> list[NDArray[Any]]:
    window = [(edges[i], edges[i + 1]) for edges, i in zip(plan.edges, block_id, strict=True)]
    asked = request("map", plan.case, engine=plan.engine, threads=plan.threads)
    frame, messages = _core.map(asked, window)
    plan.warn(messages)
    return [values for _, _, values in grid_of(frame, tuple(end - first for first, end in window))]


def pick(chunk: Sequence[NDArray[Any]], column: int) -> NDArray[Any]:
    return chunk[column]
