"""Every input ends as checked, as excluded, or as named with its reason, on the terminal and in each report."""
import json
import shutil

import pytest
from programs import clean, double_kill, twice, twice_if, write_database, write_script


def ledger(project, *args, command="check", status=0, **options):
    """Runs with a JSON report. Returns {file: (list, reason)}, having seen each on the terminal too."""
    result = project.capstate(command, "--format", "json", "-o", "ledger.json", *args, status=status, **options)
    report = json.loads((project / options.get("cwd", ".") / "ledger.json").read_text())
    assert report["complete"] == (status != 2)
    entries = {entry["file"]: (kind, entry["reason"]) for kind in ("skipped", "warnings", "failures")
               for entry in report[kind]}
    for file, (_, reason) in entries.items():
        assert file.rpartition("/")[2] in result.stderr and reason in result.stderr
    return entries


def has(entries, file, kind, words):
    return entries[file][0] == kind and words in entries[file][1]


@pytest.mark.parametrize("name, saved", [(n, n) for n in ("r.json", "r.sarif", "r.txt")] + [("r/", "r/index.html")])
def test_every_format_has_the_ledger(project, name, saved):
    for file in ("a.c", "b.cpp", "vendor/v.c"):
        project.write(file, clean())
    project.write(".capstate.yml", "exclude: [vendor]\n")
    files = ("a.c", "b.cpp", "vendor/v.c", "old.c")
    write_database(project, [(f"../{file}", f"icx -xHost -c ../{file}") for file in files])
    project.check("-o", name, status=0)
    for words in ("b.cpp", "not C", "vendor/v.c", "excluded", "old.c", "gone", "-xHost"):
        assert words in project.read(saved)


def test_the_terminal_names_all_on_request(project):
    project.write("a.c", clean())
    others = [(f"../x{n:02}.cpp", f"c++ -c ../x{n:02}.cpp") for n in range(12)]
    write_database(project, [("../a.c", "cc -c ../a.c"), *others])
    assert "x09.cpp and 2 more" in project.check(status=0).stderr
    assert "x11.cpp" in project.check("--stats", status=0).stderr


# Compile databases


@pytest.mark.parametrize("end", ['"file": "../b', '"-c"\n  ]', "[\n", ""])
def test_a_database_that_is_cut_off_before_a_named_file_is_an_error(project, end):
    project.write("last.c", twice_if("BUG"))
    path = write_database(project, [("../b.c", ["cc", "-c"]), ("../last.c", "cc -DBUG=1 -c ../last.c")])
    text = path.read_text()
    path.write_text(text[:text.index(end) + len(end)])
    assert "compile_commands.json:" in project.check("last.c", "--", "-DBUG=0", status=2).stderr


def test_a_source_that_is_yet_to_be_generated_is_not_clean(project):
    project.write("a.c", clean())
    write_database(project, [("../a.c", "cc -c ../a.c"), ("gen/parser.c", "cc -c gen/parser.c")])
    assert has(ledger(project, status=2), "build/gen/parser.c", "failures", "not been generated")
    project.write(".capstate.yml", "exclude: [gen]\n")
    assert has(ledger(project), "build/gen/parser.c", "skipped", "excluded")


def test_each_named_folder_is_accounted_for(project):
    for file in ("src/a.c", "src/win32.c", "tools/t.c", "include/a.h"):
        project.write(file, clean())
    write_database(project, [("../src/a.c", "cc -c ../src/a.c")])
    entries = ledger(project, "-p", "build", "src", "tools", "include", status=2)
    assert has(entries, "tools", "failures", "no entry for its 1 C file")
    assert has(entries, "src/win32.c", "skipped", "not in the compile database")
    assert has(entries, "include", "skipped", "no C file")
    assert list(ledger(project, "src", "include")) == ["include"]


@pytest.mark.parametrize("how", [shutil.copytree, shutil.move])
@pytest.mark.parametrize("folder, marked", [("build", True), ("build", False), (".", False), (".capstate", True)])
def test_the_database_of_another_copy_is_refused(project, how, folder, marked):
    source = project.write("old/src/a.c", clean())
    if marked:
        project.write("old/.capstate.yml", "")
    write_database(project, [(str(source), f"cc -c {source}")], folder=f"old/{folder}")
    project.check("--no-db", cwd="old", status=0)
    how(project / "old", project / "new")
    project.write("new/src/a.c", twice())
    assert f"another copy of this project, in {project / 'old'};" in project.check(cwd="new", status=2).stderr
    assert "another copy" in project.check("-p", f"new/{folder}", status=2).stderr
    named = project.check("src", cwd="new", status=1)
    assert named.places == [double_kill("src/a.c")] and "another copy" in named.stderr


def test_a_build_folder_elsewhere_is_no_other_copy(project):
    source = project.write("tree/a.c", twice())
    project.write("out/a.c", clean())
    write_database(project, [(str(source), f"cc -c {source}")], folder="out/build")
    assert project.check(cwd="out/build", status=1).rules == ["double-kill"]


def test_a_build_folder_outside_the_checkouts_serves_only_its_own(project):
    files = {"one": ("src/a.c", "b.c"), "two": ("src/a.c", "b.c"), "unrelated": ("b.c",)}
    for top, names in files.items():
        project.write(f"{top}/.capstate.yml", "")
        for name in names:
            project.write(f"{top}/{name}", "int x;\n")
    sources = [project / "one" / name for name in files["one"]]
    write_database(project, [(str(source), f"cc -c {source}") for source in sources], folder="out/build")
    assert "another copy" in project.check("-p", "../out/build", cwd="two", status=2).stderr
    for top in ("one", "unrelated", "."):
        assert "checked 2 files" in project.check("-p", project / "out/build", cwd=top, status=0).stderr


def test_an_entry_for_clangs_front_end_is_named_unless_it_repeats_another(project):
    project.write("a.c", clean())
    project.write("b.c", twice())
    entries = [(f"../{file}", f"clang -cc1 -emit-obj ../{file}") for file in ("a.c", "b.c", "gone.i")]
    write_database(project, entries + [("../a.c", "clang -c ../a.c")])
    named = ledger(project, status=2)
    assert has(named, "b.c", "failures", "-cc1") and has(named, "gone.i", "skipped", "-cc1") and len(named) == 2


@pytest.mark.parametrize("name", ["conftest.c", "conftest.cfg/a.c", "CMakeTmp/a.c", "meson-private/a.c",
                                  "CompilerIdC/a.c", "CMakeScratch/a.c"])
def test_a_source_that_only_looks_like_a_probe_is_checked(project, name):
    project.write(name, twice())
    write_database(project, [(f"../{name}", f"cc -c ../{name}")])
    assert project.check(status=1).places == [double_kill(name)]


def test_a_file_that_fails_is_a_fragment_only_if_nothing_says_otherwise(project):
    project.write("t.c", '#include <stddef.h>\n#define TESTING\n#include "part.c"\n')
    project.write("part.c", "size_t size;\n")
    for _ in ("cold", "warm"):
        assert has(ledger(project, "."), "part.c", "warnings", "only where it is included")
    project.write("part.c", '#ifndef TESTING\n#include "generated.h"\n#endif\n')
    assert has(ledger(project, ".", status=2), "part.c", "failures", "did not compile")
    project.write("part.c", "size_t size;\n")
    write_database(project, [(f"../{file}", f"cc -c ../{file}") for file in ("t.c", "part.c")])
    assert has(ledger(project, status=2), "part.c", "failures", "did not compile")


# Flags


@pytest.mark.parametrize("command", ["icx -DBUG=1 -xHost", "clang-cl /nologo /W4 /DBUG=1", "cl.exe /FI on.h /TC",
                                     "clang -include-pch on.h.pch", "cc -DBUG=1 -c ../a.c -x c++ ../b.cpp"])
def test_other_compilers_flags_keep_their_meaning(project, command):
    project.write("a.c", twice_if("BUG"))
    project.write("build/on.h", "#define BUG 1\n")
    write_database(project, [("../a.c", f"{command} -c ../a.c")])
    assert project.check(status=1).places == [double_kill("a.c")]


@pytest.mark.parametrize("command, flag", [
    ("icx -xCORE-AVX2", "-xCORE-AVX2"), ("cc /DFEATURE", "/DFEATURE"), ("clang -include-pch x.pch", "x.pch"),
    ("gcc -march=unheard-of", "-march=unheard-of"), ("gcc -specs=my.specs", "-specs=my.specs"),
    ("xtensa9-acme-elf-gcc", "--target=xtensa9-acme-elf"), ("gcc -finput-charset=latin1", "-finput-charset"),
    ("gcc -fsanitize=undefined,address", "-fsanitize=undefined,address"), ("clang -fsanitize=thread", "=thread"),
])
def test_a_flag_that_is_left_out_and_may_matter_is_named(project, command, flag):
    project.write("a.c", "int a;\n")
    write_database(project, [("../a.c", f"{command} -c ../a.c")])
    for _ in ("cold", "warm"):
        assert has(ledger(project), "a.c", "warnings", flag)


def test_flags_that_only_shape_code_get_no_word(project):
    project.write("a.c", clean())
    write_database(project, [("../a.c", "gcc -mindirect-branch=thunk -fconserve-stack -Wall -o a.o -c ../a.c x.o")])
    assert ledger(project) == {}


def test_words_that_are_no_flags_are_refused(project):
    for file in ("a.c", "b.c", "-q.c"):
        project.write(file, clean())
    for word in ("b.c", "-q.c"):
        assert f"'{word}' is a source file" in project.check("a.c", "--", "-DA", word, status=2).stderr
    assert "before '--'" in project.check("--", "b.c", status=2).stderr
    assert "not the plain '-'" in project.check("a.c", "--", "\u2013DA", status=2).stderr
    project.check("a.c", "--", "cc", "-c", "a.c", status=0)
    project.write(".capstate.yml", "flags:\n- -I\n- include\n- DA\n")
    assert ".capstate.yml:4:3: error: 'DA' is not a compiler flag" in project.check("a.c", status=2).stderr


# Builds


def build(script):
    return ["--status-bugs", "--", "sh", "-c", f"gcc -c m.c && {script}"]


@pytest.fixture
def sources(project):
    project.write("m.c", "int main(void) { return 0; }\n")
    project.write("a.c", twice())
    return project


@pytest.mark.parametrize("script, file", [
    ("echo -c a.c >r; gcc @r", "a.c"), ("echo a.c >r; echo @r -c >s; clang @s", "a.c"),
    ("mv a.c a.inc; gcc -x c -c a.inc", "a.inc"), ("mv a.c a.txt; clang m.o -xc a.txt", "a.txt"),
    ("mv a.c conftest.c; gcc -c conftest.c", "conftest.c"), ("mv a.c ./-q.c; gcc -S ./-q.c", "-q.c"),
    ("./acme -c a.c -o a.o", "a.c"), ("mv a.c a.txt; gcc --language=c -c a.txt", "a.txt"),
    ("mv a.c a.txt; clang --language c -c a.txt", "a.txt"),
])
def test_a_build_is_followed_to_its_sources(sources, script, file):
    write_script(sources, "acme", "touch a.o")
    assert sources.capstate("build", *build(script), status=1).places == [double_kill(file)]
    assert sources.check(status=1).places == [double_kill(file)]


@pytest.mark.parametrize("script, file, words", [
    ("gcc -c a.c && rm a.c", "a.c", "removed it"),
    ("gcc -c a.c && gcc a.o m.o -o app && rm a.c a.o", "a.c", "removed it"),
    ("clang -c a.c -o x.o && ar rc x.a x.o && rm a.c x.o", "a.c", "removed it"),
    ("gcc -c a.c -o t.o && mv -f t.o x.o && rm a.c", "a.c", "removed it"),
    ("gcc -c a.c && mkdir out && cp a.o m.o out && rm a.c a.o", "a.c", "removed it"),
    ("gcc -c a.c && objcopy -g a.o x.o && rm a.c a.o", "a.c", "removed it"),
    ("gcc -x c -c - -o x.o <a.c", "x.o", "standard input"),
    ("cat a.c | clang m.o -xc /dev/stdin -o app", "app", "standard input"),
    ("echo -c a.c >r; gcc @r; rm r", "a.c", "cannot be read"),
    ("echo a.c >r; clang -c @r -o x.o; rm r", "x.o", "response file"),
])
def test_what_a_build_compiled_and_cannot_be_read_fails_the_job(sources, script, file, words):
    assert has(ledger(sources, *build(script), command="build", status=2), file, "failures", words)


def test_a_builds_tests_of_the_compiler_are_named_and_fail_nothing(sources):
    script = "gcc -xc -c - -o /dev/null <a.c; gcc -E a.c >/dev/null; mv a.c try.c; gcc try.c m.o -o try; rm try try.c"
    entries = ledger(sources, *build(script), command="build")
    assert has(entries, "try.c", "skipped", "test of the compiler") and len(entries) == 2


@pytest.mark.parametrize("script, is_named", [
    ("gcc -c a.c -o 1.o; sleep 0.1; cp m.c a.c; gcc -c a.c -o 2.o", True), ("gcc -c a.c; sleep 0.1; : >a.c", True),
    ("cp m.c a.c; gcc -c a.c; sleep 0.1; chmod 600 a.c", False), (": >a.c; touch -d tomorrow a.c; gcc -c a.c", False),
])
def test_a_source_that_the_build_writes_again_is_named(sources, script, is_named):
    entries = ledger(sources, *build(script), command="build")
    assert has(entries, "a.c", "warnings", "only its last content") if is_named else not entries


def test_an_ignored_flag_outlives_the_build(sources):
    sources.write("my.specs", "")
    sources.capstate("build", "--", "gcc", "-specs=my.specs", "-c", "m.c", status=0)
    assert has(ledger(sources), "m.c", "warnings", "-specs=my.specs")


@pytest.mark.parametrize("own", [{}, {"ASAN_OPTIONS": "exitcode=9"}])
def test_a_build_may_run_its_own_asan_program(project, own):
    project.write("m.c", '#include <stdlib.h>\nint main(void) { return system("echo $ASAN_OPTIONS"); }\n')
    result = project.capstate("build", "--", "sh", "-c", "gcc -fsanitize=address m.c && ./a.out", env=own, status=0)
    assert own.get("ASAN_OPTIONS", "") in result.stdout


# Commits


def commit(project, folder="."):
    project.git("add", "-A", cwd=folder)
    project.git("commit", "-qm", "Change", cwd=folder)


@pytest.fixture
def repository(project):
    project.git("init", "-q")
    project.write(".gitignore", "ledger.json\n")
    return project


@pytest.mark.parametrize("name", ["list.tmpl", "VERSION", "../shared/on.txt"])
def test_a_staged_file_of_any_name_checks_its_users(repository, name):
    repository.write("app/.capstate.yml", "")
    repository.write("app/a.c", twice_if("BUG").replace("<stdlib.h>", f'"{name}"'))
    repository.write(f"app/{name}", "#include <stdlib.h>\n#define BUG 0\n")
    commit(repository)
    repository.write(f"app/{name}", "#include <stdlib.h>\n#define BUG 1\n")
    repository.git("add", "-A")
    for how in (["--staged"], ["--changed", name]):
        assert repository.check(*how, cwd="app", status=1).places == [double_kill("a.c")]


def test_a_staged_link_to_a_folder_checks_its_users(repository):
    for value in (0, 1):
        repository.write(f"v{value}/on.h", f"#include <stdlib.h>\n#define BUG {value}\n")
    repository.write("a.c", twice_if("BUG").replace("<stdlib.h>", '"current/on.h"'))
    (repository / "current").symlink_to("v0")
    commit(repository)
    repository.run("ln", "-sfn", "v1", "current", status=0)
    repository.git("add", "-A")
    assert repository.check("--staged", status=1).places == [double_kill("a.c")]


def test_staged_files_that_nothing_reads_are_named(repository):
    repository.write(".capstate.yml", "exclude: [vendor]\n")
    for file in ("a.c", "unused.h", "README", "vendor/v.c"):
        repository.write(file, clean())
    repository.git("add", "-A")
    entries = ledger(repository, "--staged")
    assert has(entries, "unused.h", "skipped", "read by no compile")
    assert has(entries, "vendor/v.c", "skipped", "excluded")
    assert has(entries, ".capstate.yml", "skipped", "a setting") and "README" in entries and "a.c" not in entries


@pytest.mark.parametrize("name", ["-q.c", "-o.c", "--strict.c"])
def test_a_file_named_like_an_option(repository, name):
    repository.write(name, twice())
    repository.git("add", "-A")
    for how in (["--staged"], ["--changed", name], [name]):
        assert repository.check(*how, status=1).places == [double_kill(name)]


def test_a_submodule_that_moves_is_checked(repository):
    repository.git("init", "-q", "lib")
    repository.write("lib/old.c", twice("old"))
    repository.write("lib/lib.c", clean())
    commit(repository, "lib")
    repository.git("submodule", "add", "./lib", "lib")
    assert repository.check("--staged", status=1).places == [double_kill("lib/old.c")]
    commit(repository)
    repository.write("lib/lib.c", twice())
    commit(repository, "lib")
    assert repository.check("--changed", "lib", status=1).places == [double_kill("lib/lib.c")]
    write_script(repository, ".git/hooks/pre-commit", f"exec {repository.command} check --staged")
    assert repository.git("commit", "-am", "Move it", status=1).places == [double_kill("lib/lib.c")]
    repository.git("add", "lib")
    repository.write("lib/lib.c", clean())
    assert has(ledger(repository, "--staged", status=2), "lib", "failures", "staged commit")
    shutil.rmtree(repository / "lib")
    (repository / "lib").mkdir()
    assert has(ledger(repository, "--staged"), "lib", "skipped", "not checked out")
