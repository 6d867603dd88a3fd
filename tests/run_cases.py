#!/usr/bin/env python3
"""Check the programs in tests/cases and compare what is found with what their comments expect.

A case is one .c file, or a folder of files that form one program. `// expect: RULE` asks for exactly one
finding of that rule on its line, and no other finding is allowed. `// possible: RULE` asks for a finding
that is only possible; such a case is checked with `--possible`. `// options: ...` gives options of
`capstate check`.
"""
import argparse
import re
import shlex
import subprocess
import sys
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

COMPILER_FLAGS = ["-std=gnu11"]
SECONDS_PER_CASE = 120
DIAGNOSTIC = re.compile(r"(?P<path>.+?):(?P<line>\d+):\d+: (warning|error): .*\[capstate-(?P<rule>[a-z-]+)\]")


@dataclass
class Case:
    name: str
    folder: Path
    sources: list[str]
    options: list[str]
    expected: Counter[str]


def load_case(path: Path) -> Case:
    files = sorted(path.glob("*.[ch]")) if path.is_dir() else [path]
    case = Case(path.name, files[0].parent, [f.name for f in files if f.suffix == ".c"], [], Counter())
    for file in files:
        for number, line in enumerate(file.read_text(errors="replace").split("\n"), start=1):
            if line.startswith("// options: "):
                case.options += line.split()[2:]
            for rule in re.findall(r"// expect: ([a-z-]+)", line):
                case.expected[f"{file.name}:{number} {rule}"] = 1
            for rule in re.findall(r"// possible: ([a-z-]+)", line):
                case.expected[f"{file.name}:{number} {rule} (possible)"] = 1
    if any(finding.endswith("(possible)") for finding in case.expected):
        case.options.append("--possible")
    return case


def findings_in(output: str) -> Counter[str]:
    findings: list[str] = []
    for line in output.split("\n"):
        if match := DIAGNOSTIC.fullmatch(line):
            findings.append(f"{Path(match['path']).name}:{match['line']} {match['rule']}")
        elif ": note: this assumes that " in line:
            findings[-1] += " (possible)"
    return Counter(findings)


def run(command: list[str], folder: Path) -> "subprocess.CompletedProcess[str]":
    return subprocess.run(command, cwd=folder, capture_output=True, errors="replace", timeout=SECONDS_PER_CASE)


def compare(case: Case, found: Counter[str], result: "subprocess.CompletedProcess[str]", status: int) -> list[str]:
    faults = [f"missed {finding}" for finding in case.expected - found]
    faults += [f"{'repeated' if f in case.expected else 'false'} {f}" for f in found - case.expected]
    # A sanitizer's exit status can be the one that findings give.
    if result.returncode != status or "Sanitizer" in result.stderr:
        faults.append(f"exit status {result.returncode}, expected {status}:\n{result.stderr[-3000:]}")
    return faults


def through_command(case: Case, capstate: str, clang: str | None) -> list[str]:
    choice = ["--cc", clang] if clang else []
    command = [capstate, "check", "--no-db", *choice, *case.options, *case.sources, "--", *COMPILER_FLAGS, "-w"]
    result = run(command, case.folder)
    found = findings_in(result.stdout)
    return compare(case, found, result, status=1 if found else 0)


def plugin_arguments(options: list[str]) -> list[str]:
    """Turns `--strict --model F` into the plugin's `strict` and `model=F`."""
    words = " ".join(options).replace("--model ", "--model=").split()
    return [flag for word in words for flag in ("-Xclang", "-plugin-arg-capstate", "-Xclang", word.lstrip("-"))]


def through_plugin(case: Case, compiler: list[str]) -> list[str]:
    command = [*compiler, "-fsyntax-only", *COMPILER_FLAGS, *plugin_arguments(case.options), *case.sources]
    result = run(command, case.folder)
    return compare(case, findings_in(result.stderr), result, status=0)


def compiler_with_plugin(capstate: str, clang: str) -> list[str]:
    flags = subprocess.run([capstate, "cflags", "--cc", clang], stdout=subprocess.PIPE, text=True, check=True)
    return [clang, *shlex.split(flags.stdout)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("capstate", type=Path, help="the built command")
    parser.add_argument("paths", type=Path, nargs="+", help="folders of cases, or single .c cases")
    parser.add_argument("--plugin", action="store_true", help="compile the one-file cases with clang -fplugin")
    parser.add_argument("--cc", help="the clang to use")
    args = parser.parse_args()
    capstate = str(args.capstate.resolve())
    compiler = compiler_with_plugin(capstate, args.cc or "clang") if args.plugin else None

    entries = [entry for path in args.paths for entry in (sorted(path.iterdir()) if path.is_dir() else [path])]
    cases = [load_case(e) for e in entries if e.suffix == ".c" or (e.is_dir() and not args.plugin)]
    failed = 0
    for case in cases:
        try:
            faults = through_plugin(case, compiler) if compiler else through_command(case, capstate, args.cc)
        except subprocess.TimeoutExpired as error:
            faults = [str(error)]
        failed += bool(faults)
        for fault in faults:
            print(f"{case.name}: {fault}", flush=True)
    print(f"{len(cases) - failed} passed, {failed} failed")
    return 0 if cases and not failed else 1


if __name__ == "__main__":
    sys.exit(main())
