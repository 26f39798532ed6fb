"""Dry gas and hot liquid under `recommended`, against the fluids package and CoolProp."""

import itertools
import math

import dptrain
import fluids
import pytest
from CoolProp.CoolProp import PropsSI
from fluids.control_valve import size_control_valve_g, size_control_valve_l

pytestmark = pytest.mark.filterwarnings("ignore::dptrain.ModelWarning")

R, T, BORE = 8.314462618, 293.15, 0.1
COOLPROP = {"air": "Air", "nitrogen": "Nitrogen", "methane": "Methane", "carbon_dioxide": "CO2"}
METERS = {
    "orifice": lambda beta: {"type": "orifice", "bore": beta * BORE, "tapping": "flange"},
    "venturi": lambda beta: {"type": "venturi", "throat_diameter": beta * BORE},
    "v_cone": lambda beta: {"type": "v_cone", "beta": beta},
}


def run(fluid, element, inlet, outlet=None, model="recommended"):
    case = {"fluids": fluid, "model": model, "inlet": inlet, "train": [{"name": "e", **element}]}
    return dptrain.run(dptrain.Case(case | ({"outlet": {"pressure": outlet}} if outlet else {})))


def standard_flow(meter, beta, pressure, drop, density, viscosity, kappa):
    """By ISO 5167."""
    kinds = {
        "orifice": ("ISO 5167 orifice", beta, None),
        "venturi": ("machined convergent venturi tube", beta, 0.995),
        "v_cone": ("cone meter", math.sqrt(1 - beta**2), 0.82),
    }
    kind, ratio, discharge = kinds[meter]
    return fluids.differential_pressure_meter_solver(
        D=BORE,
        D2=ratio * BORE,
        P1=pressure,
        P2=pressure - drop,
        rho=density,
        mu=viscosity,
        k=kappa,
        meter_type=kind,
        taps="flange",
        C_specified=discharge,
    )


def meter_errors(meter, gas, pressure, kappa, own_density=False, **keys):
    """The standard's flow at the differential that dptrain gives, over the flow that gave it."""
    if isinstance(gas, str):
        density, viscosity = (PropsSI(x, "P", pressure, "T", T, COOLPROP[gas]) for x in "DV")
    else:
        density, viscosity = pressure * gas["molar_mass"] / (R * T), gas["viscosity"]
    for beta, share in itertools.product([0.2, 0.45, 0.6, 0.75], [0.01, 0.1, 0.2, 0.25]):
        flow = standard_flow(meter, beta, pressure, share * pressure, density, viscosity, kappa)
        element = {"diameter": BORE, **METERS[meter](beta), **keys}
        taps = run({"gas": gas}, element, {"pressure": pressure, "mass_flow": flow})["taps"]
        drop = pressure - taps["e.throat"]["pressure"]
        seen = taps["e.inlet"]["density"] if own_density else density
        yield abs(standard_flow(meter, beta, pressure, drop, seen, viscosity, kappa) / flow - 1)


def real_exponent(gas, pressure):
    return PropsSI("isentropic_expansion_coefficient", "P", pressure, "T", T, COOLPROP[gas])


@pytest.mark.parametrize("meter", METERS)
@pytest.mark.parametrize("ratio", [1.1, 1.4, 1.67])
def test_a_perfect_gas_has_the_standards_expansibility(meter, ratio):
    gas = {"molar_mass": 0.02, "viscosity": 1.5e-5, "heat_capacity_ratio": ratio}
    assert max(meter_errors(meter, gas, 5e5, ratio)) < 1e-4


@pytest.mark.parametrize("meter", METERS)
@pytest.mark.parametrize(
    ("gas", "pressure"),
    [("air", 5e5), ("nitrogen", 5e6), ("methane", 2e6), ("carbon_dioxide", 1e6)],
)
def test_real_gases_meet_iso_5167(meter, gas, pressure):
    assert max(meter_errors(meter, gas, pressure, real_exponent(gas, pressure))) < 0.005


@pytest.mark.parametrize(
    ("meter", "keys"), [*((meter, {}) for meter in METERS), ("v_cone", {"correlation": "iso_5167"})]
)
def test_dense_methane_takes_the_real_isentropic_exponent(meter, keys):
    kappa = real_exponent("methane", 2e7)
    assert kappa > 2.2
    assert max(meter_errors(meter, "methane", 2e7, kappa, own_density=True, **keys)) < 0.005


@pytest.mark.parametrize(("gas", "pressure"), [("air", 5e5), ("nitrogen", 5e6), ("methane", 2e6)])
@pytest.mark.parametrize("ratio", [0.99, 0.75, 0.6, 0.3])
def test_a_nozzle_follows_the_isentrope(gas, pressure, ratio):
    name = COOLPROP[gas]
    entropy, enthalpy = (PropsSI(x, "P", pressure, "T", T, name) for x in "SH")

    def flux(share):
        density, left = (PropsSI(x, "P", share * pressure, "S", entropy, name) for x in "DH")
        return density * math.sqrt(2 * (enthalpy - left))

    expected = max(flux(max(ratio, share / 200)) for share in range(96, 116)) * math.pi / 4 * 1e-4
    nozzle = {
        "type": "nozzle",
        "inlet_diameter": 0.2,
        "outlet_diameter": 0.01,
        "length": 0.1,
        "darcy_friction": 0,
    }
    result = run({"gas": gas}, nozzle, {"pressure": pressure}, ratio * pressure)
    assert result["inlet"]["mass_flow"] == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize("model", ["recommended", {"thermal": "isothermal"}])
@pytest.mark.parametrize(("gas", "gamma"), [("air", 1.4), ("methane", 1.305)])
@pytest.mark.parametrize("xt", [0.15, 0.4, 0.72])
@pytest.mark.parametrize("ratio", [0.98, 0.8, 0.5, 0.2])
def test_gas_valves_follow_iec_60534(model, gas, gamma, xt, ratio):
    valve = {"type": "valve", "diameter": BORE, "kv": 40, "xt": xt}
    flow = run({"gas": gas}, valve, {"pressure": 1e6}, ratio * 1e6, model)["inlet"]["mass_flow"]
    molar_mass, z = (PropsSI(x, "P", 1e6, "T", T, COOLPROP[gas]) for x in "MZ")
    normal_flow = flow * R * 273.15 / (101325 * molar_mass)
    kv = size_control_valve_g(
        T, 1000 * molar_mass, 1.5e-5, gamma, z, 1e6, ratio * 1e6, normal_flow, xT=xt
    )
    assert kv == pytest.approx(40, rel=0.01)


@pytest.mark.parametrize("model", ["recommended", {"thermal": "isothermal"}])
@pytest.mark.parametrize("celsius", [20, 90, 148])
@pytest.mark.parametrize("recovery", [0.55, 0.9])
@pytest.mark.parametrize("ratio", [0.98, 0.85, 0.5, 0.2])
def test_liquid_valves_follow_iec_60534(model, celsius, recovery, ratio):
    kelvin, high, low = 273.15 + celsius, 5e5, ratio * 5e5
    valve = {"type": "valve", "diameter": BORE, "kv": 120, "recovery_factor": recovery}
    result = run({"liquid": "water"}, valve, {"pressure": high, "temperature": kelvin}, low, model)
    density = PropsSI("D", "P", high, "T", kelvin, "Water")
    vapour = PropsSI("P", "Q", 0, "T", kelvin, "Water")
    volume_flow = result["inlet"]["mass_flow"] / density
    sized = size_control_valve_l(
        density, vapour, 22.064e6, 3e-4, high, low, volume_flow, FL=recovery, full_output=True
    )
    assert sized["Kv"] == pytest.approx(120, rel=0.01)
    assert result["status"] == ("cavitation" if sized["choked"] else "ok")
    assert result["taps"]["e.outlet"]["pressure"] == pytest.approx(low, rel=1e-5)
