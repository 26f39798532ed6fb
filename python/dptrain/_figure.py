"""Figures that show in a notebook."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from . import _core
from ._arrays import Table, TableLike, columns_of, table_of, table_request
from ._case import CaseLike, Path, load
from ._result import warn

FORMATS = ("svg", "png", "pdf")


@dataclass(frozen=True)
class Figure:
    """A drawn figure, with the numbers behind it as `data`."""

    images: dict[str, bytes] = field(repr=False)
    data: Table = field(repr=False)

    def save(self, path: Path, *, force: bool = False) -> None:
        """Writes a .svg, .png or .pdf file."""
        extension = os.path.splitext(path)[1].lower().lstrip(".")
        if extension not in FORMATS:
            raise _core.InputError(f"{os.fspath(path)}: its name must end in .svg, .png or .pdf")
        _core.write(
            os.fspath(path), self.images[extension], _core.Context("auto", 0, [], force, [])
        )

    def _repr_svg_(self) -> str:
        return self.images["svg"].decode()

    def _repr_png_(self) -> bytes:
        return self.images["png"]


def plot(
    kind: str,
    source: CaseLike,
    *,
    ratio: bool = False,
    normalised: bool = False,
    sensors: Sequence[str] = (),
    points: TableLike | None = None,
    quantity: str = "",
    models: Sequence[str] = (),
    band: float = 0.1,
    title: str | None = None,
    units: Sequence[str] = (),
    size: str = "",
    font_size: float = 9,
    columns: Mapping[str, str] | None = None,
    where: str = "",
    decimal: str = "",
    worksheet: str = "",
    time_format: str = "",
    missing: Sequence[float] = (),
) -> Figure:
    """A figure of a case or a result file. The options are those of `dptrain plot`."""
    path = os.fspath(source) if isinstance(source, str | os.PathLike) else ""
    is_results = path.lower().endswith((".h5", ".hdf5", ".csv", ".xlsx")) or (
        path and kind == "series"
    )
    case = None if is_results else load(source)
    if case is None and points is not None:
        raise _core.InputError("points: need a case to go with them")
    measured = columns_of(case, points, {})[0] if case else []
    context = _core.Context("auto", 0, units, False, [])
    figure, messages = _core.plot(
        kind,
        path,
        case._file if case else None,
        sensors,
        ratio,
        normalised,
        measured,
        quantity,
        models,
        band,
        title,
        table_request(
            "",
            columns=columns,
            where=where,
            decimal=decimal,
            worksheet=worksheet,
            time_format=time_format,
            missing=missing,
        ),
        context,
    )
    images = {name: figure.draw(name, size, font_size) for name in FORMATS}
    warn(messages + context.unused_units(units))
    return Figure(images, table_of(figure.data()))
