"""scripts/lint gives each file to the linter of its language, and fails when that one objects."""
import shutil

import pytest


@pytest.mark.parametrize("name, text, linter", [
    ("a.py", '"""capstate.h: the first line only mentions a header."""\nimport os\n', "flake8"),
    ("tool", "#!/usr/bin/env python3\nimport os\n", "flake8"),
    ("tool", "#!/usr/bin/env bash\necho $1\n", "shellcheck"),
    ("a.h", "int  badly_spaced ;\n", "clang-format"),
])
def test_a_flaw_fails_the_right_linter(project, root, name, text, linter):
    project.write("scripts/setup", "#!/bin/sh\n").chmod(0o755)
    shutil.copy(root / "scripts/lint", project / "scripts/lint")
    project.write(name, text)
    (failed,) = project.run("scripts/lint", name, status=1).stderr.split("scripts/lint: failed: ")[1].split()
    assert linter in failed
