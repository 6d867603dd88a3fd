"""The store: what it notices, what it saves, how it survives faults, and what the plugin reads from it."""
import os
import random
import re
import shutil
import signal
import sqlite3
import subprocess
import time
from contextlib import closing

import pytest

CACHE = ".capstate/cache.db"
BUG = [("user.c", 4, "use-after-kill")]


@pytest.fixture
def small(project):
    project.write("inc/api.h", "void done(char *p);\n#ifndef RELEASE\n#define RELEASE free\n#endif\n")
    project.write("user.c", "#include <api.h>\nint user(char *p) {\n    done(p);\n    return p[0];\n}\n")
    project.write("done.c", "#include <api.h>\nvoid drop(char *p);\nvoid done(char *p) { drop(p); }\n")
    project.write("drop.c", "#include <api.h>\n#include <stdlib.h>\nvoid drop(char *p) { RELEASE(p); }\n")
    return project


def arguments(*options, flags=()):
    return ["check", "--stats", *options, ".", "--", "-w", "-Ifirst", "-Iinc", *flags]


def check(project, *options, flags=(), before=()):
    """Checks with the store, and requires what a check without it gives."""
    cached = project.run(*before, project.command, *arguments(*options, flags=flags))
    plain = project.capstate(*arguments(*(word for word in options if not word.startswith("--db")), "--no-db",
                                        flags=flags))
    assert (cached.returncode, cached.stdout) == (plain.returncode, plain.stdout), cached.stderr
    assert cached.returncode in (0, 1), cached.stderr
    return cached


def work(result):
    """How many files were parsed and how many functions analysed."""
    return tuple(int(re.search(rf"{what}: (\d+)", result.stderr)[1]) for what in ("files parsed", "functions analysed"))


def notices(result):
    return [line for line in result.stderr.splitlines() if "the cache '" in line]


def sql(path, statement):
    with closing(sqlite3.connect(path)) as database, database:
        return database.execute(statement).fetchall()


def edit(project, name, old, new):
    """Leaves the file's time stamps as they were."""
    status = (project / name).stat()
    assert old in project.read(name)
    project.write(name, project.read(name).replace(old, new).encode())
    os.utime(project / name, ns=(status.st_atime_ns, status.st_mtime_ns))


def test_a_second_run_does_no_work(small):
    assert work(check(small)) == (3, 3)
    saved = (small / CACHE).read_bytes()
    (small / "user.c").touch()
    second = check(small)
    assert (work(second), second.places, notices(second)) == ((0, 0), BUG, [])
    assert (small / CACHE).read_bytes() == saved


def test_an_edited_header_is_noticed_by_content(small):
    check(small)
    edit(small, "inc/api.h", "RELEASE free", "RELEASE atoi")
    assert check(small).places == []


def test_changed_flags_and_options_are_noticed(small):
    check(small)
    assert check(small, flags=["-DRELEASE=unknown"]).places == []
    assert work(check(small, "--strict", flags=["-DRELEASE=unknown"])) == (0, 3)
    again = check(small)
    assert (again.places, work(again)[0]) == (BUG, 0)


def test_a_changed_model_is_noticed(small):
    small.write("api.caps", "give(p) KILL(p);\n")
    flags = ["-DRELEASE=give", "-include", "give.h"]
    small.write("give.h", "void give(char *p);\n")
    assert check(small, "--model", "api.caps", flags=flags).places == BUG
    edit(small, "api.caps", "KILL(p)", "SCOPED(p)")
    assert check(small, "--model", "api.caps", flags=flags).places == []
    edit(small, "api.caps", ";", "; // only a comment")
    assert work(check(small, "--model", "api.caps", flags=flags)) == (0, 0)


def test_a_new_header_that_shadows_an_old_one_is_noticed(small):
    check(small)
    small.write("first/api.h", "void done(char *p);\n#define RELEASE atoi\n")
    assert check(small).places == []
    (small / "first/api.h").unlink()
    assert check(small).places == BUG
    small.write("first/api.h", "void done(char *p);\n#define RELEASE atoi\n")
    assert check(small).places == []


def test_a_renamed_or_deleted_file_is_noticed_and_forgotten(small):
    check(small)
    (small / "drop.c").rename(small / "moved.c")
    assert check(small).findings[0].notes[-1].file == "moved.c"
    (small / "moved.c").unlink()
    assert check(small).places == []
    for table in ("files", "images", "units"):
        assert sql(small / CACHE, f"SELECT count(*) FROM {table}") == [(2,)]


def test_moved_lines_analyse_nothing(small):
    check(small)
    edit(small, "user.c", "int user", "\n\nint user")
    edit(small, "drop.c", "void drop", "/* moved */\n  void drop")
    moved = check(small)
    assert (work(moved), moved.places[0][1], moved.findings[0].notes[-1].line) == ((2, 0), 6, 4)


def test_callers_are_analysed_only_if_a_summary_changed(small):
    check(small)
    edit(small, "drop.c", "RELEASE(p);", "char *q = p; RELEASE(q);")
    assert work(check(small)) == (1, 1)
    edit(small, "drop.c", "RELEASE(q);", "*q = 0;")
    assert work(check(small)) == (1, 3)


def test_a_file_that_does_not_compile_is_never_remembered_as_clean(small):
    check(small)
    edit(small, "done.c", "drop(p);", "drop(p)")
    for _ in range(2):
        assert "done.c" in small.capstate(*arguments(), status=2).stderr


def test_the_folder_ignores_itself_but_no_folder_of_the_users(small):
    small.git("init", "-q")
    check(small)
    check(small, "--db=inc/cache.db")
    untracked = small.git("status", "--porcelain", "-uall").stdout
    assert ".capstate" not in untracked
    assert "inc/api.h" in untracked


DAMAGE = {
    "garbage": lambda data: b"garbage" * 1000,
    "zeros": lambda data: bytes(len(data)),
    "cut short": lambda data: data[:len(data) // 2],
    "header": lambda data: bytes(100) + data[100:],
    "pages": lambda data: data[:16384] + b"\xff" * (len(data) - 16384),
    "records": lambda data: data.replace(b"use", b"abe"),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_corrupt_cache_is_rebuilt_with_a_notice(small, damage):
    check(small)
    small.write(CACHE, DAMAGE[damage]((small / CACHE).read_bytes()))
    (notice,) = notices(check(small))
    assert "rebuilding" in notice
    after = check(small)
    assert (work(after), notices(after)) == ((0, 0), [])


@pytest.mark.parametrize("change", ["PRAGMA user_version = 999", "UPDATE capstate_build SET id = 1",
                                    "DROP TABLE files"])
def test_an_outdated_cache_is_rebuilt_with_a_notice(small, change):
    check(small, "--db=own.db")
    sql(small / "own.db", change)
    rebuilt = check(small, "--db=own.db")
    assert (len(notices(rebuilt)), work(rebuilt)) == (1, (3, 3))
    assert work(check(small, "--db=own.db")) == (0, 0)


@pytest.mark.parametrize("kind", ["database", "database with a log", "text", "folder"])
def test_what_is_not_our_cache_is_refused_and_untouched(small, kind):
    path = small / "theirs/data"
    path.parent.mkdir()
    if kind == "text":
        path.write_text("notes\n")
    elif kind == "folder":
        path.mkdir()
    else:
        sql(path, "PRAGMA journal_mode = " + ("DELETE" if kind == "database" else "WAL"))
        sql(path, "CREATE TABLE files(name)")

    def contents():
        return {file.name: file.is_file() and file.read_bytes() for file in path.parent.iterdir()}

    before = contents()
    assert "theirs/data" in small.capstate(*arguments("--db=theirs/data"), status=2).stderr
    assert contents() == before


def without_privilege(project):
    """A prefix under which file modes hold, even for root."""
    if os.getuid():
        return []
    prefix = ["setpriv", "--bounding-set=-dac_override"]
    if not shutil.which("setpriv") or project.run(*prefix, "true").returncode:
        pytest.skip("root cannot give up its right to write here")
    return prefix


@pytest.mark.parametrize("modes", [{CACHE: 0o444}, {".capstate": 0o555}, {CACHE: 0o444, ".capstate": 0o555}])
def test_a_read_only_cache_is_read_and_does_not_stop_the_check(small, modes):
    check(small)
    saved = (small / CACHE).read_bytes()
    edit(small, "user.c", "int user", "\nint user")
    for name, mode in modes.items():
        (small / name).chmod(mode)
    result = check(small, before=without_privilege(small))
    assert (work(result), len(notices(result))) == ((1, 0), 1)
    assert (small / CACHE).read_bytes() == saved


def test_a_folder_that_cannot_be_made_does_not_stop_the_check(small):
    small.path.chmod(0o555)
    result = check(small, before=without_privilege(small))
    small.path.chmod(0o755)
    assert (result.places, len(notices(result))) == (BUG, 1)


@pytest.fixture
def larger(small):
    for file in range(12):
        small.write(f"more{file}.c", "#include <api.h>\n" + "".join(
            f"int f{file}_{i}(char *p) {{ done(p); return {'*p' if i == 0 else i}; }}\n" for i in range(100)))
    return small


@pytest.mark.parametrize("limit", [20_000, 100_000, 300_000])
def test_a_full_disk_spoils_neither_this_run_nor_the_next(larger, limit):
    assert len(notices(check(larger, before=["prlimit", f"--fsize={limit}"]))) == 1
    check(larger)
    assert work(check(larger)) == (0, 0)


def start(project):
    return subprocess.Popen([project.command, *arguments()], cwd=project.path, env=project.env, text=True,
                            stdout=subprocess.PIPE, stderr=subprocess.PIPE, start_new_session=True)


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGINT])
def test_the_run_after_a_signal_is_right(larger, number):
    began = time.monotonic()
    expected = larger.capstate(*arguments(), status=1).stdout
    duration = time.monotonic() - began
    for step in range(6):
        shutil.rmtree(larger / ".capstate")
        with start(larger) as run:
            time.sleep(duration * step / 5)
            os.killpg(run.pid, number)
            run.communicate()
        assert larger.capstate(*arguments(), status=1).stdout == expected


@pytest.mark.parametrize("is_warm, write", [(False, n) for n in (1, 2, 5, 13, 21, 34)]
                         + [(True, n) for n in (2, 12, 25)])
def test_the_run_after_a_kill_in_the_middle_of_a_write_is_right(small, tmp_path, write, is_warm):
    small.write(tmp_path / "kill.c", """
        #define _GNU_SOURCE
        #include <dlfcn.h>
        #include <signal.h>
        #include <unistd.h>
        ssize_t pwrite64(int file, const void *bytes, size_t size, off64_t offset) {
            static int writes;
            if (++writes == FATAL_WRITE)
                raise(SIGKILL);
            return ((__typeof__(pwrite64) *)dlsym(RTLD_NEXT, "pwrite64"))(file, bytes, size, offset);
        }
    """)
    small.run("cc", "-shared", "-fPIC", f"-DFATAL_WRITE={write}", "-o", "kill.so", "kill.c", cwd=tmp_path, status=0)
    if is_warm:
        check(small)
        edit(small, "inc/api.h", "RELEASE free", "RELEASE atoi")
    sanitizer = os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"
    small.capstate(*arguments(), env={"LD_PRELOAD": str(tmp_path / "kill.so"), "ASAN_OPTIONS": sanitizer},
                   status=-signal.SIGKILL)
    assert notices(check(small)) == []
    assert work(check(small)) == (0, 0)


@pytest.mark.parametrize("state", ["absent", "stale", "corrupt"])
def test_eight_runs_at_once_are_all_right(small, state):
    if state != "absent":
        check(small)
        edit(small, "user.c", "int user", "\nint user")
    if state == "corrupt":
        small.write(CACHE, b"garbage" * 1000)
    expected = small.capstate(*arguments("--no-db"), status=1).stdout
    for run in [start(small) for _ in range(8)]:
        output, errors = run.communicate()
        assert (run.returncode, output) == (1, expected), errors
        assert state == "corrupt" or "the cache '" not in errors
    check(small)
    assert work(check(small)) == (0, 0)
    assert sql(small / CACHE, "PRAGMA integrity_check") == [("ok",)]


def compile_with_store(project, name, path=CACHE):
    return project.clang("-fsyntax-only", "-Iinc", name, plugin_args=[f"db={path}"], status=0)


def test_the_plugin_knows_other_files_and_writes_nothing(small):
    assert small.clang("-fsyntax-only", "-Iinc", "user.c", status=0).places == []
    check(small)
    saved = (small / CACHE).read_bytes()
    (finding,) = compile_with_store(small, "user.c").findings
    assert [(os.path.basename(note.file), note.line) for note in finding.notes[-2:]] == [("done.c", 3), ("drop.c", 3)]
    assert (small / CACHE).read_bytes() == saved


def test_the_plugin_knows_other_files_hooks_and_writes(project):
    project.write("hook.c", """
        #include <stdlib.h>
        static void drop(void *p) { free(p); }
        void (*hook)(void *) = drop;
        extern int twice;
        void set(void) { twice = 1; }
    """)
    project.write("user.c", """
        extern void (*hook)(void *);
        int twice = 0;
        void user(char *p) { if (twice) hook(p); hook(p); }
    """)
    check(project)
    assert compile_with_store(project, "user.c").places == [("user.c", 3, "double-kill")]


def test_the_plugin_prefers_the_file_to_its_stored_self(small):
    check(small)
    small.write("done.c", "void done(char *p) { *p = 0; }\nint again(char *p) { done(p); return *p; }\n")
    assert compile_with_store(small, "done.c").places == []
    assert compile_with_store(small, "user.c").places == []  # what the store says of done.c no longer holds


@pytest.mark.parametrize("content", [None, b"garbage" * 1000])
def test_the_plugin_names_a_store_that_it_cannot_use(small, content):
    if content:
        small.write("bad.db", content)
    assert "bad.db" in compile_with_store(small, "user.c", "bad.db").stderr
    assert (small / "bad.db").exists() == bool(content)


def test_parallel_compiles_beside_a_check_are_safe(small):
    check(small)
    small.write("extra.c", "int extra(void) { return 0; }\n")
    command = ["clang", *small.cflags(), f"-fplugin-arg-capstate-db={CACHE}", "-fsyntax-only", "-Iinc", "user.c"]
    with start(small) as run:
        compiles = [subprocess.Popen(command, cwd=small.path, stderr=subprocess.PIPE, text=True) for _ in range(8)]
        for each in compiles:
            assert "[capstate-use-after-kill]" in each.communicate()[1]
        run.communicate()
    assert run.returncode == 1


class RandomProject:
    """Files whose functions call each other at random, through a header, a hook and a flag."""

    FUNCTIONS = 10
    FILES = ["a.c", "b.c", "sub/c.c", "sub/d.c", "other/e.c"]

    def __init__(self, project, seed):
        self.project, self.random = project, random.Random(seed)
        self.bodies = {(self.random.choice(self.FILES), i): self.body() for i in range(self.FUNCTIONS)}
        self.settings = {name: options[0] for name, options in self.CHOICES.items()}
        self.margins = dict.fromkeys(self.FILES, 0)

    CHOICES = {
        "inline": ["free(p)", "*p = 0", "f0(p, 1)"],
        "hook": ["free", "0", "(void (*)(void *))f1"],
        "flag": ["0", "1"],
        "annotation": ["", "KILL(p)", "SCOPED(p)"],
        "model": ["KILL(p)", "SCOPED(p)"],
        "define": ["-DPUT=free", "-DPUT=outside"],
        "option": ["-j1", "-j3", "--strict"],
        "header": ["inc", "first"],
    }

    def body(self):
        callee = f"f{self.random.randrange(self.FUNCTIONS)}"
        statements = [
            "free(p);", "*p = 1;", f"{callee}(p, n - 1);", f"if (n) {callee}(p, n - 1);", "hook(p);", "in_header(p);",
            "if (flag) free(p);", "flag = n;", "p = malloc(4);", "if (!n) return;", "PUT(p);", "outside(p);",
            "kept = p;", "free(kept);", "free(p); // capstate-ignore(double-kill): a test",
        ]
        return self.random.choices(statements, k=self.random.randint(1, 3))

    def edit(self):
        kind, (file, number) = self.random.randrange(8), self.random.choice(sorted(self.bodies))
        if kind < 2:
            self.bodies[file, number] = self.body()
        elif kind == 2:
            self.margins[file] = self.random.randrange(5)
        elif kind == 3:
            self.bodies[self.random.choice(self.FILES), number] = self.bodies.pop((file, number))
        elif kind == 4:
            self.bodies[self.random.choice(self.FILES), number] = self.body()
        else:
            name = self.random.choice(sorted(self.CHOICES))
            self.settings[name] = self.random.choice(self.CHOICES[name])

    def header(self, statement):
        return "\n".join([
            "#include <capstate.h>", "#include <stdlib.h>", "extern int flag;", "extern void (*hook)(void *);",
            "void outside(void *p);", f"void f2(char *p, int n) {self.settings['annotation']};",
            *(f"void f{i}(char *p, int n);" for i in range(self.FUNCTIONS)),
            f"static inline void in_header(char *p) {{ {statement}; }}\n"])

    def check(self):
        for file in [*self.FILES, "first/api.h"]:
            (self.project / file).unlink(missing_ok=True)
        self.project.write("inc/api.h", self.header("(void)p"))
        self.project.write(self.settings["header"] + "/api.h", self.header(self.settings["inline"]))
        self.project.write("api.caps", f"outside(p) {self.settings['model']};\n")
        self.project.write("globals.c", "#include <api.h>\nint flag = {flag};\nvoid (*hook)(void *) = {hook};\n".format(
            **self.settings))
        for file in {file for file, _ in self.bodies}:
            self.project.write(file, "#include <api.h>\nstatic char *kept;\n" + "\n" * self.margins[file] + "".join(
                f"void f{number}(char *p, int n) {{\n" + "\n".join(body) + "\n}\n"
                for (home, number), body in sorted(self.bodies.items()) if home == file))
        return check(self.project, self.settings["option"], "--model", "api.caps", flags=[self.settings["define"]])


@pytest.mark.parametrize("seed", range(int(os.environ.get("CAPSTATE_EDIT_SEEDS", 3))))
def test_random_edits_give_what_no_store_gives(project, seed):
    subject = RandomProject(project, seed)
    results = [subject.check()]
    for _ in range(25):
        subject.edit()
        results.append(subject.check())
    assert len({result.stdout for result in results}) > 3
    assert any(work(result)[1] < work(results[0])[1] for result in results)
    assert not any(notices(result) for result in results)
