"""Runs clang-tidy on each unit of a build, but for those that have passed as they stand.

Usage: tidy.py PROGRAM BUILD CACHE. A unit is known by the text of every file that it reads, its
flags, the configuration and the program's version. The clone's path is no part of that.
"""

import functools
import hashlib
import json
import os
import shlex
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# Clang lacks some of GCC's warnings, and GCC 12's own stable_sort uses a deprecated function.
QUIET = ["-Wno-unknown-warning-option", "-Wno-deprecated-declarations"]

#: A source, and the compiler's command for it, without its input and output.
Unit = tuple[str, list[str]]


def units_of(build: Path) -> list[Unit]:
    units = []
    for entry in json.loads((build / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"])
        units.append((entry["file"], words[: words.index("-o")]))
    # The build does not compile these.
    plain = ["c++", "-std=c++20", f"-I{build}/released", f"-I{ROOT}", "-DDPTRAIN_READER=fuzz_case"]
    others = [*ROOT.glob("tests/package/*.cpp"), ROOT / "tests/fuzz/fuzz.cpp"]
    return units + [(str(path), plain) for path in others]


def digest(text: bytes) -> str:
    return hashlib.sha256(text.replace(bytes(ROOT), b"")).hexdigest()


@functools.cache
def digest_of_file(path: str) -> str:
    return digest(Path(path).read_bytes())


def inputs_of(unit: Unit) -> list[str]:
    source, command = unit
    rule = subprocess.check_output([*command, "-M", source], text=True)
    return shlex.split(rule.replace("\\\n", " "))[1:]


def main(program: str, build: Path, cache: Path) -> int:
    version = subprocess.check_output([program, "--version"], text=True)
    setting = [version, digest_of_file(str(ROOT / ".clang-tidy")), *QUIET]
    cache.mkdir(parents=True, exist_ok=True)

    def check(unit: Unit, inputs: list[str]) -> bool:
        source, command = unit
        known = [*setting, *command, *map(digest_of_file, inputs)]
        record = cache / digest("\n".join(known).encode())
        if record.exists():
            return True
        start = time.monotonic()
        outcome = subprocess.run(
            [program, "--quiet", source, "--", *command[1:], *QUIET], capture_output=True, text=True
        )
        print(f"{time.monotonic() - start:4.0f} s  {os.path.relpath(source)}", flush=True)
        if outcome.returncode == 0:
            record.touch()
        else:
            print(outcome.stdout, outcome.stderr, flush=True)
        return outcome.returncode == 0

    units = units_of(build)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        listed = zip(units, pool.map(inputs_of, units), strict=True)
        longest_first = sorted(listed, key=lambda pair: -len(pair[1]))
        return 0 if all(list(pool.map(lambda pair: check(*pair), longest_first))) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], Path(sys.argv[2]).resolve(), Path(sys.argv[3])))
