"""Nothing is lost, half written or clobbered."""

import os
import resource
import signal
import subprocess
import time
from pathlib import Path

import pytest

from support.program import ROOT, command, files, refusal, run


def limit_file_size():
    resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))


def wait_until_writing(process):
    deadline = time.monotonic() + 60
    while time.monotonic() < deadline:
        written = int(Path(f"/proc/{process.pid}/io").read_text().split()[3])
        if written > 1_000_000:
            return
        time.sleep(0.002)
    pytest.fail("lsys wrote nothing")


def test_a_write_that_fails_midway_keeps_the_older_file():
    Path("a.svg").write_text("older")
    arguments = ["render", "dragon", "-n", 18, "-o", "a.svg"]
    assert "File too large" in refusal(*arguments, status=1, preexec_fn=limit_file_size)
    assert files() == ["a.svg"]
    assert Path("a.svg").read_text() == "older"


def test_the_word_does_not_appear_when_its_picture_fails():
    refusal("dragon", "a", "-n", 14, status=1, preexec_fn=limit_file_size)
    assert files() == []


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_killed_run_keeps_the_older_file_and_the_next_leaves_no_trace(ending):
    Path("a.svg").write_text("older")
    with subprocess.Popen(
        command("render", "branching_3", "-n", 9, "-o", "a.svg", "--force"),
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        wait_until_writing(process)
        process.send_signal(ending)
    assert process.returncode == -ending
    assert Path("a.svg").read_text() == "older"
    run("render", "dragon", "-o", "a.svg")
    assert files() == ["a.svg"]


def test_a_full_device_is_a_failure_at_run_time():
    assert "No space left" in refusal("expand", "dragon", "-o", "/dev/full", status=1)
    assert Path("/dev/full").is_char_device()


def test_a_named_pipe_is_written_in_place():
    os.mkfifo("pipe")
    with subprocess.Popen(command("expand", "algae", "-n", 3, "-o", "pipe")):
        assert Path("pipe").read_text() == "ABAAB\n"
    assert Path("pipe").is_fifo()


def test_a_closed_pipe_ends_the_program_quietly():
    pipe = subprocess.PIPE
    with subprocess.Popen(
        command("expand", "dragon", "-n", 35), stdout=pipe, stderr=pipe
    ) as process:
        assert process.stdout.read(4) == b"A+B+"
        process.stdout.close()
        assert process.stderr.read() == b""


def test_the_input_is_never_overwritten():
    text = (ROOT / "data_in" / "dragon.json").read_text()
    Path("s.txt").write_text(text)
    Path("link.svg").symlink_to("s.txt")
    for arguments in ["s.txt s", "render s.txt -o link.svg", "expand s.txt -o new/../s.txt"]:
        assert "is the input file" in refusal(*arguments.split())
    assert Path("s.txt").read_text() == text


def test_replacing_a_file_keeps_its_link_and_its_permissions():
    Path("real.txt").write_text("older")
    Path("real.txt").chmod(0o600)
    Path("link.txt").symlink_to("real.txt")
    run("expand", "algae", "-n", 2, "-o", "link.txt")
    assert Path("link.txt").is_symlink()
    assert Path("real.txt").read_text() == "ABA\n"
    assert Path("real.txt").stat().st_mode & 0o777 == 0o600
