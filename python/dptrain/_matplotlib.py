"""Draws a figure's scene onto Matplotlib's Axes.

The library chooses every pen, limit, key entry and label position, just as it does for gnuplot.
Curves are ordinary artists in the units shown, so they can be restyled, and more can be added.
"""

import json
import re
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib import colors, pyplot, rcParams, ticker
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import ConnectionPatch, Rectangle
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, ScaledTranslation, Transform
from numpy.typing import NDArray

from . import _core

Scene = dict[str, Any]

#: In the order of the library's markers.
MARKERS = "os^Dvp"
MARKER_SIZE = 4.0
ELLIPSE = {
    "linestyle": "none",
    "marker": Path.unit_circle().transformed(Affine2D().scale(1, 0.5)),
    "markersize": 9,
    "markerfacecolor": "none",
}
#: Between panels that share one Axes' place, as a share of their mean height.
PANEL_GAP = 0.08


def literal(text: str) -> str:
    """A user's text, in which a dollar starts no formula."""
    return text.replace("$", r"\$")


def title_of(scale: Scene) -> str:
    return str(scale["title"]) if scale["is_formula"] else literal(scale["title"])


def numbers(values: Sequence[float | None]) -> NDArray[np.float64]:
    return np.array(values, dtype=np.float64)


def figure_of(ax: Axes) -> Figure:
    figure: Any = ax.figure
    return figure.figure  # type: ignore[no-any-return]


def style_of(pen: Scene) -> dict[str, Any]:
    if pen.get("shape") == "points":
        return {
            "linestyle": "none",
            "marker": MARKERS[pen["marker"]],
            "markersize": MARKER_SIZE,
            "markeredgewidth": pen["width"],
            "markerfacecolor": pen["colour"] if pen["is_filled"] else "none",
            "color": pen["colour"],
        }
    scale = pen["width"] if rcParams["lines.scale_dashes"] else 1
    dashes = [length / scale for length in pen["dashes"]]
    return {
        "linestyle": (0, dashes) if dashes else "-",
        "marker": "",
        "linewidth": pen["width"],
        "color": pen["colour"],
    }


def shifted(ax: Axes, points: float) -> Transform:
    return ax.transData + ScaledTranslation(points / 72, 0, figure_of(ax).dpi_scale_trans)


def divide(ax: Axes, heights: list[float]) -> list[Axes]:
    """Shares the place of one Axes among the panels. It becomes the first."""
    if len(heights) == 1:
        return [ax]
    figure: Any = ax.figure
    if (place := ax.get_subplotspec()) is not None:
        grid = place.subgridspec(len(heights), 1, height_ratios=heights, hspace=PANEL_GAP)
        ax.set_subplotspec(grid[0])
        return [ax] + [figure.add_subplot(grid[k], sharex=ax) for k in range(1, len(heights))]
    left, bottom, width, whole = ax.get_position().bounds
    gap = PANEL_GAP * whole / len(heights)
    sides = (whole - gap * (len(heights) - 1)) * numbers(heights) / sum(heights)
    bottoms = bottom + whole + gap - np.cumsum(sides + gap)
    boxes = [(left, low, width, side) for low, side in zip(bottoms, sides, strict=True)]
    ax.set_position(boxes[0])
    return [ax] + [figure.add_axes(box, sharex=ax) for box in boxes[1:]]


def set_ticks(axis: Any, scale: Scene) -> None:
    if scale["logarithmic"] or scale["is_clock"] or scale["has_categories"]:
        axis.set_ticks(scale["ticks"], scale["labels"])
        axis.set_minor_formatter(ticker.NullFormatter())
    else:
        # Unlike fixed ticks, these follow the limits if the user changes them.
        count = max(len(scale["ticks"]), 4)
        axis.set_major_locator(ticker.MaxNLocator(count, steps=[1, 2, 2.5, 5, 10], min_n_ticks=4))


def set_axes(ax: Axes, panel: Scene, is_lowest: bool) -> None:
    for name, axis in (("x", ax.xaxis), ("y", ax.yaxis)):
        scale = panel[name]
        ax.set(**{f"{name}scale": "log" if scale["logarithmic"] else "linear"})
        set_ticks(axis, scale)
        ax.set(**{f"{name}lim": scale["limits"]})
    ax.set_ylabel(title_of(panel["y"]))
    if is_lowest:
        ax.set_xlabel(title_of(panel["x"]))
    else:
        ax.tick_params(labelbottom=False)


def add_colour_bar(ax: Axes, scale: Scene, font: float | None) -> ScalarMappable:
    """Returns the bands of the scale."""
    edges = scale["edges"]
    bands = ScalarMappable(
        colors.BoundaryNorm(edges, len(edges) - 1), colors.ListedColormap(scale["colours"])
    )
    bar = figure_of(ax).colorbar(bands, ax=ax, spacing="proportional", label=title_of(scale))
    if scale["logarithmic"]:
        bar.ax.set_yscale("log")
    bar.set_ticks(scale["ticks"], labels=scale["labels"])
    bar.minorticks_off()
    set_font(bar.ax, font)
    return bands


def add_shading(ax: Axes, shading: Scene, scale: Scene, fine: Scene) -> None:
    x, y = numbers(shading["x"]), numbers(shading["y"])
    edges = scale["edges"]
    inset = 1e-9 * (edges[1] - edges[0])
    values = numbers(shading["values"]).reshape(len(x), len(y)).T
    if np.isnan(values).any():
        hatching = {"hatch": "////", "fill": False, "linewidth": 0, "edgecolor": fine["colour"]}
        ax.add_patch(Rectangle((x[0], y[0]), x[-1] - x[0], y[-1] - y[0], zorder=0, **hatching))
    if scale["has_categories"]:
        flat = colors.ListedColormap(scale["colours"])
        ax.pcolormesh(x, y, values, cmap=flat, vmin=edges[0], vmax=edges[-1], shading="nearest")
    elif not np.isnan(values).all():
        ax.contourf(x, y, values.clip(edges[0] + inset, edges[-1]), edges, colors=scale["colours"])


def add_series(ax: Axes, series: Scene, bands: ScalarMappable | None, fine: Scene) -> None:
    x, y = numbers(series["x"]), numbers(series["y"])
    name = " ".join(filter(None, (series["overlay"], series["legend"], series["label"])))
    if series["shape"] == "area":
        for shape in np.split(np.column_stack([x, y]), np.flatnonzero(np.isnan(x + y))):
            if len(corners := shape[~np.isnan(shape).any(axis=1)]) > 2:
                ax.fill(*corners.T, color=series["colour"], linewidth=0, zorder=0.5, gid=name)
        return
    bars: dict[str, Any] = {
        f"{axis}err": numbers(series[f"{axis}_error"]) for axis in "xy" if series[f"{axis}_error"]
    }
    if bars:
        ax.errorbar(x, y, fmt="none", ecolor=series["colour"], elinewidth=fine["width"], **bars)
    style = style_of(series)
    if bands is not None and series["values"]:
        fills = bands.to_rgba(np.ma.masked_invalid(numbers(series["values"])))
        ax.scatter(x, y, MARKER_SIZE**2, fills, marker=style["marker"], linewidths=0, zorder=2)
        style.update(markerfacecolor="none", markeredgewidth=fine["width"])
    if series["shift"]:
        style["transform"] = shifted(ax, series["shift"])
    if series["stem"]:
        top = (x[0], y[0] + series["stem"])
        place = shifted(ax, series["shift"])
        stem = {"color": series["colour"], "linewidth": fine["width"], "shrinkB": MARKER_SIZE / 2}
        ax.add_artist(ConnectionPatch((x[0], y[0]), top, ax.transData, place, **stem))
    ax.plot(x, y + series["stem"], gid=name, **style)


def add_label(ax: Axes, label: Scene, fine: Scene) -> None:
    ax.annotate(
        literal(label["text"]),
        label["at"],
        label["offset"],
        textcoords="offset points",
        ha="center",
        va="center_baseline",
        color=label["colour"],
        fontsize=label["size"],
        fontstyle="italic" if label["is_italic"] else "normal",
    ).set_in_layout(False)
    if "leader" in label:
        in_points = Affine2D().scale(1 / 72) + figure_of(ax).dpi_scale_trans
        data: Any = ax.transData
        place = in_points + ScaledTranslation(label["at"][0], label["at"][1], data)
        ends = np.transpose(label["leader"])
        ax.add_artist(Line2D(ends[0], ends[1], transform=place, **style_of(fine)))


def wrapped(notes: list[str], width: int) -> str:
    """A note is broken only if it is longer than a line."""
    lines: list[str] = []
    for note in notes:
        if lines and len(lines[-1]) + 2 + len(note) <= width:
            lines[-1] += "; " + note
        else:
            lines += textwrap.wrap(note, width)
    return "\n".join(lines)


def make_room_for_head(ax: Axes) -> None:
    """With no layout engine, the key and the title may be off the top of the figure."""
    figure = figure_of(ax)
    box = ax.get_tightbbox() if figure.get_layout_engine() is None else None
    if box is None or box.y1 <= figure.bbox.y1:
        return
    kept = max(0.5, 1 - (box.y1 - figure.bbox.y1 + figure.dpi / 36) / ax.bbox.height)
    left, bottom, width, height = ax.get_position().bounds
    ax.set_position((left, bottom, width, kept * height))
    ax.set_in_layout(True)


def set_font(ax: Axes, font: float | None) -> None:
    if font is None:
        return
    ax.tick_params(labelsize=font)
    ax.xaxis.label.set_fontsize(font)
    ax.yaxis.label.set_fontsize(font)


def add_head(ax: Axes, scene: Scene, font: float) -> None:
    """The key goes above the frame, where it covers nothing, and the title above that."""
    for artist in [*ax.lines, *ax.patches]:
        if artist.get_gid() == "key":
            artist.remove()
    entries = [entry for entry in scene["key"] if "shape" in entry]
    notes = [literal(entry["text"]) for entry in scene["key"] if "shape" not in entry]
    # Matplotlib would leave out an entry that starts with an underscore.
    names = [re.sub("^_", "\u200b_", literal(entry["text"])) for entry in entries]
    handles: list[Any] = []
    for entry, name in zip(entries, names, strict=True):
        if entry["shape"] == "area":
            handles += ax.fill([], [], color=entry["colour"], linewidth=0, label=name, gid="key")
        else:
            style = style_of(entry) | (ELLIPSE if entry["shape"] == "outline" else {})
            handles += ax.plot([], [], label=name, gid="key", **style)
    pad = rcParams["axes.titlepad"]
    points = 72 / figure_of(ax).dpi
    for columns in range(min(len(scene["key"]), 4), 0, -1):
        key = ax.legend(
            handles,
            names,
            title=wrapped(notes, int(2 * ax.bbox.width * points / font) + 1),
            loc="lower center",
            bbox_to_anchor=(0.5, 1),
            ncols=columns,
            frameon=False,
            fontsize=0.92 * font,
            title_fontsize=0.92 * font,
            borderaxespad=0,
            columnspacing=1,
            handletextpad=0.4,
        )
        for words, entry in zip(key.get_texts(), entries, strict=True):
            words.set_fontstyle("italic" if entry["is_italic"] else "normal")
        box = key.get_window_extent()
        pad = box.height * points + 0.3 * font
        if (box.width - ax.bbox.width) * points <= 2 * font:
            break
    if scene["title"]:
        ax.set_title(literal(scene["title"]), pad=pad, fontsize=font)


def draw(
    description: _core.Figure, ax: Axes | Iterable[Axes] | None, size: str, chosen: float | None
) -> list[Axes]:
    heights = description.heights()
    font = float(rcParams["font.size"]) if chosen is None else chosen
    if ax is None:
        width, height = description.size(size, font)
        sheet = pyplot.figure(figsize=(width / 72, height / 72), layout="constrained")
        ax = sheet.subplots(len(heights), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
    axes = divide(ax, heights) if isinstance(ax, Axes) else list(np.ravel(np.array(ax, object)))
    if len(axes) != len(heights) or not all(isinstance(each, Axes) for each in axes):
        raise _core.InputError(
            f"ax: must be one Axes, or one for each of the {len(heights)} panels"
        )
    figure = figure_of(axes[0])
    for each in axes:
        set_font(each, chosen)

    def fitted() -> Scene:
        if figure.get_layout_engine() is not None:
            figure.draw_without_rendering()
        sizes = [(a.bbox.width * 72 / figure.dpi, a.bbox.height * 72 / figure.dpi) for a in axes]
        scene: Scene = json.loads(description.scene(sizes, font))
        for each, panel in zip(axes, scene["panels"], strict=True):
            below = [
                a for a in axes if a.bbox.y1 <= each.bbox.y0 and a.bbox.containsx(each.bbox.x0 + 1)
            ]
            set_axes(each, panel, is_lowest=not below)
        return scene

    scene = fitted()
    fine = scene["fine"]
    for each, panel in zip(axes, scene["panels"], strict=True):
        bands = add_colour_bar(each, panel["colour"], chosen) if "colour" in panel else None
        if "shading" in panel:
            add_shading(each, panel["shading"], panel["colour"], fine)
        for place in panel["rules"]:
            each.axvline(place, zorder=1, **style_of(fine))
        for series in panel["series"]:
            add_series(each, series, bands, fine)
    # The key and the titles change the Axes' sizes, for which the labels are placed, and the key
    # lists the labels that find no place.
    for _ in range(2):
        add_head(axes[0], scene, font)
        make_room_for_head(axes[0])
        key, scene = scene["key"], fitted()
        if scene["key"] == key:
            break
    for each, panel in zip(axes, scene["panels"], strict=True):
        for label in panel["labels"]:
            add_label(each, label, fine)
    return axes
