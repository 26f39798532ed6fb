"""`design`: its forecast against trials, its case, and its sheet in a browser."""

import re
import shutil

import dptrain
import jsonschema
import numpy as np
import pytest
from design_trials import DUTIES, FLOWS, compare
from fluids.piping import nearest_pipe
from playwright.sync_api import sync_playwright

NAME = '<script>alert("7")</script> & <b>well'
A4_TEXT_WIDTH = round((210 - 2 * 14) / 25.4 * 96)

pytestmark = pytest.mark.xdist_group("design")


@pytest.fixture(scope="module")
def sheet(tmp_path_factory):
    return tmp_path_factory.mktemp("design") / "sheet.html"


@pytest.fixture(scope="module")
def oil(sheet):
    with pytest.warns(dptrain.ModelWarning, match="ISO 5167"):
        return dptrain.design(**DUTIES["oil"], values={"name": NAME}, sheet=sheet)


@pytest.fixture
def page(oil, sheet):
    """The sheet in a browser that has no network."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        opened = browser.new_context(offline=True).new_page()
        fetched = []
        opened.on("request", lambda request: fetched.append(request.url))
        opened.goto(sheet.as_uri())
        yield opened
        assert fetched == [sheet.as_uri()]
        browser.close()


def test_the_riser_wins_the_oil_line_and_the_dpde_is_still_shown(oil):
    assert oil["layout"] == "riser_venturi"
    assert (oil["verdict"]["meets_target"], oil["verdict"]["usable_share"]) == (True, 1)
    assert not oil["verdict"]["stages"]["as_built"]["meets_target"]
    assert not oil["best_dpde"]["verdict"]["meets_target"]
    assert 2 <= len(oil["verdict"]["changes"]) <= 3
    assert "The best DPDE" in str(oil)
    jsonschema.validate(oil["case"], dptrain.schema())


def test_the_transmitters_have_headroom_and_the_case_inverts(oil):
    case = oil.case
    runs = dptrain.synthesize(case, rows=100, exact=True)
    for name in ("dp1", "dp2"):
        assert 1.2 * runs[name].max() < case[f"{name}.range"]
    assert runs["dp2"].min() < case["dp2_low.range"] < runs["dp2"].max()
    found = dptrain.invert(case, runs[["dp1", "dp2", "dp2_low"]])
    np.testing.assert_allclose(found["gas_fraction"], runs["true_gas_fraction"], atol=1e-4)


def test_size_gives_the_designed_case_the_same_verdict(oil):
    verdict = dptrain.size(oil.case)["verdict"]
    assert verdict["text"] == oil["verdict"]["text"]


def test_the_errors_as_built_are_those_of_the_trials(oil):
    for place, (told, found) in compare(oil, "as_built", 96, readings=1).items():
        assert found == pytest.approx(told, rel=0.2), place


def test_the_runs_tell_a_risers_slip_from_its_friction(oil):
    truth = {"model.slip": "homogeneous", "model.friction": "friedel"}
    truth = oil.case.with_values(truth | {"riser.model.slip": "woldesemayat_ghajar"})
    flows = {name: [run[name] for run in oil["calibration_runs"]] for name in FLOWS.values()}
    read = dptrain.synthesize(truth, flows)
    fit = dptrain.calibrate(oil.case, flows | dict(read[["dp1", "dp2", "dp2_low"]]), auto=True)
    (chosen,) = [closure["name"] for closure in fit["closures"] if closure["chosen"]]
    assert chosen == "homogeneous, woldesemayat_ghajar in pipes, friedel friction"


def test_the_errors_after_calibration_are_those_of_the_trials():
    design = dptrain.design("venturi", **DUTIES["wet"], known_ratio="5 %")
    for place, (told, found) in compare(design, "two_phase", 24, readings=20).items():
        assert found == pytest.approx(told, rel=0.2), place


@pytest.mark.parametrize(("inches", "schedule"), [(0.5, "160"), (3, "10S"), (8, "60"), (20, "XS")])
def test_bores_are_those_of_the_fluids_package(inches, schedule):
    case = dptrain.new(
        "venturi",
        line=f"{inches} in sch {schedule}",
        pressure="20 bar",
        liquid_flow=["1 m3/h", "2 m3/h"],
        gas_flow=["0.1 m3/h", "0.5 m3/h"],
    )
    # Its tables are in millimetres, with the outside rounded to a tenth.
    bore = nearest_pipe(NPS=inches, schedule=schedule)[1]
    assert case["venturi.diameter"] == pytest.approx(bore, abs=1e-4)
    corner = {name: ends[1] for name, ends in case.to_dict()["envelope"].items()}
    assert dptrain.run(case, corner)["inlet"]["gas_fraction"] == pytest.approx(0.2, rel=1e-4)


def test_the_sheet_opens_with_its_verdict_and_keeps_names_as_text(oil, page):
    assert page.locator("h1").inner_text() == NAME
    assert page.locator("script, b").count() == 0
    assert page.locator("p").first.inner_text() == oil["verdict"]["text"]
    labels = page.locator("svg").first.locator("text").all_text_contents()
    assert f"⌀{1000 * oil.case['venturi.throat_diameter']:g}" in labels
    assert f"{1000 * oil.case['riser.length']:g}" in labels


def test_pointing_at_the_envelope_shows_that_point(oil, page):
    shown = page.locator(".readout:visible")
    assert shown.count() == 0
    for index, panel, start in [(0, 0, "300 bbl/d"), (84, 1, "900 bbl/d"), (168, 0, "1500 bbl/d")]:
        page.locator(".point").nth(index).locator(".cell").nth(panel).hover()
        text = " ".join(shown.locator("text").all_text_contents())
        point = oil["envelope"][index]
        assert shown.count() == 1
        assert text.startswith(f"Liquid {start}")
        assert f"dp1 {point['readings']['dp1'] / 100:.3g} mbar" in text
        assert f"gas ±{100 * point['errors']['two_phase']['gas']:.2g} %" in text


def test_the_sheet_fits_a4(page):
    printed = page.pdf(prefer_css_page_size=True)
    sizes = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", printed)
    assert 2 <= len(sizes) <= 4
    assert np.allclose(np.array(sizes, dtype=float) * 25.4 / 72, [210, 297], atol=1)
    page.emulate_media(media="print")
    page.set_viewport_size({"width": A4_TEXT_WIDTH, "height": 1000})
    assert page.evaluate("document.documentElement.scrollWidth") <= A4_TEXT_WIDTH
