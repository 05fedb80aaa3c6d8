"""Driving the real window, on a display of the test's own."""

import os
import signal
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from PIL import ImageGrab

from support.program import command

PANEL = 315


@contextmanager
def virtual_display():
    reader, writer = os.pipe()
    arguments = ["Xvfb", "-displayfd", str(writer), "-screen", "0", "1400x900x24", "-noreset"]
    with subprocess.Popen([*arguments, "-nolisten", "tcp"], pass_fds=[writer]) as server:
        os.close(writer)
        try:
            with os.fdopen(reader) as pipe:
                yield ":" + pipe.readline().strip()
        finally:
            server.terminate()


def xdotool(*arguments):
    result = subprocess.run(["xdotool", *map(str, arguments)], capture_output=True, check=False)
    return result.stdout.decode().strip()


def eventually(condition, seconds=40):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return value


def looks_like(ours, theirs, tolerance=0.03):
    ink = np.abs(theirs - theirs[0, 0]).sum()
    return ours.shape == theirs.shape and np.abs(ours - theirs).sum() <= tolerance * ink


class Window:
    """A viewer whose picture is 600x700, to the right of its panel."""

    def __init__(self, *arguments):
        self.size = (PANEL + 600, 700)
        self.process = subprocess.Popen(command(*arguments, "--size", f"{PANEL + 600}x700"))
        self.id = eventually(lambda: xdotool("search", "--onlyvisible", "--name", "angle="))
        xdotool("windowfocus", "--sync", self.id)
        self.point(300, 350)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()

    def point(self, x, y):
        xdotool("mousemove", "--window", self.id, PANEL + x, y)

    def click(self, x, y):
        """In the panel, slowly enough for it to see each state."""
        for step in (["mousemove", "--window", self.id, x, y], ["mousedown", 1], ["mouseup", 1]):
            xdotool(*step, "sleep", 0.5)

    @contextmanager
    def stalled(self):
        """As on a busy machine: what happens meanwhile reaches the viewer all at once."""
        self.process.send_signal(signal.SIGSTOP)
        try:
            yield
        finally:
            self.process.send_signal(signal.SIGCONT)

    def screen(self):
        image = ImageGrab.grab((0, 0, *self.size), xdisplay=os.environ["DISPLAY"])
        return np.asarray(image.convert("RGB")).astype(int)

    def picture(self):
        return self.screen()[:, PANEL:]

    def shows_error(self):
        return (self.screen()[:, :PANEL] == [255, 140, 128]).all(axis=2).any()

    def await_title(self, *words):
        eventually(lambda: set(words) <= set(xdotool("getwindowname", self.id).split()))

    def await_picture(self, expected):
        eventually(lambda: looks_like(self.picture(), expected))

    def cpu_ticks(self):
        fields = Path(f"/proc/{self.process.pid}/stat").read_text().rpartition(")")[2].split()
        return int(fields[11]) + int(fields[12])

    def is_idle(self):
        before = self.cpu_ticks()
        time.sleep(1)
        return self.cpu_ticks() == before

    def quit(self):
        xdotool("key", "q")
        assert self.process.wait(timeout=60) == 0
