"""Uses the installed wheel in a clean tree. check.sh runs it, in a folder that it may fill."""

import importlib
import json
import shutil
import subprocess
import sys
from pathlib import Path


def output_of(*command: str) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def alone() -> None:
    """With NumPy and nothing else."""
    for program in ("cc", "c++", "gcc", "clang", "cmake", "gnuplot"):
        assert shutil.which(program) is None, program
    libraries = output_of("ldconfig", "--print-cache")
    for library in ("libhdf5", "libsundials", "libnlopt", "libzip", "libfmt"):
        assert library not in libraries, library
    print("ok: the tree has no compiler, and none of the libraries")

    import dptrain
    import numpy as np

    case = dptrain.load("example:dpde")
    dptrain.map(case, output="map.h5")
    assert Path("map.h5").read_bytes().startswith(b"\x89HDF")
    print("ok: a map is written to HDF5")

    readings = dptrain.evaluate(case, mass_flow=0.02, gas_fraction=0.4, engine="cvode")
    found = dptrain.invert(case, dp1=readings["dp1"], dp2=readings["dp2"])
    np.testing.assert_allclose([found["mass_flow"], found["gas_fraction"]], [0.02, 0.4], rtol=1e-4)
    print("ok: CVODE's readings invert to their flow")

    assert json.loads(output_of("dptrain", "run", "example:dpde", "--json")) == dptrain.run(case)
    print("ok: the dptrain command runs")

    advice = "figures need gnuplot; install it"
    plot = ["dptrain", "plot", "space", "example:dpde", "-o", "space.svg"]
    refusal = subprocess.run(plot, capture_output=True, text=True)
    assert refusal.returncode > 0 and advice in refusal.stderr, refusal
    try:
        dptrain.plot("space", case).save("space.svg")
    except RuntimeError as error:
        assert advice in str(error), error
    else:
        raise AssertionError("a figure was drawn without gnuplot")
    print("ok:", refusal.stderr.strip())


def beside(*order: str) -> None:
    """With the extras, of which h5py brings an HDF5 of its own."""
    for name in order:
        importlib.import_module(name)
    import dptrain
    import h5py
    import numpy as np

    with h5py.File("copy.h5", "w") as copy:
        dptrain.map("example:dpde", output="map.h5", force=True)
        with h5py.File("map.h5") as written:
            copy["dp1"] = written["dp1"][...]
        lazy = dptrain.map("example:dpde", chunks=50)
        np.testing.assert_allclose(copy["dp1"][...], lazy.dp1, rtol=1e-6)
        assert np.isfinite(copy["dp1"][...]).any()
    print(f"ok: importing {' then '.join(order)}, h5py reads the map, and a lazy map agrees")


if __name__ == "__main__":
    {"alone": alone, "beside": beside}[sys.argv[1]](*sys.argv[2:])
