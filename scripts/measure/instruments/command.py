"""What every instrument's command line shares."""
import argparse
import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NoReturn

CHECKOUT = Path(__file__).resolve().parents[3]


class Failure(Exception):
    """The measurement could not be made. The message gives the cause."""


def parser(name: str, description: str | None) -> argparse.ArgumentParser:
    return argparse.ArgumentParser(prog=name, description=description,
                                   formatter_class=argparse.RawDescriptionHelpFormatter)


def absolute(text: str) -> Path:
    return Path(text).resolve()


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"'{text}' is not a positive number")
    return int(text)


def add_capstate(options: argparse.ArgumentParser) -> None:
    options.add_argument("--capstate", type=absolute, default=CHECKOUT / "build/capstate",
                         metavar="PATH", help="the command to measure (default: build/capstate)")


def add_corpus(options: argparse.ArgumentParser) -> None:
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    default = os.environ.get("CAPSTATE_CORPUS") or str(cache / "capstate-corpus")
    options.add_argument("--corpus", type=absolute, default=default, metavar="DIR",
                         help="where the real projects are kept "
                              "(default: $CAPSTATE_CORPUS, or ~/.cache/capstate-corpus)")


def require_known(names: Sequence[str], known: Sequence[str], noun: str) -> None:
    for name in names:
        if name not in known:
            raise Failure(f"no {noun} is called '{name}'; choose from {', '.join(known)}")


def progress(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def share(part: int, whole: int) -> str:
    return f"{part}/{whole} ({100 * part / whole:.1f}%)" if whole else "0/0"


def print_table(rows: Sequence[Sequence[str]]) -> None:
    """Prints a Markdown table, which reads well in a terminal and pastes into the docs."""
    widths = [max(len(cell) for cell in column) for column in zip(*rows)]
    for row in [rows[0], ["-" * width for width in widths], *rows[1:]]:
        print("| " + " | ".join(cell.ljust(width) for cell, width in zip(row, widths)) + " |")


def run(main: Callable[[], int]) -> NoReturn:
    try:
        sys.exit(main())
    except (Failure, OSError) as error:
        progress(f"error: {error}")
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
