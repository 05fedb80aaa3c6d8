"""The bundled systems, against their sizes in the literature."""

import pytest

from support.program import info, run

# Symbols, segments, and min x, min y, max x, max y.
CLASSICS = {
    "koch_island": (3803, 2048, [-85.0, -21.0, 21.0, 85.0]),
    "koch_island_variation": (2211, 1296, [-50.0, -14.0, 14.0, 50.0]),
    "quadratic_snowflake": (1250, 625, [0.0, 0.0, 81.0, 40.0]),
    "islands_and_lakes": (2595, 1296, [-5.0, -1.4, 1.4, 5.0]),
    "hexagonal_gosper": (5601, 2401, [-5.369358, -3.65, 0.0, 2.05]),
    "quadratic_gosper": (1094, 625, [0.0, -2.5, 2.5, 0.0]),
    "branching_1": (7811, 3125, [-3.512639, 0.0, 4.625897, 24.3]),
    "branching_2": (9373, 3125, [-12.377975, 0.0, 17.033148, 63.0]),
    "branching_3": (11116, 4096, [-11.165537, 0.0, 24.073758, 55.89834]),
    "branching_4": (42131, 12610, [-142.174031, 0.0, 142.174031, 499.747746]),
    "branching_5": (38851, 12610, [-126.225761, 0.0, 126.225761, 510.0]),
    "branching_6": (25159, 6048, [-74.303854, 0.0, 39.35324, 162.312988]),
    "koch_cross": (4999, 2500, [0.0, 0.0, 81.0, 81.0]),
    "pentadendrite": (2850, 1296, [-56.488117, -12.781153, 0.0, 46.023799]),
    "dragon": (12286, 4096, [-21.0, -74.0, 42.0, 21.0]),
    "sierpinski_arrowhead": (1457, 729, [0.0, -54.5596, 64.0, 0.0]),
    "dashed_line": (19, 9, [0.0, 0.0, 15.0, 1.0]),
    "algae": (17711, 0, None),
    "bush": (88940, 32768, [-265.041907, 0.0, 127.183289, 557.744988]),
    "plant_01": (491, 211, [-8.02417, 0.0, 8.02417, 30.396926]),
    "left_plant": (5466, 2187, [-55.425626, 0.0, 0.0, 128.0]),
    "crossout": (16007, 9604, [-161.0, -80.0, 80.0, 161.0]),
    "hexerode": (3582, 1536, [-93.530744, 0.0, 93.530744, 162.0]),
    "flower_plant": (1338, 576, [-37.239092, 0.0, 37.239092, 64.0]),
}


@pytest.mark.parametrize("method", ["auto", "scan"])
@pytest.mark.parametrize("name", CLASSICS)
def test_a_classic_has_its_counts_and_bounds(name, method):
    symbols, segments, box = CLASSICS[name]
    found = info(name, "--method", method)
    assert (found["name"], found["symbols"], found["segments"]) == (name, symbols, segments)
    if box is None:
        assert found["bounds"] is None
    else:
        assert found["bounds"]["min"] + found["bounds"]["max"] == pytest.approx(box, abs=1e-6)


def test_list_names_systems_that_load():
    names = run("list").stdout.decode().split()
    assert set(names) >= {*CLASSICS, "stochastic_path", "stochastic_plant"}
    assert [info(name)["name"] for name in names] == sorted(names)
