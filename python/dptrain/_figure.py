"""Figures that show in a notebook, are saved through gnuplot, or are drawn with Matplotlib."""

import contextlib
import csv
import json
import os
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _core
from ._arrays import Table, TableLike, optional_module, table_of
from ._case import CaseLike, Path, load
from ._request import assignments, keywords, request
from ._result import warn

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FORMATS = ("svg", "png", "pdf")
FONT_SIZE: float = json.loads(_core.defaults("plot"))["font_size"]

#: A bare number is in the unit that the figure shows; a text may carry its own.
Value = float | str
#: None leaves an end open.
Limits = tuple[Value | None, Value | None] | Sequence[Value | None]


class Images(Mapping[str, bytes]):
    """The bytes of each format, which gnuplot draws when they are first asked for."""

    def __init__(self, description: _core.Figure, size: str, font_size: float) -> None:
        self.description = description
        self.size = size
        self.font_size = font_size
        self._drawn: dict[str, bytes] = {}

    def __getitem__(self, name: str) -> bytes:
        if name not in FORMATS:
            raise KeyError(name)
        if name not in self._drawn:
            self._drawn[name] = self.description.draw(name, self.size, self.font_size)
        return self._drawn[name]

    def __iter__(self) -> Iterator[str]:
        return iter(FORMATS)

    def __len__(self) -> int:
        return len(FORMATS)


@dataclass(frozen=True)
class Figure:
    """A figure, with the numbers behind it as `data`."""

    images: Mapping[str, bytes] = field(repr=False)
    data: Table = field(repr=False)

    def save(self, path: Path, *, force: bool = False) -> None:
        """Writes a .svg, .png or .pdf file."""
        extension = os.path.splitext(path)[1].lower().lstrip(".")
        if extension not in FORMATS:
            raise _core.InputError(f"{os.fspath(path)}: its name must end in .svg, .png or .pdf")
        _core.write(os.fspath(path), self.images[extension], force)

    def draw(
        self, ax: "Axes | Iterable[Axes] | None" = None, *, font_size: float | None = None
    ) -> "list[Axes]":
        """Draws it with Matplotlib, and returns the Axes of its panels from the top down.

        `ax` is an Axes for each panel, or one whose place they share; without it, a new figure is
        made. `font_size` is for all its texts, which by default are in Matplotlib's own sizes.
        """
        if optional_module("matplotlib") is None:
            raise ModuleNotFoundError('this needs Matplotlib: pip install "dptrain[matplotlib]"')
        if not isinstance(self.images, Images):
            raise _core.InputError("only a figure from dptrain.plot can be drawn")
        from ._matplotlib import draw

        return draw(self.images.description, ax, self.images.size, font_size)

    def _repr_svg_(self) -> str:
        return self.images["svg"].decode()

    def _repr_png_(self) -> bytes:
        return self.images["png"]


def texts(words: str | Iterable[str]) -> list[str]:
    return [word for word in words.split(",") if word] if isinstance(words, str) else list(words)


def listed(values: Value | Iterable[Value]) -> str:
    return str(values) if np.isscalar(values) else ",".join(map(str, values))  # type: ignore[arg-type]


def for_each_axis(given: Any) -> list[Any]:
    """A sequence of values is for the first axis, and a sequence of such is for each in turn."""
    if isinstance(given, str):
        return [given]
    items = [] if given is None else list(given)
    return items if not items or any(np.ndim(item) > 0 for item in items) else [items]


def axis_options(name: str, labels: str | Sequence[str], limits: Any) -> dict[str, Any]:
    pairs = []
    for ends in for_each_axis(limits):
        if ends is not None and (isinstance(ends, str) or len(ends) != 2):
            raise _core.InputError(f"{name}_limits: must be two ends, or two for each panel")
        low, high = (
            "" if end is None else str(end) for end in ([None] * 2 if ends is None else ends)
        )
        pairs.append((low, high))
    each = [labels][: len(labels)] if isinstance(labels, str) else labels
    return {f"{name}_label": each, f"{name}_limits": pairs}


def input_of(kind: str, source: CaseLike) -> tuple[str, _core.CaseFile | None]:
    path = os.fspath(source) if isinstance(source, str | os.PathLike) else ""
    is_results = path.lower().endswith((".h5", ".hdf5", ".csv", ".tsv", ".xlsx"))
    return path, None if is_results or (path and kind == "series") else load(source)._file


@contextlib.contextmanager
def as_file(points: TableLike | None) -> Iterator[str]:
    """A table in memory is written out, so that it is read just as a file is."""
    if points is None or isinstance(points, str | os.PathLike):
        yield "" if points is None else os.fspath(points)
        return
    arrays = {str(name): np.asarray(points[name]) for name in points}
    try:
        columns = np.broadcast_arrays(*arrays.values())
    except ValueError:
        raise _core.InputError("points: its columns differ in length") from None
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "points.csv")
        with open(path, "w", newline="", encoding="utf-8") as file:
            rows = zip(*(column.ravel().tolist() for column in columns), strict=True)
            writer = csv.writer(file)
            writer.writerow(arrays)
            writer.writerows(
                [cell if str(cell) not in ("nan", "<NA>") else "" for cell in row] for row in rows
            )
        try:
            yield path
        except _core.InputError as error:
            raise _core.InputError(str(error).replace(path, "points")) from None


def plot(
    kind: str,
    source: CaseLike | Sequence[CaseLike],
    *,
    ratio: bool = False,
    normalised: bool = False,
    sensors: Sequence[str] = (),
    gas_levels: Iterable[Value] = (),
    flow_levels: Iterable[Value] = (),
    quantity: str = "",
    axes: Sequence[str] = (),
    at: Mapping[str, Value] | None = None,
    band: float = 0.1,
    panels: Sequence[str] = (),
    hide: Sequence[str] = (),
    models: Sequence[str] = (),
    vary: Mapping[str, Iterable[Value]] | None = None,
    names: Sequence[str] = (),
    points: TableLike | None = None,
    group: str = "",
    colour: str = "",
    points_name: str = "",
    x_label: str = "",
    y_label: str | Sequence[str] = "",
    colour_label: str | Sequence[str] = "",
    x_limits: Limits | None = None,
    y_limits: Limits | Sequence[Limits | None] | None = None,
    colour_limits: Limits | Sequence[Limits | None] | None = None,
    levels: Iterable[Value] | Sequence[Iterable[Value]] = (),
    log: Sequence[str] = (),
    linear: Sequence[str] = (),
    title: str | None = None,
    units: Sequence[str] = (),
    size: str = "",
    font_size: float | None = None,
    ax: "Axes | Iterable[Axes] | None" = None,
    columns: Mapping[str, str] | None = None,
    where: str = "",
    decimal: str = "",
    window: int | str = "",
    worksheet: str = "",
    time_format: str = "",
    missing: Sequence[float] = (),
    engine: str = "auto",
    threads: int = 0,
) -> Figure:
    """A figure of a case or a result file, or of a list of them overlaid.

    The options are those of `dptrain plot`. Limits and levels are in the units that the figure
    shows; the values of `vary` are SI, as a case's are. With `ax`, the figure is also drawn onto
    those Axes, as by `Figure.draw`.
    """
    sources: Sequence[Any] = source if isinstance(source, list | tuple) else [source]
    if not sources:
        raise _core.InputError("source: the list is empty")
    paths, loaded = zip(*(input_of(kind, each) for each in sources), strict=True)
    options = keywords(plot, locals())
    del options["points"], options["size"], options["font_size"], options["ax"]
    if title is None:
        del options["title"]
    for name in ("sensors", "axes", "panels", "hide", "models", "names", "log", "linear"):
        options[name] = texts(options[name])
    for name in ("x", "y", "colour"):
        options |= axis_options(name, options[f"{name}_label"], options[f"{name}_limits"])
    options.update(
        gas_levels=listed(gas_levels),
        flow_levels=listed(flow_levels),
        levels=[listed(each) for each in for_each_axis(levels)],
        at=assignments(at),
        vary=[f"{name}={listed(values)}" for name, values in (vary or {}).items()],
    )
    with as_file(points) as path:
        asked = request("plot", kind=kind, input=paths, points=path, **options)
        description, messages = _core.plot(asked, loaded)
    if path and not isinstance(points, str | os.PathLike):
        messages = [message.replace(path, "points") for message in messages]
    images = Images(description, size, FONT_SIZE if font_size is None else font_size)
    # A size that cannot be is refused now, and not when the figure is shown.
    description.size(images.size, images.font_size)
    figure = Figure(images, table_of(description.data()))
    if ax is not None:
        figure.draw(ax, font_size=font_size)
    warn(messages + asked.unused_units())
    return figure
