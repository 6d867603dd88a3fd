"""Prepare real C projects from Debian's packages, each with a compile_commands.json.

Packages are downloaded with apt-get and unpacked, never installed. A project that is ready is
left as it is; delete its folder to prepare it again.
"""
import shutil
import subprocess
import tempfile
from pathlib import Path

from . import command
from .command import Failure
from .project import Project, write_database
from .recipes import RECIPES, Site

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


def _prepare(name: str, root: Path) -> None:
    recipe = RECIPES[name]
    if root.exists() and not (root / "prepare.log").exists():
        raise Failure(f"{root} exists and is no part of a corpus; choose another --corpus")
    missing = [tool for tool in recipe.tools if not shutil.which(tool)]
    if missing:
        raise Failure(f"preparing {name} needs these commands: {', '.join(missing)}")
    command.progress(f"preparing {name} from {recipe.package} in {root}")
    shutil.rmtree(root, ignore_errors=True)
    root.mkdir(parents=True)
    (root / "prepare.log").touch()
    with tempfile.TemporaryDirectory(prefix="capstate-package-") as package:
        version = _fetch(recipe.package, Path(package))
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


def main() -> int:
    options = command.parser("scripts/measure/corpus", __doc__)
    options.add_argument("projects", nargs="*", metavar="PROJECT",
                         help=f"{', '.join(RECIPES)} (default: all)")
    command.add_corpus(options)
    arguments = options.parse_args()
    command.require_known(arguments.projects, list(RECIPES), "project")
    rows = [["project", "package", "files", "lines"]]
    for name in arguments.projects or RECIPES:
        ready = project(arguments.corpus, name)
        rows.append([name + " (held out)" * RECIPES[name].held_out,
                     (ready.root / _READY).read_text().strip(), str(len(ready.units)),
                     f"{ready.lines():,}"])
    command.print_table(rows)
    return 0


if __name__ == "__main__":
    command.run(main)
