"""capstate.h: silent under every compiler, and the same clauses by every spelling."""
import re

import pytest

EVERY_FORM = """
    #include <capstate.h>

    enum { TEXT };
    typedef struct STATES(End, Send(what, next), Recv(what, next)) FINAL(End) DUALS(Send, Recv) chan chan;
    PROTOCOL(chan, Echo, Recv(TEXT, Echo));
    PROTOCOL(chan, Once, Send(TEXT, End));
    struct guarded { chan *lock; int count CAP(lock, End); };
    typedef void (*once)(void *data) KILL(self) SCOPED(data);

    void chan_free(chan *c) KILL(c);
    FRESH(return, Dual(Echo)) KILLED_BY(return, chan_free) chan *chan_new(void);
    int chan_ended(chan *c) WHEN(return, IS(c, End)) ASSUME(return) EFFECTS(read(c), io);
    chan *chan_ref(chan *c) RETAIN(c) SAME(return, c) EFFECTS();
    void *chan_view(chan *c, void *a, void *b) REACHES(return, c) HOLDS(c, a) OWNS(c, b) SEPARATE(a, b);
    void chan_drop(chan *c, void *view) FROM(view, c);
    void run(once f, void *a, once g, void *b) CALLS(f(a)) PARALLEL(f(a), g(b));
    int twice(int n);
    int twice(int n) PURE TRUSTED { return 2 * n; }
"""
STRICT = ["-Wall", "-Wextra", "-pedantic", "-Wundef", "-Wredundant-decls", "-Werror", "-fsyntax-only"]
MODES = [(cc, f"-std={std}") for cc in ("gcc", "clang") for std in ("c99", "c11", "gnu17", "c2x")] + [
    (cc, f"-std={std}") for cc in ("g++", "clang++") for std in ("c++11", "c++20")
]
SYSTEM_HEADERS = """assert ctype dirent errno fcntl math netdb pthread regex signal stdio stdlib string sys/ioctl
    sys/mman sys/socket sys/stat sys/wait termios unistd""".split()


def long_names(text):
    return re.sub(r"\b(?!TEXT)([A-Z_]{2,})\b", r"CS_\1", text)


def assert_silent(result):
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.parametrize("cc, std", MODES)
def test_every_form_is_silent_without_the_plugin(project, root, cc, std):
    names = [f"{name}.{'cpp' if '++' in cc else 'c'}" for name in ("short", "long")]
    project.write(names[0], EVERY_FORM)
    project.write(names[1], "    #define CAPSTATE_NO_SHORT_NAMES\n" + long_names(EVERY_FORM))
    assert_silent(project.run(cc, std, *STRICT, "-I", root / "annotations", *names))


@pytest.mark.parametrize("name, std", [("a.c", "c99"), ("a.c", "c2x"), ("a.cpp", "c++11")])
@pytest.mark.parametrize("spell", [str, long_names])
def test_every_form_is_silent_with_the_plugin(project, name, std, spell):
    project.write(name, spell(EVERY_FORM))
    assert_silent(project.clang(f"-std={std}", *STRICT, name))


def test_the_example_has_every_macro(root):
    macros = re.findall(r"#define CS_(\w+)", (root / "annotations" / "capstate.h").read_text())
    assert len(macros) == 24
    assert [name for name in macros if not re.search(rf"\b{name}\b", EVERY_FORM)] == []


@pytest.mark.parametrize("comes_first", [True, False])
def test_beside_system_headers(project, root, comes_first):
    includes = "".join(f"    #include <{name}.h>\n" for name in SYSTEM_HEADERS)
    project.write("a.c", EVERY_FORM + includes if comes_first else includes + EVERY_FORM)
    assert_silent(project.run("gcc", "-D_GNU_SOURCE", *STRICT, "-I", root / "annotations", "a.c"))
    assert_silent(project.clang("-D_GNU_SOURCE", *STRICT, "a.c"))


def test_the_object_file_is_the_same(project, root):
    project.write("a.c", EVERY_FORM)
    project.run("clang", "-O2", "-g", "-c", "-I", root / "annotations", "a.c", "-o", "plain.o", status=0)
    project.clang("-I", root / "annotations", "-O2", "-g", "-c", "a.c", "-o", "checked.o", status=0)
    assert (project / "plain.o").read_bytes() == (project / "checked.o").read_bytes()


def test_the_users_own_names_are_left_alone(project):
    project.write("a.c", """
        #define KILL(x) ((x) + 1)
        #define PURE 2
        #include <capstate.h>
        enum { FROM, FINAL };
        _Static_assert(KILL(PURE) + FINAL == 4, "");
        int put(void *p) WHEN(return == FROM, CS_KILL(q));
    """)
    assert [finding.message for finding in project.clang("-fsyntax-only", "a.c", status=0).findings] == [
        "there is no parameter or global named 'q'; did you mean 'p'?"
    ]


def test_no_short_names(project):
    project.write("a.c", """
        #define CAPSTATE_NO_SHORT_NAMES
        #include <capstate.h>
        int KILL(int TRUSTED), CAP(void);
    """)
    assert_silent(project.clang(*STRICT, "a.c"))


def test_clauses_through_the_users_macros(project):
    project.write("a.c", """
        #include <capstate.h>
        #define DONE (-2)
        #define TAKES(p) KILL(p)
        #define ON_SUCCESS(...) WHEN(return == DONE, __VA_ARGS__)
        int put(void *a, void *b) TAKES(a) ON_SUCCESS(TAKES(b));
        int use(void *a, void *b) { return put(a, b); }
    """)
    result = project.capstate("summary", "put", "a.c", "--no-db", status=0)
    assert "put(a, b) KILL(a) WHEN(return == -2, KILL(b));" in result.stdout
