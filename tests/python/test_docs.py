"""Runs the commands and the code in the manual, and checks the output that it shows.

Each page runs in an empty folder. A block marked `sh` or `python` is run, and one marked `json`
with a file name on its first line is saved. A `console` block installs or builds, and is not run.

A `text` block directly after an `sh` block shows what that prints, on standard output or standard
error. Each of its lines must be printed, in the same order. White space is free, a number may be
off by one in its last digit, and a line that holds only "…" marks where lines are left out.
"""

import re
import subprocess
import sys
from collections import Counter
from decimal import Decimal
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = {path.stem: path for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]}

# A fenced block, with the `text` block that follows it, if one does.
BLOCK = re.compile(r"```(\w+)\n(.*?)```(?:\s*```text\n(.*?)```)?", re.S)
# The digits of a name, such as dp1 or m3/h, are no number.
NUMBER = re.compile(r"(?<![\w.])(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)")


def is_same_number(shown, printed):
    """The program drops trailing zeros, so the last digit is that of the longer number."""
    numbers = Decimal(shown), Decimal(printed)
    last_digit = Decimal(10) ** min(number.as_tuple().exponent for number in numbers)
    return abs(numbers[0] - numbers[1]) <= last_digit


def is_same_line(shown, printed):
    # Words and numbers alternate in what `split` returns.
    ours, theirs = (NUMBER.split(" ".join(line.split())) for line in (shown, printed))
    return ours[::2] == theirs[::2] and all(map(is_same_number, ours[1::2], theirs[1::2]))


def first_line_not_printed(shown, printed):
    remaining = iter(printed.splitlines())
    for line in shown.splitlines():
        if line.strip() not in ("", "…") and not any(is_same_line(line, x) for x in remaining):
            return line
    return None


def anchors(page):
    """The anchors that GitHub gives to a page's headings. A repeated one is numbered."""
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text()), re.M)
    counts = Counter(re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings)
    return {f"{name}-{i}" if i else name for name, count in counts.items() for i in range(count)}


@pytest.mark.parametrize(
    "name", [name for name, path in PAGES.items() if re.search("```(sh|python)", path.read_text())]
)
def test_the_commands_run(name, tmp_path):
    code = ""
    for language, block, shown in BLOCK.findall(PAGES[name].read_text()):
        if language == "json" and (named := re.match(r"// (\S+\.json)\n", block)):
            (tmp_path / named[1]).write_text(block)
        if language == "sh":
            outcome = subprocess.run(
                ["bash", "-ec", block],
                cwd=tmp_path,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                text=True,
            )
            assert outcome.returncode == 0, outcome.stdout
            missing = first_line_not_printed(shown, outcome.stdout)
            assert missing is None, f"The page shows\n{missing}\nbut this came:\n{outcome.stdout}"
        if language == "python":
            code += block
    outcome = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True
    )
    assert outcome.returncode == 0, outcome.stderr


@pytest.mark.parametrize(
    ("shown", "is_true"),
    [
        ("status ok\n\ndp1 10.62 kPa\n…\nloss 1e-09", True),
        ("dp1 10.63 kPa", True),
        ("dp1 10.621 kPa", True),
        ("loss 9e-10", True),
        ("dp1 10.64 kPa", False),
        ("dp1 10.6 kPa", False),
        ("dp1 -10.62 kPa", False),
        ("dp1 10.62 bar", False),
        ("dp1 10.62", False),
        ("dp2 10.62 kPa", False),
        ("loss 1e-08", False),
        ("dp1 10.62 kPa\nstatus ok", False),
        ("status ok\nstatus ok", False),
    ],
)
def test_only_true_output_passes(shown, is_true):
    printed = "  status  ok\n  dp1     10.62 kPa\n  dp2     12.77 kPa\n  loss    1e-09\n"
    assert (first_line_not_printed(shown, printed) is None) == is_true


@pytest.mark.parametrize("name", PAGES)
def test_the_links_lead_somewhere(name):
    page = PAGES[name]
    broken = []
    for path, anchor in re.findall(r"\]\(([\w./-]*)(?:#([^)]+))?\)", page.read_text()):
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append((path, anchor))
    assert broken == []
