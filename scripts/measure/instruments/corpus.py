"""Prepare real C projects from Debian's packages, each with a compile_commands.json.

Packages are downloaded with apt-get and unpacked, never installed. A project that is ready is
left as it is; delete its folder to prepare it again.

The projects of a wave come from source packages, and are prepared only when named.
"""
import argparse
import re
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from . import command
from .command import Failure
from .project import Project, write_database
from .recipes import RECIPES, WAVES, Site

# Written last, and holds the package's version.
_READY = "prepared-from"


def _run(arguments: list[str], folder: Path) -> str:
    run = subprocess.run(arguments, cwd=folder, capture_output=True, text=True)
    if run.returncode != 0:
        raise Failure(f"'{' '.join(arguments)}' failed: {run.stderr.strip()}")
    return run.stdout


def _fetch(package: str, folder: Path) -> str:
    """Unpacks the package into the folder, and returns its version."""
    _run(["apt-get", "download", package], folder)
    archive = next(folder.glob(f"{package}_*.deb")).name
    _run(["dpkg-deb", "--extract", archive, "."], folder)
    return _run(["dpkg-deb", "--field", archive, "Version"], folder).strip()


@cache
def _source_apt(state: Path) -> tuple[str, ...]:
    """An apt-get command that knows source packages.

    Few machines have deb-src lines, so apt gets a list of its own in `state`, made from the machine's deb lines.
    """
    (state / "lists/partial").mkdir(parents=True, exist_ok=True)
    lines = _run(["apt-get", "indextargets", "--format", "deb-src $(REPO_URI) $(RELEASE) $(COMPONENT)",
                  "Created-By: Packages", "Origin: Debian", "Codename: bookworm", "Component: main"], state)
    if not lines.strip():
        raise Failure("apt has no package list of Debian 12; run 'apt-get update'")
    (state / "sources.list").write_text("".join(sorted(set(lines.splitlines(keepends=True)))))
    apt = ("apt-get", "-o", f"Dir::Etc::sourcelist={state}/sources.list", "-o", "Dir::Etc::sourceparts=-",
           "-o", f"Dir::State::lists={state}/lists", "-o", f"Dir::Cache={state}")
    _run([*apt, "update"], state)
    return apt


def _fetch_source(package: str, folder: Path, state: Path) -> str:
    """Downloads a source package into the folder, and returns its version."""
    _run([*_source_apt(state), "source", "--download-only", "--only-source", package], folder)
    return str(re.findall(r"^Version: (\S+)", next(folder.glob("*.dsc")).read_text(), re.M)[0])


def _is_installed(package: str) -> bool:
    query = ["dpkg-query", "--show", "--showformat=${db:Status-Status}\n", package]
    return "installed" in subprocess.run(query, capture_output=True, text=True).stdout.split()


def _prepare(name: str, root: Path) -> None:
    recipe = RECIPES[name]
    if root.exists() and not (root / "prepare.log").exists():
        raise Failure(f"{root} exists and is no part of a corpus; choose another --corpus")
    missing = [tool for tool in recipe.tools if not shutil.which(tool)]
    if missing:
        raise Failure(f"preparing {name} needs these commands: {', '.join(missing)}")
    missing = [package for package in recipe.installed_packages if not _is_installed(package)]
    if missing:
        raise Failure(f"preparing {name} needs these packages installed: {' '.join(missing)}")
    command.progress(f"preparing {name} from {recipe.package} in {root}")
    shutil.rmtree(root, ignore_errors=True)
    root.mkdir(parents=True)
    (root / "prepare.log").touch()
    with tempfile.TemporaryDirectory(prefix="capstate-package-") as package:
        version = (_fetch_source(recipe.package, Path(package), root.parent / ".apt") if recipe.wave
                   else _fetch(recipe.package, Path(package)))
        for headers in recipe.header_packages:
            _fetch(headers, Path(package))
        units = recipe.prepare(Site(Path(package), root))
    if not units:
        raise Failure(f"{recipe.package} {version} gave no C file for {name}")
    write_database(root, units)
    (root / _READY).write_text(f"{recipe.package} {version}\n")


def project(corpus: Path, name: str) -> Project:
    """The named project, prepared on first use."""
    command.require_known([name], list(RECIPES), "project")
    root = corpus / name
    if not (root / _READY).exists():
        _prepare(name, root)
    return Project.load(root)


def add_wave(options: argparse.ArgumentParser) -> None:
    options.add_argument("--wave", type=int, choices=WAVES, action="append", default=[], metavar="N",
                         help="take the projects of a wave; may be repeated ("
                              + "; ".join(f"{wave}: {' '.join(names)}" for wave, names in WAVES.items()) + ")")


def chosen(arguments: argparse.Namespace, default: Sequence[str]) -> list[str]:
    """The projects that the command line names, by themselves or by their wave."""
    command.require_known(arguments.projects, list(RECIPES), "project")
    names = [*arguments.projects, *(name for wave in arguments.wave for name in WAVES[wave])]
    return list(dict.fromkeys(names or default))


def main() -> int:
    default = [name for name, recipe in RECIPES.items() if not recipe.optional]
    options = command.parser("scripts/measure/corpus", __doc__)
    options.add_argument("projects", nargs="*", metavar="PROJECT", help=f"default: {' '.join(default)}")
    add_wave(options)
    command.add_corpus(options)
    arguments = options.parse_args()
    rows = [["project", "package", "files", "lines"]]
    for name in chosen(arguments, default):
        ready = project(arguments.corpus, name)
        recipe = RECIPES[name]
        rows.append([name + (f" (wave {recipe.wave})" if recipe.wave else " (held out)" * recipe.held_out),
                     (ready.root / _READY).read_text().strip(), str(len(ready.units)),
                     f"{ready.lines():,}"])
    command.print_table(rows)
    return 0


if __name__ == "__main__":
    command.run(main)
