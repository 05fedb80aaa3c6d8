"""`lsys serve`, and a client of it."""

import io
import json
import subprocess
from contextlib import contextmanager
from http.client import HTTPConnection
from urllib.parse import urlsplit

from support.program import LSYS, pixels


@contextmanager
def serving(*arguments, program=LSYS):
    """Yields the address of a server of its own."""
    words = [program, "serve", *map(str, arguments), "--port", "0", "--quiet"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server.stdout.readline().strip()
            assert server.poll() is None
        finally:
            server.terminate()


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

    def news(self, held=0):
        line, _, png = ask(self.address, f"news{self.query}&picture={held}")[1].partition(b"\n")
        return json.loads(line), pixels(io.BytesIO(png)) if png else None

    def finish(self):
        while (news := self.news())[0]["isBusy"]:
            pass
        return news
