"""The closures against the fluids package, and the properties against CoolProp."""

import itertools
import math
import re

import CoolProp
import dptrain
import fluids
import pytest
from CoolProp.CoolProp import PropsSI

RHO_L, RHO_G, MU_L, MU_G, SIGMA, D, P = 998.0, 6.0, 1e-3, 1.8e-5, 0.072, 0.05, 5e5
AREA = math.pi / 4 * D**2
PROPERTIES = {
    "liquid_density": RHO_L,
    "gas_density": RHO_G,
    "liquid_viscosity": MU_L,
    "gas_viscosity": MU_G,
    "surface_tension": SIGMA,
    "diameter": D,
    "pressure": P,
}
STATES = list(itertools.product([0.01, 0.2, 0.7], [0.8, 5.0]))

# Where a printing differs, the constants that make the two the same are given.
VOIDS = {
    "homogeneous": ({}, lambda x, m: fluids.homogeneous(x, RHO_L, RHO_G)),
    "chisholm": ({}, lambda x, m: fluids.Chisholm_voidage(x, RHO_L, RHO_G)),
    "zivi": ({}, lambda x, m: fluids.Zivi(x, RHO_L, RHO_G)),
    "fauske": ({}, lambda x, m: fluids.Fauske(x, RHO_L, RHO_G)),
    "thom": ({}, lambda x, m: fluids.Thom(x, RHO_L, RHO_G, MU_L, MU_G)),
    "smith": ({}, lambda x, m: fluids.Smith(x, RHO_L, RHO_G)),
    "armand": ({"b": 0}, lambda x, m: fluids.Armand(x, RHO_L, RHO_G)),
    "rouhani_axelsson": ({}, lambda x, m: fluids.Rouhani_1(x, RHO_L, RHO_G, SIGMA, m, D)),
    "woldesemayat_ghajar": (
        {"inclination": "30 deg"},
        lambda x, m: fluids.Woldesemayat_Ghajar(x, RHO_L, RHO_G, SIGMA, m, D, P, 30),
    ),
}


@pytest.mark.parametrize("name", VOIDS)
@pytest.mark.parametrize(("x", "flow"), STATES)
def test_void(name, x, flow):
    extra, expected = VOIDS[name]
    found = dptrain.evaluate_model(
        f"slip.{name}", quality=x, mass_flux=flow / AREA, **PROPERTIES, **extra
    )
    assert found["void_fraction"] == pytest.approx(expected(x, flow), rel=1e-6)


GRADIENTS = {
    "friedel": ("colebrook", lambda x, m: fluids.Friedel(m, x, RHO_L, RHO_G, MU_L, MU_G, SIGMA, D)),
    "chisholm": ("colebrook", lambda x, m: fluids.Chisholm(m, x, RHO_L, RHO_G, MU_L, MU_G, D)),
    "muller_steinhagen_heck": (
        "colebrook",
        lambda x, m: fluids.Muller_Steinhagen_Heck(m, x, RHO_L, RHO_G, MU_L, MU_G, D),
    ),
    "lockhart_martinelli": (
        {"name": "blasius", "coefficient": 0.184, "exponent": 0.2},
        lambda x, m: fluids.Lockhart_Martinelli(m, x, RHO_L, RHO_G, MU_L, MU_G, D),
    ),
    "beggs_brill": (
        "colebrook",
        lambda x, m: fluids.Beggs_Brill(
            m, x, RHO_L, RHO_G, MU_L, MU_G, SIGMA, P, D, 0, acceleration=False
        ),
    ),
}


def drop(element, x, flow, pressure=1e9, tap="outlet", **model):
    """So high a pressure leaves no expansion to speak of."""
    case = {
        "fluids": {
            "gas": {"density": RHO_G, "viscosity": MU_G},
            "liquid": {"density": RHO_L, "viscosity": MU_L, "surface_tension": SIGMA},
        },
        "model": model,
        "inlet": {"pressure": pressure, "mass_flow": flow, "quality": x},
        "train": [{"name": "e", "diameter": D, **element}],
        "sensors": [{"name": "dp", "from": "e.inlet", "to": f"e.{tap}"}],
    }
    result = dptrain.run(case)
    return result["sensors"]["dp"], result["taps"]["e.inlet"]["mach"]


@pytest.mark.parametrize("name", GRADIENTS)
@pytest.mark.parametrize(("x", "flow"), STATES)
def test_friction(name, x, flow):
    wall, expected = GRADIENTS[name]
    found, mach = drop({"type": "pipe", "length": 1e-3}, x, flow, friction=name, wall=wall)
    assert 1000 * found * (1 - mach**2) == pytest.approx(expected(x, flow), rel=1e-6)


@pytest.mark.parametrize(
    ("name", "law"),
    [
        ("churchill", fluids.Churchill_1977),
        ("colebrook", fluids.Colebrook),
        ("haaland", fluids.Haaland),
        ("blasius", lambda re, _: fluids.Blasius(re)),
    ],
)
def test_wall_law(name, law):
    for reynolds, roughness in itertools.product([5e3, 1e5, 1e7], [0, 1e-4, 0.01]):
        found = dptrain.evaluate_model(name, reynolds=reynolds, relative_roughness=roughness)
        assert found["darcy_friction"] == pytest.approx(law(reynolds, roughness), rel=1e-6)


@pytest.mark.parametrize(
    ("element", "options"),
    [
        (
            {"type": "orifice", "bore": 0.03, "tapping": "corner", "correlation": "iso_11583"},
            {"meter_type": "ISO 5167 orifice", "taps": "corner", "D2": 0.03},
        ),
        (
            {"type": "orifice", "bore": 0.02, "tapping": "flange", "correlation": "iso_11583"},
            {"meter_type": "ISO 5167 orifice", "taps": "flange", "D2": 0.02},
        ),
        (
            {"type": "orifice", "bore": 0.03, "tapping": "radius", "correlation": "iso_11583"},
            {"meter_type": "ISO 5167 orifice", "taps": "D", "D2": 0.03},
        ),
        (
            {"type": "venturi", "throat_diameter": 0.025, "correlation": "homogeneous"},
            {"meter_type": "machined convergent venturi tube", "D2": 0.025},
        ),
        (
            {"type": "v_cone", "cone_diameter": 0.04, "correlation": "iso_5167"},
            {"meter_type": "cone meter", "D2": 0.04},
        ),
    ],
)
def test_meter_in_dry_gas(element, options):
    found, _ = drop(element, 1, 0.15, pressure=P, tap="throat")
    flow = fluids.differential_pressure_meter_solver(
        D=D, rho=RHO_G, mu=MU_G, k=1.4, P1=P, P2=P - found, **options
    )
    assert flow == pytest.approx(0.15, rel=1e-6)


PURE_FLUIDS = {
    "water": "Water",
    "air": "Air",
    "nitrogen": "Nitrogen",
    "methane": "Methane",
    "carbon_dioxide": "CO2",
    **{
        name: name.title()
        for name in ("hydrogen", "helium", "argon", "oxygen", "ethane", "propane")
    },
}


def claimed_errors(root, name):
    """From the manual: density and viscosity in the whole range, and then in its ordinary part."""
    manual = (root / "docs" / "fluids.md").read_text()
    row = re.search(rf"^\| `{name}` \|.*", manual, re.MULTILINE)[0]
    return [float(percent) / 100 for percent in re.findall(r"([\d.]+) %", row)]


def states_in_range(name, steps, **inputs):
    """Each state that draws no warning, on a grid that holds the edges of every declared limit."""
    declared = dptrain.models(name)["range"]
    coldest, hottest = declared["temperature"]
    kelvins = {
        coldest,
        hottest,
        278.15,
        363.15,
        *range(math.ceil(coldest / 10) * 10, int(hottest), steps[0]),
    }
    pascals = [1e4, 1e5, 2e5, *range(int(5e5), int(declared["pressure"][1]) + 1, int(steps[1]))]
    for kelvin, pascal in itertools.product(sorted(kelvins), pascals):
        try:
            found = dptrain.evaluate_model(name, temperature=kelvin, pressure=pascal, **inputs)
        except dptrain.InputError:  # The gas would be liquid.
            continue
        if not found["warnings"]:
            yield kelvin, pascal, found


def errors_from(reference, kelvin, pascal, found):
    reference.update(CoolProp.PT_INPUTS, pascal, kelvin)
    return (
        abs(found["density"] / reference.rhomass() - 1),
        abs(found["viscosity"] / reference.viscosity() - 1),
    )


def check_claim(errors, claim):
    """The claim holds, and is the largest error rounded up and not a loose bound."""
    largest = [max(column) for column in zip(*errors, strict=True)]
    print(f"density {largest[0]:.3%}, viscosity {largest[1]:.3%}")
    assert claim[0] <= 0.02
    for error, bound in zip(largest, claim, strict=True):
        assert 0.7 * bound < error <= bound


@pytest.mark.parametrize("name", PURE_FLUIDS)
def test_pure_fluid(root, name):
    reference = CoolProp.AbstractState("HEOS", PURE_FLUIDS[name])
    if name == "water":
        reference.specify_phase(CoolProp.iphase_liquid)  # At 0 °C it is just supercooled.
    everywhere, ordinary = [], []
    for kelvin, pascal, found in states_in_range(name, (2, 5e5)):
        if name != "water" and kelvin < reference.T_critical():
            # So near saturation the two may disagree about the phase.
            reference.update(CoolProp.QT_INPUTS, 1, kelvin)
            if abs(pascal / reference.p() - 1) < 0.01:
                continue
        everywhere.append(errors_from(reference, kelvin, pascal, found))
        if 278.15 <= kelvin <= 363.15 and pascal <= 60e5:
            ordinary.append(everywhere[-1])
    claim = claimed_errors(root, name)
    check_claim(everywhere, claim[:2])
    check_claim(ordinary, claim[2:])


def natural_gas(gravity, inert):
    """Methane and `inert`, with as much ethane, propane and butane as gives this gravity."""
    heavy = {"Ethane": 0.6, "Propane": 0.3, "n-Butane": 0.1}
    methane = PropsSI("M", "Methane")

    def gain(parts):
        return sum(share * (PropsSI("M", part) - methane) for part, share in parts.items())

    amount = (gravity * PropsSI("M", "Air") - methane - gain(inert)) / gain(heavy)
    parts = inert | {part: amount * share for part, share in heavy.items()}
    parts["Methane"] = 1 - sum(parts.values())
    mixture = CoolProp.AbstractState("HEOS", "&".join(parts))
    mixture.set_mole_fractions(list(parts.values()))
    mixture.specify_phase(CoolProp.iphase_supercritical)  # Any condensate is left out.
    return mixture


def test_natural_gas(root):
    gases = [(gravity, {}) for gravity in (0.555, 0.6, 0.65, 0.7, 0.75, 0.8)]
    gases += [(gravity, {"Nitrogen": 0.03, "CO2": 0.02}) for gravity in (0.6, 0.65, 0.7, 0.8)]
    errors = []
    for gravity, inert in gases:
        reference = natural_gas(gravity, inert)
        for state in states_in_range("natural_gas", (10, 5e5), specific_gravity=gravity):
            errors.append(errors_from(reference, *state))
    check_claim(errors, claimed_errors(root, "natural_gas"))
