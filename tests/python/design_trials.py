"""Checks the errors that `design` forecasts against meters that are built, calibrated and read.

Each trial draws a build from the case's tolerances, a true model from the case's closures and their
rivals, and a test loop's errors. It makes the sheet's runs, gives them to `calibrate --auto`, and
inverts noisy readings at the corners and the centre. Draws are stratified over the trials.

    python tests/python/design_trials.py [DUTY [STAGE [TRIALS]]]
"""

import sys
import warnings
from statistics import NormalDist

import dptrain
import numpy as np

DUTIES = {
    "lab": {
        "line": "1/4 in tube",
        "pressure": "4 bar",
        "temperature": "22 degC",
        "liquid_flow": ["30 kg/h", "100 kg/h"],
        "gas_flow": ["0.4 slpm", "2 slpm"],
        "pressure_loss": "1.5 bar",
        "uncertainty": "0.1 % of span",
    },
    "oil": {
        "line": "2 in sch 40",
        "pressure": "35 barg",
        "temperature": "50 degC",
        "gas": {"specific_gravity": 0.7},
        "liquid": {"api_gravity": 32, "water_cut": 0.4},
        "liquid_flow": ["300 bbl/d", "1500 bbl/d"],
        "gas_fraction": ["10 %", "70 %"],
        "pressure_loss": "3 bar",
        "uncertainty": "0.065 % of span",
        "accuracy": ["5 %", "10 %"],
    },
    "wet": {
        "line": "4 in sch 80",
        "pressure": "80 bar",
        "temperature": "40 degC",
        "gas": {"specific_gravity": 0.65},
        "liquid": {"api_gravity": 55},
        "gas_flow": ["10 MMscfd", "35 MMscfd"],
        "liquid_flow": ["50 bbl/d", "500 bbl/d"],
        "pressure_loss": "0.6 bar",
        "uncertainty": "0.065 % of span",
        "accuracy": ["20 %", "5 %"],
    },
}
PLACES = {"low, low": 0, "low, high": 12, "centre": 84, "high, low": 156, "high, high": 168}
FLOWS = {"liquid": "liquid_mass_flow", "gas": "gas_mass_flow"}
TEST_LOOP = {"liquid_mass_flow": 0.0025, "gas_mass_flow": 0.005}
CORRELATION = {"venturi.correlation_factor": 0.03, "venturi.wet_loss_factor": 0.25}


def true_models(case):
    """The slips and the frictions that may be true, as changes to the case."""
    train = case.to_dict()["train"]
    if "correlation" in train[0]:
        return [{}], [{}]
    slips = [{}] + [{"model.slip": name} for name in ("homogeneous", "chisholm", "simpson")]
    if train[0]["name"] == "riser":
        slips += [
            {"model.slip": other, "riser.model.slip": rising}
            for rising, other in [
                ("woldesemayat_ghajar", "homogeneous"),
                ("homogeneous", "simpson"),
            ]
        ]
    frictions = ("homogeneous", "lockhart_martinelli", "friedel")
    return slips, [{}] + [{"model.friction": name} for name in frictions]


def widened(design):
    """An envelope whose ends the errors do not reach, since the forecast ignores them."""
    ratios = [p["gas_fraction"] / (1 - p["gas_fraction"]) for p in design["envelope"]]
    totals = [p["liquid_mass_flow"] + p["gas_mass_flow"] for p in design["envelope"]]
    return {
        "mass_flow": [min(totals) / 3, 3 * max(totals)],
        "gas_fraction": [ratio / (1 + ratio) for ratio in (min(ratios) / 20, 5 * max(ratios))],
    }


def phase_flows(found, points):
    """Those of an inversion. A row without a solution counts by its nearest state, and one with two
    by the nearer, since the other may be outside the real envelope."""
    total, gas = (
        np.fmax(np.array(found[name]), np.array(found[name + "_nearest"]))
        for name in ("mass_flow", "gas_fraction")
    )
    truth = np.resize([point["gas_fraction"] for point in points], len(gas))
    is_other = np.abs(np.array(found["gas_fraction_alt"]) - truth) < np.abs(gas - truth)
    total = np.where(is_other, found["mass_flow_alt"], total)
    gas = np.where(is_other, found["gas_fraction_alt"], gas)
    point = points[0]
    volumes = point["gas_fraction"] / (1 - point["gas_fraction"])
    lightness = point["gas_mass_flow"] / point["liquid_mass_flow"] / volumes
    quality = gas * lightness / (1 - gas + gas * lightness)
    return {"liquid": total * (1 - quality), "gas": total * quality}


def trial_errors(design, stage, trials, readings=50, seed=1):
    """The errors of each phase, by trial and reading, and then by place."""
    rng = np.random.default_rng(seed)
    case = design.case
    stated = case.to_dict()
    tolerances = {name: float(text[:-1]) / 100 for name, text in stated["uncertainty"].items()}
    known = tolerances.pop("lockhart_martinelli", 0)
    if "correlation" in stated["train"][0]:
        tolerances |= CORRELATION
    normal = [NormalDist().inv_cdf((i + 0.5) / trials) for i in range(trials)]
    draws = {
        name: 1 + sd * rng.permutation(normal) / np.std(normal)
        for name, sd in (tolerances | TEST_LOOP).items()
    }
    slips, frictions = true_models(case)
    runs = [run for run in design["calibration_runs"] if stage in ("two_phase", run["stage"])]
    points = [design["envelope"][index] for index in PLACES.values()]
    flows = {name: np.tile([point[name] for point in points], readings) for name in TEST_LOOP}
    sensors = [sensor["name"] for sensor in stated["sensors"]]
    errors = {phase: [] for phase in FLOWS}
    for trial in range(trials):
        truth = case.with_values(
            slips[trial % len(slips)]
            | frictions[trial // len(slips) % len(frictions)]
            | {name: case[name] * draws[name][trial] for name in tolerances}
        )
        meter = case
        if runs:
            states = {name: np.array([run[name] for run in runs]) for name in TEST_LOOP}
            read = dptrain.synthesize(truth, states, seed=1000 * seed + trial)
            logged = {name: states[name] * draws[name][trial] for name in TEST_LOOP}
            meter = dptrain.calibrate(case, logged | {s: read[s] for s in sensors}, auto=True).case
        read = dptrain.synthesize(truth, flows, seed=2000 * seed + trial)
        columns = {name: read[name] for name in sensors}
        if known:
            ratio = flows["liquid_mass_flow"] / flows["gas_mass_flow"]
            ratio *= 1 + known * rng.standard_normal(ratio.size)
            columns["inlet.quality"] = 1 / (1 + ratio)
        found = dptrain.invert(
            meter.with_values(envelope=widened(design), model_error=False), columns
        )
        for phase, estimate in phase_flows(found, points).items():
            error = np.abs(estimate / flows[FLOWS[phase]] - 1)
            errors[phase].append(np.nan_to_num(error, nan=np.inf).reshape(readings, -1))
    return {phase: np.concatenate(parts) for phase, parts in errors.items()}


def compare(design, stage, trials, **options):
    """For each phase and place, the forecast's 95 % error and that of the trials."""
    errors = trial_errors(design, stage, trials, **options)
    return {
        (phase, place): (
            design["envelope"][index]["errors"][stage][phase] or np.inf,
            np.quantile(errors[phase][:, k], 0.95, method="inverted_cdf"),
        )
        for phase in FLOWS
        for k, (place, index) in enumerate(PLACES.items())
    }


def main(duties, stages, trials):
    warnings.simplefilter("ignore", dptrain.ModelWarning)
    for duty in duties:
        name, _, layout = duty.partition(":")
        known = {"known_ratio": "5 %"} if layout == "venturi" else {}
        design = dptrain.design(layout, **DUTIES[name], **known)
        for stage in stages:
            count = trials or {"as_built": 240, "liquid": 96, "two_phase": 24}[stage]
            print(f"{name}, {design['layout']}, {stage}, {count} trials")
            readings = 30 if stage == "two_phase" else 2
            for (phase, place), (told, found) in compare(
                design, stage, count, readings=readings
            ).items():
                print(
                    f"  {phase:7}{place:11}{told:9.2%}{found:9.2%}{found / told:7.2f}", flush=True
                )


if __name__ == "__main__":
    duty, stage, count = (sys.argv[1:] + ["", "", ""])[:3]
    stages = [stage] if stage else ["as_built", "liquid", "two_phase"]
    main([duty] if duty else DUTIES, stages, int(count or 0))
