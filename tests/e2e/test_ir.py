"""What the plugin puts into the IR, beyond the meaning of the code, which test_lowering.py covers."""
from pathlib import Path

import pytest
from plugins import PLUGINS, each_plugin

pytestmark = each_plugin


def test_addresses_and_sizes_load_nothing(project, plugin):
    unit = plugin.dump(project, """
        struct s { int first; struct { int a[4]; } in; char tail[1]; };
        void use(const void *);
        void f(struct s *p, int i) {
            use(&p->first); use(p->in.a); use(&p->in.a[i]); use(&p->tail[i]); use(p + 2);
            use((void *)sizeof p->in.a[i++]);
        }""")
    assert unit["f"].lines("load", "store", "move", "offset", "index") == [
        "r2 = offset r0+0 member=s.first ; p", "r2 = offset r0+4 member=s{a}.a ; p",
        "r2 = offset r0+4 member=s{a}.a ; p", "r3 = index r2, r1, 4 extent=16",
        "r2 = offset r0+20 member=s.tail ; p", "r3 = index r2, r1, 1 extent=0", "r2 = offset r0+48",
    ]


def test_constant_conditions_leave_no_blocks(project, plugin):
    unit = plugin.dump(project, """
        void a(void), b(void);
        void f(void) { do { if (sizeof(int) == 3 || 0) a(); else b(); } while (0); while (0) a(); }""")
    assert [call.text for call in unit["f"].all("call")] == ["b"]
    assert not unit["f"].all("branch")


def test_a_loop_has_one_edge_back_and_its_own_branch_is_implicit(project, plugin):
    f = plugin.dump(project, "void f(int n) { for (int i = 0; i < n; i++) if (i == 3) continue; else n--; }")["f"]
    back = [(index, to) for index, block in enumerate(f.blocks) for to, _, _ in block.edges if to <= index]
    assert back == [(len(f.blocks) - 2, 1)]
    assert [(each.text, each.flags) for each in f.all("branch")] == [("i < n", ["implicit"]), ("i == 3", [])]


def test_values_that_the_ir_cannot_hold(project, plugin):
    unit = plugin.dump(project, """
        struct s { long double d; int a : 3, b : 7; volatile int v; };
        long f(struct s *p, long n) { p->d += 1; p->a = p->b; return n > 1L << 32 ? p->v : -1u; }""")
    assert unit["f"].lines("load", "store", "bits", "wide") == [
        "r2 = load r0+0 member=s.d [inexact] ; p", "store r0+0, ? member=s.d [inexact] ; p",
        "r2 = load r0+16 member=s.b ; p", "r3 = bits r2, 3", "store r0+16, ? member=s.a ; p",
        "r2 = wide 1, 0", "r3 = load r0+20 member=s.v [volatile] ; p",
    ]


def test_reals_are_copied_and_compared_but_not_computed(project, plugin):
    f = plugin.dump(project, """
        int f(float x, double *p) {
            double y = x, z = y + 1;
            return (y > 1) + (*p < -2.0) + (y == 0.0) + (y != y) + (*p == *p) + (0.5 < 0.25);
        }""")["f"]
    assert [(each.op, *each.operands) for each in f.all("move", "wide", "gt", "lt", "eq", "ne")] == [
        ("move", "r0"), ("move", "?"), ("wide", str(0x3ff00000), "0"), ("gt", "r2", "r4"),
        ("wide", str(-0x40000000), "0"), ("lt", "r6", "r7"), ("eq", "r2", "0"),
    ]


def test_a_call_describes_its_arguments(project, plugin):
    unit = plugin.dump(project, """
        struct box { int id; struct lock { int word; } lock; };
        char *take(void *, const char *, ...);
        _Noreturn void die(void);
        void f(struct box *b) { char *got = take(&b->lock, "x\\n", b->id); (void)take(b, got); die(); take(0, 0); }""")
    first, second, _ = unit["f"].all("call")
    assert "r2 [pointer] text=&b->lock pointee=lock slot=box.lock extent=4, " in first.line
    assert '"x\\012" [pointer to_const] text="x\\n"' in first.line
    assert ", ... r3 text=b->id) member=got [pointer] ; take" in first.line
    assert second.flags == ["pointer", "discarded"]
    assert unit["f"].all()[-1].op == "stop"


def test_a_transparent_union_is_its_first_member(project, plugin):
    unit = plugin.dump(project, """
        #define _GNU_SOURCE
        #include <netinet/in.h>
        void f(struct sockaddr_in *address) { if (bind(3, address, 16)) f(0); }""")
    assert unit["f"].all("branch")[0].text == "bind(3, address, 16)"
    assert "r0 [pointer to_const] text=address pointee=sockaddr_in" in unit["f"].lines("call")[0]


@pytest.mark.parametrize("target", ["x86_64-linux-gnu", "aarch64-linux-gnu", "i386-linux-gnu"])
def test_a_va_list_goes_by_its_address(project, plugin, target):
    f = plugin.dump(project, """
        #include <stdarg.h>
        char *f(int n, ...) { va_list list; va_start(list, n); char *p = va_arg(list, char *); va_end(list); return p; }
        """, f"--target={target}")["f"]
    assert [each.op for each in f.all()] == "local call varargs local load move local call return".split()
    assert [each.operands[0] for each in f.all("call")] == ["@__builtin_va_start", "@__builtin_va_end"]
    assert f.all("load")[0].flags == ["pointer", "volatile"]


def test_builtins_that_only_ask_leave_their_arguments_alone(project, plugin):
    unit = plugin.dump(project, """
        int f(int **p) {
            __builtin_prefetch(p);
            __builtin_assume(**p);
            return __builtin_constant_p(**p) + __builtin_object_size(*p, 0);
        }""")
    assert not unit["f"].all("load", "call", "forget")


def test_checked_arithmetic_only_writes_its_result(project, plugin):
    f = plugin.dump(project, "int f(int a, int *sum) { return __builtin_add_overflow(a, 1, sum); }")["f"]
    assert f.lines("store", "call") == ["store r1+0, ? ; sum"]


def test_asm_and_computed_gotos(project, plugin):
    unit = plugin.dump(project, """
        int assembly(char *p, int n) { asm("" : "=r"(n) : "r"(p)); asm goto("" :::: out); n = 1; out: return n; }
        int jump(int n) { static void *table[] = {&&a, &&b}; goto *table[n]; a: goto *table[1]; b: return 2; }""")
    assert unit["assembly"].lines()[:3] == ["forget r0 [pointer] ; p", "r1 = move ? ; n", "choose"]
    assert unit["jump"].blocks[-1].edges == [(1, 0, 0), (2, 0, 0)]
    assert len(unit["jump"].all("choose")) == 1


def test_rarer_constructs_lower(project, plugin):
    unit = plugin.dump(project, """
        typedef float vector __attribute__((vector_size(16)));
        int size(void), old(); void use(void *);
        int old(p, c) char *p; char c; { return p[c]; }
        void rare(vector *v, _Complex double z, __int128 big, int n, char *p) {
            char grid[size()][n];
            typedef int row[size()];
            use(grid[1]);
            (*v)[n] = __real__ z + (*v + *v)[1];
            switch (big) { case (__int128)1 << 100: use(0); }
            use(^{ use(p); });
            #pragma omp parallel for
            for (int i = 0; i < n; i++) old(p, i);
        }""", "-fblocks", "-fopenmp", "-std=gnu17")
    assert [call.text for call in unit["rare"].all("call")] == ["size", "size", "use", "use", "use", "old"]
    assert unit["rare"].all("forget")[0].operands == ["r4"]
    assert unit["rare"].all("index")[0].operands[1:] == ["1", "0"]


def test_texts_are_the_users_own(project, plugin):
    unit = plugin.dump(project, """
        #include <stddef.h>
        #define NEXT(node) ((node)->next)
        #define DROP(node) do { use(NEXT(node)); use((node)); } while (0)
        #define LIMIT 40
        struct node { struct node *next; struct { int hidden; }; };
        void use(), *make();
        void f(struct node *p, struct node s) {
            use((char *)p -> next, NEXT( p ), NULL, LIMIT, &p[LIMIT - 1], (*p).hidden, (p = make(1, 'c')) != 0);
            DROP(&s);
            use(make("a very long argument", p->next->next, p->next->next));
        }""")
    texts = [each.line for each in unit["f"].all("call") if each.text == "use"]
    for text in ["p->next", "NEXT(p)", "NULL", "LIMIT", "&p[LIMIT - 1]", "(*p).hidden", "p != 0"]:
        assert f" text={text}" in texts[0]
    assert " text=s.next " in texts[1] and " text=&s " in texts[2] and " text=make(...)" in texts[3]


def test_spans_lead_to_what_the_user_wrote(project, plugin):
    f = plugin.dump(project, """
        #define CALL(x) use(x)
        void use(int);
        void f(int *p) {
            use(
                p[0]);
            CALL(*p);
        #line 500 "elsewhere.y"
        }""")["f"]
    assert [each.span for each in f.all()] == ["5:9-5:12", "4:5-5:13", "6:10-6:11", "6:5-6:12", "8:1-8:1"]


def test_a_hash_follows_the_function_and_not_its_layout(project, plugin):
    def hash_of(source):
        return plugin.dump(project, source)["f"].hash

    types = "struct b { int %s; }; struct a { struct b *b; struct a *next; };"
    body = "void g(struct a *, char *);\nvoid f(struct a *p) { if (p->next) g(p, \"x\"); }"
    plain = hash_of(types % "x" + body)
    assert hash_of("long other(char **s) { return !s; }\n" + types % "x" + body.replace(" ", "\n ")) == plain
    assert hash_of(types % "y" + body) != plain
    assert hash_of(types % "x" + body.replace('"x"', '"y"')) != plain


def test_a_headers_functions_are_lowered_when_they_matter(project, plugin):
    header = """
        #include <capstate.h>
        static inline void X_deep(void) {}
        static inline void X_used(void) { X_deep(); }
        static inline void X_unused(void) {}
        static inline void X_annotated(void) PURE {}
        extern inline __attribute__((gnu_inline)) void X_wrapper(void) {}
        void X_external(void) {}"""
    project.write("own.h", header.replace("X", "own"))
    project.write("system/system.h", header.replace("X", "system"))
    unit = plugin.dump(project, """
        #include "own.h"
        #include <system.h>
        static void f(void) { own_used(); system_used(); own_wrapper(); system_wrapper(); }""", "-isystem", "system")
    assert set(unit.functions) == {
        "f", "own_deep", "own_used", "own_annotated", "own_wrapper", "own_external",
        "system_deep", "system_used", "system_external",
    }
    assert unit.symbol("own_wrapper") == "[function defined weak]"
    assert unit.symbol("system_wrapper") == "[function system]"


def test_globals_say_how_they_start_and_whether_they_change(project, plugin):
    unit = plugin.dump(project, """
        extern int elsewhere;
        static int tentative, assigned = 1, lent = 2, shown = 3, table[100] = {[99] = 1}, cells[2];
        const struct { const char *name; int zero, *to; double d; } fixed = {"x", 0, &elsewhere, 1.5};
        volatile int device;
        void lend(int *), show(const int *);
        int f(int i) { assigned++; lend(&lent); show(&shown); cells[i] = 1; return tentative + table[i]; }""")
    assert unit.symbol("tentative") == "[static defined rest_zero]"
    assert unit.symbol("shown") == "[static defined initialised rest_zero] +0=3"
    assert unit.symbol("table") == "[static defined initialised]"
    assert unit.symbol("fixed") == '[defined const initialised rest_zero] +0="x" +16=@elsewhere +24=?'
    assert all("written" in unit.symbol(name) for name in ["assigned", "lent", "cells", "device", "elsewhere"])


def test_facts_follow_function_pointers(project, plugin):
    unit = plugin.dump(project, """
        #include <pthread.h>
        typedef void (*release)(void *);
        typedef struct { release drop, spare[2]; } hooks;
        void a(void *), b(void *), *lookup(void), fill(release *);
        release global = a;
        static hooks table = {&b, {0, a}};
        static release pick(release given) { release local = given ? given : b; return local; }
        void set(hooks *h, release given) {
            h->drop = pick(global); h->spare[0] = (release)lookup(); fill(&global); (*h->drop)(0);
        }
        int kind(void) { return PTHREAD_MUTEX_RECURSIVE; }""")
    assert set(unit.rows("fact")) == {
        "target global a", "target hooks.drop b", "target hooks.spare a", "copy @pick:local @pick#0",
        "target @pick:local b", "copy @pick#return @pick:local", "open set#1", "copy @pick#0 global",
        "copy hooks.drop @pick#return", "open hooks.spare", "open global", "mentions kind PTHREAD_MUTEX_RECURSIVE",
    }
    assert " slot=hooks.drop " in unit["set"].lines("call")[-1]


def test_each_annotated_declaration_is_listed(project, plugin):
    unit = plugin.dump(project, """
        #include <capstate.h>
        typedef struct STATES(A, B) FINAL(A) thing thing;
        typedef int handle STATES(C);
        PROTOCOL(thing, P, A);
        PROTOCOL(thing, Q, B);
        KILL(x) void f(thing *x) CAP(x, A);
        void f(thing *renamed) TRUSTED;
        void f(thing *plain);
        typedef void visit(thing *item) SCOPED(item);
        void each(visit *with KILL(item), int count KILL(count));
        struct box { thing *lock; struct { int inner CAP(lock, A); }; void (*drop)(thing *t) KILL(t); };
        int shared CAP(lock, A);
        STATES(Lost) struct before { int x; };
        void f(thing *p) { void (*local)(thing *q) KILL(q); }
        void f(thing *late) KILL(late);""")
    assert unit.rows("decl") == [
        "type thing type=thing: STATES(A, B) FINAL(A)", "type handle type=handle: STATES(C)",
        "protocol capstate_protocol: PROTOCOL(thing, P, A)", "protocol capstate_protocol: PROTOCOL(thing, Q, B)",
        "function f(x): KILL(x) CAP(x, A)", "function f(renamed): TRUSTED", "callback visit(item): SCOPED(item)",
        "callback with(item): KILL(item)", "misplaced count: KILL(count)", "member inner type=box: CAP(lock, A)",
        "callback drop(t): KILL(t)", "global shared: CAP(lock, A)", "callback local(q): KILL(q)",
        "misplaced : STATES(Lost)", "misplaced : KILL(late)",
    ]


def test_guards_and_callbacks(project, plugin):
    unit = plugin.dump(project, """
        #include <capstate.h>
        struct box { int lock; struct { long pad; int count CAP(lock, Held); }; };
        int total CAP(lock, Held);
        typedef void (*drop)(void *p) KILL(p);
        void mine(void *), run(drop with), each(void (*with)(void *p) SCOPED(p));
        drop table[] = {mine};
        int *guards(struct box *b) { b->count = total; return &b->count; }
        drop callbacks(drop same) { run(same); run(mine); each(same); same(0); return mine; }
        void each(void (*renamed)(void *)) { renamed(0); }""")
    assert unit["guards"].lines("guard") == ["guard @total decl=total ; total", "guard r0 decl=count ; b->count"]
    assert unit["callbacks"].lines("callback") == [
        "callback @mine decl=drop ; mine", "callback r0 decl=with ; same", "callback @mine decl=drop ; mine",
    ]
    assert " decl=drop " in unit["callbacks"].lines("call")[-1]
    assert " decl=with " in unit["each"].lines("call")[0]
    assert unit["table"].lines("callback") == ["callback @mine decl=drop ; mine"]


def test_attributes_become_clauses(project, plugin):
    unit = plugin.dump(project, """
        void *fresh(void) __attribute__((malloc)), *unused(void) __attribute__((malloc));
        void *get(void) __attribute__((ownership_returns(pool)));
        void put(int, void *) __attribute__((ownership_takes(pool, 2)));
        void keep(void *) __attribute__((ownership_holds(pool, 1)));
        void peek(int, __attribute__((noescape)) void *);
        void f(void) { keep(get()); peek(0, fresh()); }""")
    assert set(unit.rows("decl")) == {
        "attributes fresh: FRESH(return)", "attributes get: FRESH(return) KILLED_BY(return, put)",
        "attributes put(arg1, arg2): KILL(arg2)", "attributes keep(arg1): KEEPS(arg1)",
        "attributes peek(arg1, arg2): SCOPED(arg2)",
    }


def test_a_deallocator_attribute_becomes_clauses(project, plugin):
    if plugin.major < 21:
        pytest.skip("this Clang rejects malloc(deallocator)")
    unit = plugin.dump(project, """
        void put(int, void *), *get(void) __attribute__((malloc(put, 2)));
        void *f(void) { return get(); }""")
    assert unit.rows("decl") == [
        "attributes get: FRESH(return) KILLED_BY(return, put)", "attributes put(arg1, arg2): KILL(arg2)",
    ]


def test_names_in_clauses_and_models_are_exported(project, plugin):
    project.write("m.caps", "modelled(p) WHEN(return == FROM_MODEL, KILL(p));\n")
    unit = plugin.dump(project, """
        #include <capstate.h>
        #include <limits.h>
        #include <stdbool.h>
        #include <stdio.h>
        #include <sys/mman.h>
        enum { READY = 4, UNNAMED, FROM_MODEL };
        #define SUM (READY + 2 * 3 - (1 << 2 > 3 ? 1 : 0))
        #define NARROW ((unsigned char)-1)
        #define LETTER 'a'
        #define TEXT "no"
        #define BY_ZERO (1 / 0)
        #define SELF SELF
        extern int global, unnamed;
        void releaser(void *), unreferenced(void);
        int modelled(void *p);
        int f(void) WHEN(READY SUM NARROW LETTER TEXT BY_ZERO SELF LATER
                         EOF NULL MAP_FAILED true UINT_MAX global releaser);
        #define LATER ~0x7""", arguments=["model=m.caps"])
    assert dict(row.split() for row in unit.rows("constant")) == {
        "READY": "4", "SUM": "9", "NARROW": "255", "LETTER": "97", "LATER": "-8", "EOF": "-1", "NULL": "0",
        "MAP_FAILED": "-1", "true": "1", "UINT_MAX": "-1", "FROM_MODEL": "6",
    }
    assert {row.split()[0] for row in unit.rows("symbol")} == {"f", "global", "releaser", "modelled"}


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_ignore_comments_name_the_line_that_they_silence(project, plugin, newline):
    lines = [
        "\ufeff// capstate-ignore(leak): a reason",
        "// that goes on",
        "int a; /* capstate-ignore(escape, capstate-effect): two */",
        'char *s = "// capstate-ignore(overlap): not a comment";',
        "/* capstate-ignore(contract): before */ int b;",
        "\t// capstate-ignore(unproven): of an empty line",
        "",
        "int c; // capstate-ignore(double-kill",
    ]
    unit = plugin.dump(project, newline.join(lines).encode())
    assert unit.rows("ignore") == ["leak 3", "escape 3", "effect 3", "contract 5", "unproven 7"]


DEEP = {
    "sum": lambda n: "return " + " + ".join(["*p"] * n) + ";",
    "conjunction": lambda n: "return " + " && ".join(["*p"] * n) + ";",
    "comma": lambda n: "return " + ", ".join(["*p"] * n) + ";",
    "else-if": lambda n: " else ".join(f"if (*p == {i}) return 1;" for i in range(n)),
    "cases": lambda n: "switch (*p) {" + "".join(f"case {i}: {{ int x = *p; return x; }}" for i in range(n)) + "}",
}


@pytest.mark.parametrize("shape", DEEP)
def test_deep_code_needs_no_more_stack_than_clang_does(project, plugin, shape):
    for size in (10000, 3000, 1000):
        project.write("a.c", "int f(int *p) { %s }" % DEEP[shape](size))
        if project.run(plugin.compiler, "-fsyntax-only", "-w", "-fno-crash-diagnostics", "a.c").returncode == 0:
            break
    f = plugin.dump_file(project, "a.c")["f"]
    assert len(f.all("load")) >= size
    assert shape == "sum" or f.registers < 10


def unwritten_reads(function):
    """The instructions that read a register that some path to them has not written."""
    written_at = {0: frozenset(range(len(function.parameters)))}
    work, faults = [0], []
    while work:
        index = work.pop()
        written = set(written_at[index])
        for each in function.blocks[index].instructions:
            read = [] if each.op in ("local", "scope_end") else each.operands + (each.op == "call") * each.arguments
            faults += [each.line for operand in read if operand[0] == "r" and int(operand[1:]) not in written]
            written.add(each.dst)
        for to, _, _ in function.blocks[index].edges:
            if to not in written_at or not written_at[to] <= written:
                written_at[to] = frozenset(written & written_at.get(to, written))
                work.append(to)
    return faults


REAL_CODE = {
    "duktape": ("/usr/share/duktape", "duktape.c", []),
    "stb": ("/usr/include/stb", "stb_image.h", ["-xc", "-DSTB_IMAGE_IMPLEMENTATION", "-O2"]),
    "zlib": ("/usr/share/doc/zlib1g-dev/examples", "g[uz][na]*.c", ["-O2", "-D_FORTIFY_SOURCE=2"]),
}


@pytest.mark.parametrize("name", REAL_CODE)
def test_real_code_lowers_to_valid_ir(project, plugin, name):
    folder, pattern, flags = REAL_CODE[name]
    paths = sorted(Path(folder).glob(pattern))
    if not paths or (name == "duktape" and plugin != PLUGINS[0]):
        pytest.skip(f"{name} is not installed, or one version has covered it")
    for path in paths:
        unit = plugin.dump_file(project, *flags, path)
        assert len(unit.functions) >= 3
        assert [(each.name, line) for each in unit.functions.values() for line in unwritten_reads(each)] == []
