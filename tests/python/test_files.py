"""What the program writes, as other programs read it; and what is left when writing fails."""

import json
import os
import re
import resource
import shutil
import signal
import subprocess
import time
from xml.etree import ElementTree

import dptrain
import h5py
import jsonschema
import numpy as np
import pytest
import xarray as xr

LARGE = ["--set", 'map={"mass_flow": {"from": 0.01, "to": 0.02, "points": 1000000}}']


@pytest.mark.parametrize("engine", ["h5netcdf", "netcdf4"])
def test_a_map_opens_in_xarray_and_h5py(program, engine):
    program("map", "example:dpde", "-o", "map.h5")
    with xr.open_dataset("map.h5", engine=engine) as data:
        assert data.dp1.dims == ("mass_flow", "gas_fraction")
        assert (data.dp1.units, data.mass_flow.units) == ("Pa", "kg/s")
        assert (data.status != 0).any()
        assert (np.isnan(data.dp2) == (data.status != 0)).all()
    with h5py.File("map.h5") as file:
        assert file["dp1"].dims[1][0].name == "/gas_fraction"
        assert (file.attrs["file_type"], file.attrs["format_version"]) == ("dptrain map", 1)
        assert dptrain.load(json.loads(file.attrs["case"])) == dptrain.load("example:dpde")


def test_a_newer_result_format_is_refused(program):
    program("map", "example:dpde", "-o", "map.h5")
    with h5py.File("map.h5", "r+") as file:
        file.attrs["format_version"] = 2
    assert (
        "format 2 is newer" in program("plot", "map", "map.h5", "-o", "x.svg", check=False).stderr
    )


@pytest.mark.parametrize("name", ["map.h5", "map.csv"])
def test_a_failed_write_keeps_the_old_file(program, tmp_path, name):
    (tmp_path / name).write_text("old")
    outcome = program(
        "map",
        "example:dpde",
        *LARGE,
        "-o",
        name,
        "--force",
        check=False,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000)),
    )
    assert outcome.returncode == 1
    assert "could not be written" in outcome.stderr
    assert os.listdir() == [name]
    assert (tmp_path / name).read_text() == "old"


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_a_killed_run_keeps_the_old_file(tmp_path, number):
    (tmp_path / "map.h5").write_text("old")
    with subprocess.Popen(
        ["dptrain", "map", "example:dpde", *LARGE, "--engine=cvode", "-o", "map.h5", "--force"],
        cwd=tmp_path,
    ) as process:
        while len(os.listdir(tmp_path)) < 2 and process.poll() is None:
            time.sleep(0.01)
        process.send_signal(number)
    assert (tmp_path / "map.h5").read_text() == "old"
    left = [name for name in os.listdir(tmp_path) if name != "map.h5"]
    assert [name.endswith(".partial") for name in left] == (
        [True] if number == signal.SIGKILL else []
    )


@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1", "/dev/stderr"])
@pytest.mark.parametrize("force", [[], ["--force"]])
def test_a_standard_stream_is_written_to_and_not_replaced(program, tmp_path, name, force):
    words = ["synthesize", "example:dpde", "--rows=2"]
    (tmp_path / "log.txt").write_text("old\n")
    with open("log.txt", "a") as log:
        streams = (None, log) if name == "/dev/stderr" else (log, None)
        subprocess.run(
            ["dptrain", *words, "-o", name, *force],
            stdout=streams[0],
            stderr=streams[1],
            check=True,
        )
    assert (tmp_path / "log.txt").read_text() == "old\n" + program(*words).stdout


def test_a_file_that_does_not_reach_the_disk_replaces_nothing(program, tmp_path):
    source = "#include <errno.h>\nint fsync(int file) { errno = EIO; return -1; }"
    subprocess.run(
        ["cc", "-shared", "-fPIC", "-xc", "-", "-o", "bad_disk.so"],
        input=source.encode(),
        check=True,
    )
    bad_disk = {**os.environ, "LD_PRELOAD": str(tmp_path / "bad_disk.so")}
    for name in ("map.h5", "map.csv"):
        (tmp_path / name).write_text("old")
        outcome = program("map", "example:dpde", "-o", name, "--force", env=bad_disk, check=False)
        assert "could not be written" in outcome.stderr
        assert (tmp_path / name).read_text() == "old"


def test_readings_come_from_standard_input(program):
    readings = program("synthesize", "example:dpde", "--rows=5").stdout
    assert len(program("invert", "example:dpde", "-", input=readings).stdout.splitlines()) == 6


def test_the_schema_takes_the_examples_and_refuses_a_slip(root):
    validator = jsonschema.Draft7Validator(dptrain.schema())
    validator.check_schema(validator.schema)
    for source in [
        root / "tests/data/format1.json",
        *(f"example:{name}" for name in dptrain.examples()),
    ]:
        case = dptrain.load(source).to_dict()
        validator.validate(case)
        case["train"][0]["lenght"] = 1
        assert not validator.is_valid(case)


@pytest.mark.parametrize("kind", ["space", "profile", "map", "resolution", "correlations"])
def test_an_svg_is_well_formed_and_shows_a_users_text_as_text(program, kind):
    title = 'a_b^{c} <i>&amp; "q" \'r @GPVAL_PWD `s` \\n ]]> &#xyz'
    program(
        "plot",
        kind,
        "example:dpde",
        "--title",
        title,
        "--set",
        "dp1.name=<x_1>",
        "-o",
        "figure.svg",
    )
    assert title in "".join(ElementTree.parse("figure.svg").getroot().itertext())


def test_without_gnuplot_the_numbers_still_come(program):
    command = [shutil.which("dptrain"), "plot", "space", "example:dpde"]
    outcome = subprocess.run(
        [*command, "-o", "x.png"], env={"PATH": ""}, capture_output=True, text=True
    )
    assert outcome.returncode == 1
    assert "gnuplot-nox" in outcome.stderr
    subprocess.run([*command, "--data", "x.csv"], env={"PATH": ""}, check=True)
    assert os.listdir() == ["x.csv"]


def test_the_cranfield_log_inverts_in_one_command(program, root):
    data = root.parent / "shared/datasets"
    if not data.is_dir():
        pytest.skip("the measured files are absent")
    description = json.loads(
        re.sub(r"//.*", "", (root / "validation/sets/cranfield.json").read_text())
    )
    dptrain.load(description["case"]).save("rig.json")
    columns = description["columns"]
    program(
        "calibrate",
        "rig.json",
        data / "cranfield-steady.csv",
        "-o",
        "fitted.json",
        "--where",
        f"{description['rows']} and run == '3_1'",
        *(f"--column={name}={header}" for name, header in columns.items()),
        "--fit",
        *description["calibrate"]["fit"],
    )
    logged = {
        name: header.replace("_best", "") for name, header in columns.items() if "flow" not in name
    }
    outcome = program(
        "invert",
        "fitted.json",
        data / "cranfield-log.csv",
        "-o",
        "flows.csv",
        "--json",
        "--set",
        "dp_valve.range=66 kPa",
        *(f"--column={name}={header}" for name, header in logged.items()),
    )
    summary = json.loads(outcome.stdout)
    print(summary)
    assert sum(summary["counts"].values()) == 26_126
    assert (
        summary["saturated"]
        == (
            np.genfromtxt(data / "cranfield-log.csv", delimiter=",", names=True)["dp_valve_Pa"]
            >= 66e3
        ).sum()
    )
