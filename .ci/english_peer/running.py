"""Runs dcgen on a batch."""

import resource
import subprocess
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Batch:
    # The sentences or forms of each line.
    results: list[list[str]]
    errors: str
    user_seconds: float


def batch(dcgen: str, command: str, grammar: Path, lines: list[str], *flags: str) -> Batch:
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    run = subprocess.run(
        [dcgen, command, grammar, "--batch", "-", "--every-line", *flags],
        input="".join(f"{line}\n" for line in lines),
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    seconds = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before
    results = [line.split("\t") if line else [] for line in run.stdout.splitlines()]
    if run.returncode > 1 or len(results) != len(lines):
        raise SystemExit(f"dcgen {command} failed:\n{run.stderr}")
    return Batch(results, run.stderr, seconds)
