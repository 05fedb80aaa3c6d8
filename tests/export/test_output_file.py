"""Nothing is lost, half written or clobbered."""

import os
import re
import resource
import signal
import subprocess
import time
from pathlib import Path

import pytest

from support.program import ROOT, SANITIZED, command, files, refusal, run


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
        assert "is an input file" in refusal(*arguments.split())
    assert Path("s.txt").read_text() == text


def test_replacing_a_file_keeps_its_link_and_its_permissions():
    Path("real.txt").write_text("older")
    Path("real.txt").chmod(0o600)
    Path("link.txt").symlink_to("real.txt")
    run("expand", "algae", "-n", 2, "-o", "link.txt")
    assert Path("link.txt").is_symlink()
    assert Path("real.txt").read_text() == "ABA\n"
    assert Path("real.txt").stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("closed", [[2], [0, 1, 2]])
def test_a_warning_never_lands_in_the_output_of_a_run_with_closed_streams(closed):
    assert b"draws nothing" in run("render", "algae", "-o", "open.svg").stderr
    run("render", "algae", "-o", "a.svg", preexec_fn=lambda: [os.close(one) for one in closed])
    assert Path("a.svg").read_bytes() == Path("open.svg").read_bytes()


def test_a_closed_standard_output_is_a_failure():
    assert "standard output" in refusal("expand", "algae", status=1, preexec_fn=lambda: os.close(1))


def test_a_link_to_standard_output_reaches_a_pipe():
    Path("first.txt").symlink_to("second.txt")
    Path("second.txt").symlink_to("/dev/stdout")
    assert run("expand", "algae", "-n", 2, "-o", "first.txt").stdout == b"ABA\n"


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a file away")
def test_replacing_a_file_keeps_its_owner():
    Path("a.txt").write_text("older")
    os.chown("a.txt", 1234, 5678)
    run("expand", "algae", "-o", "a.txt")
    assert (os.stat("a.txt").st_uid, os.stat("a.txt").st_gid) == (1234, 5678)


@pytest.mark.skipif(SANITIZED, reason="the sanitizers need the address space")
def test_a_thread_that_cannot_start_is_explained():
    def leave_no_room_for_a_stack():
        resource.setrlimit(resource.RLIMIT_STACK, (8 << 30, resource.RLIM_INFINITY))
        resource.setrlimit(resource.RLIMIT_AS, (6 << 30, 6 << 30))

    if len(os.sched_getaffinity(0)) == 1:
        pytest.skip("one core starts no thread")
    arguments = ["render", "dragon", "-n", 24, "-o", "/dev/null", "--format", "npy", "--threads"]
    said = refusal(*arguments, 2, status=1, preexec_fn=leave_no_room_for_a_stack)
    assert "cannot start a thread" in said
    run(*arguments, 1, preexec_fn=leave_no_room_for_a_stack)


def test_a_file_that_a_model_includes_is_an_input_too():
    model = '#include "model.txt"\nLsystem: 1\nderivation length: 1\nAxiom: X\nendlsystem\n'
    Path("model.l").write_text(model)
    Path("model.txt").write_text("#define X F+F\n")
    assert "'model.txt' is an input file" in refusal("model.l", "model")
    assert (
        "model.txt"
        in run("batch", "model.l", "--format", "txt", "--out-dir", ".", status=2).stderr.decode()
    )
    assert Path("model.txt").read_text() == "#define X F+F\n"


@pytest.mark.skipif(SANITIZED, reason="the leak checker cannot run under strace")
def test_new_bytes_reach_the_disk_before_they_replace_older_ones():
    def calls():
        trace = ["strace", "-f", "-o", "calls", "-e", "trace=/^(fsync|rename.*)$"]
        subprocess.run([*trace, *command("render", "dragon", "-o", "a.svg")], check=True)
        return re.findall(r"(fsync|rename)\w*\(", Path("calls").read_text())

    assert "fsync" not in calls()
    assert calls() == ["fsync", "rename"]
