"""Reports and warnings."""

import json
import os
import sys
import warnings
from collections.abc import Iterable
from typing import Any

from ._case import Case
from ._core import NoAnswerError

NO_ANSWER = 3


class ModelWarning(UserWarning):
    """A model was used outside its range, or a result needs care."""


def warn(messages: Iterable[str]) -> None:
    """Issues each at the line of the first caller outside this package."""
    level = 1
    while os.path.dirname(sys._getframe(level).f_code.co_filename) == os.path.dirname(__file__):
        level += 1
    for message in messages:
        warnings.warn(message, ModelWarning, stacklevel=level + 1)


class Result(dict[str, Any]):
    """What a command prints with `--json`, as a dictionary. It shows as the command's tables."""

    text: str = ""

    @property
    def case(self) -> Case:
        """The fitted or sized case."""
        return Case(self["case"])

    def __str__(self) -> str:
        return self.text

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        printer.text(self.text)


def result_of(report_text: str) -> Result:
    """Raises `NoAnswerError`, with the details as its `result`, if there is no physical answer."""
    report = json.loads(report_text)
    result = Result(report["result"])
    result.text = report["text"]
    warn(result["warnings"])
    if report["exit_code"] == NO_ANSWER or result.get("answered") is False:
        error = NoAnswerError(result["message"])
        vars(error)["result"] = result
        raise error
    return result
