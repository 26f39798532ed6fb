"""Steady gas-liquid flow through a train of pressure-drop elements. Numbers are SI."""

from ._case import Case, examples, load, schema
from ._commands import compare, evaluate_model, models, run, size, validate
from ._core import InputError, NoAnswerError
from ._core import version as __version__
from ._design import design, new
from ._figure import Figure, plot
from ._map import map
from ._properties import property_table
from ._result import ModelWarning, Result
from ._tables import calibrate, evaluate, invert, invert_log, profile, read_table, synthesize

__all__ = [
    "Case",
    "Figure",
    "InputError",
    "ModelWarning",
    "NoAnswerError",
    "Result",
    "__version__",
    "calibrate",
    "compare",
    "design",
    "evaluate",
    "evaluate_model",
    "examples",
    "invert",
    "invert_log",
    "load",
    "map",
    "models",
    "new",
    "plot",
    "profile",
    "property_table",
    "read_table",
    "run",
    "schema",
    "size",
    "synthesize",
    "validate",
]
