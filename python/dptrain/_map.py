"""Maps: in memory, streamed to a file, or left for Dask to compute."""

from collections.abc import Mapping
from typing import Any

from . import _core
from ._arrays import Frame, grid_of, optional_module
from ._case import Case, CaseLike, Path, load
from ._lazy import Chunks, lazy_grid
from ._request import call, request
from ._result import warn


def map(
    case: CaseLike,
    axes: Mapping[str, Any] | None = None,
    /,
    *,
    output: Path = "",
    chunks: Chunks | None = None,
    engine: str = "auto",
    threads: int | None = None,
    force: bool = False,
    **more_axes: Any,
) -> Any:
    """A grid of operating points: an `xarray.Dataset` if xarray is installed, else a dictionary.

    An axis is a list of values, or {"from": …, "to": …, "points": …}. By default, the case's.
    With `output` the map streams to that file, and the result is its summary.

    With `chunks` the dataset is lazy, and Dask computes the chunks that are asked for. It takes a
    length, -1 for a whole axis, "auto" or a size such as "50 MB": one for all axes, a tuple with
    one for each, or a dictionary by axis name, in which an axis left out stays whole.

    `threads=0` uses every core. That is the default, except that a chunk uses one thread.
    """
    loaded = load(case)
    if axes or more_axes:
        loaded = loaded.with_values(map={**(axes or {}), **more_axes})
    if chunks is not None:
        if output or force:
            raise _core.InputError(
                f"{'output' if output else 'force'}: does not go with chunks; "
                "save a lazy map with its to_netcdf or to_zarr"
            )
        return dataset_of(
            loaded, *lazy_grid(loaded, chunks, engine, 1 if threads is None else threads)
        )
    if output:
        return call("map", loaded, output=output, engine=engine, threads=threads or 0, force=force)
    asked = request("map", loaded, engine=engine, threads=threads or 0)
    coordinates = _core.map_axes(loaded._file)
    frame, messages = _core.map(asked, None)
    warn(messages)
    shape = tuple(len(values) for _, _, values in coordinates)
    return dataset_of(loaded, coordinates, grid_of(frame, shape))


def dataset_of(case: Case, coordinates: Frame, grid: Frame) -> Any:
    xarray = optional_module("xarray")
    if xarray is None:
        return {name: values for name, _, values in coordinates + grid}
    axes = [name for name, _, _ in coordinates]
    flags = {"flag_meanings": " ".join(_core.status_names)}
    return xarray.Dataset(
        {
            name: (axes, values, flags if name == "status" else {"units": unit})
            for name, unit, values in grid
        },
        coords={name: ([name], values, {"units": unit}) for name, unit, values in coordinates},
        attrs={"case": case._file.resolved, "program_version": _core.version},
    )
