"""scripts/gpu-figures, on a made-up report and a page of its own."""

import json
import subprocess
from pathlib import Path

import pytest

from support.program import ROOT

PAGE = "before\n<!-- card: begin -->\nold\n<!-- card: end -->\nafter\n"
AIM = {
    "work": "w",
    "system": "s n=1",
    "seconds": 0.004,
    "yardstick": "y",
    "yardstick_seconds": 0.002,
}
REPORT = {
    **{"version": "1", "gpu": "a card", "processor": "a CPU", "errors": [], "is_complete": True},
    "aims": [{**AIM, "figure": "0.5 times the speed", "aim": 0.6, "is_met": False}],
}


def fill(**changes):
    Path("report.json").write_text(json.dumps({**REPORT, **changes}))
    Path("page.md").write_text(PAGE)
    line = [ROOT / "scripts/gpu-figures", "report.json", "page.md"]
    return subprocess.run(line, capture_output=True, text=True, check=False)


def test_it_names_the_card_and_marks_a_missed_aim():
    assert fill().returncode == 0
    page = Path("page.md").read_text()
    assert "on a card, beside a CPU" in page
    assert page.endswith(
        "| w | s n=1 | 4.0 | y: 2.0 | **0.5 times the speed** | 0.6 |\n<!-- card: end -->\nafter\n"
    )


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"gpu": "lsys virtual GPU, sm_75"}, "virtual GPU"),
        ({"errors": ["a fault"]}, "a fault"),
        ({"is_complete": False}, "stopped"),
        ({"gpu": None}, "not a report of gpu-check"),
    ],
)
def test_it_refuses_figures_that_no_card_has_given(change, cause):
    done = fill(**change)
    assert (done.returncode, Path("page.md").read_text()) == (1, PAGE)
    assert cause in done.stderr
