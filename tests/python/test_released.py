"""The examples of release 4b6792f's manual, with the one upgrade step that they need: `origin`."""

from pathlib import Path

import pytest

ls = pytest.importorskip("lsys_engine")


def test_they_still_run():
    koch = ls.System(axiom="F", rules={"F": "F+F--F+F"}, angle=60, iterations=4)
    tree = ls.load("honda_tree", iterations=12, constants={"r2": 0.8})
    weed = ls.parse("axiom: F\nangle: 25\nF -> F[+F]F : 0.5\nF -> F[-F]F : 0.5", seed=7)

    assert koch.word(iterations=1) == "F+F--F+F"
    assert koch.replace(iterations=100).info().segments == 4**100
    assert koch.word(10**50, 10**50 + 4, iterations=100) == "--F+"
    assert koch.locate("100%", iterations=100, heading=0).end == (3**100, 0)

    lines = koch.segments(dtype="float32")
    assert lines.shape == (256, 2, 2)

    part = koch.segments(range=(10**50, 10**50 + 8), iterations=100, origin="start")
    assert part.shape == (8, 2, 2)
    assert koch.image(64, iterations=600, at="37%", zoom=1e280).min() < 128

    rows = sum(len(chunk) for chunk in koch.chunks(100_000, iterations=10))
    assert rows == 4**10

    wood = tree.segments(details=True)
    assert (wood.lines[1:, 0] == wood.lines[wood.parent[1:], 1]).all()

    leaves = ls.load("bush_3d").polygons()
    assert leaves[0].shape[1] == 3 and len(leaves.color) == len(leaves)

    assert tree.image(size=(640, 480), background="none").shape == (480, 640, 4)

    koch.save("koch.svg", plot=True, size="A4")
    tree.save("tree.glb")
    for seed in range(3):
        weed.save(f"weeds/{seed}.png", seed=seed, size=256, color=(40, 110, 50))

    assert len(koch.segments(iterations=0.5)) == 4
    tree.animate("tree.gif", iterations=(2, 6), camera=((0, 15), (90, 15)), frames=8, size=200)
    koch.animate(zoom=(1, 50), at="50%", frames=8)

    koch.segments(iterations=10, progress=lambda now: (now.activity, now.done / now.total))

    try:
        ls.System(axiom="F]").word()
    except ValueError as error:
        assert "closes no branch" in str(error)
    assert all(Path(name).exists() for name in ["koch.svg", "tree.glb", "weeds/2.png", "tree.gif"])
