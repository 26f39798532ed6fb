"""Python's keywords against the options that the library declares."""

import inspect
import json

import dptrain
import pytest
from dptrain import _core, _design

COMMANDS = {
    "calibrate": "calibrate",
    "compare": "size",
    "design": "design",
    "evaluate": "map",
    "invert": "invert",
    "invert_log": "invert",
    "map": "map",
    "models": "models",
    "new": "new",
    "plot": "plot",
    "read_table": "invert",
    "size": "size",
    "synthesize": "synthesize",
    "validate": "validate",
}


@pytest.mark.parametrize(("function", "command"), COMMANDS.items())
def test_a_signature_shows_the_declared_defaults(function: str, command: str) -> None:
    declared = json.loads(_core.defaults(command))
    shown = {
        name: parameter.default
        for name, parameter in inspect.signature(getattr(dptrain, function)).parameters.items()
        if name in declared and parameter.default not in (None, parameter.empty)
    }
    assert shown
    for name, default in shown.items():
        # An empty text and an empty list both state nothing.
        assert (default or None) == (declared[name] or None), name


def test_a_duty_has_the_terms_of_the_command() -> None:
    others = json.loads(_core.defaults("run")).keys() | {"layout"}
    declared = json.loads(_core.defaults("new"))
    terms = declared.keys() - others
    assert terms == _design.Duty.__annotations__.keys()
    assert {name for name in terms if isinstance(declared[name], list)} == set(_design.PAIRS)


def test_a_keyword_that_cannot_be_taken_is_named() -> None:
    with pytest.raises(TypeError, match="seed"):
        dptrain.synthesize("example:dpde", seed=-1)
    with pytest.raises(dptrain.InputError, match="^engine: must be auto or cvode$"):
        dptrain.evaluate("example:dpde", mass_flow=0.01, engine="fast")
    with pytest.raises(dptrain.InputError, match="^threads: must be at most 1024$"):
        dptrain.validate(threads=1025)
