"""What the Python tests share: the samples, the cases and the binary."""

import json
import os
import subprocess
from pathlib import Path

SAMPLES = Path("samples")
GEAR = (SAMPLES / "icons/gear.svg").read_bytes()
PEBBLE = (SAMPLES / "Pebble.otf").read_bytes()
# Each is a command, a sample, some flags and the same as keywords.
CASES = json.loads(Path("cases.json").read_text())


def run(*arguments, program=os.environ["BEZFIT"], stdin=b""):
    return subprocess.run([program, *arguments], input=stdin, capture_output=True)


def written(*arguments):
    """What the binary writes to stdout."""
    process = run(*arguments)
    assert process.returncode == 0, process.stderr
    return process.stdout
