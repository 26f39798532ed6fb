"""Cases, which the C++ library reads and checks."""

import json
import os
from collections.abc import Mapping
from typing import Any

from . import _core

Path = str | os.PathLike[str]
Quantity = float | str


def as_json(value: object) -> str:
    """JSON text, in which NumPy's numbers and arrays count as Python's."""

    def plain(item: Any) -> Any:
        if hasattr(item, "tolist"):
            return item.tolist()
        raise TypeError(f"a {type(item).__name__} cannot be part of a case")

    return json.dumps(value, default=plain, indent=1)


def settings_of(values: Mapping[str, Any]) -> list[str]:
    """Keys of a case, as `--set` takes them."""
    return [f"{name}={as_json(value)}" for name, value in values.items()]


class Case:
    """A checked case. It never changes; `with_values` makes another."""

    def __init__(self, source: Path | Mapping[str, Any]) -> None:
        """From a file, "example:NAME", or a dictionary of the file's form."""
        if isinstance(source, Mapping):
            self._file = _core.parse_case(as_json(dict(source)), "case", [])
            self._paths: list[str] = []
        else:
            self._file = _core.load_case(os.fspath(source), [])
            self._paths = [os.path.abspath(source)]

    def with_values(self, values: Mapping[str, Any] | None = None, /, **more: Any) -> "Case":
        """A copy with these keys set, as by `--set`. None removes a key."""
        settings = settings_of({**(values or {}), **more})
        if not settings:
            return self
        changed = Case.__new__(Case)
        changed._file = _core.parse_case(self._file.text, "case", settings)
        changed._paths = self._paths
        return changed

    def __getitem__(self, parameter: str) -> float:
        """A parameter such as "valve.kv", in SI."""
        return _core.value_of(self._file, parameter)

    def to_dict(self, *, resolved: bool = False) -> dict[str, Any]:
        """The case as written, or in SI with its defaults."""
        return dict(json.loads(self._file.resolved if resolved else self._file.text))

    def save(self, path: Path, *, force: bool = False) -> None:
        _core.write(os.fspath(path), self._file.text.encode(), force)

    def __reduce__(self) -> tuple[type["Case"], tuple[dict[str, Any]]]:
        return Case, (self.to_dict(),)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Case) and self.to_dict(resolved=True) == other.to_dict(
            resolved=True
        )

    def __hash__(self) -> int:
        return hash(len(self.to_dict()["train"]))

    def __repr__(self) -> str:
        return f"Case({self._file.text.rstrip()})"


CaseLike = Case | Path | Mapping[str, Any]


def load(source: CaseLike) -> Case:
    """A case from a file, "example:NAME", or a dictionary."""
    return source if isinstance(source, Case) else Case(source)


def examples() -> list[str]:
    """The names that `load("example:NAME")` takes."""
    return _core.examples()


def schema() -> dict[str, Any]:
    """The JSON Schema of case files."""
    return dict(json.loads(_core.schema()))
