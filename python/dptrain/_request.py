"""Python's keywords as the options of a command, which the library declares."""

import os
from collections.abc import Callable, Mapping
from typing import Any

from . import _core
from ._case import Case
from ._result import Result, result_of


def assignments(values: Mapping[str, Any] | None) -> list[str]:
    return [f"{name}={value}" for name, value in (values or {}).items()]


def as_list(texts: Any) -> Any:
    return [texts] if isinstance(texts, str) else texts


#: For each keyword that takes more forms than its option does, how to give the option's.
CONVERSIONS: dict[str, Callable[[Any], Any]] = {
    **dict.fromkeys(("output", "report", "sheet", "data"), os.fspath),
    **dict.fromkeys(("window", "max_gap"), str),
    **dict.fromkeys(("no_flow", "fit"), as_list),
    "decimal": {"": "", ".": "point", ",": "comma"}.get,
}


def keywords(function: Callable[..., Any], scope: Mapping[str, Any]) -> dict[str, Any]:
    """The keyword-only arguments of a function, from its `locals()`."""
    return {name: scope[name] for name in function.__kwdefaults__ or ()}


def request(command: str, /, *cases: Case, **options: Any) -> _core.Request:
    if options.get("decimal", "") not in ("", ".", ","):
        raise _core.InputError('decimal: must be "." or ","')
    if "columns" in options:
        options["column"] = assignments(options.pop("columns"))
    for name in options.keys() & CONVERSIONS.keys():
        options[name] = CONVERSIONS[name](options[name])
    paths = [path for case in cases for path in case._paths]
    return _core.Request(command, options, [case._file for case in cases], paths)


def call(command: str, /, *cases: Case, **options: Any) -> Result:
    return result_of(_core.call(command, request(command, *cases, **options)))
