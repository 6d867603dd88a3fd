"""Confirmed and possible findings, as a user asks for them."""
import json

import pytest
from programs import double_kill, twice


@pytest.mark.parametrize("options, config", [([], ""), (["--possible"], ""), ([], "possible: true\n")])
def test_a_confirmed_finding_is_the_same_however_much_is_shown(project, options, config):
    project.write("a.c", twice())
    plain = json.loads(project.check("a.c", "--format", "json", status=1).stdout)
    project.write(".capstate.yml", config)
    assert json.loads(project.check("a.c", "--format", "json", *options, status=1).stdout) == plain
    (finding,) = plain["findings"]
    assert finding["confidence"] == "confirmed" and "assumption" not in finding and plain["possible_hidden"] == 0


def test_the_plugin_takes_the_argument(project):
    project.write("a.c", twice())
    assert project.clang("-c", "a.c", plugin_args=["possible"], status=0).places == [double_kill("a.c")]


def test_the_key_takes_only_true_or_false(project):
    project.write(".capstate.yml", "possible: maybe\n")
    assert ".capstate.yml:1:11: error: 'possible' is true or false" in project.check(status=2).stderr
