"""capstate against the run-time monitor, on generated programs."""
import re


def test_no_violation_is_missed_in_silence(project, root, capstate):
    report = project.run(root / "scripts/measure/truth", "--capstate", capstate, "--count", 2000, status=0).stdout
    wrong = int(re.search(r"silent misses: 0/(\d+)", report)[1])
    found = int(re.search(r"with a rule that the monitor saw *\| (\d+)", report)[1])
    alarms, correct = map(int, re.search(r"false alarms: (\d+)/(\d+)", report).groups())
    # Doubting everything, or reporting everything, would also leave no silent miss.
    assert wrong > 150 and found >= 0.9 * wrong, report
    assert correct > 150 and alarms <= 0.002 * correct, report
    assert int(re.search(r"with no edit: 0/(\d+)", report)[1]) > 50, report
