"""`lsys serve` on the virtual GPU."""

import pytest

from support.program import picture
from support.server import Tab, serving
from support.virtual_gpu import VIRTUAL
from support.window import looks_like

pytestmark = pytest.mark.skipif(
    not (VIRTUAL / "lsys-serve").exists(), reason="the server was not built"
)


@pytest.mark.parametrize("flags", ["dragon -n 40 --center 0,0 --scale 6", "honda_tree -n 4"])
def test_the_card_draws_for_a_page(flags):
    with serving(*flags.split(), "--backend", "cuda", program=VIRTUAL / "lsys") as address:
        state, drawn = Tab(address).finish()
    assert dict(state["readouts"])["back end"].startswith("cuda")
    assert looks_like(drawn, picture(*flags.split(), "--size", "300x200"))
