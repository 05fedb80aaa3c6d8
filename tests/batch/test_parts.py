"""Huge exports in parts, and the ranges that they are made of."""

import json
from pathlib import Path

import numpy as np
import pytest

from support.program import files, info, refusal, run, saved, segments, word


def manifest():
    return [json.loads(line) for line in Path("out/manifest.jsonl").read_text().splitlines()]


def batch(*flags):
    return run("batch", *flags, "--format", "npy", "--out-dir", "out").stderr.decode()


@pytest.mark.parametrize("flags", ["dragon -n 11", "stochastic_plant -n 6", "cherry_tree -n 7"])
def test_parts_adjoin_sort_in_order_and_are_in_the_manifest(flags):
    batch(*flags.split(), "--parts", 12)
    names = [name for name in files() if name.endswith(".npy")]
    parts = [np.load(name) for name in names]
    assert np.array_equal(np.concatenate(parts), segments(*flags.split()))
    ends = np.cumsum([0, *map(len, parts)]).tolist()
    assert [line["range"] for line in manifest()] == [[*pair] for pair in zip(ends, ends[1:])]
    assert ["out/" + line["outputs"][0] for line in manifest()] == names
    assert len(parts) == 12 and np.ptp(np.diff(ends)) <= 1


def test_only_the_missing_parts_are_made():
    flags = ["stochastic_plant", "-n", 6, "--seed", "1:2", "--parts", 4, "--skip-existing"]
    batch(*flags)
    lost = Path("out/stochastic_plant_n006_s000002_part3of4.npy")
    before = lost.read_bytes()
    lost.unlink()
    assert "1 done, 7 skipped" in batch(*flags)
    assert lost.read_bytes() == before


def test_a_word_has_no_parts():
    assert "--parts" in refusal(
        "batch", "dragon", "--parts", 2, "--format", "txt", "--out-dir", "o"
    )


def test_a_range_takes_shares_and_exponents():
    whole = segments("dragon", "-n", 12)
    assert np.array_equal(segments("dragon", "-n", 12, "--range", "1e3:62.5%"), whole[1000:2560])
    assert np.array_equal(segments("dragon", "-n", 12, "--range", "99%:100%"), whole[4055:])
    text = word("stochastic_plant", "-n", 4)
    assert word("stochastic_plant", "-n", 4, "--range", "1e1:50%") == text[10 : len(text) // 2]
    for bad in ["1.5:2", "0:101%"]:
        assert "not a position" in refusal("render", "dragon", "--range", bad, "-o", "a.npy")


@pytest.mark.parametrize("rule", ["F -> F[+F]F : 1\nF -> F[-F]F : 1", "F -> F[+(rand(9))F]F"])
def test_without_a_graph_a_range_stops_at_its_end(rule):
    """The whole of either would take over ten minutes."""
    file = saved("axiom: FX\n" + rule)
    first = segments(file, "-n", 23, "--threads", 1, "--range", ":1000")
    assert len(first) == 1000
    assert np.array_equal(segments(file, "-n", 23, "--range", "10:20"), first[10:20])
    count = int(info(file, "-n", 7)["segments"])
    assert len(segments(file, "-n", 7, "--range", f"{count - 5}:{count + 5}")) == 5
