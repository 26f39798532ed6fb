"""From a duty to a case."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypedDict

from . import _core
from ._case import Case, Path, Quantity, as_json
from ._result import Result, result_of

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


def _duty(layout: str, terms: Duty) -> _core.Duty:
    if unknown := sorted(terms.keys() - Duty.__annotations__.keys()):
        raise TypeError(f"unexpected keyword argument {unknown[0]!r}")
    if "pressure" not in terms:
        raise TypeError("missing required keyword argument 'pressure'")
    if {"liquid_flow", "gas_flow", "gas_fraction"} <= terms.keys():
        raise _core.InputError("gas_fraction follows from liquid_flow and gas_flow")
    given: Mapping[str, Any] = terms

    def text(name: str, default: str = "") -> str:
        value = given.get(name, default)
        return as_json(value) if isinstance(value, Mapping) else str(value)

    def pair(name: str, *default: str) -> list[str]:
        return [str(end) for end in given.get(name, default)]

    return _core.Duty(
        layout,
        text("gas", "air"),
        text("liquid", "water"),
        text("pressure"),
        text("temperature", "20 degC"),
        pair("mass_flow"),
        pair("gas_fraction", "0.05", "0.7"),
        text("pressure_loss"),
        text("uncertainty", "0.1 %"),
        text("noise"),
        text("line"),
        pair("liquid_flow"),
        pair("gas_flow"),
        pair("accuracy"),
        text("calibration"),
        text("known_ratio"),
    )


def new(layout: str = "dpde", **duty: Unpack[Duty]) -> Case:
    """A starting case for a duty, in the terms of `design`."""
    return Case(json.loads(_core.new_case(_duty(layout, duty))))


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
    settings = [f"{name}={as_json(value)}" for name, value in (values or {}).items()]
    request = _core.DesignRequest(_duty(layout, duty), settings, "", os.fspath(sheet))
    return result_of(_core.design(request, _core.Context("auto", threads, units, force, [])))
