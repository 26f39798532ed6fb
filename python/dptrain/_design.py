"""From a duty to a case."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypedDict

from . import _core
from ._case import Case, Path, Quantity, as_json, settings_of
from ._request import call, request
from ._result import Result

if TYPE_CHECKING:
    from typing import Required, Unpack


class Duty(TypedDict, total=False):
    """The terms of `dptrain design`, each named after its flag."""

    pressure: Required[Quantity]
    temperature: Quantity
    line: str
    liquid_flow: Sequence[Quantity]
    gas_flow: Sequence[Quantity]
    mass_flow: Sequence[Quantity]
    gas_fraction: Sequence[Quantity]
    gas: str | Mapping[str, Any]
    liquid: str | Mapping[str, Any]
    pressure_loss: Quantity
    uncertainty: Quantity
    noise: Quantity
    accuracy: Sequence[Quantity]
    calibration: str
    known_ratio: str


PAIRS = ("liquid_flow", "gas_flow", "mass_flow", "gas_fraction", "accuracy")


def _options(terms: Duty) -> dict[str, Any]:
    if unknown := sorted(terms.keys() - Duty.__annotations__.keys()):
        raise TypeError(f"unexpected keyword argument {unknown[0]!r}")
    if "pressure" not in terms:
        raise TypeError("missing required keyword argument 'pressure'")
    if {"liquid_flow", "gas_flow", "gas_fraction"} <= terms.keys():
        raise _core.InputError("gas_fraction follows from liquid_flow and gas_flow")

    def option(name: str, value: Any) -> str | list[str]:
        if name in PAIRS:
            return [str(end) for end in value]
        return as_json(value) if isinstance(value, Mapping) else str(value)

    return {name: option(name, value) for name, value in terms.items()}


def new(layout: str = "dpde", **duty: Unpack[Duty]) -> Case:
    """A starting case for a duty, in the terms of `design`."""
    asked = request("new", layout=layout, **_options(duty))
    _core.call("new", asked)
    return Case(json.loads(asked.document))


def design(
    layout: str = "",
    *,
    values: Mapping[str, Any] | None = None,
    sheet: Path = "",
    units: Sequence[str] = (),
    threads: int = 0,
    force: bool = False,
    **duty: Unpack[Duty],
) -> Result:
    """Sizes and ranks every layout. The result's `case` is the best, or the one that is named.

    The duty is `pressure` and the flow, as `liquid_flow` and `gas_flow`, or as one of those or
    `mass_flow` with `gas_fraction`; each is a lowest and a highest value. It may add `line`,
    `temperature`, `gas`, `liquid`, `pressure_loss`, `uncertainty`, `noise`, `accuracy`,
    `calibration` and `known_ratio`. `values` are further keys of the case, as with `--set`.
    """
    options = {"sheet": sheet, "units": units, "threads": threads, "force": force, **_options(duty)}
    return call("design", layout=layout, set=settings_of(values or {}), **options)
