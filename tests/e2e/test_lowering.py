"""The IR means what the C does: each program is compiled and run, and its IR is run, and both must trace alike."""
import textwrap

import pytest
from ir_machine import Machine
from plugins import each_plugin

PRELUDE = """
#include <stddef.h>
void trace(int value);
static int t(int value) { trace(value); return value; }
static void undo(int *value) { trace(-*value); }
#define CLEANED __attribute__((cleanup(undo))) int
"""
DRIVER = """
#include <stdio.h>
void run(int n);
void trace(int value) { printf("%d\\n", value); }
int main(void) { for (int n = 0; n < 6; n++) run(n); }
"""

PROGRAMS = {
    "conditions": """
        void run(int n) {
            if (t(n) && !(t(n - 1) || t(n - 2))) t(10); else if (t(n > 3)) t(11); else t(12);
            t(t(n & 1) || t(n & 2));
            t(n & 1) && t(20);
            (void)(t(n & 1) || t(21));
            t(n > 2 ? t(n) : n ? t(30) : t(31));
            t(n & 1 ? (n & 2 ? t(33) : 0 ? t(34) : t(35)) : 1 ? t(36) : t(37)); n > 3 ? t(38) : n ? t(39) : 0;
            if (n & 1 ? t(n & 2) : t(n & 4)) t(32);
            t(t(n & 2) ?: t(40));
            t(0 ?: t(41));
            if (__builtin_expect(!!(t(n) && t(n - 1)), 0)) t(50);
            if (__builtin_expect((n == 1 || n == 2) != 0, 1) == 0) t(51);
            if (t(60), n - 3) t(61);
            if ((char)(n * 128)) t(62);
            t(1 ? t(70) : t(71));
            t(0 && t(72));
            t(!n + !!n * 2);
        }""",
    "loops": """
        void run(int n) {
            for (int i = t(0); t(i < n); t(++i)) { if (i == 1) continue; if (i == 3) break; t(10 + i); }
            int k = n;
            while (k--) if (k == 2) continue; else t(k);
            do { if (++k == 1) continue; t(20 + k); } while (k < n);
            do { if (n == 1) break; if (n == 2) continue; t(30); } while (0);
            for (;;) { for (;;) break; if (k++ > 6) break; }
            while (0) t(40);
            t(k);
        }""",
    "switches": """
        void run(int n) {
            switch (n) { case 0: t(1); case 1: t(2); break; default: t(3); case 3 ... 4: t(4); }
            switch (2) { case 1: t(10); case 2: t(11); case 3: t(12); break; default: t(13); }
            switch (9) { case 1: t(14); }
            switch (0x7ffffffeu + n) { case 0x7fffffffu ... 0x80000001u: t(20); }
            switch (n) { int skipped; case 1: skipped = 5; t(skipped); }
            switch (n) case 2: t(21);
            for (int i = 0; i < 3; i++) switch (i) { case 0: continue; case 1: break; default: t(30); }
            int left = n + 1;
            switch (left % 3) { case 0: do { t(40); case 2: t(41); case 1: t(42); } while ((left -= 3) > 0); }
            switch (n & 1) { while (left++ < 2) { t(50); case 1: t(51); } }
        }""",
    "gotos": """
        void run(int n) {
            int i = 0;
            if (n == 1) goto inside;
            if (n == 2) goto dead;
            int *kept = NULL;
        again:
            { int early = 1; t(*&early); }
            int late;
            if (!kept) { kept = &late; late = 7; goto again; }
            t(*kept);
            while (i < 3) { t(i); inside: i++; }
            if (0) { dead: t(10); }
            goto end;
            t(11);
        end:
            t(({ __label__ out; int r = 1; if (n & 1) goto out; r = 2; out: r; }));
        }""",
    "cleanups": """
        struct pair { int a, b; };
        static void wipe(struct pair *p) { p->a = 0; }
        static void reset(int *p) { *p = 0; }
        static int scalar(void) { __attribute__((cleanup(reset))) int x = 5; return x; }
        static struct pair whole(void) { __attribute__((cleanup(wipe))) struct pair p = {6, 7}; return 0, p; }
        static void peek(int **p) { t(**p); }
        void run(int n) {
            CLEANED a = 1;
            for (CLEANED b = 2; b < 5; b++) {
                CLEANED c = 10 + b, d = 20 + b;
                if (n == 0) continue;
                if (n == 1) break;
                if (n == 2) goto out;
                if (n == 3) return;
            }
            { __attribute__((cleanup(peek))) int *first; int later = 8; first = &later; }
        out:
            t(({ CLEANED e = 30; e + 1; }));
            CLEANED f = 40;
            if (n++ == 4) goto out;
            t(scalar() + whole().a);
        }""",
    "integers": """
        enum { BIG = 1 << 20 };
        void run(int n) {
            unsigned char c = 254 + n; t(c); t(c++); t(++c); t(c += 200);
            signed char s = 126 + n; t(s); t((unsigned short)s); t(s >>= 1);
            _Bool b = n & 2; t(b); b++; t(b); t((_Bool)(n * 256));
            t(-n / 2); t(-n % 4); t(~n); t(-n >> 1); t(-n * 1u >> 28); t(n - 3u < 2); t(n - 3 < 2);
            t(BIG + sizeof(long) * 'a'); t((1ull << 40) >> 38); t(-1 < 0u); t((char)300); t(-7 / 2); t((int)2.5);
            t(0xffffffffu + 1 == 0); t(0xffffffffull + 1 == 0); t(_Generic(c, unsigned char: 1, default: t(9)));
            t(__builtin_choose_expr(0, t(1), n)); t(sizeof t(2)); t(__builtin_popcount(7));
            int x = n, y = x++; t(y); y = x = x * 2; t(y);
        }""",
    "pointers": """
        struct item { char tag; int values[3]; struct { int inner; }; };
        static int twice(int n) { int *p = &n; *p *= 2; return n; }
        void run(int n) {
            int a[6] = {10, 11, 12, 13, 14, 15}, *p = a;
            t(*p++); t(*++p); t(p[-1]); t(*(p + 2)); t(*(n + a)); t(n[a]); p -= 2; t(*p); t(*(a + 5 - n));
            t(p < a + n); t(&a[1] == p + 1); t(twice(n));
            int grid[2][3] = {{1, 2, 3}, {4, 5, 6}}; t(grid[n & 1][n % 3]); t((*grid)[2]);
            struct item items[2] = {[1] = {'x', {7, 8, 9}, {4}}};
            int *member = &items[1].inner;
            struct item *item = (struct item *)((char *)member - offsetof(struct item, inner));
            t(item->values[n % 3]); t((&items[n & 1])->inner); t((size_t)&((struct item *)0)->values[2]);
            int (*call)(int) = n & 1 ? twice : t; t((*call)(n)); t("abcdef"[n]);
        }""",
    "aggregates": """
        struct pair { int a, b; };
        struct nest { struct pair p; union { int i; struct pair q; } u; char name[4]; };
        static struct pair make(int a) { return (struct pair){a, a + 1}; }
        static int spoil(struct pair p) { p.a = 99; return p.b; }
        void run(int n) {
            struct pair x = make(n), y = x;
            t(spoil(x)); t(x.a); t(spoil(make(5))); t(make(n).b);
            x = (struct pair){x.b, x.a}; t(x.a); t(x.b);
            y = x = n & 1 ? make(7) : y; t(y.a);
            struct nest z = {.u.q.b = 3, .name = "ab", .p = x}; t(z.u.q.a); t(z.u.q.b); t(z.name[n % 4]); t(z.p.b);
            struct nest w = {.p = x, .p.b = 0}; t(w.p.a); t(w.p.b);
            for (int i = 0; i < 2; i++) { int *cell = (int[2]){i}; t(cell[1]); cell[1] = 5; }
            t(({ struct pair inner = make(n); inner; }).b);
            int range[4] = {[1 ... 2] = 6}, braced = {n}; t(range[n % 4]); t(braced);
            union number { int i; long l; } u = (union number)n; t(u.i);
        }""",
    "globals": """
        struct entry { const char *name; int (*call)(int); int number; };
        static const struct entry table[] = {{"a", t, 1 ? 2 : 3}, [2] = {.number = 2 && 1}};
        int counter, *where = &counter;
        static int next(void) { static int count = 10; { static int count = 20; t(count++); } return count++; }
        void run(int n) { t(table[n % 3].number); table[0].call(table->name[0]); t(++*where); t(next()); }""",
    "atomics": """
        #include <stdatomic.h>
        void run(int n) {
            int x = n, expected = 2, other = 9, out;
            t(__atomic_fetch_add(&x, 2, 0)); t(__atomic_sub_fetch(&x, 2, 0)); t(__atomic_load_n(&x, 0));
            t(__atomic_compare_exchange_n(&x, &expected, 7, 0, 0, 0)); t(x); t(expected);
            t(__atomic_exchange_n(&x, n, 0)); __atomic_exchange(&x, &other, &out, 0); t(out);
            __atomic_store(&x, &expected, 0); __atomic_load(&x, &out, 0); t(out); __atomic_thread_fence(0);
            t(__sync_fetch_and_or(&x, 8)); t(__sync_and_and_fetch(&x, 7)); t(__sync_val_compare_and_swap(&x, 3, 4));
            t(__sync_bool_compare_and_swap(&x, 4, 5)); t(__sync_lock_test_and_set(&x, 1)); __sync_lock_release(&x);
            t(x); __sync_synchronize();
            atomic_int a = n; a += 2; t(a++); t(atomic_fetch_sub(&a, 1)); atomic_store(&a, 2);
            t(atomic_compare_exchange_strong(&a, &expected, 6)); t(atomic_load(&a));
            int cells[2] = {3, 4}; _Atomic(int *) p = cells; atomic_fetch_add(&p, 1); t(*p);
        }""",
}


def assert_runs_alike(project, plugin, program, *flags):
    machine = Machine(plugin.dump(project, PRELUDE + textwrap.dedent(program), *flags))
    for n in range(6):
        machine.call("run", [n])
    project.write("driver.c", DRIVER)
    project.run(plugin.compiler, "-w", *flags, "a.c", "driver.c", "-o", "program", status=0)
    assert machine.traced == [int(line) for line in project.run("./program", status=0).stdout.split()]


@each_plugin
@pytest.mark.parametrize("name", PROGRAMS)
def test_the_ir_runs_like_the_program(project, plugin, name):
    assert_runs_alike(project, plugin, PROGRAMS[name])


@each_plugin
def test_newer_c_runs_alike(project, plugin):
    if plugin.major < 22:
        pytest.skip("this Clang has neither named loops nor defer")
    assert_runs_alike(project, plugin, """
        static int late(int n) { _Defer n = 0; return n; }
        void run(int n) {
            constexpr int limit = 3;
            auto none = nullptr;
            bool is_set = true;
            struct { int a; } empty = {};
        outer:
            for (int i = 0; i < limit; i++) {
                _Defer { int kept = i; t(*&kept); }
                for (;;) { _Defer t(10 + i); if (i == n) break outer; continue outer; }
            }
            t(late(n) + is_set + empty.a + (none == (int *)0));
        }""", "-std=c2y", "-fdefer-ts")
