"""Several files as one program: which definition a call gets, and what is known across files."""
import json

FREES = "#include <stdlib.h>\nvoid done(char *p) { free(p); }\n"
KEEPS = "void done(char *p) { p[0] = 0; }\n"
USER = "void done(char *p);\nint user(char *p) {\n    done(p);\n    return p[0];\n}\n"
MAIN = "int main(void) { return 0; }\n"


def places(project, files, *options):
    for name, text in files.items():
        project.write(name, text)
    result = project.check("--no-db", *options, *(name for name in files if name.endswith(".c")))
    assert result.returncode == bool(result.findings), result.stderr
    return result.places


def test_notes_lead_through_each_callee(project):
    project.write("a.c", USER)
    project.write("b.c", "void drop(char *p);\nvoid done(char *p) {\n    drop(p);\n}\n")
    project.write("c.c", "#include <stdlib.h>\nvoid drop(char *p) { free(p); }\n")
    (finding,) = project.check("--no-db", ".", status=1).findings
    assert [(note.file, note.line, note.message) for note in finding.notes[-2:]] == [
        ("b.c", 3, "'done' passes it to 'drop'"),
        ("c.c", 2, "'drop' passes it to 'free'"),
    ]


def test_notes_show_where_the_callee_uses_it(project):
    project.write("a.c", "#include <stdlib.h>\nvoid done(char *p);\nvoid f(char *p) { free(p); done(p); }\n")
    project.write("b.c", KEEPS)
    (finding,) = project.check("--no-db", ".", status=1).findings
    assert (finding.notes[-1].file, finding.notes[-1].message) == ("b.c", "'done' uses it here")


def test_each_program_gets_its_own_definition(project):
    files = {"one/main.c": USER + MAIN, "one/util.c": FREES, "two/main.c": USER + MAIN, "two/util.c": KEEPS}
    assert places(project, files) == [("one/main.c", 4, "use-after-kill")]


def test_rival_definitions_in_one_folder_give_no_summary(project):
    assert places(project, {"main.c": USER + MAIN, "frees.c": FREES, "keeps.c": KEEPS}) == []


def test_rival_definitions_that_agree_give_theirs(project):
    files = {"main.c": USER, "x/a.c": FREES, "y/b.c": "\n" + FREES}
    assert places(project, files) == [("main.c", 4, "use-after-kill")]


def test_notes_enter_none_of_two_bodies_that_only_agree(project):
    project.write("main.c", USER)
    project.write("x/a.c", FREES)
    project.write("y/b.c", "#include <stdio.h>\n" + FREES.replace("free(p);", 'puts("done"); free(p);'))
    (finding,) = project.check("--no-db", ".", status=1).findings
    assert {note.file for note in finding.notes} == {"main.c"}


def test_another_programs_function_does_not_replace_the_library(project):
    files = {
        "stub.c": "void free(void *p) { (void)p; }\n" + MAIN,
        "real.c": "#include <stdlib.h>\nvoid f(char *p) { free(p); free(p); }\n" + MAIN,
    }
    assert places(project, files) == [("real.c", 2, "double-kill")]


def test_the_projects_own_body_beats_a_built_in_model(project):
    files = {
        "own.c": "void freeaddrinfo(char *p) { p[0] = 0; }\n",
        "user.c": "void freeaddrinfo(char *p);\nvoid f(char *p) { freeaddrinfo(p); freeaddrinfo(p); }\n",
    }
    assert places(project, files) == []


def test_a_built_in_model_beats_a_fortified_wrapper(project):
    project.write("a.c", """
        #include <stdlib.h>
        #include <string.h>
        void f(const char *s) {
            char *p = malloc(8);
            if (p)
                strncpy(p, s, 8);
        }
    """)
    result = project.check("--no-db", "a.c", "--", "-O2", "-D_FORTIFY_SOURCE=2", status=1)
    assert result.places == [("a.c", 4, "leak")]


def test_an_annotation_holds_in_files_that_do_not_see_it(project):
    files = {"user.c": USER, "notes.c": "#include <capstate.h>\nvoid done(char *p) KILL(p);\n"}
    assert places(project, files) == [("user.c", 4, "use-after-kill")]


def test_a_body_is_checked_against_another_files_annotation(project):
    files = {"body.c": FREES, "notes.c": "#include <capstate.h>\nvoid done(char *p) SCOPED(p);\n"}
    assert [(file, rule) for file, _, rule in places(project, files)] == [("body.c", "contract")]


def test_annotations_of_one_body_must_not_conflict_across_files(project):
    files = {
        "body.c": "#include <capstate.h>\nvoid done(char *p) KILL(p);\n" + FREES,
        "same.c": "#include <capstate.h>\nvoid done(char *block) KILL(block);\n",
        "other.c": "#include <capstate.h>\nvoid done(char *p) SCOPED(p);\n",
    }
    assert places(project, files) == [("other.c", 2, "annotation")]


def test_a_definition_or_a_caller_may_add_clauses_to_the_headers(project):
    files = {
        "api.h": "#include <capstate.h>\n#include <stdlib.h>\nvoid two(char *a, char *b, char *c) KILL(a);\n",
        "body.c": '#include "api.h"\nTRUSTED void two(char *a, char *b, char *c) KILL(b);\n'
                  "void two(char *a, char *b, char *c) {}\n",
        "plain.c": '#include "api.h"\nint f(char *a, char *b, char *c) { two(a, b, c); return *b; }\n',
        "more.c": '#include "api.h"\nvoid two(char *a, char *b, char *c) KILL(c);\n'
                  "int g(char *a, char *b, char *c) { two(a, b, c); return *c; }\n",
    }
    assert places(project, files) == [("more.c", 3, "use-after-kill"), ("plain.c", 2, "use-after-kill")]


def test_a_model_beats_the_body(project):
    project.write("api.caps", "done(p) KILL(p) TRUSTED;\n")
    assert places(project, {"user.c": USER, "body.c": KEEPS}, "--model", "api.caps") == [
        ("user.c", 4, "use-after-kill")]


def test_an_ownership_attribute_holds_with_a_body(project):
    files = {"pool.c": """
        static char *spare;
        __attribute__((ownership_takes(malloc, 1))) void done(char *p) { spare = p; }
    """, "user.c": USER}
    assert ("user.c", 4, "use-after-kill") in places(project, files)


def test_static_globals_of_one_name_stay_apart(project):
    files = {
        "a.c": "#include <stdlib.h>\nstatic char *b;\nvoid a_set(char *p) { b = p; }\nvoid a_end(void) { free(b); }\n",
        "b.c": "#include <stdlib.h>\nstatic char *b;\nvoid b_set(char *p) { b = p; }\nvoid b_end(void) { free(b); }\n",
        "c.c": "void a_end(void), b_end(void);\nvoid ok(void) { a_end(); b_end(); }\n"
               "void bad(void) { a_end(); a_end(); }\n",
    }
    assert places(project, files) == [("c.c", 3, "double-kill")]


def test_a_constant_in_another_file_decides_a_branch(project):
    files = {
        "flag.c": "int twice = 0;\n",
        "user.c": "#include <stdlib.h>\nextern int twice;\nvoid f(char *p) { if (twice) free(p); free(p); }\n",
    }
    assert places(project, files) == []
    files["setter.c"] = "extern int twice;\nvoid set(void) { twice = 1; }\n"
    assert places(project, files) == [("user.c", 3, "double-kill")]


def test_a_lock_made_recursive_in_another_file_may_be_taken_again(project):
    files = {
        "box.h": "#include <pthread.h>\nstruct box { pthread_mutex_t again, once; };\n",
        "init.c": """
            #include "box.h"
            static void recursive(pthread_mutex_t *m) {
                pthread_mutexattr_t attributes;
                pthread_mutexattr_init(&attributes);
                pthread_mutexattr_settype(&attributes, PTHREAD_MUTEX_RECURSIVE);
                pthread_mutex_init(m, &attributes);
                pthread_mutexattr_destroy(&attributes);
            }
            void init(struct box *b) { recursive(&b->again); pthread_mutex_init(&b->once, NULL); }
        """,
        "use.c": """
            #include "box.h"
            #define LOCK pthread_mutex_lock
            #define TWICE(m) LOCK(m); LOCK(m); pthread_mutex_unlock(m); pthread_mutex_unlock(m)
            void again(struct box *b) { TWICE(&b->again); }
            void once(struct box *b) { TWICE(&b->once); }
        """,
    }
    assert places(project, files) == [("use.c", 5, "wrong-state")]


def test_a_finding_in_a_header_is_printed_once(project):
    include = '#include "../h.h"\nvoid {}(char *p) {{ twice(p); }}\n'
    files = {
        "h.h": "#include <stdlib.h>\nstatic inline void twice(char *p) { free(p); free(p); }\n",
        "x/a.c": include.format("a"),
        "y/b.c": include.format("b"),
    }
    assert places(project, files) == [("h.h", 2, "double-kill")]


def test_one_file_compiled_twice_reports_each_mistake_once(project):
    project.write("a.c", """
        #include <stdlib.h>
        void always(char *p) { free(p); free(p); }
        #ifdef EXTRA
        void extra(char *p) { free(p); free(p); }
        #endif
    """)
    entries = [{"directory": str(project.path), "file": "a.c", "arguments": ["cc", "-c", *flags, "a.c"]}
               for flags in ([], ["-DEXTRA"])]
    project.write("compile_commands.json", json.dumps(entries))
    assert [line for _, line, _ in project.check("--no-db", "-p", ".", status=1).places] == [2, 4]


def functions_calling(count, body):
    declarations = "".join(f"void f{i}(char *p, int n);\n" for i in range(count))
    return "#include <stdlib.h>\n" + declarations + "".join(
        f"void f{i}(char *p, int n) {{ {body(i)} }}\n" for i in range(count)
    ) + "void top(char *p, int n) { f0(p, n); free(p); }\n"


def test_a_bug_is_found_through_20000_calls(project):
    source = functions_calling(20000, lambda i: f"f{i + 1}(p, n);" if i < 19999 else "free(p);")
    assert places(project, {"chain.c": source}) == [("chain.c", 40002, "double-kill")]


def test_a_bug_is_found_through_1000_mutually_recursive_functions(project):
    def body(i):
        last = "if (!n) { free(p); return; } " if i == 999 else ""
        return f"{last}if (n & 1) f{(i + 1) % 1000}(p, n - 1); else f{(i * 7 + 3) % 1000}(p, n / 2);"

    assert places(project, {"ring.c": functions_calling(1000, body)}) == [("ring.c", 2002, "double-kill")]
