import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
os.environ["PATH"] = f"{ROOT / 'build'}{os.pathsep}{os.environ['PATH']}"


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def program(tmp_path, monkeypatch):
    """Runs the command line in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*words, check=True, **options):
        return subprocess.run(
            ["dptrain", *words], check=check, capture_output=True, text=True, **options
        )

    return run
