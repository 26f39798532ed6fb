"""The closures against the fluids package, and the properties against CoolProp."""

import itertools
import math

import dptrain
import fluids
import pytest
from CoolProp.CoolProp import PhaseSI, PropsSI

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


@pytest.mark.parametrize(
    ("name", "fluid", "density_bound"),
    [
        ("water", "Water", 0.003),
        ("air", "Air", 0.02),
        ("nitrogen", "Nitrogen", 0.02),
        ("methane", "Methane", 0.02),
        ("carbon_dioxide", "CO2", 0.02),
    ],
)
def test_properties(name, fluid, density_bound):
    errors = []
    for celsius, bar in itertools.product(
        range(5, 91, 5), [1, 2, 5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60]
    ):
        state = ("T", celsius + 273.15, "P", bar * 1e5, fluid)
        if name != "water" and "liquid" in PhaseSI(*state):
            continue
        found = dptrain.evaluate_model(name, temperature=state[1], pressure=state[3])
        errors.append(
            (
                abs(found["density"] / PropsSI("D", *state) - 1),
                abs(found["viscosity"] / PropsSI("V", *state) - 1),
            )
        )
    density, viscosity = (max(column) for column in zip(*errors, strict=True))
    print(f"{name}: density {density:.2%}, viscosity {viscosity:.2%}")
    assert density < density_bound
    # Carbon dioxide misses the 5 % close to saturation, as docs/theory.md says.
    assert viscosity < (0.06 if name == "carbon_dioxide" else 0.05)
