"""scripts/layers passes the project's own source, and fails on a breach of each of its rules."""
import shutil

import pytest


@pytest.fixture
def tree(project, root):
    """An empty checkout with the two scripts."""
    project.write("scripts/setup", "#!/bin/sh\n").chmod(0o755)
    for name in ("scripts/layers", "scripts/lint"):
        shutil.copy(root / name, project / name)
    return project


def breaches(tree, *files):
    result = tree.run("scripts/layers", *files)
    assert (result.returncode, result.stderr) == (1 if result.stdout else 0, "")
    return result.stdout.splitlines()


def test_the_project_keeps_to_its_layers(project, root):
    project.run(root / "scripts/layers", status=0)


def test_a_folder_includes_itself_and_those_below(tree):
    tree.write("analysis/exec/a.c", """
        #include <sys/types.h>
        #include "analysis/exec/a.h"
        #include "analysis/domain/state/state.h"
        // #include "analysis/engine/solve.h"
    """)
    assert breaches(tree) == []


@pytest.mark.parametrize("folder, header, above", [
    ("analysis/exec", '"analysis/engine/b.h"', "analysis/engine"),
    ("analysis/exec", "<analysis/engine/b.h>", "analysis/engine"),
    ("analysis/exec", '"../engine/b.h"', "analysis/engine"),
    ("analysis/domain", '"state/b.h"', "analysis/domain/state"),
    ("analysis/program/data", '"analysis/program/b.h"', "analysis/program"),
    ("analysis/store", '"cli/support/b.h"', "cli/support"),
    ("cli/commands", '"plugin/support/b.h"', "plugin/support"),
])
def test_an_upward_include_fails(tree, folder, header, above):
    tree.write(f"{above}/b.h", "")
    tree.write(f"{folder}/a.h", f"#pragma once\n#include {header}\n")
    assert breaches(tree) == [f"{folder}/a.h:2: {folder} includes {above}, which lies above it"]


@pytest.mark.parametrize("folder", ["analysis", "analysis/exec/extra", "cli/extra", "plugin/extra"])
def test_a_folder_that_is_not_listed_fails(tree, folder):
    tree.write(f"{folder}/a.h", "")
    tree.write("plugin/action/b.cpp", f'#include "{folder}/a.h"\n')
    assert sorted(breaches(tree)) == sorted([
        f"{folder}: the folder is not listed in scripts/layers",
        f"plugin/action/b.cpp:1: plugin/action includes {folder}, which is not listed in scripts/layers",
    ])


def test_a_folder_holds_twenty_modules_at_most(tree):
    for number in range(20):
        tree.write(f"plugin/unit/m{number}.{'c' if number % 2 else 'cpp'}", "")
        tree.write(f"plugin/unit/m{number}.h", "")
    assert breaches(tree) == []
    tree.write("plugin/unit/one_more.h", "")
    expected = ["plugin/unit: 21 modules are more than the 20 that a folder may hold"]
    assert breaches(tree) == breaches(tree, "plugin/unit/m0.h") == expected


@pytest.mark.parametrize("folder", ["analysis/store", "cli/driver", "plugin/action"])
def test_the_inside_of_the_program_is_private(tree, folder):
    inner = [f"analysis/program/{name}" for name in ("data", "link", "solve", "members", "report")]
    text = "".join(f'#include "{other}/b.h"\n' for other in [*inner, "analysis/program", "analysis/program/types"])
    tree.write("analysis/program/a.c", text)
    tree.write(f"{folder}/a.c", text)
    assert breaches(tree) == [f"{folder}/a.c:{line}: {folder} includes {other}, which is private to analysis/program"
                              for line, other in enumerate(inner, 1)]


@pytest.mark.parametrize("code", [
    "sym->ownership.status = OWN_KILLED;",
    "sym->ownership.is_kept |= kept;",
    "sym->ownership.references <<= 1;",
    "sym->ownership\n    .status =\n    OWN_KILLED;",
    "sym->ownership.references++;",
    "--sym_at(state, f(id))->ownership.references;",
    "++state->syms.at[id].ownership.references;",
    "Ownership *own = &sym->ownership; own->is_shared = true;",
    "void f(Ownership *own) { (*own).references--; }",
    "Ownership copy = sym->ownership; copy.status = 0;",
    "sym->ownership = (Ownership){.status = OWN_OWNED};",
    "Ownership own = {OWN_OWNED};",
    "Sym sym = {.ownership.status = OWN_OWNED};",
    "Sym sym = {.ownership = {.status = OWN_OWNED}};",
])
def test_only_the_lattice_writes_an_ownership(tree, code):
    lattice = "analysis/domain/state/ownership.c"
    for name in (lattice, "analysis/exec/a.c"):
        tree.write(name, f"/* Two\n   lines. */\n{code}\n")
    assert breaches(tree) == [f"analysis/exec/a.c:3: only {lattice} may write to a member of an Ownership"]


def test_an_ownership_may_be_read_and_replaced(tree):
    tree.write("analysis/exec/a.c", """
        bool b = a->ownership.status == 1 || a->ownership.references >= 2 || a->ownership.references <= 1;
        counts[i++] = a->ownership.references != 0;
        ++count, use(a->ownership.references);
        out->ownership = ownership_join(a->ownership, b->ownership);
        Ownership none = {0};
        puts("ownership.status = 1"); // ownership.status = 1
    """)
    assert breaches(tree) == []


def test_given_files_are_checked_alone(tree):
    tree.write("analysis/base/good.h", "")
    tree.write("analysis/base/bad.h", '#include "analysis/ir/ir.h"\n')
    tree.write("tests/unit/any.h", '#include "analysis/program/data/units.h"\n')
    assert breaches(tree, "analysis/base/good.h", "tests/unit/any.h") == []
    assert "bad.h:1:" in tree.run(tree / "scripts/layers", "bad.h", cwd="analysis/base", status=1).stdout
    assert "is not a file" in tree.run("scripts/layers", "analysis/base/absent.h", status=2).stderr


@pytest.mark.parametrize("files", [[], ["analysis/base/bad.h"]])
def test_lint_runs_it(tree, files):
    tree.write("analysis/base/bad.h", '#include "analysis/ir/ir.h"\n')
    tree.write(".gitignore", "scripts/\n")
    tree.run("git", "init", status=0)
    result = tree.run("scripts/lint", *files, status=1)
    assert "analysis/base/bad.h:1:" in result.stdout
    assert result.stderr.endswith("scripts/lint: failed: scripts/layers\n")
