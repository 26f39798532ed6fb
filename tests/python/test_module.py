import json
import os
import pickle
import signal
import sys
import threading
import time

import dptrain
import jsonschema
import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def case():
    return dptrain.load("example:dpde")


def test_run_is_the_command_lines_run(case, program):
    expected = json.loads(program("run", "example:dpde", "--json", "--set", "valve.kv=0.3").stdout)
    assert dptrain.run(case.to_dict(), {"valve.kv": np.float64(0.3)}) == expected
    assert dptrain.profile(case).pressure.iloc[0] == 4e5


def test_errors_are_exceptions_and_warnings_are_warnings(case):
    with pytest.raises(dptrain.InputError, match='did you mean "kv"'):
        case.with_values({"valve.kw": 1})
    with pytest.raises(dptrain.InputError, match="mass_flow"):
        dptrain.evaluate(case, mas_flow=[1])
    with pytest.raises(dptrain.NoAnswerError) as caught:
        dptrain.run(case, mass_flow=1)
    assert pickle.loads(pickle.dumps(caught.value)).result["status"] == "choked"
    with pytest.warns(dptrain.ModelWarning, match="lockhart_martinelli") as record:
        dptrain.evaluate_model("murdock", lockhart_martinelli=0.9)
    assert record[0].filename == __file__


def test_arrays_broadcast_forward_and_back(case):
    flows, fractions = np.array([[0.015], [0.025], [1.0]]), np.array([0.1, 0.4])
    readings = dptrain.evaluate(case, mass_flow=flows, gas_fraction=fractions)
    assert readings["status"].tolist() == [["ok", "ok"], ["ok", "ok"], ["choked", "choked"]]
    found = dptrain.invert(case, dp1=readings["dp1"], dp2=readings["dp2"])
    np.testing.assert_allclose(found["gas_fraction"][:2], [fractions, fractions], atol=1e-6)
    assert dptrain.invert(case, dp1=readings["dp1"][0, 0], gas_fraction=0.1)[
        "mass_flow"
    ] == pytest.approx(0.015)
    assert (
        len(dptrain.evaluate(case, mass_flow=[])) == len(dptrain.invert(case, dp1=[], dp2=[])) == 0
    )


def test_a_dataframe_keeps_its_index_and_its_units(case):
    sensors = dptrain.run(case)["sensors"]
    table = pd.DataFrame(
        {"dp1 [kPa]": sensors["dp1"] / 1000, "dp2": sensors["dp2"], "note": "x"}, index=["a"]
    )
    assert dptrain.invert(case, table).loc["a", "gas_fraction"] == pytest.approx(0.3, abs=1e-6)


def test_a_dotted_column_is_let_be_unless_it_is_nearly_a_parameter(case):
    table = pd.DataFrame({"dp1": [10620], "dp2": [12770]})
    others = {"No.": 1, "Temp. (C)": 20, "dp1.quality_code": "good", 1.5: 0}
    assert dptrain.invert(case, {**table, **others})["status"].tolist() == ["ok"]
    assert dptrain.invert(case, table.assign(**{"No.": 1})).equals(dptrain.invert(case, table))
    for slip in ("valve.kw", "inlet.p", "liquid.densty"):
        with pytest.raises(dptrain.InputError, match=slip):
            dptrain.invert(case, table.assign(**{slip: 1}))


def test_options_act_or_are_refused_as_on_the_command_line(case):
    light = case.with_values({"liquid.density": 900})
    with pytest.warns(dptrain.ModelWarning, match="degC has no effect"):
        flows = dptrain.invert(light, dp1=10620, dp2=12770, units=["bbl/d", "degC"])
    assert flows["liquid_volume_flow [bbl/d]"] == pytest.approx(
        flows["liquid_mass_flow"] / 900 * 86400 / 0.158987295
    )
    with pytest.raises(dptrain.InputError, match="ratio"):
        dptrain.plot("profile", case, ratio=True)


def test_a_map_is_a_dataset_or_without_the_packages_a_dictionary(case, monkeypatch):
    axes = {"valve.kv": [0.2, 0.3], "mass_flow": np.linspace(0.01, 0.02, 3)}
    expected = dptrain.run(case, {"valve.kv": 0.3}, mass_flow=0.015)["sensors"]["dp2"]
    assert float(
        dptrain.map(case, axes).dp2.sel({"valve.kv": 0.3, "mass_flow": 0.015})
    ) == pytest.approx(expected)
    monkeypatch.setitem(sys.modules, "xarray", None)
    monkeypatch.setitem(sys.modules, "pandas", None)
    assert dptrain.map(case, axes)["dp2"][1, 1] == pytest.approx(expected)
    assert isinstance(dptrain.synthesize(case, rows=3), dict)


def test_calibrate_size_and_plot_give_objects_that_pickle(case, tmp_path):
    fit = dptrain.calibrate(
        case, dptrain.synthesize(case.with_values({"valve.kv": 0.2}), exact=True), "valve.kv"
    )
    assert fit.case["valve.kv"] == pytest.approx(0.2)
    design = dptrain.size(
        dptrain.new(pressure="4 bar", mass_flow=["50 kg/h", "100 kg/h"]), assess=True
    )
    assert design["pressure_loss"]["worst"] < 1e5
    for thing in (case, fit, design):
        assert pickle.loads(pickle.dumps(thing)) == thing
    figure = pickle.loads(pickle.dumps(dptrain.plot("space", case, units=["bar"])))
    assert "dp1 [bar]" in figure._repr_svg_()
    figure.save(tmp_path / "space.pdf")
    with pytest.raises(dptrain.InputError, match="exists"):
        figure.save(tmp_path / "space.pdf")


def test_another_thread_runs_meanwhile_and_its_interrupt_is_honoured(case, tmp_path):
    def interrupt_once_writing():
        while not os.listdir(tmp_path):
            time.sleep(0.01)
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt_once_writing, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        dptrain.map(
            case,
            mass_flow={"from": 0.01, "to": 0.02, "points": 10**6},
            engine="cvode",
            output=tmp_path / "map.h5",
        )
    assert os.listdir(tmp_path) == []


def test_an_automatic_calibration_shrinks_the_total_error(program, tmp_path):
    meter = dptrain.load("example:dpde")
    runs = dptrain.synthesize(meter.with_values({"model.slip": "chisholm"}), rows=20)
    result = dptrain.calibrate(meter, runs, auto=True)
    assert [entry["name"] for entry in result["closures"] if entry["chosen"]] == ["chisholm"]
    assert {"dp1", "mass_flow_relative", "gas_fraction"} <= set(result["rms_error"])
    before, after = (dptrain.invert(case, runs, budget=True) for case in (meter, result.case))
    assert after.gas_fraction_total_sd.median() < 0.3 * before.gas_fraction_total_sd.median()
    parts = after[[f"mass_flow_{cause}_sd" for cause in ("noise", "bias", "hardware", "model")]]
    np.testing.assert_allclose(np.linalg.norm(parts, axis=1), after.mass_flow_total_sd)

    runs.to_csv(tmp_path / "runs.csv", index=False)
    written = tmp_path / "fitted.json"
    program("calibrate", "example:dpde", tmp_path / "runs.csv", "--auto", "-o", written)
    assert dptrain.load(written).to_dict() == result.case.to_dict()
    jsonschema.validate(result.case.to_dict(), dptrain.schema())


def test_noise_averages_out_of_a_window(tmp_path):
    meter = dptrain.load("example:dpde").with_values({"dp1.noise": "1 %", "dp2.noise": "1 %"})
    (tmp_path / "log.csv").write_text("dp1,dp2\n" + "10620,12770\n" * 100)
    one = dptrain.invert(meter, dp1=[10620], dp2=[12770], budget=True)
    mean = dptrain.invert(
        meter, dptrain.read_table(meter, tmp_path / "log.csv", window=100), budget=True
    )
    assert mean.mass_flow_noise_sd[0] == pytest.approx(one.mass_flow_noise_sd[0] / 10, rel=1e-3)
    assert mean.mass_flow_bias_sd[0] == pytest.approx(one.mass_flow_bias_sd[0], rel=1e-3)
