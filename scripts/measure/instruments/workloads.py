"""The comparisons that scripts/bench makes."""
import re
import shlex
import statistics
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from . import corpus, findings, process, shapes
from .command import Failure
from .process import Cost, Run
from .project import Project, read_source

_PEER_SECONDS = 40
_MIB = 1 << 20
# Not -w: the plugin checks nothing when no warning can be shown.
_SYNTAX_ONLY = ["clang", "-fsyntax-only", "-Wno-everything"]

Work = Callable[[], Cost]


@dataclass(frozen=True)
class Row:
    work: str
    against: str
    # A field of Cost.
    quantity: str
    # What the work and its reference cost, in each round.
    rounds: Sequence[tuple[Cost, Cost]]
    at_most: float | None = None
    at_least: float | None = None

    def ratio(self) -> float:
        return statistics.median(float(getattr(work, self.quantity) / getattr(reference, self.quantity))
                                 for work, reference in self.rounds)

    def amount(self, side: int) -> str:
        median = statistics.median(getattr(costs[side], self.quantity) for costs in self.rounds)
        return f"{median / _MIB:.0f} MiB" if self.quantity == "memory" else f"{median:.3f} s"

    def holds(self) -> bool:
        return (self.at_least or 0) <= self.ratio() <= (self.at_most or float("inf"))


def _require(run: Run, command: Sequence[str], *statuses: int) -> Run:
    if run.status not in statuses:
        raise Failure(f"'{shlex.join(command)[:300]}' ended with status {run.status}:\n{run.output[-2000:]}")
    return run


@dataclass
class Bench:
    capstate: Path
    corpus: Path
    scratch: Path
    runs: int
    remarks: list[str] = field(default_factory=list)

    def project(self, name: str) -> Project:
        return corpus.project(self.corpus, name)

    def folder(self) -> Path:
        return Path(tempfile.mkdtemp(dir=self.scratch))

    def rounds(self, work: Work, reference: Work) -> list[tuple[Cost, Cost]]:
        """The two take turns, so that a change in the machine's load falls on both."""
        return [(work(), reference()) for _ in range(self.runs)]

    def check(self, root: Path, *arguments: str, sum_memory: bool = False) -> Run:
        command = [str(self.capstate), "check", *arguments]
        return _require(process.run(command, root, sum_memory), command, 0, 1)

    def stored(self, root: Path, store: Path, *options: str, sum_memory: bool = False) -> Run:
        return self.check(root, "-p", ".", "--db", str(store / "cache.db"), *options, sum_memory=sum_memory)

    def cold(self, project: Project, *options: str, sum_memory: bool = False) -> Cost:
        return self.stored(project.root, self.folder(), *options, sum_memory=sum_memory).cost

    def plugin_flags(self) -> list[str]:
        command = [str(self.capstate), "cflags"]
        return shlex.split(_require(process.run(command, self.scratch), command, 0).output)

    def compile(self, project: Project, compiler: Sequence[str], capped: bool = False) -> Cost:
        """Runs a compiler on each file in turn. Its options come last, to win over the project's."""
        total = Cost()
        for unit in project.units:
            command = [compiler[0], *unit.flags, *compiler[1:], str(unit.file)]
            run = process.run(process.capped(command, _PEER_SECONDS) if capped else command, unit.directory)
            if capped and run.hit_cap():
                self.remarks.append(f"{' '.join(compiler[:2])} hit its cap on {project.relative(unit.file)}")
            else:
                _require(run, command, 0)
            total = total.then(run.cost)
        return total


def _duktape(bench: Bench) -> list[Row]:
    project = bench.project("duktape")
    parse = partial(bench.compile, project, _SYNTAX_ONLY)
    works: dict[str, Work] = {
        "cold check of duktape.c": partial(bench.cold, project, sum_memory=True),
        "plugin on duktape.c": partial(bench.compile, project, [*_SYNTAX_ONLY, *bench.plugin_flags()]),
    }
    rows = []
    for name, work in works.items():
        rounds = bench.rounds(work, parse)
        rows += [Row(name, "-fsyntax-only", "cpu", rounds, 2.5), Row(name, "-fsyntax-only", "memory", rounds, 1.5)]
    return rows


def _libiberty(bench: Bench) -> list[Row]:
    project = bench.project("libiberty")
    rounds = bench.rounds(partial(bench.cold, project), partial(bench.compile, project, _SYNTAX_ONLY))
    return [Row("cold check of libiberty", "-fsyntax-only", "cpu", rounds, 1.5)]


def _plugin(bench: Bench) -> list[Row]:
    optimise = partial(bench.compile, bench.project("libiberty"))
    compiler = ["clang", "-O2", "-c", "-o", str(bench.scratch / "unit.o")]
    rounds = bench.rounds(partial(optimise, [*compiler, *bench.plugin_flags()]), partial(optimise, compiler))
    return [Row("-O2 -c of libiberty with the plugin", "without it", "cpu", rounds, 1.10)]


def _jobs(bench: Bench) -> list[Row]:
    cold = partial(bench.cold, bench.project("libiberty"))
    return [Row("-j2 on libiberty", "-j1", "wall", bench.rounds(partial(cold, "-j2"), partial(cold, "-j1")), 0.6)]


def _warm(bench: Bench) -> list[Row]:
    project = bench.project("readline")
    rounds = []
    for _ in range(bench.runs):
        check = partial(bench.stored, project.root, bench.folder())
        cold = check().cost
        rounds.append((check().cost, cold))
    return [Row(f"no change to readline ({len(project.units)} files)", "its cold run", "wall", rounds, 0.10)]


def _extracted(name: str, bench: Bench) -> list[Row]:
    project, folder = bench.project(name), bench.folder()
    files = [f"{index}.ir" for index in range(len(project.units))]
    for unit, file in zip(project.units, files):
        command = [str(bench.capstate), "extract", str(unit.file), "-o", str(folder / file), "--", *unit.flags]
        _require(process.run(command, unit.directory), command, 0)
    rounds = bench.rounds(lambda: bench.check(folder, "--no-db", *files).cost,
                          partial(bench.cold, project, sum_memory=True))
    size = sum((folder / file).stat().st_size for file in files)
    bench.remarks.append(f"{name}: {project.lines():,} lines give {size / _MIB:.1f} MiB of .ir files")
    return [Row(f"check *.ir of {name}", "its cold check", quantity, rounds) for quantity in ("cpu", "memory")]


def _peers(bench: Bench) -> list[Row]:
    """Each takes minutes, so it runs once, against every round of ours."""
    project = bench.project("libiberty")
    ours = [bench.cold(project) for _ in range(bench.runs)]
    rows = []
    for peer in (["clang", "--analyze"], ["gcc", "-fanalyzer", "-c"]):
        theirs = bench.compile(project, [*peer, "-o", str(bench.scratch / "peer.out")], capped=True)
        rows.append(Row(f"{' '.join(peer[:2])} on libiberty", "our cold check", "cpu",
                        [(theirs, cost) for cost in ours], at_least=10))
    return rows


def _edit_function(file: Path, name: str) -> None:
    text, count = re.subn(rf"^{name} \([^{{;]*\{{", r"\g<0> free (malloc (1));", read_source(file), flags=re.M)
    if count != 1:
        raise Failure(f"{file} does not define {name}")
    file.write_bytes(text.encode("latin-1"))


def _binutils(bench: Bench) -> list[Row]:
    project = bench.project("binutils").copy_into(bench.folder())
    cold, parse, warm, edited = [], [], [], []
    for _ in range(bench.runs):
        check = partial(bench.stored, project.root, bench.folder())
        cold.append(check(sum_memory=True).cost)
        parse.append(bench.compile(project, _SYNTAX_ONLY))
        warm.append(check().cost)
        _edit_function(project.root / "bfd/archive.c", "bfd_openr_next_archived_file")
        edited.append(check().cost)
    return [Row("cold check of binutils", "-fsyntax-only", "cpu", list(zip(cold, parse)), 1.3),
            Row("cold check of binutils", "2 GiB", "memory", [(c, Cost(memory=2048 * _MIB)) for c in cold], 1),
            Row("no change to binutils", "its cold run", "wall", list(zip(warm, cold)), 0.05),
            Row("one function of binutils edited", "its cold run", "wall", list(zip(edited, cold)), 0.10)]


def _shape_at(bench: Bench, shape: shapes.Shape, size: int) -> Work:
    root = bench.folder()
    bug = (shapes.RULE, root / shapes.FILE, shape.write(root, size))

    def work() -> Cost:
        run = bench.stored(root, bench.folder(), sum_memory=True)
        if bug not in [(f.rule, f.place.file, f.place.line) for f in findings.parse(run.output, root)]:
            raise Failure(f"the bug after {size:,} {shape.noun} was not found")
        return run.cost

    return work


def _growth(shape: shapes.Shape, bench: Bench) -> list[Row]:
    rounds = bench.rounds(_shape_at(bench, shape, shape.size), _shape_at(bench, shape, shape.size // 10))
    return [Row(f"{shape.size:,} {shape.noun}", "a tenth of them", quantity, rounds, 15)
            for quantity in ("cpu", "memory")]


WORKLOADS: dict[str, Callable[[Bench], list[Row]]] = {
    "duktape": _duktape,
    "libiberty": _libiberty,
    "plugin": _plugin,
    "jobs": _jobs,
    "warm": _warm,
    "ir": partial(_extracted, "libiberty"),
    "peers": _peers,
    "binutils": _binutils,
    "binutils-ir": partial(_extracted, "binutils"),
    **{name: partial(_growth, shape) for name, shape in shapes.SHAPES.items()},
}
