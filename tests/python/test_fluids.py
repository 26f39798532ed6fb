"""Boiling, mixed gases and property tables against CoolProp, and a live oil's volumes."""

import itertools
import json
import pickle
import random
import re
import shutil
import subprocess
import sys

import CoolProp
import dptrain
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

THROAT = 0.02
NOZZLE = {
    "type": "nozzle",
    "name": "n",
    "inlet_diameter": f"{200 * THROAT} m",
    "outlet_diameter": THROAT,
    "length": 0.1,
    "darcy_friction": 0,
}


def nozzle(fluids, pressure, kelvin, model, **more):
    inlet = {"pressure": pressure, "temperature": f"{kelvin} K", "mass_flow": 1e-3}
    return {"fluids": fluids, "model": model, "inlet": inlet, "train": [NOZZLE]} | more


def critical_flux(case):
    return dptrain.run(case)["choke"]["critical_mass_flow"] / (np.pi / 4 * THROAT**2)


def isentrope_flux(fluid, first, second, pressures):
    """The largest mass flux from a state that is given as CoolProp's two inputs."""
    entropy, enthalpy = (PropsSI(name, *first, *second, fluid) for name in "SH")
    density, left = (PropsSI(name, "P", pressures, "S", entropy, fluid) for name in "DH")
    return np.max(density * np.sqrt(2 * np.maximum(enthalpy - left, 0)))


def boiling_flux(fluid, pressure, kelvin, is_saturated):
    second = ("Q", 0) if is_saturated else ("T", kelvin)
    entropy = PropsSI("S", "P", pressure, *second, fluid)
    kelvins = kelvin + np.linspace(-10, 0.1, 200)
    entropies, pressures = (PropsSI(name, "T", kelvins, "Q", 0, fluid) for name in "SP")
    onset = min(np.interp(entropy, entropies, pressures), pressure)
    pressures = onset * (1 - np.geomspace(1e-7, 0.5, 200))
    return isentrope_flux(fluid, ("P", pressure), second, pressures)


@pytest.mark.parametrize("bar", [2, 5, 10, 20, 40, 60, 85])
def test_water_flashes_as_on_its_isentrope(bar):
    boils = PropsSI("T", "P", 1e5 * bar, "Q", 0, "Water")
    errors = []
    for subcooling in (0, 0.3, 1, 3, 10, 30, 80):
        expected = boiling_flux("Water", 1e5 * bar, boils - subcooling, subcooling == 0)
        for model in ({}, {"name": "recommended"}):
            model = model | {"phase_change": "equilibrium"}
            case = nozzle({"liquid": "water"}, 1e5 * bar, boils - subcooling, model)
            errors.append(abs(critical_flux(case) / expected - 1))
    print(f"{max(errors):.3%}")
    assert max(errors) < 0.01


def test_saturated_water():
    for kelvin in np.linspace(275, 573.15, 40):
        found = dptrain.evaluate_model("boiling", temperature=kelvin)
        liquid, vapour = (
            {n: PropsSI(n, "T", kelvin, "Q", q, "Water") for n in "PDHV"} for q in (0, 1)
        )
        assert found["vapour_pressure"] == pytest.approx(liquid["P"], rel=1e-3)
        assert found["density"] == pytest.approx(liquid["D"], rel=1e-3)
        assert found["vapour_density"] == pytest.approx(vapour["D"], rel=1e-3)
        assert found["latent_heat"] == pytest.approx(vapour["H"] - liquid["H"], rel=1e-3)
        if kelvin > 413:
            assert found["viscosity"] == pytest.approx(liquid["V"], rel=0.05)


@pytest.mark.parametrize("fluid", ["Nitrogen", "Propane", "Ammonia", "R134a", "CO2"])
def test_a_tabulated_liquid_flashes_as_on_its_isentrope(fluid):
    fluids = {"liquid": {"table": dptrain.property_table(fluid, phase="liquid")}}
    errors = []
    for reduced, compression in itertools.product((0.8, 0.86, 0.92), (1, 1.1, 1.5)):
        kelvin = reduced * PropsSI("Tcrit", fluid)
        pressure = compression * PropsSI("P", "T", kelvin, "Q", 0, fluid)
        found = critical_flux(nozzle(fluids, pressure, kelvin, {"phase_change": "equilibrium"}))
        errors.append(abs(found / boiling_flux(fluid, pressure, kelvin, compression == 1) - 1))
    print(f"{max(errors):.3%}")
    assert max(errors) < 0.02


def inlet_of(gas, pressure, kelvin):
    """The density, and any warnings."""
    result = dptrain.run(nozzle({"gas": gas}, pressure, kelvin, {}))
    return result["taps"]["n.inlet"]["density"], result["warnings"]


def random_composition(draw):
    def parts(names, whole):
        weights = {name: draw.random() for name in draw.sample(names, draw.choice([1, 2]))}
        return {name: whole * weight / sum(weights.values()) for name, weight in weights.items()}

    heavy = draw.choice([0, 0.15, 0.3, 1]) * draw.random()
    unlike = (1 - heavy) * draw.choice([0, 0, 0.03, 1]) * draw.random()
    hydrogen = (1 - heavy - unlike) * draw.choice([0, 0.25, 1]) * draw.random()
    shares = (
        parts(["methane", "nitrogen"], 1 - heavy - unlike - hydrogen)
        | parts(["ethane", "propane", "carbon_dioxide"], 0.9 * heavy)
        | parts(["butane", "isobutane", "hydrogen_sulfide"], 0.08 * heavy)
        | parts(["pentane", "isopentane", "hexane"], 0.02 * heavy)
        | parts(["helium", "oxygen", "argon"], unlike)
        | {"hydrogen": hydrogen}
    )
    return {name: share for name, share in shares.items() if share > 0}


def reference_gas(composition):
    names = {"carbon_dioxide": "CO2", "hydrogen_sulfide": "H2S"}
    state = CoolProp.AbstractState("HEOS", "&".join(names.get(n, n.upper()) for n in composition))
    state.set_mole_fractions(list(composition.values()))
    state.specify_phase(CoolProp.iphase_supercritical)
    return state


def test_a_mixture_is_within_two_per_cent_or_is_warned_of():
    draw = random.Random(7)
    errors = []
    for _ in range(60):
        composition = random_composition(draw)
        reference = reference_gas(composition)
        for kelvin in (250, draw.uniform(270, 330), draw.uniform(330, 450)):
            for bar in (3, 10, 20, 30, 60, 100, 150, 200):
                density, warnings = inlet_of({"composition": composition}, 1e5 * bar, kelvin)
                if warnings:
                    break
                reference.update(CoolProp.PT_INPUTS, 1e5 * bar, kelvin)
                errors.append(abs(density / reference.rhomass() - 1))
    print(f"{len(errors)} states, {max(errors):.3%}")
    assert len(errors) > 400
    assert max(errors) < 0.02


def test_a_mixture_of_one_gas_is_that_gas():
    for name in ("methane", "hydrogen", "carbon_dioxide"):
        found, _ = inlet_of({"composition": {name: "100 %"}}, 4e6, 320)
        assert found == pytest.approx(inlet_of(name, 4e6, 320)[0], rel=1e-12)


def test_hydrogen_at_500_bar_is_right():
    density, warnings = inlet_of("hydrogen", 5e7, 298.15)
    assert warnings == []
    assert density == pytest.approx(PropsSI("D", "P", 5e7, "T", 298.15, "Hydrogen"), rel=0.01)


BLEND = {"methane": 0.8, "hydrogen": 0.15, "ethane": 0.05}


@pytest.mark.parametrize(
    ("fluid", "kelvins", "highest"),
    [
        ("Hydrogen", (200, 400), 1e8),
        ("Methane", (220, 380), 3e7),
        ("CO2", (250, 350), 6e6),
        ("Propane", (250, 380), 2e6),
        (BLEND, (250, 350), 1.5e7),
    ],
)
def test_a_table_is_within_a_thousandth(fluid, kelvins, highest):
    table = dptrain.property_table(fluid, temperature=kelvins, pressure=highest)
    case = dptrain.load(nozzle({"gas": {"table": table}}, 1e5, 300, {}))
    reference = reference_gas(fluid) if fluid is BLEND else CoolProp.AbstractState("HEOS", fluid)
    draw = random.Random(1)
    states, expected = [], []
    for _ in range(1000):
        state = draw.uniform(*kelvins), draw.uniform(1e3, highest)
        reference.update(CoolProp.PT_INPUTS, *reversed(state))
        if reference.phase() != CoolProp.iphase_liquid:
            states.append(state)
            expected.append(reference.rhomass())
    errors = np.abs(np.array(dptrain._core.gas_densities(case._file, states)) / expected - 1)
    print(f"{errors.max():.3%}")
    assert errors.max() < 1e-3


@pytest.fixture(scope="module")
def hydrogen():
    return dptrain.property_table("Hydrogen", temperature=("-90 degC", 350), pressure="700 bar")


def test_a_tabulated_gas_expands_as_on_its_isentrope_in_both_engines(hydrogen):
    expected = isentrope_flux("Hydrogen", ("P", 5e7), ("T", 300), np.linspace(2e7, 3e7, 200))
    sensors = [{"name": "dp", "from": "n.inlet", "to": "n.outlet"}]
    for model in ({"thermal": "adiabatic"}, "recommended"):
        case = nozzle({"gas": {"table": hydrogen}}, 5e7, 300, model, sensors=sensors)
        assert critical_flux(case) == pytest.approx(expected, rel=1e-3)
        flows = expected * np.pi / 4 * THROAT**2 * np.array([0.1, 0.6, 0.95])
        quick, exact = (
            dptrain.evaluate(case, mass_flow=flows, engine=e)["dp"] for e in ("auto", "cvode")
        )
        np.testing.assert_allclose(quick, exact, rtol=1e-6)
    assert "outside the range of the gas's table" in inlet_of({"table": hydrogen}, 8e7, 300)[1][0]


def test_a_case_finds_its_table_beside_it_and_then_carries_it(tmp_path):
    folder = tmp_path / "rig"
    folder.mkdir()
    path = folder / "helium.json"
    arguments = {"temperature": (250, 350), "pressure": "200 bar"}
    dptrain.property_table("Helium", path, **arguments)
    with pytest.raises(dptrain.InputError, match="exists"):
        dptrain.property_table("Helium", path, **arguments)
    (folder / "case.json").write_text(
        json.dumps(nozzle({"gas": {"table": path.name}}, 1e7, 300, {}))
    )
    case = dptrain.load(folder / "case.json")
    shutil.rmtree(folder)
    case.save(tmp_path / "moved.json")
    for copy in (
        tmp_path / "moved.json",
        pickle.loads(pickle.dumps(case)),
        case.with_values(mass_flow=1),
    ):
        found = dptrain.run(copy)["taps"]["n.inlet"]["density"]
        assert found == pytest.approx(PropsSI("D", "P", 1e7, "T", 300, "Helium"), rel=1e-3)


def test_faulty_gases_and_tables_are_refused_by_place(hydrogen):
    rows = hydrogen["compressibility"]
    for gas, message in [
        ({"composition": {"methane": 0.7, "ethane": 0.1}}, r"composition: .* add up to 0\.8"),
        ({"composition": {"methan": 1}}, r'composition\.methan: .*"methane"'),
        ({"name": "air", "composition": {"methane": 1}}, "and not both"),
        ({"table": "nowhere.json"}, r'fluids\.gas\.table: there is no file "nowhere\.json"'),
        ({"table": hydrogen, "molar_mass": 0.002}, "only viscosity"),
        (
            {"table": hydrogen | {"compressibility": [*rows[1:], rows[0][1:]]}},
            r"compressibility\[\d+\]: has",
        ),
        ({"table": hydrogen | {"enthalpy": rows[1:]}}, "enthalpy: has"),
        ({"table": dptrain.property_table("Hydrogen", phase="liquid")}, "is not a gas's"),
    ]:
        with pytest.raises(dptrain.InputError, match=message):
            dptrain.load(nozzle({"gas": gas}, 1e6, 300, {}))
    for fluid, arguments, message in [
        ("Phlogiston", {"phase": "liquid"}, "does not know"),
        ("Methane", {}, "a gas needs"),
        ("Methane", {"temperature": (20, 80), "pressure": 1e6}, "temperature: .*unit"),
        ("Methane", {"temperature": (300, 250), "pressure": 1e6}, "lowest, highest"),
        (BLEND, {"phase": "liquid"}, "must be pure"),
    ]:
        with pytest.raises(dptrain.InputError, match=message):
            dptrain.property_table(fluid, **arguments)


def test_only_writing_a_table_needs_coolprop():
    code = "import sys; sys.modules['CoolProp'] = None; import dptrain\n"
    code += "dptrain.property_table('Water', phase='liquid')"
    outcome = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert "a property table needs CoolProp" in outcome.stderr


def test_a_log_of_live_oil_gives_the_tank_volumes_of_its_runs(tmp_path):
    case = dptrain.load("example:dpde").with_values(
        {
            "fluids": {"gas": {"specific_gravity": 0.7}, "liquid": {"api_gravity": 35}},
            "model.phase_change": "equilibrium",
            "model_error": False,
            "liquid.solubility_factor": 1,
            "mass_flow": "60 kg/h",
        }
    )
    truth = dptrain.run(case)
    readings = truth["sensors"]
    names = ("stock_tank_oil_flow", "total_gas_standard_volume_flow")
    found = dptrain.invert(case, **readings)
    noise = np.random.default_rng(1).normal(1, 1e-3, (2, 2000))
    draws = dptrain.invert(case, dp1=readings["dp1"] * noise[0], dp2=readings["dp2"] * noise[1])
    for name in names:
        assert float(np.ravel(found[name])[0]) == pytest.approx(truth[name], rel=1e-6)
        assert float(np.ravel(found[name + "_sd"])[0]) == pytest.approx(
            np.nanstd(draws[name]), rel=0.1
        )
    log = tmp_path / "log.csv"
    rows = [f"{t},{readings['dp1']},{readings['dp2']}" for t in range(10)]
    log.write_text("\n".join(["time [s],dp1 [Pa],dp2 [Pa]", *rows]))
    totals = dptrain.invert_log(case, log)["totals"]
    for name, total in zip(
        names, ("stock_tank_oil_volume", "total_gas_standard_volume"), strict=True
    ):
        assert totals[total] == pytest.approx(truth[name] * totals["seconds"], rel=1e-6)
        spread = float(np.ravel(found[name + "_total_sd"])[0]) * totals["seconds"]
        assert totals[total + "_total_sd"] == pytest.approx(spread, rel=1e-3)


def test_the_manual_gives_the_error_of_ignoring_an_oils_gas(root, tmp_path):
    manual = (root / "docs" / "fluids.md").read_text()
    (tmp_path / "well.json").write_text(re.search(r"// well\.json\n(.*?)```", manual, re.S)[1])
    dpde = dptrain.load(tmp_path / "well.json").with_values({"model_error": False})
    upright = {"diameter": "52.502 mm", "inclination": "90 deg"}
    riser = dpde.with_values(
        {
            "train": [
                upright | {"type": "pipe", "name": "up", "length": 1.5},
                upright | {"type": "venturi", "name": "down", "throat_diameter": "22.5 mm"},
            ],
            "dp2.to": "down.throat",
        }
    )
    rows = re.findall(r"^\| (0\.\d) \|(.*)\|$", manual.replace("−", "-"), re.M)
    assert len(rows) == 3
    for gas_fraction, cells in rows:
        found = []
        for meter in (dpde, riser):
            truth = dptrain.run(meter, gas_fraction=float(gas_fraction))
            read = dptrain.invert(
                meter.with_values({"liquid.solubility_factor": 0}), **truth["sensors"]
            )
            found.append(np.ravel(read["gas_fraction"])[0])
            for name in ("stock_tank_oil_flow", "total_gas_standard_volume_flow"):
                found.append(100 * (np.ravel(read[name])[0] / truth[name] - 1))
        for cell, value in zip(cells.replace("%", "").split("|"), found, strict=True):
            assert float(cell) == round(value, len(cell.strip().partition(".")[2]))
