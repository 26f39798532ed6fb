"""Zeros, totals and reports, against logs whose true flows are known."""

import json
import os
import re

import dptrain
import numpy as np
import pandas as pd
import pytest

pytestmark = pytest.mark.filterwarnings("ignore::dptrain.ModelWarning")

BIAS, NOISE = 20, 40  # Pa


def meter(**changes):
    mixer = {"type": "static_mixer", "diameter": "12.7 mm", "crimps": 5, "pitch": "26 mm"}
    sensor = {"uncertainty": BIAS, "noise": NOISE, "range": "600 mbar"}
    return dptrain.Case(
        {
            "fluids": {"gas": "nitrogen", "liquid": "water"},
            "inlet": {"pressure": "2.5 barg", "mass_flow": "400 kg/h", "gas_fraction": 0.3},
            "train": [
                {**mixer, "name": "a", "area_ratio": 0.4},
                {"type": "valve", "name": "valve", "diameter": "12.7 mm", "kv": 1.4},
                {**mixer, "name": "b", "area_ratio": 0.4},
            ],
            "sensors": [
                {"name": "dp1", "from": "a.inlet", "to": "a.outlet", **sensor},
                {"name": "dp2", "from": "b.inlet", "to": "b.outlet", **sensor},
            ],
            "envelope": {"mass_flow": ["350 kg/h", "600 kg/h"], "gas_fraction": [0, 0.6]},
        }
    ).with_values(changes)


def readings(case, liquid, gas):
    found = dptrain.evaluate(case, liquid_mass_flow=liquid, gas_mass_flow=gas)
    assert (found["status"] == "ok").all()
    return found[["dp1", "dp2"]].copy()


def synthetic_day(seed, slip):
    """A row every 30 s, with three stops, three gaps, dropouts, and zeros that drift unevenly."""
    random = np.random.default_rng(seed)
    time = np.arange(0, 86400, 30.0)
    share = time / 86400

    def swing(size):
        return 1 + size * np.sin(2 * np.pi * (random.uniform(1, 4) * share + random.uniform()))

    liquid = random.uniform(420, 500) / 3600 * swing(0.1)
    gas = liquid * random.uniform(0.001, 0.0025) * swing(0.25)
    log = readings(meter(**{"model.slip": slip}), liquid, gas)
    flowing = ~((time < 900) | (abs(time - 43200) < 450) | (time >= 85500))
    for name in log:
        drift = np.polyval(random.normal(0, [100, 200, 200]), share)
        log[name] = flowing * (log[name] + random.normal(0, BIAS)) + drift
        log[name] += random.normal(0, NOISE, len(time))
    log["time"] = pd.Timestamp("2026-03-04") + pd.to_timedelta(time, "s")
    log["pump"] = flowing.astype(int)
    log.loc[random.random(len(time)) < 0.005, "dp1"] = -9999
    logged = np.ones(len(time), bool)
    for start in random.uniform(2000, 80000, 3):
        logged &= ~((time > start) & (time < start + random.uniform(600, 2400)))
    counted = flowing & logged & (log["dp1"] != -9999)
    truths = [
        {"liquid_mass": 30 * liquid[rows].sum(), "gas_mass": 30 * gas[rows].sum()}
        for rows in (counted, flowing)
    ]
    return log[logged], truths


@pytest.mark.parametrize("is_wrong", [True, False])
def test_the_totals_of_a_day_hold_the_truth(tmp_path, is_wrong):
    """The case has no slip. With the right closure it is also told that its model is exact."""
    slips = ["chisholm", "smith", "armand", "simpson", "premoli"] if is_wrong else ["homogeneous"]
    case = meter() if is_wrong else meter(model_error=False)
    found = []
    for seed in range(100):
        log, truths = synthetic_day(seed, slips[seed % len(slips)])
        log.to_csv(tmp_path / "day.csv", index=False)
        totals = dptrain.invert_log(
            case, tmp_path / "day.csv", no_flow="pump == 0", window="10 min", threads=1
        )["totals"]
        for part, truth in zip(("covered", "whole"), truths, strict=True):
            given = totals if part == "covered" else totals["whole_log"]
            for name, value in truth.items():
                error, half = abs(given[name] - value), 1.96 * given[f"{name}_total_sd"]
                found.append((part, name, error <= half, error / value, half / value))
    days = pd.DataFrame(found, columns=["part", "total", "held", "error", "interval"])
    summary = days.groupby(["part", "total"]).agg(
        {"held": "sum", "error": "median", "interval": "median"}
    )
    if os.environ.get("DPTRAIN_THOROUGH"):
        print(summary)
    assert (summary["held"] >= 90).all()
    # A normal error's median is a third of its interval. These are not many times wider.
    assert (summary["interval"] < 10 * summary["error"]).all()


def test_noise_averages_out_of_a_total_and_bias_does_not(tmp_path):
    case = meter(model_error=False, **{"dp1.noise": 2, "dp2.noise": 2})
    row = readings(case, [0.12], [2e-4])
    one = dptrain.invert(case, row, budget=True).iloc[0]
    row.loc[np.zeros(100, int)].assign(time=range(0, 200, 2)).to_csv(tmp_path / "log.csv")
    totals = dptrain.invert_log(case, tmp_path / "log.csv")["totals"]
    assert totals["liquid_mass"] == pytest.approx(0.12 * 200, rel=1e-6)
    assert totals["liquid_mass_bias_sd"] == pytest.approx(200 * one["liquid_mass_flow_bias_sd"])
    noise = 2 * np.sqrt(100) * one["liquid_mass_flow_noise_sd"]
    assert totals["liquid_mass_noise_sd"] == pytest.approx(noise, rel=0.01)
    assert totals["liquid_volume"] == pytest.approx(24 / 998.3, rel=1e-3)
    # Nitrogen, as an ideal gas at 15 °C and 1 atm, and then at 20 °C and 3.51 bar.
    assert totals["gas_standard_volume"] == pytest.approx(0.04 / 1.1848, rel=1e-3)
    assert totals["gas_volume"] == pytest.approx(0.04 / 4.038, rel=2e-3)


def test_rows_at_a_bound_do_not_bias_the_totals(tmp_path):
    """Half of the noisy rows of a plain liquid ask for less than no gas."""
    errors = {f"dp{k}.{key}": x for k in (1, 2) for key, x in (("noise", 5), ("uncertainty", 0.01))}
    case = meter(model_error=False, **errors)
    log = readings(case, np.full(4000, 0.13), 0.0)
    log += np.random.default_rng(3).normal(0, 5, log.shape)
    log.assign(time=range(4000)).to_csv(tmp_path / "log.csv")
    result = dptrain.invert_log(case, tmp_path / "log.csv")
    totals, rows = result["totals"], pd.DataFrame(result["rows"])
    assert totals["seconds"] == 4000
    assert rows["gas_mass_flow"].sum() > 5 * totals["gas_mass_total_sd"]
    assert abs(totals["gas_mass"]) < 1.96 * totals["gas_mass_total_sd"]
    assert abs(totals["liquid_mass"] - 520) < 1.96 * totals["liquid_mass_total_sd"]


def test_a_steady_drift_is_taken_out_exactly(tmp_path):
    time = np.arange(0, 3600, 10.0)
    flowing = (time >= 300) & (time < 3300)
    log = readings(meter(), np.full(360, 0.12), 2e-4).mul(flowing, axis=0)
    log["dp1"] += 150 + 0.1 * time
    log["dp2"] -= 0.05 * time
    log.assign(time=time).to_csv(tmp_path / "log.csv")
    periods = ["0 to 5 min", "55 min to 1 h"]
    result = dptrain.invert_log(meter(), tmp_path / "log.csv", no_flow=periods)
    assert result["counts"]["no_flow"] == 60
    assert [p["zero"] for p in result["zeros"]["dp1"]["periods"]] == pytest.approx([164.5, 494.5])
    assert result["totals"]["gas_mass"] == pytest.approx(0.6, rel=1e-6)
    assert result["totals"]["no_flow_seconds"] == 600
    wrong = dptrain.invert_log(meter(), tmp_path / "log.csv", no_flow="0 to 10 min")
    assert any("check that nothing flowed" in warning for warning in wrong["warnings"])
    with pytest.raises(dptrain.InputError, match="no row is in it; the table runs from 0 s"):
        dptrain.invert_log(meter(), tmp_path / "log.csv", no_flow="2 h to 3 h")


def test_the_zero_of_a_riser_needs_to_know_what_stood_in_it(tmp_path):
    case = meter().to_dict()
    case["train"][0] = {
        "type": "pipe",
        "name": "a",
        "diameter": 0.0127,
        "length": 0.1,
        "elevation": 0.1,
    }
    upright = dptrain.Case(case)
    head = 998.3 * 9.80665 * 0.1
    pd.DataFrame({"dp1": [head + 70, 6000], "dp2": [-30, 6000], "off": [1, 0]}).to_csv(
        tmp_path / "log.csv"
    )
    unknown = dptrain.invert_log(upright, tmp_path / "log.csv", no_flow="off")
    assert list(unknown["zeros"]) == ["dp2"]
    full = dptrain.invert_log(upright, tmp_path / "log.csv", no_flow="off", standing="liquid")
    assert full["zeros"]["dp1"]["periods"][0]["zero"] == pytest.approx(70, abs=0.5)


def test_a_case_without_an_envelope_gives_totals(tmp_path):
    readings(meter(), [0.12, 0.12], 2e-4).assign(time=[0, 50]).to_csv(tmp_path / "log.csv")
    result = dptrain.invert_log(
        meter(envelope=None), tmp_path / "log.csv", report=tmp_path / "r.html"
    )
    assert result["totals"]["liquid_mass"] == pytest.approx(12, rel=1e-6)


def test_no_flow_is_a_state_and_no_failure(program):
    rows = dptrain.invert(meter(), dp1=[30, 30], dp2=[-50, 5000])
    assert list(rows["status"]) == ["no_flow", "no_solution"]
    assert rows["mass_flow"][0] == 0
    assert "no_flow" in program("invert", "example:dpde", "dp1=0", "dp2=0").stdout


def test_a_saturated_low_range_draws_no_warning(tmp_path):
    case = meter().to_dict()
    case["sensors"].append({**case["sensors"][0], "name": "low", "range": "20 mbar"})
    readings(meter(), [0.12], [2e-4]).assign(low=2000).to_csv(tmp_path / "log.csv")
    result = dptrain.invert_log(dptrain.Case(case), tmp_path / "log.csv")
    assert result["rows"][0]["flags"] == "saturated:low"
    assert not any("saturated" in warning for warning in result["warnings"])


def test_the_report_is_one_page_in_the_users_units(tmp_path):
    log, _ = synthetic_day(1, "homogeneous")
    log.to_csv(tmp_path / "<b>day.csv", index=False)
    result = dptrain.invert_log(
        meter(),
        tmp_path / "<b>day.csv",
        no_flow="pump == 0",
        window="10 min",
        units=["bpd", "scfh"],
        output=tmp_path / "flows.csv",
        report=tmp_path / "day.html",
    )
    page = (tmp_path / "day.html").read_text()
    assert page.count("<img") == 2
    assert "<b>" not in page and "<script" not in page and not re.search(r'(src|href)="http', page)
    barrels = re.search(r"\[bbl\]</td><td[^>]*>([\d.]+)", page)[1]
    assert float(barrels) == pytest.approx(result["totals"]["liquid_volume"] / 0.158987, rel=5e-3)

    flows = pd.read_csv(tmp_path / "flows.csv")
    drawn = dptrain.plot("series", tmp_path / "flows.csv").data
    liquid = drawn[(drawn["series"] == "results") & (drawn["y_axis"] == "liquid [bpd]")]
    assert list(liquid["y"]) == pytest.approx(list(flows["liquid_volume_flow [bpd]"].dropna()))
    assert liquid["x"].iloc[1] == 600


@pytest.mark.parametrize(
    "where", ["", "run != '3_1' and valve_opening_pct >= 15 and valve_opening_pct <= 40"]
)
def test_the_cranfield_totals_hold_those_of_the_rigs_own_meters(root, tmp_path, where):
    data = root.parent / "shared" / "datasets"
    if not data.exists():
        pytest.skip("needs the measured data")
    text = (root / "validation" / "sets" / "cranfield.json").read_text()
    description = json.loads(re.sub(r"^\s*//.*", "", text, flags=re.M))
    rig = dptrain.Case(description["case"]).with_values({"model": None, "valve.model": None})
    columns = description["columns"]
    runs = dptrain.read_table(
        rig,
        data / "cranfield-steady.csv",
        columns=columns,
        where=f"{description['rows']} and run == '3_1'",
    )
    columns = {name: columns[name] for name in columns if not name.endswith("mass_flow")} | {
        # The valve's transmitter saturates at 66.1 kPa.
        "dp_valve": "(dp_valve_Pa < 66000) * dp_valve_Pa"
        " + (dp_valve_Pa >= 66000) * (p_riser_top_Pa_gauge - p_top_separator_Pa_gauge)",
        "true_liquid_mass_flow": "water_kg_s",
        "true_gas_standard_volume_flow": "air_Sm3_s",
    }
    result = dptrain.invert_log(
        dptrain.calibrate(rig, runs, auto=True).case,
        data / "cranfield-log.csv",
        columns=columns,
        where=where,
        window="1 min",
        report=tmp_path / "report.html",
    )
    if os.environ.get("DPTRAIN_THOROUGH"):
        print(result)
    totals = result["totals"]
    log = pd.read_csv(data / "cranfield-log.csv", dtype={"run": str}).query(where or "time_s >= 0")
    for name, column in (("liquid_mass", "water_kg_s"), ("gas_standard_volume", "air_Sm3_s")):
        reference = totals["reference"][name]
        assert reference / totals["seconds"] == pytest.approx(log[column].mean(), rel=2e-3)
        assert abs(totals[name] - reference) < 1.96 * totals[f"{name}_total_sd"]
