"""capstate summary, infer and graph."""
from programs import APP_BUG, write_program, write_program_database

DOOR = """
    #include <capstate.h>
    typedef struct STATES(Shut, Ajar) door door;
    void door_open(door *d) CAP(d, Shut -> Ajar);
    void enter(door *d) { door_open(d); }
"""


def test_summary_says_where_a_contract_came_from(project):
    write_program(project)
    write_program_database(project)
    project.write("door.c", DOOR)
    project.write("pool.caps", "give(p) KILL(p);\n")
    for arguments, origin, clause in [
        (["release"], "release at src/lib.c:3: inferred", "KILL(p)"),
        (["door_open", "door.c"], "door_open at door.c:3: from its annotations", "CAP(d, Shut -> Ajar)"),
        (["give", "--model", "pool.caps"], "from a model of yours", "KILL(p)"),
        (["fclose"], "built-in model", "KILL("),
    ]:
        text = project.capstate("summary", *arguments, status=0).stdout
        assert origin in text and clause in text
    assert "did you mean 'release'?" in project.capstate("summary", "relase", status=2).stderr


def test_summary_needs_no_files_for_a_model_and_remembers_the_last_check(project):
    project.write("elsewhere/broken.c", "broken\n")
    assert "KILL(" in project.capstate("summary", "free", status=0).stdout
    write_program(project)
    project.check("src", "--", "-Iinclude", status=1)
    assert "KILL(p)" in project.capstate("summary", "release", status=0).stdout


def test_an_inferred_model_stands_in_for_the_source(project):
    write_program(project)
    project.write("src/lib.c", project.read("src/lib.c") + "static void drop(char *p) { free(p); }\n"
                  "char *copy(char *p) { drop(p); return malloc(1); }\n")
    project.capstate("infer", "src", "-o", "lib.caps", "--", "-Iinclude", status=0)
    assert "FRESH(return)" in project.read("lib.caps")
    project.check("src/app.c", "--", "-Iinclude", status=0)
    for inputs in ("src/app.c", "src"):
        assert project.check("--model", "lib.caps", inputs, "--", "-Iinclude", status=1).places == [APP_BUG]


def test_a_name_that_two_programs_define_gets_no_model(project):
    project.write("a.c", "#include <stdlib.h>\nvoid done(char *p) { free(p); }\n")
    project.write("b.c", "void done(char *p) { *p = 0; }\n")
    model = project.capstate("infer", ".", status=0).stdout
    assert "done(p)" in model and "\ndone(" not in model


def test_an_incomplete_answer_is_trouble(project):
    assert "no input" in project.capstate("infer", status=2).stderr
    project.write("door.c", DOOR)
    project.write("broken.c", "broken\n")
    assert "enter(d)" in project.capstate("infer", ".", status=2).stdout


def test_graph(project):
    project.write("door.c", DOOR)
    assert "door_open" in project.capstate("graph", "door", "door.c", status=0).stdout
    project.capstate("graph", "door", "-o", "door.svg", status=0)
    assert "<svg" in project.read("door.svg") and "Ajar" in project.read("door.svg")
    assert "door" in project.capstate("graph", "window", status=2).stderr
