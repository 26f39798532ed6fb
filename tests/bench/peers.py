"""The scripts that dptrain is measured against: the same equations, written by hand for speed."""

import math

import numba
import numpy as np
from scipy.integrate import odeint, solve_ivp

RT = 8.314462618 / 0.0289647 * 293.15
LIQUID_VOLUME = 1 / 998.2
GAS_VISCOSITY, LIQUID_VISCOSITY = 1.82e-5, 1.002e-3
TEMPERATURE, GAS_HEAT, LIQUID_HEAT = 293.15, 3.5 * RT / 293.15, 4182.0
LEAST_MARGIN = 1e-3  # of 1 − M²; below it the flow counts as choked


def build(integrator, jit=lambda function: function):
    """The meters, as functions of mass flow, gas fraction, pressure and tolerance."""

    @jit
    def volume(p, x, slips):
        """The momentum specific volume and its derivative along the pressure."""
        gas, liquid = x * RT / p, (1 - x) * LIQUID_VOLUME
        if not slips:
            return gas + liquid, -gas / p
        s = math.sqrt((gas + liquid) / LIQUID_VOLUME)
        ds = -gas / (2 * s * p * LIQUID_VOLUME)
        a, b = gas + s * liquid, x + (1 - x) / s
        return a * b, (ds * liquid - gas / p) * b - a * (1 - x) * ds / (s * s)

    @jit
    def churchill(reynolds):
        a = (2.457 * 0.9 * math.log(reynolds / 7)) ** 16
        return 8 * ((8 / reynolds) ** 12 + (a + (37530 / reynolds) ** 16) ** -1.5) ** (1 / 12)

    @jit
    def slope(drop, s, start, flow, x, inlet, change, length, darcy, slips):
        p, d = max(start - drop, 1.0), inlet + change * s
        flux = flow / (0.25 * math.pi * d * d)
        v, dv = volume(p, x, slips)
        margin = 1 + flux * flux * dv
        if margin < LEAST_MARGIN:
            return 0.0
        if darcy < 0:
            darcy = churchill(flux * d * (x / GAS_VISCOSITY + (1 - x) / LIQUID_VISCOSITY))
        friction = 0.5 * darcy * length * (x * RT / p + (1 - x) * LIQUID_VOLUME)
        return flux * flux * (friction - 2 * v * change) / (d * margin)

    integrate = jit(integrator(slope, 0.0))

    @jit
    def duct(p, flow, x, inlet, outlet, length, darcy, slips, tolerance):
        if math.isnan(p):
            return p
        p -= integrate((p, flow, x, inlet, outlet - inlet, length, darcy, slips), tolerance)
        flux = flow / (0.25 * math.pi * outlet * outlet)
        return (
            p if p > 0 and 1 + flux * flux * volume(p, x, slips)[1] > 2 * LEAST_MARGIN else math.nan
        )

    @jit
    def quality(gas_fraction, p):
        gas = gas_fraction * p / RT
        return gas / (gas + (1 - gas_fraction) / LIQUID_VOLUME)

    @jit
    def davis_wang(flow, gas_fraction, p0, tolerance):
        x = quality(gas_fraction, p0)
        p1 = duct(p0, flow, x, 0.0381, 0.0254, 0.031, -1.0, True, tolerance)
        darcy = churchill(
            flow / (0.25 * math.pi * 0.0254) * (x / GAS_VISCOSITY + (1 - x) / LIQUID_VISCOSITY)
        )
        return p0 - p1, p1 - duct(p1, flow, x, 0.0254, 0.0254, 2.75, darcy, True, tolerance)

    @jit
    def adiabatic_slope(y, s, start, heat, flow, x, inlet, change, length, darcy):
        """`y` is the drop, with the warming in units of T/p as its imaginary part."""
        p, d = max(start - y.real, 1.0), inlet + change * s
        t = heat + y.imag * heat / start
        flux = flow / (0.25 * math.pi * d * d)
        gas, liquid = x * RT * t / (TEMPERATURE * p), (1 - x) * LIQUID_VOLUME
        # The momentum volume v and the kinetic energy k, with their derivatives along `gas`.
        slip = math.sqrt((gas + liquid) / LIQUID_VOLUME)
        dslip = 0.5 / (slip * LIQUID_VOLUME)
        a, b, c = gas + slip * liquid, x + (1 - x) / slip, x + (1 - x) / (slip * slip)
        da = 1 + dslip * liquid
        v, dv = a * b, da * b - a * (1 - x) * dslip / (slip * slip)
        k = 0.5 * flux * flux * a * a * c
        dk = flux * flux * a * (da * c - a * (1 - x) * dslip / slip**3)
        capacity = (x * GAS_HEAT + (1 - x) * LIQUID_HEAT) * t
        by_gas, by_pressure = capacity / gas + dk, capacity / p + liquid
        margin = 1 - flux * flux * dv * by_pressure / by_gas
        if margin < LEAST_MARGIN:
            return 0j
        if darcy < 0:
            darcy = churchill(flux * d * (x / GAS_VISCOSITY + (1 - x) / LIQUID_VISCOSITY))
        work = 4 * k * change / d
        friction = 0.5 * darcy * length * (gas + liquid)
        drop = flux * flux * ((friction - 2 * v * change) / d + dv * work / by_gas) / margin
        swelling = (work + by_pressure * drop) / by_gas
        return complex(drop, (swelling / gas - drop / p) * t * start / heat)

    integrate_pair = jit(integrator(adiabatic_slope, 0j))

    @jit
    def adiabatic(flow, gas_fraction, p0, tolerance):
        x = quality(gas_fraction, p0)
        one = integrate_pair((p0, TEMPERATURE, flow, x, 0.0381, -0.0127, 0.031, -1.0), tolerance)
        darcy = churchill(
            flow / (0.25 * math.pi * 0.0254) * (x / GAS_VISCOSITY + (1 - x) / LIQUID_VISCOSITY)
        )
        p1, t1 = p0 - one.real, TEMPERATURE * (1 + one.imag / p0)
        return one.real, integrate_pair((p1, t1, flow, x, 0.0254, 0.0, 2.75, darcy), tolerance).real

    bore = 0.00457
    area = 0.25 * math.pi * bore * bore

    @jit
    def restrictions(p, flow, x, loss, count, tolerance):
        ratio = 1 / (1 + math.sqrt(loss / count))
        squared = (flow / area) ** 2
        for _ in range(count):
            p = duct(p, flow, x, bore, bore * math.sqrt(ratio), 0.0, 0.0, False, tolerance)
            # Without slip the enlargement's balance is a quadratic in the pressure.
            b = p + squared * (volume(p, x, False)[0] / ratio - (1 - x) * LIQUID_VOLUME)
            p = 0.5 * (b + math.sqrt(b * b - 4 * squared * x * RT))
        return p

    @jit
    def dpde(flow, gas_fraction, p0, tolerance):
        x = quality(gas_fraction, p0)
        p1 = restrictions(p0, flow, x, ((1 + 0.001352 / flow) * area / 5.066e-6) ** 2, 5, tolerance)
        p2 = restrictions(p1, flow, x, 200 * (3600 * area / 0.258) ** 2, 1, tolerance)
        return p0 - p1, p2 - restrictions(
            p2, flow, x, ((1 + 0.001606 / flow) * area / 4.726e-6) ** 2, 4, tolerance
        )

    return {"davis_wang": davis_wang, "adiabatic": adiabatic, "dpde": dpde}


# Each integrator takes the slope and its starting value: 0.0, or 0j for a pair of variables.


def by_odeint(slope, start):
    def rate(y, s, *args):
        return slope(float(y[0]), s, *args)

    def pair_rate(y, s, *args):
        both = slope(complex(y[0], y[1]), s, *args)
        return both.real, both.imag

    def integrate(args, tolerance):
        function, y = (pair_rate, (0.0, 0.0)) if isinstance(start, complex) else (rate, 0.0)
        accuracy = {"rtol": tolerance, "atol": 100 * tolerance}
        end = odeint(function, y, (0.0, 1.0), args, **accuracy, tcrit=(1.0,), mxstep=5000)[1]
        return type(start)(*end)

    return integrate


def by_solve_ivp(slope, start):
    number = type(start)

    def rate(s, y, *args):
        return slope(number(y[0]), s, *args)

    return lambda args, tolerance: number(
        solve_ivp(
            rate, (0, 1), [start], args=args, rtol=tolerance, atol=100 * tolerance, first_step=0.3
        ).y[0, -1]
    )


def by_dormand_prince(slope, start):
    def integrate(args, tolerance):
        s, y, h = 0.0, start, 0.3
        k1 = slope(y, s, *args)
        scale = abs(k1) + 1e-30
        while s < 1 and h > 1e-9:
            h = min(h, 1 - s)
            k2 = slope(y + h * k1 / 5, s + h / 5, *args)
            k3 = slope(y + h * (3 / 40 * k1 + 9 / 40 * k2), s + 0.3 * h, *args)
            k4 = slope(y + h * (44 / 45 * k1 - 56 / 15 * k2 + 32 / 9 * k3), s + 0.8 * h, *args)
            k5 = slope(
                y
                + h * (19372 / 6561 * k1 - 25360 / 2187 * k2 + 64448 / 6561 * k3 - 212 / 729 * k4),
                s + 8 / 9 * h,
                *args,
            )
            k6 = slope(
                y
                + h
                * (
                    9017 / 3168 * k1
                    - 355 / 33 * k2
                    + 46732 / 5247 * k3
                    + 49 / 176 * k4
                    - 5103 / 18656 * k5
                ),
                s + h,
                *args,
            )
            end = y + h * (
                35 / 384 * k1 + 500 / 1113 * k3 + 125 / 192 * k4 - 2187 / 6784 * k5 + 11 / 84 * k6
            )
            k7 = slope(end, s + h, *args)
            error = abs(
                h
                * (
                    71 / 57600 * k1
                    - 71 / 16695 * k3
                    + 71 / 1920 * k4
                    - 17253 / 339200 * k5
                    + 22 / 525 * k6
                    - k7 / 40
                )
            ) / (tolerance * max(scale, abs(end)))
            if error < 1:
                s, y, k1 = s + h, end, k7
            h *= min(4.0, max(0.2, 0.85 * (error + 1e-9) ** -0.2))
        return y

    return integrate


def over_points(meter, jit=lambda function: function):
    @jit
    def readings(flows, gas_fractions, pressure, tolerance):
        result = np.empty((len(flows), 2))
        for i in range(len(flows)):
            result[i, 0], result[i, 1] = meter(
                float(flows[i]), float(gas_fractions[i]), pressure, tolerance
            )
        return result

    return readings


ODEINT = build(by_odeint)
PEERS = {
    "odeint": {name: over_points(meter) for name, meter in ODEINT.items()},
    "solve_ivp": {name: over_points(meter) for name, meter in build(by_solve_ivp).items()},
    "Numba": {
        name: over_points(meter, numba.njit)
        for name, meter in build(by_dormand_prince, numba.njit).items()
    },
}
