"""Finds the statements of a project that release something, from its text alone.

A releaser is one of the C library's, a call through a member that is named like one, or a
function named like one that passes a parameter on to a releaser and counts nothing down.
"""
import os
import re
import subprocess
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from .command import Failure
from .project import Project, Unit, read_source


@dataclass(frozen=True)
class Releaser:
    argument: int
    descriptor: bool = False


_LIBC = {"free": Releaser(0), "fclose": Releaser(0), "pclose": Releaser(0), "closedir": Releaser(0),
         "close": Releaser(0, descriptor=True)}
_RELEASE_NAME = re.compile(r"free|close|destroy|release|delete|dispose", re.I)
_ACQUIRE_NAME = r"\w*(?i:alloc|dup|open|new|create|concat|asprintf|socket|clone)\w*"
_COUNTS_DOWN = re.compile(r"--[\w\s>.-]*(?:ref|count)|(?:ref|count)\w*\s*(?:--|-=)|unref|fetch_sub|sub_and_fetch")

_MARKER = re.compile(r'# (\d+) "(.*)"')
_LITERAL = re.compile(r""""(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'""")
_HEAD = re.compile(r"(\w+)\s*\(((?:[^()]|\([^()]*\))*)\)\s*$")
_CALL = re.compile(r"(->|\.)?\s*\b(\w+)\s*\)?\s*\(")
_CAST = r"\(\s*\w[\w\s]*\*+\s*\)"
_ACCESS_PATH = re.compile(r"\*?[A-Za-z_]\w*(?:(?:->|\.)\w+|\[\w+\])*")
_ASSIGNMENT = re.compile(r"(?<![=!<>])=(?!=)|\+\+|--")
_CONTINUES = re.compile(r"(?:[=,?(&|]|\breturn|\(void\))\s*$")
_STATEMENT = re.compile(r"(?:^|[;{)]|\belse\b)\s*((?:\(void\)\s*)?(\w+)\s*\(((?:[^();]|\([^();]*\))*)\)\s*;)")


@dataclass(frozen=True)
class Function:
    name: str
    parameters: list[str]
    body: str
    lines: range


@dataclass(frozen=True)
class Site:
    unit: Unit
    line: int
    # The statement's offsets within its line.
    start: int
    end: int
    releaser: str
    operand: str
    descriptor: bool
    function: str
    function_lines: range
    acquired_here: bool

    def is_libc(self) -> bool:
        return self.releaser in _LIBC


def _preprocess(unit: Unit) -> list[str]:
    """What each line of the main file expands to: nothing, if this configuration leaves it out."""
    lines = [""] * (read_source(unit.file).count("\n") + 2)
    run = subprocess.run(["clang", "-E", "-w", *unit.flags, str(unit.file)], cwd=unit.directory,
                         capture_output=True, encoding="latin-1")
    if run.returncode != 0:
        raise Failure(f"cannot preprocess {unit.file}:\n{run.stderr}")
    main_file, number, inside = None, 0, False
    for text in run.stdout.split("\n"):
        if marker := _MARKER.match(text):
            main_file = main_file or marker[2]
            number, inside = int(marker[1]), marker[2] == main_file
            continue
        if inside and text and not text.startswith("#"):
            lines[number] += _LITERAL.sub("0", text)
        number += 1
    return lines


def _split(text: str, start: int) -> list[str]:
    """The arguments that begin at `start`, up to their closing parenthesis."""
    arguments, depth = [], 0
    for index in range(start, len(text)):
        depth += (text[index] == "(") - (text[index] == ")")
        if depth < 0 or (depth == 0 and text[index] == ","):
            arguments.append(text[start:index])
            start = index + 1
        if depth < 0:
            break
    return arguments


def _bare(argument: str) -> str:
    """Without spaces, pointer casts and enclosing parentheses."""
    text = re.sub(r"\s", "", re.sub(_CAST, "", argument))
    while text.startswith("(") and text.endswith(")"):
        text = text[1:-1]
    return text


def _blocks(lines: list[str]) -> Iterator[tuple[str, str, range]]:
    """Each outermost pair of braces: the declaration before it, its text and its lines."""
    text = "\n".join(lines)
    depth = previous = opened = line = 0
    for brace in re.finditer("[{}]", text):
        depth += 1 if brace[0] == "{" else -1
        if brace[0] == "{" and depth == 1:
            opened = brace.start()
        if depth != 0:
            continue
        first = line + text.count("\n", previous, opened)
        line += text.count("\n", previous, brace.end())
        yield text[previous:opened].rpartition(";")[2], text[opened:brace.end()], range(first, line + 1)
        previous = brace.end()


def _functions(lines: list[str]) -> Iterator[Function]:
    for declaration, body, numbers in _blocks(lines):
        if head := _HEAD.search(declaration):
            parameters = [re.findall(r"\w+", "_ " + part)[-1] for part in _split(head[2] + ")", 0)]
            yield Function(head[1], parameters, body, numbers)


def compiled_bodies(unit: Unit) -> list[range]:
    """The lines of each function body that this configuration compiles in the unit's own file."""
    return [numbers for declaration, _, numbers in _blocks(_preprocess(unit)) if declaration.rstrip().endswith(")")]


def _releases(text: str, releasers: dict[str, Releaser]) -> Iterator[tuple[str, Releaser]]:
    """Each operand that the text passes to a releaser."""
    for call in _CALL.finditer(text):
        hook = Releaser(-1) if "free" in call[2] else None
        releaser = hook if call[1] else releasers.get(call[2])
        arguments = _split(text, call.end()) if releaser else []
        if releaser and len(arguments) > max(releaser.argument, 0):
            yield _bare(arguments[releaser.argument]), releaser


def _find_releasers(functions: list[Function]) -> dict[str, Releaser]:
    releasers = dict(_LIBC)
    candidates = [function for function in functions if _RELEASE_NAME.search(function.name)
                  and "realloc" not in function.name and not _COUNTS_DOWN.search(function.body)]
    known = 0
    while known < len(releasers):
        known = len(releasers)
        for function in candidates:
            for operand, inner in _releases(function.body, releasers):
                if operand in function.parameters:
                    releasers.setdefault(function.name,
                                         Releaser(function.parameters.index(operand), inner.descriptor))
    return releasers


def _acquires(text: str, operand: str) -> bool:
    assignment = rf"(?<![\w.>]){re.escape(operand)}\s*=\s*(?:{_CAST}\s*)?{_ACQUIRE_NAME}\s*\("
    return operand.isidentifier() and re.search(assignment, text) is not None


def _sites_in(unit: Unit, source: list[str], expanded: list[str], function: Function,
              releasers: dict[str, Releaser]) -> Iterator[Site]:
    for line in function.lines:
        # A macro that also clears its operand would make a repeated release harmless.
        if _ASSIGNMENT.search(expanded[line]) or not _RELEASE_NAME.search(expanded[line]):
            continue
        if _CONTINUES.search(expanded[line - 1]):
            continue
        released = dict(_releases(expanded[line], releasers))
        for statement in _STATEMENT.finditer(source[line]):
            operands = [argument for argument in map(_bare, _split(statement[3] + ")", 0))
                        if argument in released and _ACCESS_PATH.fullmatch(argument)]
            if operands and _RELEASE_NAME.search(statement[2]):
                before = "\n".join(source[function.lines.start:line])
                yield Site(unit, line, *statement.span(1), statement[2], operands[0],
                           released[operands[0]].descriptor, function.name, function.lines,
                           _acquires(before, operands[0]))
                break


def blank_line_directives(project: Project) -> None:
    """Edits the files, so that every tool gives a place by its physical line."""
    for unit in project.units:
        unit.file.write_bytes(re.sub(rb"(?m)^#\s*(line\s+)?\d.*", b"", unit.file.read_bytes()))


def find(project: Project) -> list[Site]:
    """The project must have no #line directives."""
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        expansions = list(pool.map(_preprocess, project.units))
    functions = [list(_functions(expanded)) for expanded in expansions]
    releasers = _find_releasers([function for defined in functions for function in defined])
    sites: list[Site] = []
    for unit, expanded, defined in zip(project.units, expansions, functions):
        source = ["", *read_source(unit.file).split("\n")]
        for function in defined:
            sites += _sites_in(unit, source, expanded, function, releasers)
    return sites
