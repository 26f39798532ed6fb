"""Runs the commands and the code in the manual.

Each page runs in an empty folder. A block marked `sh` or `python` is run, and one marked `json`
with a file name on its first line is saved. A `console` block installs or builds, and is not run.
"""

import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = {path.stem: path for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]}


@pytest.mark.parametrize(
    "name", [name for name, path in PAGES.items() if re.search("```(sh|python)", path.read_text())]
)
def test_the_commands_run(name, tmp_path):
    code = ""
    for language, block in re.findall(r"```(\w+)\n(.*?)```", PAGES[name].read_text(), re.S):
        if language == "json" and (named := re.match(r"// (\S+\.json)\n", block)):
            (tmp_path / named[1]).write_text(block)
        if language == "sh":
            outcome = subprocess.run(
                ["bash", "-ec", block], cwd=tmp_path, capture_output=True, text=True
            )
            assert outcome.returncode == 0, outcome.stderr
        if language == "python":
            code += block
    outcome = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True
    )
    assert outcome.returncode == 0, outcome.stderr


@pytest.mark.parametrize("name", PAGES)
def test_the_links_lead_somewhere(name):
    targets = re.findall(r"\]\(([\w./-]+\.\w+)(?:#[\w-]+)?\)", PAGES[name].read_text())
    assert [target for target in targets if not (PAGES[name].parent / target).exists()] == []
