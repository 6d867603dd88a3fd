"""The plugin inside the compiler: diagnostics, arguments, object files, emitted IR, and staying out of the way."""
import os
import shutil
import struct

import pytest
from plugins import each_plugin

BUGGY = """
    #include <stdlib.h>
    static void drop(char *text) { free(text); }
    char first(char *name) {
        drop(name);
        return name[0];
    }
"""
ANNOTATED = """
    #include <capstate.h>
    #include <stdlib.h>
    typedef struct STATES(Free, Held) FINAL(Free) lock { int word; } lock;
    PROTOCOL(lock, Start, Free);
    struct box { lock lock; int count CAP(lock, Held); void (*drop)(void *p) KILL(p); };
    lock big;
    int total CAP(big, Held);
    void take(lock *l) CAP(l, Free -> Held), give(lock *l) CAP(l, Held -> Free);
    static void unused(void *p) KILL(p) { free(p); }
    static inline int inlined(int n) PURE { return n + 1; }
    void each(void *p, void (*with)(void *p) SCOPED(p)) { with(p); }
    int bump(struct box *b) {
        void (*local)(void *p) KILL(p) = free;
        struct inner { lock lock; int n CAP(lock, Held); } *inner = (void *)b;
        void declared(void *p) SCOPED(p);
        take(&inner->lock); declared(&inner->n); b->count++; give(&inner->lock);
        b->drop(malloc(1)); local(b);
        return inlined(total);
    }
"""


def emit(project, plugin, *flags, arguments=(), **options):
    """Returns the image, and the first entry for each input as {path: (kind, hash)}."""
    out = project / "out.bin"
    plugin.run(project, "-fsyntax-only", *flags, arguments=[f"emit={out}", *arguments], status=0, **options)
    data = out.read_bytes()
    (size,) = struct.unpack_from("=Q", data, 24)
    inputs, at = {}, size
    while at < len(data):
        end = data.index(0, at + 9)
        inputs.setdefault(os.path.normpath(data[at + 9:end].decode()), (chr(data[at]), data[at + 1:at + 9]))
        at = end + 1
    return data[:size], inputs


@each_plugin
def test_a_finding_is_a_diagnostic_with_a_range_and_notes(project, plugin):
    project.write("a.c", BUGGY)
    done = plugin.run(project, "-c", "a.c", status=0)
    (finding,) = done.findings
    assert (finding.file, finding.line, finding.column, finding.rule) == ("a.c", 5, 12, "use-after-kill")
    assert {4, 2} <= {note.line for note in finding.notes}
    assert "^~~~~~~" in done.stderr and "1 warning generated" in done.stderr
    assert (project / "a.o").exists()


@each_plugin
def test_werror_fails_the_build_and_w_silences(project, plugin):
    project.write("a.c", BUGGY)
    done = plugin.run(project, "-c", "-Werror", "a.c", status=1)
    assert "a.c:5:12: error: " in done.stderr and done.rules == ["use-after-kill"]
    assert not (project / "a.o").exists()
    assert plugin.run(project, "-c", "-w", "a.c", status=0).stderr == ""


@each_plugin
def test_an_ignore_comment_silences(project, plugin):
    project.write("a.c", BUGGY.replace("name[0];", "name[0]; // capstate-ignore(use-after-kill): a test"))
    assert plugin.run(project, "-c", "-Werror", "a.c", status=0).stderr == ""


@each_plugin
def test_strict_and_models(project, plugin):
    project.write("a.c", """
        #include <stdlib.h>
        void vanish(char *p);
        void f(void) { char *p = malloc(1); vanish(p); free(p); }""")
    project.write("m.caps", "vanish(p) KILL(p);\n")
    assert plugin.run(project, "-c", "a.c", status=0).rules == []
    assert plugin.run(project, "-c", "a.c", arguments=["strict"], status=0).rules == ["unproven"]
    assert plugin.run(project, "-c", "a.c", arguments=["model=m.caps"], status=0).rules == ["double-kill"]


@each_plugin
def test_notes_lead_into_files_that_only_the_store_knows(project, plugin):
    project.write("lib/drop.c", "#include <stdlib.h>\nvoid drop(char *text) {\n    free(text);\n}\n")
    project.write("app/a.c", "void drop(char *);\nchar f(char *p) {\n    drop(p);\n    return *p;\n}\n")
    project.check("lib/drop.c", "app/a.c", "--db", "cache.db", "--cc", plugin.compiler, status=1)
    assert plugin.run(project, "-c", "a.c", cwd="app", status=0).rules == []
    done = plugin.run(project, "-c", "a.c", cwd="app", arguments=["db=../cache.db"], status=0)
    (finding,) = done.findings
    assert (finding.file, finding.line) == ("a.c", 4)
    assert finding.notes[-1].file.endswith("lib/drop.c") and finding.notes[-1].line == 3
    assert "free(text);" in done.stderr


@each_plugin
def test_a_missing_store_does_not_fail_the_build(project, plugin):
    project.write("a.c", "int a;\n")
    done = plugin.run(project, "-c", "-Werror", "a.c", arguments=["db=none.db"], status=0)
    assert "warning: capstate: " in done.stderr and "none.db" in done.stderr


@each_plugin
@pytest.mark.parametrize("argument, words", [
    ("strikt", "unknown plugin argument 'strikt'"),
    ("model=", "needs a path"),
    ("model=missing.caps", "missing.caps: "),
    ("model=bad.caps", "bad.caps:2:"),
    ("emit=no/such/folder", "cannot write 'no/such/folder'"),
    ("emit=/dev/full", "No space left"),
])
def test_a_bad_argument_is_an_error(project, plugin, argument, words):
    project.write("a.c", "int a;\n")
    project.write("bad.caps", "f(p) KILL(p);\ng(p) KILL(;\n")
    done = plugin.run(project, "-fsyntax-only", "a.c", arguments=[argument], status=1)
    assert "error: capstate: " in done.stderr and words in done.stderr


@each_plugin
@pytest.mark.parametrize("flags", ["-O0", "-O2 -g", "-O2 -g -flto", "-O1 -fsanitize=address"])
def test_the_object_file_does_not_change(project, plugin, root, flags):
    project.write("a.c", ANNOTATED)
    plugin.run(project, "-c", *flags.split(), "a.c", "-o", "a.o", status=0)
    checked = (project / "a.o").read_bytes()
    project.run(plugin.compiler, f"-I{root / 'annotations'}", "-c", *flags.split(), "a.c", "-o", "a.o", status=0)
    assert checked == (project / "a.o").read_bytes()


@each_plugin
def test_the_compilers_own_warnings_do_not_change(project, plugin, root):
    project.write("a.c", ANNOTATED + "    struct padded { char c; long l; }; void *id(struct padded *p) { return p; }")

    def warnings(done):
        return [line for line in done.stderr.splitlines() if "[-W" in line]

    flags = ["-fsyntax-only", "-Weverything", "-Wno-padded", "a.c"]
    plain = project.run(plugin.compiler, f"-I{root / 'annotations'}", *flags)
    assert warnings(plugin.run(project, *flags)) == warnings(plain) != []
    assert "'struct padded'" not in plugin.run(project, "-fsyntax-only", "-Wpadded", "a.c").stderr


@each_plugin
def test_clauses_survive_a_precompiled_header(project, plugin):
    project.write("api.h", "#include <capstate.h>\n#define DROP(p) (drop(p))\nvoid drop(void *p) KILL(p);\n")
    project.write("a.c", "void f(void *p) { DROP(p); DROP(p); }\n")
    plugin.run(project, "-xc-header", "api.h", "-o", "api.pch", status=0)
    assert plugin.run(project, "-include-pch", "api.pch", "-c", "a.c", status=0).rules == ["double-kill"]


@each_plugin
def test_other_languages_and_broken_files_are_skipped(project, plugin):
    project.write("a.cpp", BUGGY)
    project.write("a.c", BUGGY + "    int broken = ;")
    assert plugin.run(project, "-c", "a.cpp", status=0).stderr == ""
    assert "capstate" not in plugin.run(project, "-c", "a.c", status=1).stderr
    assert "only C" in plugin.run(project, "-fsyntax-only", "a.cpp", arguments=["emit=out"], status=1).stderr
    plugin.run(project, "-fsyntax-only", "a.c", arguments=["emit=out"], status=1)
    assert not (project / "out").exists()


@each_plugin
def test_another_version_of_clang_is_told_so(project, plugin):
    others = [major for major in range(14, 31) if major != plugin.major and shutil.which(f"clang-{major}")]
    if not others:
        pytest.skip("only one version of Clang is installed")
    project.write("a.c", BUGGY)
    for major in others:
        done = project.run(f"clang-{major}", *plugin.flags("strict"), "-c", "a.c", status=0)
        assert f"built for Clang {plugin.major} but the compiler is Clang {major}" in done.stderr


@each_plugin
def test_running_out_of_memory_is_a_warning(project, plugin):
    """The preloaded realloc refuses what only the tables of this file's IR ask for."""
    project.write("stingy.c", """
        #define _GNU_SOURCE
        #include <dlfcn.h>
        #include <string.h>
        void *__libc_realloc(void *block, size_t size);
        void *realloc(void *block, size_t size) {
            Dl_info caller;
            if (size > 100000 && dladdr(__builtin_return_address(0), &caller) && strstr(caller.dli_fname, "capstate-"))
                return NULL;
            return __libc_realloc(block, size);
        }""")
    project.run(plugin.compiler, "-shared", "-fPIC", "stingy.c", "-o", "stingy.so", status=0)
    project.write("a.c", "void f(int *p) { %s }" % ("*p += 1; " * 3000))
    env = {"LD_PRELOAD": str(project / "stingy.so")}
    done = plugin.run(project, "-c", "-Werror", "a.c", env=env, status=0)
    assert "warning: capstate: 'a.c' was not checked: it ran out of memory" in done.stderr
    assert (project / "a.o").exists()
    assert "was not checked" in plugin.run(project, "-c", "a.c", arguments=["emit=out"], env=env, status=1).stderr


@pytest.mark.parametrize("limit", ["--as=200000000", "--data=100000000"])
def test_listed_blocks_are_given_back(project, root, limit):
    project.write("greedy.c", """
        #include <stdlib.h>
        #include <string.h>
        #include "plugin/support/heap_tracker.h"
        int main(void) {
            char *earlier = strcpy(malloc(8), "kept");
            heap_tracker_start();
            for (void *block; (block = calloc(1, 100)) && realloc(block, 3000);)
                free(malloc(40));
            if (malloc(50000000))
                return 1;
            heap_tracker_release();
            return !malloc(50000000) || strcmp(earlier, "kept") != 0 || !heap_tracker_has_released();
        }""")
    wraps = [f"-Wl,--wrap={name}" for name in ("malloc", "calloc", "realloc", "free")]
    project.run("cc", "-fno-builtin", f"-I{root}", "greedy.c", root / "plugin/support/heap_tracker.c", *wraps, status=0)
    project.run("prlimit", limit, "./a.out", status=0)


@each_plugin
def test_under_any_limit_a_compile_that_fits_alone_fits_with_the_plugin(project, plugin):
    acquire = "".join(f"char *b{n}; if (!(b{n} = malloc(8))) goto undo{n};\n" for n in range(2000))
    release = "".join(f"free(b{n}); undo{n}:\n" for n in reversed(range(2000)))
    project.write("a.c", f"{BUGGY}void ladder(void) {{ {acquire}{release}; }}")

    def compile(megabytes, *flags):
        return project.run("prlimit", f"--data={megabytes << 20}", "--core=0", plugin.compiler, *flags, "-c", "a.c")

    least = next(size for size in range(40, 400, 20) if compile(size, "-fno-crash-diagnostics").returncode == 0)
    for size in (least + 20, least + 60, 2000):
        done = compile(size, *plugin.flags())
        assert done.returncode == 0 and (done.rules == ["use-after-kill"] or "out of memory" in done.stderr)


def test_the_guard_outlives_each_kind_of_crash(project, root):
    project.write("guarded.c", """
        #include <signal.h>
        #include <stdio.h>
        #include <stdlib.h>
        #include "plugin/support/crash_guard.h"
        static void deep(void *left) { volatile char frame[1000]; if (left) deep((char *)left - 1); frame[0] = 0; }
        static void wild(void *nowhere) { *(volatile int *)nowhere = 1; }
        static void give_up(void *unused) { abort(); }
        static void show(const char *failure) { puts(failure ? failure : "done"); }
        int main(void) {
            show(crash_guard_run(deep, (void *)50000));
            show(crash_guard_run(deep, (void *)-1));
            show(crash_guard_run(wild, NULL));
            show(crash_guard_run(give_up, NULL));
            show(crash_guard_run(deep, NULL));
            return signal(SIGSEGV, SIG_DFL) != SIG_DFL;
        }""")
    source = root / "plugin/support/crash_guard.c"
    project.run("cc", "-D_GNU_SOURCE", f"-I{root}", "guarded.c", source, "-o", "guarded", status=0)
    crashed = "it crashed or ran out of stack"
    assert project.run("./guarded", status=0).stdout.splitlines() == ["done", crashed, crashed, "it aborted", "done"]


@each_plugin
def test_the_inputs_list_what_was_read_and_what_was_missed(project, plugin):
    project.write("src/a.c", """
        #include "found.h"
        #if __has_include(<optional.h>) || __has_include(<sub/deep.h>) || __has_include(<probed.h>)
        #endif""")
    project.write("first/other.h", "")
    project.write("second/found.h", "int a;\n")
    project.write("second/probed.h", "int a;\n")
    flags = ["src/a.c", "-Ifirst", "-Iabsent", "-Isecond"]
    _, inputs = emit(project, plugin, *flags)
    kinds = {os.path.relpath(path, project.path): kind for path, (kind, _) in inputs.items()}
    assert kinds.items() >= {
        "src/a.c": "F", "second/found.h": "F", "second/probed.h": "F", "src/found.h": "N", "first/found.h": "N",
        "first/optional.h": "N", "second/optional.h": "N", "first/sub": "D", "absent": "D", "first": "P",
    }.items()
    assert inputs[str(project / "second/found.h")] == inputs[str(project / "second/probed.h")]
    project.write("second/found.h", "int b;\n")
    changed = emit(project, plugin, *flags)[1].items() - inputs.items()
    assert [path for path, _ in changed] == [str(project / "second/found.h")]


@each_plugin
def test_the_ir_does_not_depend_on_the_checkout(project, plugin):
    for checkout in ("one", "two words"):
        project.write(f"{checkout}/src/a.c", '#include "../include/a.h"\nint f(void) { return g(); }\n')
        project.write(f"{checkout}/include/a.h", "static inline int g(void) { return 1; }\n")
    (project / "link").symlink_to("two words")
    first, _ = emit(project, plugin, "a.c", cwd="one/src", arguments=["root=.."])
    second, _ = emit(project, plugin, project / "link/src/a.c", arguments=["root=two words"])
    assert first == second
    assert b"\0src/a.c\0" in first and b"\0include/a.h\0" in first


@each_plugin
def test_emitting_leaves_a_dependency_file_to_clang(project, plugin):
    project.write("a.h", "")
    project.write("a.c", '#include "a.h"\n')
    emit(project, plugin, "a.c", "-MD", "-MF", "a.d")
    assert "a.h" in project.read("a.d")
