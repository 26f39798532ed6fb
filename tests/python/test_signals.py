"""How the program takes signals."""

import json
import os
import signal
import subprocess
import time
from pathlib import Path

import dptrain
import pytest

STOPPING = [signal.SIGINT, signal.SIGTERM, signal.SIGHUP]


def start(
    words: list[str], folder: Path, ignored: signal.Signals | None = None
) -> subprocess.Popen[bytes]:
    def set_signals() -> None:
        for number in STOPPING:
            signal.signal(number, signal.SIG_IGN if number == ignored else signal.SIG_DFL)

    pipe = subprocess.PIPE
    return subprocess.Popen(
        ["dptrain", *words], cwd=folder, stdin=pipe, stderr=pipe, preexec_fn=set_signals
    )


@pytest.mark.parametrize("number", STOPPING)
def test_an_ignored_signal_stays_ignored(tmp_path: Path, number: signal.Signals) -> None:
    with start(["invert", "example:dpde", "-", "-o", "flows.csv"], tmp_path, number) as process:
        while not os.listdir(tmp_path) and process.poll() is None:
            time.sleep(0.01)
        process.send_signal(number)
        process.communicate(b"dp1,dp2\n10620,12770\n")
    assert process.returncode == 0
    assert len((tmp_path / "flows.csv").read_text().splitlines()) == 2


@pytest.mark.parametrize("number", STOPPING)
def test_a_signal_is_not_the_end_of_the_input(tmp_path: Path, number: signal.Signals) -> None:
    with start(["invert", "example:dpde", "-", "-o", "flows.csv"], tmp_path) as process:
        assert process.stdin
        process.stdin.write(b"dp1,dp2\n10620,12770\n")
        process.stdin.flush()
        while not os.listdir(tmp_path) and process.poll() is None:
            time.sleep(0.01)
        process.send_signal(number)
        assert process.wait(10) != 0
    assert os.listdir(tmp_path) == []


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_long_run_stops_and_fails(tmp_path: Path, number: signal.Signals) -> None:
    case = dptrain.load("example:dpde").to_dict()
    case["train"] = [{"type": "pipe", "diameter": "10 mm", "length": "1 m"}] * 10_000
    case["model"] = "recommended"
    case["inlet"] = {"pressure": "50 bar", "gas_fraction": 0.3}
    case["outlet"] = {"pressure": "1 bar"}
    del case["sensors"], case["envelope"]
    os.mkfifo(tmp_path / "case.json")
    with start(["run", "case.json", "-o", "profile.csv"], tmp_path) as process:
        # This waits for the reader, which by then has set up its signals.
        (tmp_path / "case.json").write_text(json.dumps(case))
        time.sleep(0.5)
        process.send_signal(number)
        try:
            _, errors = process.communicate(timeout=5)
        finally:
            process.kill()
    assert process.returncode > 0
    assert b"interrupted" in errors
    assert os.listdir(tmp_path) == ["case.json"]


def test_work_that_never_looks_up_leaves_no_partial_file(tmp_path: Path) -> None:
    (tmp_path / "log.csv").write_text("dp1,dp2\n" + "10620,12770\n" * 1000)
    words = ["invert", "example:dpde", "log.csv", "--monte-carlo=100000", "-o", "flows.csv"]
    with start(words, tmp_path) as process:
        while len(os.listdir(tmp_path)) < 2 and process.poll() is None:
            time.sleep(0.01)
        time.sleep(0.5)
        process.terminate()
        try:
            assert process.wait(5) > 0
        finally:
            process.kill()
    assert os.listdir(tmp_path) == ["log.csv"]
