"""Times dptrain and its peers on the same work, and prints the tables of docs/performance.md.

dptrain is timed as a whole process, with its file written. A peer is timed on its loop alone, over
a coarser grid of the same ranges, at the loosest tolerance that keeps it within 1e-6 of CVODE.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
import warnings

import h5py
import numpy as np
from peers import ODEINT, PEERS
from scipy.optimize import fsolve

PROGRAM = os.path.abspath(sys.argv[1] if len(sys.argv) > 1 else "build/dptrain")
DATA = os.path.abspath(os.environ.get("DPTRAIN_DATA", "../shared/datasets"))
FLUIDS = {
    "gas": {"molar_mass": 0.0289647, "viscosity": 1.82e-5},
    "liquid": {
        "density": 998.2,
        "viscosity": 1.002e-3,
        "heat_capacity": 4182,
        "surface_tension": 0.0728,
    },
}
SLIPPING = {"model.slip": "chisholm", "nozzle.darcy_friction": None, "pipe.darcy_friction": None}
ADIABATIC = {**SLIPPING, "model.thermal": "adiabatic"}
EXACT_MODEL = ["--set", "model_error=false"]
# The example, its changes, the inlet pressure, and the ranges of mass flow and gas fraction.
MAPS = {
    "A": ("davis_wang", SLIPPING, 3e5, (0.5, 2.5), (0.05, 0.75)),
    "A, adiabatic": ("davis_wang", ADIABATIC, 3e5, (0.5, 2.5), (0.05, 0.75)),
    "B": ("dpde", {}, 4e5, (30 / 3600, 100 / 3600), (0, 0.6)),
    "C": ("davis_wang", SLIPPING, 3e5, (0.5, 6.1), (0.05, 0.75)),
}


def meter_of(name):
    """The peers' name for a map's meter."""
    return "adiabatic" if MAPS[name][1] is ADIABATIC else MAPS[name][0]


def arguments(name, side=2, ranges=None, more=()):
    example, changes, pressure, flows, fractions = MAPS[name]
    envelope = {"mass_flow": flows, "gas_fraction": fractions}
    axes = {
        key: {"from": low, "to": high, "points": side}
        for key, (low, high) in (ranges or envelope).items()
    }
    settings = {
        **changes,
        "fluids": FLUIDS,
        "inlet.pressure": pressure,
        "inlet.temperature": 293.15,
        "map": axes,
        "envelope": envelope,
        **dict(more),
    }
    return [f"example:{example}", "--force"] + [
        f"--set={key}={json.dumps(value)}" for key, value in settings.items()
    ]


def best_time(work, repeats=3):
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def timed(*words, threads=1, repeats=3):
    return best_time(
        lambda: subprocess.run(
            [PROGRAM, *words, f"--threads={threads}"], check=True, capture_output=True
        ),
        repeats,
    )


def mapped(name, side, *flags, **how):
    """The seconds for each point, the two coordinates, and the readings."""
    seconds = timed("map", *arguments(name, side), "-o", "map.h5", *flags, **how)
    with h5py.File("map.h5") as file:
        grid = np.meshgrid(file["mass_flow"][:], file["gas_fraction"][:], indexing="ij")
        readings = np.column_stack([file["dp1"][:].ravel(), file["dp2"][:].ravel()])
    os.remove("map.h5")
    return seconds / side**2, [axis.ravel() for axis in grid], readings


def tolerance_for(peer, name):
    _, grid, exact = mapped(name, 12, "--engine=cvode", repeats=1)
    for tolerance in 10 ** -np.arange(5, 12, 0.5):
        if np.nanmax(abs(peer(*grid, MAPS[name][2], float(tolerance)) / exact - 1)) < 1e-6:
            return float(tolerance)
    raise RuntimeError("the peer does not reach the accuracy")


def peer_time(label, name):
    peer = PEERS[label][meter_of(name)]
    tolerance = tolerance_for(peer, name)
    grid = mapped(name, 500 if label == "Numba" else 24, repeats=1)[1]
    return best_time(lambda: peer(*grid, MAPS[name][2], tolerance)) / len(grid[0])


def row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def header(*cells):
    print()
    row(*cells)
    print("|---" + "|--:" * (len(cells) - 1) + "|")


def maps():
    header(
        "Map",
        "Choked",
        "µs a point",
        "CVODE",
        *PEERS,
        "Two threads",
        "Difference",
        "Other verdicts",
    )
    for name in MAPS:
        own, _, readings = mapped(name, 1500)
        cvode, _, exact = mapped(name, 80, "--engine=cvode", repeats=1)
        quick = mapped(name, 80, repeats=1)[2]
        others = [cvode] + [peer_time(label, name) for label in PEERS]
        cells = [name, f"{np.isnan(readings[:, 0]).mean():.0%}", f"{own * 1e6:.3f}"]
        cells += [
            f"{other / own:.0f}×" if other > 20 * own else f"{other / own:.1f}×" for other in others
        ]
        cells += [
            f"{own / mapped(name, 1500, threads=2)[0]:.2f}×",
            f"{np.nanmax(abs(quick / exact - 1)):.0e}",
            str((np.isnan(quick) != np.isnan(exact)).sum()),
        ]
        row(*cells)


# Variants of Map A: the side of the grid, its axes if they are not A's, and further settings.
MIDDLE = {"inlet.mass_flow": 1.5, "inlet.gas_fraction": 0.4}
VARIANTS = {
    "Adiabatic": (1000, None, ADIABATIC),
    "`recommended`": (500, None, {"model": "recommended"}),
    "Between two pressures": (
        250,
        {"outlet.pressure": (0.2e5, 1.06e5), "gas_fraction": (0.05, 0.75)},
        {"inlet.mass_flow": None, "outlet.pressure": 1e5},
    ),
    "The lengths of both elements": (
        1000,
        {"nozzle.length": (0.02, 0.1), "pipe.length": (1, 4)},
        MIDDLE,
    ),
    "The bore and the length of the pipe": (
        1000,
        {"nozzle.outlet_diameter+pipe.diameter": (0.022, 0.03), "pipe.length": (1, 4)},
        MIDDLE,
    ),
    "`recommended`, in a stratified 100 mm pipe": (
        250,
        None,
        {
            "model": "recommended",
            "nozzle.inlet_diameter": 0.15,
            "nozzle.outlet_diameter+pipe.diameter": 0.1,
            "pipe.length": 20,
        },
    ),
}


def variants():
    """Map A is timed again beside each variant, so that both see the same machine."""

    def results(side, ranges, more, *flags, **how):
        seconds = timed("map", *arguments("A", side, ranges, more), "-o", "map.h5", *flags, **how)
        with h5py.File("map.h5") as file:
            return seconds / side**2, np.stack([file["dp1"][:], file["dp2"][:]]), file["mach"][:]

    header("Map A, but", "Choked", "µs a point", "Over Map A", "Difference from CVODE")
    for name, (side, ranges, more) in VARIANTS.items():
        own, _, mach = results(side, ranges, more)
        plain = mapped("A", 1500)[0]
        quick, exact = (
            results(40, ranges, more, f"--engine={engine}", repeats=1)[1]
            for engine in ("auto", "cvode")
        )
        row(
            name,
            f"{1 - (mach < 1 - 1e-6).mean():.0%}",
            f"{own * 1e6:.2f}",
            f"{own / plain:.1f}×",
            f"{np.nanmax(abs(quick / exact - 1)):.0e}",
        )


def venturi():
    """A 100 mm Venturi in wet gas at 40 bar, under a developing slip and under Simpson's."""
    axes = {"gas_mass_flow": (1, 8), "lockhart_martinelli": (0.005, 0.3)}

    def results(side, gas, model, *flags, **how):
        settings = {
            "fluids.gas": gas,
            "model": model,
            "inlet.pressure": 4e6,
            "train": [
                {"type": "venturi", "name": "venturi", "diameter": 0.1, "throat_diameter": 0.06}
            ],
            "map": {
                key: {"from": low, "to": high, "points": side} for key, (low, high) in axes.items()
            },
        }
        changes = [f"--set={key}={json.dumps(value)}" for key, value in settings.items()]
        seconds = timed(
            "map", "example:pan_venturi", *changes, "-o", "map.h5", "--force", *flags, **how
        )
        with h5py.File("map.h5") as file:
            return seconds / side**2, np.stack([file["dp"][:], file["pressure_loss"][:]])

    header("Venturi", "µs a point", "Over Simpson's slip", "Difference from CVODE")
    for name, gas, thermal in (
        ("Ideal gas", FLUIDS["gas"], "isothermal"),
        ("Nitrogen", "nitrogen", "isothermal"),
        ("Nitrogen, adiabatic", "nitrogen", "adiabatic"),
    ):
        model = {"slip": "developing", "thermal": thermal}
        own = results(700, gas, model)[0]
        plain = results(700, gas, model | {"slip": "simpson"})[0]
        quick, exact = (
            results(40, gas, model, f"--engine={engine}", repeats=1)[1]
            for engine in ("auto", "cvode")
        )
        difference = np.nanmax(abs(quick / exact - 1))
        row(name, f"{own * 1e6:.2f}", f"{own / plain:.1f}×", f"{difference:.0e}")


def fsolve_time(name, readings):
    example, _, pressure, flows, fractions = MAPS[name]
    tolerance = tolerance_for(PEERS["odeint"][example], name)
    start = (np.mean(flows), np.mean(fractions))

    def misfit(u, reading):
        flow, gas = abs(float(u[0])), min(max(float(u[1]), -0.2), 0.99)
        return np.array(ODEINT[example](flow, gas, pressure, tolerance)) / reading - 1

    return best_time(
        lambda: [fsolve(misfit, start, (pair,), xtol=1e-6, epsfcn=1e-10) for pair in readings]
    ) / len(readings)


def log_states(name, rows):
    """Random flows of the envelope, under three kinds of pressure and temperature."""
    _, _, pressure, flows, fractions = MAPS[name]
    random = np.random.default_rng(1)
    states = {
        "mass_flow": random.uniform(*flows, rows),
        "gas_fraction": random.uniform(*fractions, rows),
    }
    phase, noise = 2 * np.pi * np.arange(rows) / rows, random.normal(size=(2, rows))
    drifting = {
        "inlet.pressure": pressure * (1 + 0.1 * np.sin(3 * phase) + 0.005 * noise[0]),
        "inlet.temperature": 293.15 + 10 * np.sin(2 * phase) + 0.2 * noise[1],
    }
    scattered = {
        "inlet.pressure": pressure * random.uniform(0.7, 1.3, rows),
        "inlet.temperature": random.uniform(278.15, 333.15, rows),
    }
    return states, states | drifting, states | scattered


def phase_change():
    """A live oil at 35 barg, against the same case frozen."""
    pipe = {"diameter": 0.0525}
    mixer = pipe | {"type": "static_mixer", "crimps": 3, "pitch": 0.12, "area_ratio": 0.6}
    upright = pipe | {"inclination": "90 deg"}
    trains = {
        "DPDE": [mixer, pipe | {"type": "valve", "kv": 10}, mixer],
        "Riser and Venturi": [
            upright | {"type": "pipe", "length": 1.5},
            upright | {"type": "venturi", "throat_diameter": 0.0225},
        ],
    }
    axes = {"liquid_volume_flow": ("300 bbl/d", "1500 bbl/d"), "gas_fraction": (0.1, 0.7)}

    def seconds(train, model, side=400):
        case = {
            "fluids": {
                "gas": {"specific_gravity": 0.7},
                "liquid": {"api_gravity": 32, "water_cut": 0.4},
            },
            "model": model,
            "inlet": {
                "pressure": "35 barg",
                "temperature": "50 degC",
                "mass_flow": 1,
                "quality": 0,
            },
            "train": train,
            "map": {
                key: {"from": low, "to": high, "points": side} for key, (low, high) in axes.items()
            },
        }
        with open("oil.json", "w") as file:
            json.dump(case, file)
        return timed("map", "oil.json", "-o", "map.h5", "--force") / side**2

    header("Live oil", "µs a point", "Over frozen")
    for name, train in trains.items():
        for label, model in (
            ("", {}),
            (", Simpson's slip", {"slip": "simpson"}),
            (", `recommended`", {"name": "recommended"}),
        ):
            own = seconds(train, model | {"phase_change": "equilibrium"})
            row(name + label, f"{own * 1e6:.2f}", f"{own / seconds(train, model):.1f}×")


def inversions():
    rows = 100_000

    def inversion_time(name, states, threads=1, total=False):
        table = np.column_stack(list(states.values()))
        np.savetxt("states.csv", table, delimiter=",", header=",".join(states), comments="")
        timed("synthesize", *arguments(name), "states.csv", "--exact", "-o", "rows.csv", repeats=1)
        words = [*arguments(name), "rows.csv", *([] if total else EXACT_MODEL)]
        return timed("invert", *words, "-o", "flows.csv", threads=threads) / rows

    header(
        "Inverting 100,000 rows",
        "µs a row",
        "fsolve over odeint",
        "Two threads",
        "Drifting",
        "Scattered",
        "With the model's error",
    )
    for name in "AB":
        fixed, *varying = log_states(name, rows)
        own, both = (inversion_time(name, fixed, threads) for threads in (1, 2))
        readings = np.genfromtxt("rows.csv", delimiter=",", names=True, max_rows=100)
        pairs = np.column_stack([readings["dp1"], readings["dp2"]])
        row(
            name,
            f"{own * 1e6:.1f}",
            f"{fsolve_time(name, pairs) / own:.0f}×",
            f"{own / both:.2f}×",
            *(f"{inversion_time(name, states) / own:.1f}×" for states in varying),
            f"{inversion_time(name, fixed, total=True) / own:.1f}×",
        )


def peak(*words):
    report = subprocess.run(
        ["/usr/bin/time", "-f", "%M %e", PROGRAM, *words],
        check=True,
        capture_output=True,
        text=True,
    )
    kilobytes, seconds = report.stderr.split()[-2:]
    return f"{int(kilobytes) / 1000:.0f}", seconds


def logs():
    """Dated rows, a second apart, with a stop in each hour."""
    header("Log", "Peak memory, MB", "Seconds, all cores")
    timed("synthesize", *arguments("A"), "--rows=3600", "-o", "hour.csv", repeats=1)
    hour = np.nan_to_num(np.genfromtxt("hour.csv", delimiter=",", skip_header=1)[:, -2:])
    hour[:60] = 0
    tails = [f":{s // 60:02}:{s % 60:02},{a:.1f},{b:.1f}\n" for s, (a, b) in enumerate(hour)]
    names = ",".join(np.genfromtxt("hour.csv", delimiter=",", names=True).dtype.names[-2:])
    for label, hours in (("10⁶", 278), ("10⁷", 2778)):
        with open("log.csv", "w") as file:
            file.write(f"time,{names}\n")
            for start in np.datetime64("2026-01-01T00") + np.arange(hours):
                file.write(str(start).join(["", *tails]))
        words = ["invert", *arguments("A"), "log.csv", "--report", "log.html", *EXACT_MODEL]
        row(f"{label} dated rows, each inverted, to totals and a report", *peak(*words))
        zeroed = ["--no-flow", "00:00 to 00:01", "--window", "1 min"]
        row("The same, with daily zeros and windows of a minute", *peak(*words, *zeroed))


def growth():
    header("Size", "Peak memory, MB", "Seconds, all cores")
    for label, side in (("10⁷", 3163), ("10⁸", 10_000)):
        row(f"Map A, {label} points", *peak("map", *arguments("A", side), "-o", "map.h5"))
        os.remove("map.h5")
    for rows in (100_000, 1_000_000):
        timed("synthesize", *arguments("A"), f"--rows={rows}", "-o", "rows.csv", repeats=1)
        row(
            f"Inverting {rows:,} rows",
            *peak("invert", *arguments("A"), "rows.csv", *EXACT_MODEL, "-o", "flows.csv"),
        )
    inlet = {"pressure": 5e5, "mass_flow": 2, "gas_fraction": 0.5}
    for count in (1000, 10_000):
        train = [{"type": "pipe", "diameter": 0.05, "length": 100 / count}] * count
        with open("long.json", "w") as file:
            json.dump({"fluids": FLUIDS, "inlet": inlet, "train": train}, file)
        row(f"Running {count:,} elements", *peak("run", "long.json", "--json"))


def python_module():
    import dptrain

    def compare(name, command, *arguments, **options):
        seconds = best_time(
            lambda: getattr(dptrain, name)("example:dpde", *arguments, threads=1, **options)
        )
        row(name, f"{seconds / command:.2f}")

    header("Python module, one thread", "Time over the command line's")
    flows, fractions = np.linspace(0.01, 0.027, 1000), np.linspace(0, 0.6, 1000)
    axes = {"mass_flow": flows.tolist(), "gas_fraction": fractions.tolist()}
    command = timed(
        "map", "example:dpde", f"--set=map={json.dumps(axes)}", "-o", "map.h5", "--force"
    )
    compare("map", command, axes)
    compare("evaluate", command, mass_flow=flows[:, None], gas_fraction=fractions)
    timed("synthesize", "example:dpde", "--rows=100000", "-o", "rows.csv", "--force", repeats=1)
    command = timed("invert", "example:dpde", "rows.csv", "-o", "flows.csv", "--force")
    compare("invert", command, dptrain.read_table("example:dpde", "rows.csv"))


def scoreboard():
    if os.path.isdir(DATA):
        header("Scoreboard", "Seconds, two threads")
        row("`validate --data`", f"{timed('validate', '--data', DATA, threads=2):.1f}")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for part in (
            maps,
            variants,
            venturi,
            phase_change,
            inversions,
            logs,
            growth,
            python_module,
            scoreboard,
        ):
            if part.__name__ in sys.argv[2:] or not sys.argv[2:]:
                part()
