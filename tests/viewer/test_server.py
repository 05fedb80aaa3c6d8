"""`lsys serve`, as a client of its own sees it."""

import io
import json
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
import pytest

from support.page import serving
from support.program import LSYS, picture, pixels, refusal, run, saved

pytestmark = pytest.mark.skipif(
    not Path(LSYS).with_name("lsys-serve").exists(), reason="the server was not built"
)


def ask(address, path="", body=None, **headers):
    place = urlsplit(address)
    connection = HTTPConnection(place.netloc, timeout=60)
    connection.request("GET" if body is None else "POST", place.path + path, body, headers)
    response = connection.getresponse()
    return response.status, response.read()


class Tab:
    def __init__(self, address):
        self.address = address
        self.query = "?tab=" + json.loads(ask(address, "open", "")[1])["tab"]
        self.act({"do": "resize", "width": 300, "height": 200})

    def act(self, *actions):
        return ask(self.address, "act" + self.query, json.dumps(actions))[0]

    def set(self, **fields):
        self.act({"do": "fields", "fields": [[name, str(one)] for name, one in fields.items()]})

    def finish(self):
        while True:
            line, _, png = ask(self.address, f"news{self.query}&picture=0")[1].partition(b"\n")
            if not (state := json.loads(line))["isBusy"]:
                return state, pixels(io.BytesIO(png)) if png else None


def test_it_checks_the_token_and_the_host():
    with serving("dragon") as address, serving("dragon") as other:
        place = urlsplit(address)
        assert place.hostname == "127.0.0.1" and len(place.path) > 32
        assert ask(address)[0] == ask(address, Host="localhost:9")[0] == 200
        assert ask(f"http://{place.netloc}/")[0] == 403
        assert ask(f"http://{place.netloc}{urlsplit(other).path}", "open", "")[0] == 403
        for host in ["example.com", "localhost.example.com", "127.0.0.1@example.com"]:
            assert ask(address, Host=host)[0] == 403
        listening = [row.split() for row in Path("/proc/net/tcp").read_text().splitlines()]
        own = [
            row[1] for row in listening if row[3] == "0A" and row[1].endswith(f":{place.port:04X}")
        ]
        assert own == [f"0100007F:{place.port:04X}"]
        assert "--port 0" in refusal("serve", "dragon", "--port", place.port, status=1)


def test_bad_requests_are_refused_and_it_goes_on():
    with serving("dragon") as address:
        tab = Tab(address)
        act = "act" + tab.query
        assert ask(address, act, "", **{"Content-Length": str(1 << 30)})[0] == 413
        assert ask(address, act, "0\r\n\r\n", **{"Transfer-Encoding": "chunked"})[0] == 411
        for body in ["{", "[1]", '[{"do": "move"}]', "[" * 500_000 + "]" * 500_000]:
            assert ask(address, act, body)[0] == 400
        assert ask(address, "act?tab=absent", "[]")[0] == 410
        assert ask(address, "download" + tab.query + "&format=exe", "")[0] == 422
        tab.set(system="stochastic_plant", iterations=60)
        assert "The largest that would do" in tab.finish()[0]["failure"]
        tab.set(system="dragon")
        assert np.array_equal(tab.finish()[1], picture("dragon", "--size", "300x200"))


def test_no_request_reaches_a_file():
    secret = saved("axiom: F+F+F", "secret.lsys")
    served = saved("define: R = 2\naxiom: F(R)\nF(s) -> F(s)+F(s/R)")
    with serving(served) as address:
        Path(served).unlink()
        tab = Tab(address)
        tab.set(system=secret)
        assert "no bundled system" in tab.finish()[0]["message"]
        assert ask(address, "thumbnail?system=" + secret)[0] == 422
        assert ask(address, secret)[0] == ask(address, "../" + secret)[0] == 404
        tab.set(**{"set.R": 3})
        assert tab.finish()[0]["message"] == ""
        assert ask(address, f"download{tab.query}&format=svg", "")[0] == 200
        assert ask(address, f"download{tab.query}")[1].rstrip().endswith(b"</svg>")
    assert [path.name for path in Path().iterdir()] == [secret]


def test_tabs_do_not_disturb_each_other():
    with serving("dragon") as address:
        first, second = Tab(address), Tab(address)
        first.set(system="stochastic_plant", iterations=17)  # It takes many seconds.
        second.set(iterations=7)
        assert np.array_equal(second.finish()[1], picture("dragon", "-n", 7, "--size", "300x200"))
        first.set(system="bush")
        assert np.array_equal(first.finish()[1], picture("bush", "--size", "300x200"))


@pytest.mark.parametrize("name", ["view", "serve"])
def test_the_viewers_offer_no_flag_of_an_export(name):
    help_text = run(name, "--help").stdout.decode()
    assert "--shade" in help_text
    assert [flag for flag in ["--plot", "--instanced", "--precision"] if flag in help_text] == []
