"""Figures from Python, the Matplotlib back end, the notebook and the shell's completion."""

import json
import os
import pickle
import subprocess
import sys

import dptrain
import matplotlib
import nbclient
import nbformat
import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Annotation

matplotlib.use("agg")


@pytest.fixture(scope="module")
def meter():
    return dptrain.load("example:dpde").with_values({"envelope.gas_fraction": [0, 0.5]})


@pytest.fixture(scope="module")
def runs(meter):
    return dptrain.synthesize(meter, rows=20).assign(rig=["$a$", "_b"] * 10)


def new_axes(**options):
    return Figure(figsize=(4.5, 7), **options).subplots()


def labels_of(ax):
    return [text for text in ax.texts if isinstance(text, Annotation)]


def test_matplotlib_draws_the_numbers_that_the_program_writes(meter, program):
    ax = new_axes()
    figure = dptrain.plot("space", meter, ratio=True, units=["kPa"], gas_levels=[0, 0.4], ax=ax)
    (curve,) = (line for line in ax.lines if line.get_gid() == "gas fraction 0.4")
    end = dptrain.evaluate(meter, mass_flow=100 / 3600, gas_fraction=0.4)
    assert curve.get_xydata()[-1] == pytest.approx([end["dp1"] / 1e3, end["dp2"] / end["dp1"]])
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("dp1 [kPa]", "dp2 / dp1")

    meter.save("meter.json")
    line = "plot space meter.json --ratio --units kPa --gas-levels 0,0.4 -o a.svg"
    program(*line.split())
    with open("a.svg", "rb") as file:
        assert file.read() == figure.images["svg"]


def test_every_kind_goes_onto_one_axes_or_one_for_each_panel(meter, runs, tmp_path):
    flows = dptrain.invert(meter.with_values(model_error=False), runs)
    flows.assign(time=range(20), true_mass_flow=runs["true_mass_flow"]).to_csv(tmp_path / "a.csv")
    for kind, source, options, panels in [
        ("space", meter, {"points": runs, "group": "rig", "colour": "gas_fraction"}, 2),
        ("profile", meter, {"vary": {"valve.kv": [0.2, 0.3]}}, 4),
        ("map", "example:dpde", {"log": ["colour"]}, 1),
        ("resolution", "example:davis_wang", {"panels": ["flow_sd", "gas_sd"]}, 2),
        ("correlations", "example:pan_venturi", {}, 1),
        ("parity", tmp_path / "a.csv", {}, 2),
        ("series", tmp_path / "a.csv", {"quantity": "mass_flow", "hide": "status"}, 1),
    ]:
        figure = dptrain.plot(kind, source, **options)
        sheet = Figure(figsize=(9, 8), layout="constrained")
        left, right = sheet.subfigures(1, 2)
        ax = left.subplots()
        shared = figure.draw(ax)
        own = figure.draw(right.subplots(panels))
        sheet.savefig(tmp_path / "a.png", dpi=30)
        assert shared[0] is ax and len(shared) == len(own) == panels
        for each in shared + own:
            assert each.lines or each.collections
            for axis in (each.xaxis, each.yaxis):
                low, high = axis.get_view_interval()
                assert sum(low <= tick <= high for tick in axis.get_majorticklocs()) >= 4
    with pytest.raises(dptrain.InputError, match="one for each of the 4 panels"):
        dptrain.plot("profile", meter, ax=Figure().subplots(3))


@pytest.mark.parametrize("layout", [None, "constrained"])
@pytest.mark.parametrize("kind", ["space", "profile"])
def test_matplotlib_finds_its_labels_clear_of_everything(meter, runs, kind, layout):
    """By its own measure of the texts, which checks the library's widths too."""
    options = {"points": runs} if kind == "space" else {}
    axes = dptrain.plot(kind, meter, **options).draw(new_axes(layout=layout), font_size=8)
    axes[0].figure.draw_without_rendering()
    assert sum(len(labels_of(ax)) for ax in axes) >= 7
    for ax in axes:
        boxes = [text.get_window_extent() for text in labels_of(ax)]
        for k, box in enumerate(boxes):
            assert ax.bbox.contains(box.x0, box.y0) and ax.bbox.contains(box.x1, box.y1)
            assert not any(box.overlaps(other) for other in boxes[:k])
            for line in (line for line in ax.lines if line.get_gid() not in (None, "key")):
                path = line.get_transform().transform_path(line.get_path())
                if line.get_linestyle() == "None":
                    assert box.count_contains(path.vertices) == 0
                else:
                    assert not path.intersects_bbox(box, filled=False)


def test_the_font_size_is_that_of_every_text_and_the_head_stays_on_the_figure(meter, runs):
    sheet = Figure(figsize=(3.35, 3))
    options = {"ratio": True, "points": runs, "colour": "gas_fraction"}
    dptrain.plot("space", meter, **options).draw(sheet.subplots(), font_size=7)
    sheet.draw_without_rendering()
    for ax in sheet.axes:
        assert {text.get_fontsize() for text in [ax.yaxis.label, *ax.get_yticklabels()]} == {7}
        assert ax.get_tightbbox().y1 <= sheet.bbox.y1


def test_a_status_is_named_on_its_scale():
    ax = new_axes()
    dptrain.plot("map", "example:davis_wang", quantity="status", ax=ax)
    assert [text.get_text() for text in ax.figure.axes[1].get_yticklabels()] == ["ok", "choked"]


def test_only_axis_labels_are_formulas(meter, runs):
    ax = new_axes()
    label = r"$\Delta p_1$"
    title = r"$\nothing$"
    options = {"x_label": label, "title": title, "points": runs, "group": "rig", "ratio": True}
    dptrain.plot("space", meter, ax=ax, **options)
    ax.figure.draw_without_rendering()
    assert ax.get_xlabel() == label + " [bar]"
    assert ax.get_title() == r"\$\nothing\$"
    assert {r"\$a\$", "\u200b_b"} <= {text.get_text() for text in ax.get_legend().get_texts()}


def test_a_table_in_memory_is_read_as_a_file_is(meter):
    points = {"a [kPa]": [10, 20, 30], "dp2 [kPa]": np.array([12, 25, 40]), "dp2_sd [kPa]": 0.5}
    options = {"columns": {"dp1": "a"}, "where": "a < 25", "hide": ["opened"]}
    data = dptrain.plot("space", meter, points=points, **options).data.query("series == 'measured'")
    assert list(data["x"]) == pytest.approx([0.1, 0.2])
    assert list(data["y_error"]) == pytest.approx([1.96 * 0.005] * 2)
    with pytest.raises(dptrain.InputError, match="^points: no column"):
        dptrain.plot("space", meter, points={"a": [1]})
    with pytest.raises(dptrain.InputError, match="x_limits"):
        dptrain.plot("space", meter, x_limits=[1, 2, 3])


def test_a_figure_that_is_not_yet_drawn_pickles(meter, runs):
    figure = dptrain.plot("space", [meter, "example:dpde"], points=runs, y_limits=[None, (1, 2)])
    assert pickle.loads(pickle.dumps(figure)).images["svg"] == figure.images["svg"]


def test_each_back_end_works_without_the_other():
    def run(code, **environment):
        code = "import sys, dptrain; figure = dptrain.plot('profile', 'example:dpde'); " + code
        words = [sys.executable, "-c", code]
        return subprocess.run(words, env=os.environ | environment, capture_output=True, text=True)

    assert run("print(len(figure.draw()))", PATH="", MPLBACKEND="agg").stdout == "4\n"
    outcome = run(
        "sys.modules['matplotlib'] = None; print(figure.images['pdf'][:4]); figure.draw()"
    )
    assert "%PDF" in outcome.stdout and "dptrain[matplotlib]" in outcome.stderr


def test_the_notebook_runs(root, tmp_path):
    notebook = nbformat.read(root / "docs" / "tour.ipynb", as_version=4)
    nbformat.validate(notebook)
    nbclient.NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    shown = json.dumps([cell.get("outputs") for cell in notebook.cells])
    assert shown.count("image/png") >= 3


@pytest.mark.parametrize(
    "line, last, offers",
    [
        ("dptrain pl", "pl", ["plot"]),
        ("dptrain run example:pan", "pan", ["pan_venturi"]),
        ("dptrain map a.json --engine ", "", ["auto", "cvode"]),
        ("dptrain run $(false) -o ", "", []),
    ],
)
def test_bash_completes(program, line, last, offers):
    script = program("completion", "bash").stdout
    script += 'COMP_LINE=$1 COMP_POINT=${#1}; _dptrain dptrain "$2"; echo "${COMPREPLY[@]}"'
    outcome = subprocess.run(["bash", "-c", script, "", line, last], capture_output=True, text=True)
    assert outcome.stdout.split() == offers
