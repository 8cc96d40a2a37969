"""The command that the wheel installs."""

import signal
import subprocess
import sys
from pathlib import Path

import pytest
from support import CASES, GEAR, SAMPLES, run

COMMAND = Path(sys.executable).with_name("bezfit")


def assert_same(*arguments, code, stdin=b""):
    ours = run(*arguments, program=COMMAND, stdin=stdin)
    binary = run(*arguments, stdin=stdin)
    assert (ours.returncode, ours.stdout, ours.stderr) == (code, binary.stdout, binary.stderr)


@pytest.mark.parametrize(("command", "sample", "flags"), [case[:3] for case in CASES])
def test_it_writes_what_the_binary_does(command, sample, flags):
    assert_same(command, SAMPLES / sample, *flags.split(), "-o", "-", code=0)


def test_streams_and_exit_codes_are_the_binarys():
    assert_same("simplify", "-", stdin=GEAR, code=0)
    assert_same("--version", code=0)
    assert_same("simplify", SAMPLES / "icons", "-o", "nowhere", "--check", code=1)
    assert_same("simplify", b"missing-\xff.svg", code=2)
    assert_same("simplify", "--no-such-flag", code=2)


def test_an_interrupt_ends_it_in_native_code():
    with subprocess.Popen(
        [COMMAND, "simplify", "-"],
        stdin=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        # This is more than a pipe holds, so the command is reading by the time it is written.
        process.stdin.write(b" " * 2**21)
        process.stdin.flush()
        process.send_signal(signal.SIGINT)
        assert process.wait(timeout=20) == -signal.SIGINT
