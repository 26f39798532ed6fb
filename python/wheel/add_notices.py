"""Copies the copyright notices of the libraries in an unpacked wheel into its metadata."""

import importlib.metadata
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

#: Debian's packages whose headers are compiled into the module.
HEADERS = (
    "libboost-math-dev",
    "libcli11-dev",
    "libeigen3-dev",
    "libhowardhinnant-date-dev",
    "libxsimd-dev",
    "nlohmann-json3-dev",
)


def bundled_packages(wheel: Path) -> Iterator[str]:
    """The package that each library came from, or else the library's name."""
    for library in wheel.glob("*.libs/*"):
        name = re.sub(r"-[0-9a-f]{8}(?=\.)", "", library.name)  # auditwheel adds a hash
        owner = ""
        if shutil.which("dpkg-query"):
            search = ["dpkg-query", "--search", f"*/{name}"]
            owner = subprocess.run(search, capture_output=True, text=True).stdout.partition(":")[0]
        yield owner or name


def add_notices(wheel: Path) -> None:
    (metadata,) = wheel.glob("*.dist-info")
    folder = metadata / "licenses"
    folder.mkdir(exist_ok=True)
    for package in sorted({*bundled_packages(wheel), *HEADERS}):
        notice = Path("/usr/share/doc", package, "copyright")
        if not notice.exists():
            print(f"warning: the wheel lacks the notice of {package}", file=sys.stderr)
            continue
        shutil.copy(notice, folder / f"{package}.txt")
        # Debian's notices point to the common licences, and do not quote them.
        for cited in re.findall(r"/usr/share/common-licenses/[\w.-]*\w", notice.read_text()):
            if Path(cited).exists():
                shutil.copy(cited, folder)
    for file in importlib.metadata.files("pybind11") or ():
        if file.name == "LICENSE":
            (folder / "pybind11.txt").write_text(file.read_text())


if __name__ == "__main__":
    add_notices(Path(sys.argv[1]))
