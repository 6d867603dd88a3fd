"""The run-time monitor and the program generator, which are the truth that capstate is compared with."""
import sys
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "scripts/measure"))
from instruments import mistakes, monitor, tree  # noqa: E402

FIRST_LINE = 4


def observe(folder, *bodies):
    """What the monitor sees in each program, as (rule, index of the statement)."""
    texts = ["static res *@g;\nint @main(int a, int b, int n) { res *p = 0, *q = 0;\n"
             + "\n".join(body) + "\nreturn 0; }\n" for body in bodies]
    return [sorted((v.rule, v.line - FIRST_LINE) for v in seen) for seen in monitor.Batch(texts, folder).run()]


CASES = [
    (["p = res_new();", "res_open(p);", "res_use(p);", "res_close(p);", "res_free(p);"], []),
    (["res_free(p);", "res_drop(p);"], []),
    (["@g = res_new();"], []),
    (["p = res_new();"], [("leak", 0)]),
    (["p = res_new();", "if (res_create(&q)) return 1;", "res_free(p); res_free(q);"], [("leak", 0)]),
    (["p = res_new();", "res_give(p);"], [("leak", 0)]),
    (["q = p = res_new();", "res_free(q);", "res_touch(p);"], [("use-after-kill", 2)]),
    (["p = res_new();", "res_free(p);", "q = res_new();", "res_free(p);"], [("double-kill", 3)]),
    (["p = res_new();", "res_open(p);", "res_free(p);"], [("wrong-state", 2)]),
    (["p = res_new();", "res_try_open(p);", "res_use(p);", "res_drop(p);"], [("wrong-state", 2)]),
    (["p = res_try_new();", "res_touch(p);", "res_free(p);"], [("undecided", 1)]),
    # Only the first violation of an execution counts.
    (["p = res_new();", "res_use(p);", "res_close(p);"], [("wrong-state", 1)]),
    # One execution out of hundreds goes wrong.
    (["p = res_new();", "if (a && !b && n == 2 && more() && !coin() && more() && more()) res_free(p);",
      "res_free(p);"], [("double-kill", 2)]),
    (["if (n < 0) p = res_new();"], [("leak", 0)]),
    (["while (more()) res_free(res_new());"], []),
]


def test_the_monitor_sees_each_kind_of_violation_and_no_other(tmp_path):
    seen = observe(tmp_path, *(body for body, _ in CASES))
    assert seen == [expected for _, expected in CASES]


def test_endless_inputs_are_not_called_correct(tmp_path):
    assert [rule for rule, _ in observe(tmp_path, ["while (coin()) {}"])[0]] == ["undecided"]


@pytest.fixture(scope="module")
def generated(tmp_path_factory):
    programs = [mistakes.program_of(seed) for seed in range(400)]
    batch = monitor.Batch([tree.render(program) for program in programs], tmp_path_factory.mktemp("batch"))
    return list(zip(programs, batch.run()))


def test_programs_with_no_edit_are_correct(generated):
    untouched = [seen for program, seen in generated if not program.mutated]
    assert len(untouched) > 50 and not any(untouched)


def test_about_half_are_correct_and_every_rule_is_broken(generated):
    assert 0.35 < sum(not seen for _, seen in generated) / len(generated) < 0.65
    rules = {violation.rule for _, seen in generated for violation in seen}
    assert rules >= {"leak", "double-kill", "use-after-kill", "wrong-state"}


def test_a_seed_always_gives_the_same_program(project, root):
    def write(hash_seed):
        return project.run(root / "scripts/measure/truth", "--write", 7, env={"PYTHONHASHSEED": hash_seed}, status=0)

    assert "p_main" in write("1").stdout
    assert write("1").stdout == write("2").stdout


def test_a_checker_that_says_nothing_fails_and_its_miss_shrinks(project, root):
    truth = [root / "scripts/measure/truth", "--capstate", "/bin/true"]
    report = project.run(*truth, "--count", 40, status=1).stdout
    seed = report.partition(" double-kill: ")[2].split()[0]
    whole = project.run(*truth, "--show", seed, status=0).stdout
    small = project.run(*truth, "--shrink", seed, status=0).stdout
    assert "// monitor: double-kill" in small and "SILENT MISS" in small
    assert small.count("\n") < whole.count("\n")
