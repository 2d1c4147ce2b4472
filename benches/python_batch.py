"""A batch through the Python package, beside the command. See docs/performance.md."""

import argparse
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

import dcgen


def best(work: Callable[[], object]) -> float:
    def once() -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return min(once() for _ in range(10))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("dcgen", help="the command")
    parser.add_argument("grammar")
    parser.add_argument("forms", type=Path, help="one a line, before any tab")
    parser.add_argument("--start")
    arguments = parser.parse_args()
    lines = arguments.forms.read_text(encoding="utf-8").splitlines()
    forms = [line.split("\t")[0] for line in lines]
    start = ["--start", arguments.start] if arguments.start else []
    command = [arguments.dcgen, "generate", arguments.grammar, "--batch", "-", *start]
    text = "\n".join(forms).encode()

    def through_python() -> list[list[str]]:
        grammar = dcgen.Grammar.from_file(arguments.grammar, start=arguments.start)
        return grammar.generate_many(forms)

    printed = subprocess.run(command, input=text, capture_output=True, check=True).stdout.decode()
    if printed.splitlines() != ["\t".join(sentences) for sentences in through_python()]:
        raise SystemExit("the two give other sentences")
    own = best(lambda: subprocess.run(command, input=text, stdout=subprocess.DEVNULL, check=True))
    python = best(through_python)
    print(f"Python's speed / the command's: {own / python:.2f}", end=" ")
    print(f"({1e3 * python:.0f} ms against {1e3 * own:.0f} ms)")


if __name__ == "__main__":
    main()
