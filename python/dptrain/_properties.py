"""Tables of a fluid's properties, written from CoolProp."""

import json
import math
import os
from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._case import Case, Path, Quantity

Numbers = NDArray[np.float64]

# A gas's grid is refined until its density is this near CoolProp's between the nodes, which leaves
# room for the places that are not tried.
TOLERANCE = 4e-4
MOST_NODES = 257
LIQUID_ROWS = 48
# dptrain's, which a fluid's own may differ from.
MOLAR_GAS_CONSTANT = 8.314462618
# CoolProp's names for the parts of a composition, where it does not know dptrain's.
COOLPROP_NAMES = {"carbon_dioxide": "CO2", "hydrogen_sulfide": "H2S"}


def _case_of(gas: object, **inlet: Quantity) -> Case:
    return Case(
        {
            "fluids": {"gas": gas},
            "inlet": {"pressure": 1e5, "mass_flow": 0, **inlet},
            "train": [{"type": "pipe", "diameter": 0.1, "length": 1}],
        }
    )


def _in_si(name: str, value: Quantity) -> float:
    try:
        return _case_of("helium", **{name: value})[f"inlet.{name}"]
    except _core.InputError as error:
        raise _core.InputError(str(error).partition("inlet.")[2] or str(error)) from None


def _rounded(values: object) -> Any:
    return np.vectorize(lambda x: float(f"{x:.8g}"))(values).tolist()


class _Fluid:
    def __init__(self, fluid: str | Mapping[str, float]) -> None:
        try:
            import CoolProp
        except ImportError as error:
            raise ImportError(
                'a property table needs CoolProp: pip install ".[coolprop]"'
            ) from error
        self.library: Any = CoolProp
        parts = {fluid: 1.0} if isinstance(fluid, str) else dict(fluid)
        if not abs(sum(parts.values()) - 1) <= 0.02 or min(parts.values()) < 0:
            raise _core.InputError("fluid: the mole fractions must add up to 1, not to 100")
        parts = {name: share / sum(parts.values()) for name, share in parts.items() if share > 0}
        self.is_pure = len(parts) == 1
        self.name = ", ".join(n if self.is_pure else f"{n} {x:g}" for n, x in parts.items())
        try:
            names = "&".join(COOLPROP_NAMES.get(name, name) for name in parts)
            self.state = self.library.AbstractState("HEOS", names)
            self.state.set_mole_fractions(list(parts.values()))
        except ValueError as error:
            raise _core.InputError(f"fluid: CoolProp does not know {self.name!r}") from error

    def saturated(self, quality: int, kelvin: float) -> Any:
        self.state.unspecify_phase()
        self.state.update(self.library.QT_INPUTS, quality, kelvin)
        return self.state

    def dew_pressure(self, kelvin: float) -> float:
        if not self.is_pure or kelvin >= self.state.T_critical():
            return math.inf
        return float(self.saturated(1, kelvin).p())

    def gas(self, pascal: float, kelvin: float) -> Any:
        below_critical = self.is_pure and kelvin < self.state.T_critical()
        self.state.specify_phase(
            self.library.iphase_gas if below_critical else self.library.iphase_supercritical
        )
        self.state.update(self.library.PT_INPUTS, max(pascal, 1), kelvin)
        return self.state


def _or_nan(get: Any) -> float:
    """CoolProp lacks the viscosity or the surface tension of some fluids."""
    try:
        return float(get())
    except ValueError:
        return math.nan


def _known(columns: Mapping[str, Numbers]) -> dict[str, Any]:
    return {name: _rounded(values) for name, values in columns.items() if np.isfinite(values).all()}


def _isotherm(fluid: _Fluid, kelvin: float, pascals: Numbers) -> Numbers:
    """Z, the enthalpy and the viscosity. Past the dew point they level off, with no kink."""

    def at(pascal: float) -> Numbers:
        gas = fluid.gas(pascal, kelvin)
        z = gas.p() / (gas.rhomolar() * MOLAR_GAS_CONSTANT * kelvin)
        return np.array([z, gas.hmass(), _or_nan(gas.viscosity)])

    dew = fluid.dew_pressure(kelvin)
    rows = [at(pascal) for pascal in pascals if pascal <= dew]
    if len(rows) < len(pascals):
        last = at(dew)
        slope = (last - at(0.999 * dew)) / (0.001 * dew)
        reach = 0.5 * last[0] / abs(slope[0])
        rows += [last + slope * reach * math.tanh((p - dew) / reach) for p in pascals[len(rows) :]]
        for row in rows:
            row[2] = np.maximum(row[2], 0.5 * min(last[2], rows[0][2]))
    return np.array(rows)


def _worst(fluid: _Fluid, case: Case, kelvins: Numbers, pascals: Numbers) -> tuple[float, ...]:
    """The largest error in the density at these states, and its temperature and pressure."""
    states = []
    for kelvin in kelvins:
        dew = 0.999 * fluid.dew_pressure(kelvin)
        states += [(kelvin, pascal) for pascal in sorted(set(np.clip(pascals, 1, dew)))]
    true = [fluid.gas(pascal, kelvin).rhomass() for kelvin, pascal in states]
    errors = np.abs(np.array(_core.gas_densities(case._file, states)) / true - 1)
    return (errors.max(), *states[errors.argmax()])


def _gas_table(fluid: _Fluid, span: Sequence[float], highest: float) -> dict[str, Any]:
    ideal = fluid.gas(1, min(max(293.15, span[0]), span[1])).cp0molar()
    table: dict[str, Any] = {
        "molar_mass": _rounded(fluid.state.molar_mass()),
        "heat_capacity_ratio": _rounded(ideal / (ideal - MOLAR_GAS_CONSTANT)),
        "temperature": list(span),
        "pressure": [0, highest],
    }
    if fluid.dew_pressure(span[0]) < math.inf:
        kelvins = np.linspace(fluid.state.Tmin(), fluid.state.T_critical() - 1e-3, LIQUID_ROWS)
        dew = [fluid.dew_pressure(kelvin) for kelvin in kelvins]
        table["dew_line"] = {"temperature": _rounded(kelvins), "pressure": _rounded(dew)}
    counts = [9, 9]
    while True:
        kelvins = np.linspace(span[0], span[1], counts[0])
        pascals = np.linspace(0, highest, counts[1])
        grid = np.array([_isotherm(fluid, kelvin, pascals) for kelvin in kelvins])
        z, enthalpy, viscosity = np.moveaxis(grid, 2, 0)
        table |= _known({"compressibility": z, "enthalpy": enthalpy, "viscosity": viscosity})
        case = _case_of({"table": table, "viscosity": 1e-5})
        between = [0.5 * (nodes[1:] + nodes[:-1]) for nodes in (kelvins, pascals)]
        worst = [
            _worst(fluid, case, between[0], pascals),
            _worst(fluid, case, kelvins, between[1]),
        ]
        if max(worst)[0] < TOLERANCE:
            return table
        # Beside the dew line a coarse step in pressure shows along both axes.
        axis = 0 if worst[0][0] > 2 * worst[1][0] else 1
        if counts[axis] == MOST_NODES:
            error, kelvin, pascal = max(worst)
            raise _core.InputError(
                f"no table follows {fluid.name} near {kelvin:.5g} K and {pascal:.4g} Pa, where it "
                f"is {error:.2%} out; narrow the range, away from the critical point"
            )
        counts[axis] = 2 * counts[axis] - 1


def _liquid_table(fluid: _Fluid, span: Sequence[float] | None) -> dict[str, Any]:
    if not fluid.is_pure:
        raise _core.InputError("fluid: a liquid that boils must be pure")
    critical = fluid.state.T_critical()
    # Far below that, a liquid's vapour pressure is too small for CoolProp to find.
    coldest, hottest = span or (max(fluid.state.Tmin(), 0.35 * critical), 0.995 * critical)
    if hottest >= critical:
        raise _core.InputError(f"temperature: must stay below the critical one, {critical:.5g} K")
    # The rows crowd towards the critical point, where the properties change most quickly.
    roots = np.linspace(math.sqrt(critical - coldest), math.sqrt(critical - hottest), LIQUID_ROWS)
    rows = []
    for kelvin in critical - roots**2:
        liquid = fluid.saturated(0, kelvin)
        row = {
            "temperature": kelvin,
            "pressure": liquid.p(),
            "liquid_density": liquid.rhomass(),
            "liquid_entropy": liquid.smass(),
            "viscosity": _or_nan(liquid.viscosity),
            "surface_tension": _or_nan(liquid.surface_tension),
        }
        vapour = fluid.saturated(1, kelvin)
        rows.append(row | {"vapour_density": vapour.rhomass(), "vapour_entropy": vapour.smass()})
    columns = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    return {"critical_pressure": _rounded(fluid.state.p_critical()), **_known(columns)}


def property_table(
    fluid: str | Mapping[str, float],
    path: Path | None = None,
    *,
    phase: Literal["gas", "liquid"] = "gas",
    temperature: Sequence[Quantity] | None = None,
    pressure: Quantity | None = None,
    force: bool = False,
) -> dict[str, Any]:
    """A table for a case's `{"table": …}`, which is also written to `path` if that is given.

    `fluid` is CoolProp's name, or mole fractions by name. A gas needs the lowest and the highest
    `temperature`, and the highest `pressure`. A liquid's table follows its boiling curve.
    """
    if phase not in ("gas", "liquid"):
        raise _core.InputError('phase: must be "gas" or "liquid"')
    if (phase == "gas") != (pressure is not None) or (phase == "gas" and temperature is None):
        raise _core.InputError(
            "a gas needs temperature=(lowest, highest) and pressure=highest, and a liquid takes "
            "no pressure"
        )
    span = None
    if temperature is not None:
        is_pair = not isinstance(temperature, str) and np.shape(temperature) == (2,)
        span = [_in_si("temperature", end) for end in temperature] if is_pair else []
        if not span or span[0] >= span[1]:
            raise _core.InputError("temperature: must be a pair, (lowest, highest)")
    source = _Fluid(fluid)
    table = {
        "format": 1,
        "phase": phase,
        "fluid": source.name,
        "source": f"CoolProp {source.library.__version__}",
    }
    if span and span[0] < source.state.Tmin():
        raise _core.InputError(
            f"temperature: CoolProp has {source.name} only from {source.state.Tmin():.5g} K"
        )
    try:
        if span and pressure is not None:
            table |= _gas_table(source, span, _in_si("pressure", pressure))
        else:
            table |= _liquid_table(source, span)
    except _core.InputError:
        raise
    except ValueError as error:
        raise _core.InputError(
            f"CoolProp fails for {source.name} in this range: {error}"
        ) from error
    if path is not None:
        lines = ",\n".join(
            f" {json.dumps(key)}: {json.dumps(value)}" for key, value in table.items()
        )
        _core.write(os.fspath(path), f"{{\n{lines}\n}}\n".encode(), force)
    return table
