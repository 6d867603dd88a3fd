// What annotations bind to, and what is said of bad ones.
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "analysis/contracts/catalog/graph.h"
#include "tests/unit/contract_round_trip.h"

static Fixture fixture;

static int tear_down(void **state) {
    (void)state;
    if (fixture.models)
        fixture_free(&fixture);
    fixture.models = NULL;
    return 0;
}

static void restart(void) {
    tear_down(NULL);
    fixture_start(&fixture);
}

static const char *problems(void) {
    uint32_t count = 0;
    const BindProblem *list = bindings_problems(fixture.bindings, &count);
    const char *text = "";
    for (uint32_t i = 0; i < count; i++)
        text = arena_format(&fixture.arena, "%s%s%u: %s", text, i ? "\n" : "",
                            fixture.unit.spans[list[i].span].line, list[i].text);
    return text;
}

static const Contract *declare(const char *first, const char *second) {
    restart();
    fixture_annotate(&fixture, first);
    if (second)
        fixture_annotate(&fixture, second);
    fixture_bind(&fixture);
    return bindings_annotated(fixture.bindings, fixture.function);
}

static const Contract *bind_text(const char *clauses) {
    const Contract *contract = declare(clauses, NULL);
    assert_string_equal(problems(), "");
    assert_true(round_trip_holds(&fixture, contract));
    return contract;
}

static const char *printed(const Contract *contract, PrintStyle style) {
    Buffer text = {0};
    contract_print(&text, contract, style);
    const char *copy = arena_string(&fixture.arena, buffer_text(&text), text.size);
    buffer_free(&text);
    return copy;
}

// The first clause's first path, as the solver sees it.
static const char *raw_path(const char *clause) {
    const char *text = printed(bind_text(clause), PRINT_EXACT);
    text += strlen("DECLARED(SCOPED(");
    size_t length = 0;
    for (int depth = 0; depth || text[length] != ')'; length++)
        depth += (text[length] == '(') - (text[length] == ')');
    return arena_string(&fixture.arena, text, length);
}

static void paths_follow_the_types(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"SCOPED(*out)", "@pointer(out, 0)"},
        {"SCOPED(*n)", "n"},
        {"SCOPED(fds[1])", "@integer(fds, 4, \"[1]\")"},
        {"SCOPED(n->in)", "@offset(n, 16, \"in\")"},
        {"SCOPED(&n->count)", "@offset(n, 0, \"count\")"},
        {"SCOPED(n->in.log)", "@pointer(n, 24, \"in.log\")"},
        {"SCOPED(n->fds[DIV - 2])", "@integer(n, 36, \"fds[1]\")"},
        {"SCOPED(n->tag)", "@integer(n, 80, \"tag\")"},
        {"SCOPED(n[2].name)", "@pointer(n, 184, \"[2].name\")"},
        {"SCOPED(return->name)", "@pointer(return, 8, \"name\")"},
        {"SCOPED(deep(n->name))", "deep(@pointer(n, 8, \"name\"))"},
        {"SCOPED(current)", "@pointer(@global(\"current\"), 0)"},
        {"SCOPED(table)", "@global(\"table@a.c\")"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_string_equal(raw_path(cases[i][0]), cases[i][1]);
}

static void plain_clauses_print_as_written(void **state) {
    (void)state;
    static const char *const cases[] = {
        "CAP(f, Closed | Open -> Open) CAP(f, Text) KILL(f)",
        "FRESH(*out, Open, Binary) KILLED_BY(*out, release, free) REACHES(*out, n)",
        "CAP(c, Send(fd, ?next) -> Recv(\"a\\\"b\", Dual(?next)))",
        "CAP(c, Send(DIV, Echo)) CAP(n->lock, Unlocked -> Locked)",
        "WHEN(return != NULL, IS(f, Open)) ASSUME(fd >= -1)",
        "HOLDS(n, v) OWNS(n, f) FROM(f, n) SEPARATE(f, v) SCOPED(c) RETAIN(n) SAME(return, deep(n))",
        "PARALLEL(cb(v), release(n->name)) TRUSTED",
        "EFFECTS(read(f), write(v), io)",
        "KILL(n->in) KILL(*n) FRESH(f)",
        "PURE",
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_string_equal(printed(bind_text(cases[i]), PRINT_PLAIN), cases[i]);
}

static void other_spellings_mean_the_same(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"CS_WHEN(!fd, CS_KILL(f))", "WHEN(fd == 0, KILL(f))"},
        {"WHEN(OK > fd, KILL(f) RETAIN(n))", "WHEN(fd < 0, KILL(f), RETAIN(n))"},
        {"WHEN(!(fd & (DIV | 8)), WHEN(v, KILL(f)))", "WHEN((fd & 0xb) == 0 && v != NULL, KILL(f))"},
        {"WHEN(fd == -DIV, KILL(f))\nWHEN(fd == ~2, KILL(v))", "WHEN(fd == -3, KILL(f), KILL(v))"},
        {"WHEN(fd == 'a', __attribute__((annotate(\"capstate:\" \"KILL(\" \"f\" \")\"))))",
         "WHEN(fd == 97, KILL(f))"},
        {"SEPARATE(f, v, c)", "SEPARATE(f, v) SEPARATE(f, c) SEPARATE(v, c)"},
        {"REACHES(return, f, n)\nFRESH(return)", "FRESH(return) REACHES(return, f) REACHES(return, n)"},
        {"KILLED_BY(return, release)", "FRESH(return) KILLED_BY(return, release)"},
        {"WHEN(return, FRESH(*out))\nREACHES(*out, n)",
         "WHEN(return != NULL, FRESH(*out), REACHES(*out, n))"},
        {"CAP(v, Open) CAP(fd, Text)", "CAP(v, Open) CAP(fd, Text)"},
        {"CAP(&n->lock, Locked) KILL(&n->in)", "CAP(n->lock, Locked) KILL(n->in)"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_string_equal(printed(bind_text(cases[i][0]), PRINT_PLAIN), cases[i][1]);
}

static void only_what_follows_an_assignment_means_the_new_value(void **state) {
    (void)state;
    const Contract *contract = bind_text("CAP(*out, Closed) KILL(*out) REACHES(*out, n) FRESH(*out, Open)");
    static const uint8_t expected[][2] = {{CLAUSE_CAP, PATH_LOAD},
                                          {CLAUSE_KILL, PATH_LOAD},
                                          {CLAUSE_FRESH, PATH_LOAD},
                                          {CLAUSE_REACHES, PATH_NEW},
                                          {CLAUSE_CAP, PATH_NEW}};
    assert_int_equal(contract->clause_count, COUNT_OF(expected));
    for (size_t i = 0; i < COUNT_OF(expected); i++) {
        assert_int_equal(contract->clauses[i].kind, expected[i][0]);
        assert_int_equal(contract->paths[contract->clauses[i].a].kind, expected[i][1]);
    }
    contract = bind_text("SAME(*out, n->in.log) SAME(n->in.log, *out)");
    assert_null(strstr(printed(contract, PRINT_EXACT), "new("));
}

static void an_inferred_contract_links_a_new_node_to_the_old(void **state) {
    (void)state;
    const Contract *contract = bind_text("FRESH(n->name) SAME(*n->name, n->name) COMPLETE");
    assert_int_equal(contract->paths[contract->clauses[1].b].kind, PATH_LOAD);
}

static void a_brief_sums_up_reads_and_writes(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"CHANGES(@integer(f, 264)) CAP(f, Open -> Closed) USES(f) USES(n->name) BYTES(8, "
         "CHANGES_ALL(@offset(f, 8))) io COMPLETE",
         "CAP(f, Open -> Closed) EFFECTS(write(f), read(n->name), io)"},
        {"FRESH(return) SETS(return, 1..) SETS(return->count, 0) RECLAIMED(return) COMPLETE",
         "FRESH(return)"},
        {"OUTCOME(fd == 0, SETS(counter, 1)) OUTCOME(fd != 0) COMPLETE", "EFFECTS(write(counter))"},
        {"OUTCOME(fd == 0, KILL(v)) OUTCOME(fd != 0) COMPLETE", "WHEN(fd == 0, KILL(v))"},
        {"COMPLETE", "PURE"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Buffer text = {0};
        contract_print_brief(&text, "f", bind_text(cases[i][0]));
        assert_string_equal(buffer_text(&text),
                            arena_format(&fixture.arena, FIXTURE_HEAD " %s;", cases[i][1]));
        buffer_free(&text);
    }
}

static void flags_follow_the_types(void **state) {
    (void)state;
    assert_int_equal(bind_text("KILL(f)")->clauses[0].flags, CLAUSE_DECLARED);
    assert_int_equal(bind_text("KILL(n)")->clauses[0].flags, CLAUSE_DECLARED | CLAUSE_EMBEDDABLE);
    assert_int_equal(bind_text("KILL(n) FRESH(return)")->clauses[0].flags, CLAUSE_DECLARED);
    assert_int_equal(bind_text("KILL(n) COMPLETE")->clauses[0].flags, 0);
    const Clause *fresh = bind_text("FRESH(n->lock, Unlocked)")->clauses;
    assert_int_equal(fresh->flags, CLAUSE_DECLARED | CLAUSE_IN_PLACE | CLAUSE_UNOWED);
    assert_string_equal(fresh->dimension, "pthread_mutex_t");
    assert_string_equal(fresh[1].dimension, "pthread_mutex_t.Unlocked");
    assert_non_null(fresh[1].final);
    assert_string_equal(bind_text("CAP(f, Binary)")->clauses[0].dimension, "file.Text");
}

static void effects_and_conditions_name_no_parameter(void **state) {
    (void)state;
    assert_int_equal(bind_text("EFFECTS(write(f)) WHEN(fd, CAP(c, Send(fd, _)), KILL(n->name))")->named,
                     1 << 2 | 1 << 5);
    assert_int_equal(bind_text("KEEPS(...)")->named, UINT64_C(1) << CONTRACT_VARARGS_BIT);
    assert_int_equal(bind_text("KILL(f) COMPLETE")->named, 0);
    assert_string_equal(printed(bind_text("EFFECTS(write(counter), read(current))"), PRINT_PLAIN),
                        "EFFECTS(write(counter), read(current))");
}

static void a_protocol_carries_all_that_it_reaches(void **state) {
    (void)state;
    const Term *term = term_unfold(bind_text("CAP(c, Dual(Echo))")->clauses[0].from);
    assert_string_equal(term->name, "Send");
    term = term_unfold(term->args[1]);
    assert_string_equal(term->name, "Recv");
    assert_int_equal(term->args[0]->number, 3);
}

static void each_mistake_is_told_once(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"KILL(f)\nCAP(f, Opne)", "2: 'file' has no state 'Opne'; did you mean 'Open'?"},
        {"KILL(otu)", "1: there is no parameter or global named 'otu'; did you mean 'out'?"},
        {"KILL(n->nmae)", "1: 'node' has no member 'nmae'; did you mean 'name'?"},
        {"KILL(f->x)", "1: 'file' is incomplete here, so its member 'x' is unknown"},
        {"WHEN(fd, KIL(f))", "1: unknown clause 'KIL'; did you mean 'KILL'?"},
        {"WHEN(fd == DIVV, KILL(f))", "1: there is no integer constant named 'DIVV'; did you mean 'DIV'?"},
        {"FRESH(return)\nKILLED_BY(return, relaese)",
         "2: no function named 'relaese' is declared; did you mean 'release'?"},
        {"CAP(c, Send(_, ?next) -> ?nxet)", "1: no needed state binds '?nxet'; did you mean '?next'?"},
        {"CAP(c, Sned(_, ?x))\nCAP(f, Open -> ?x)", "1: 'chan' has no state 'Sned'; did you mean 'Send'?"},
        {"CAP(f, Open -> Text)",
         "1: 'Text' is in another dimension of 'file': give each dimension a clause of its own"},
        {"CAP(f, Open)\nCAP(f, Closed)",
         "2: this path's state is given twice; write A | B for a choice of states"},
        {"CAP(f, Dual(Open))", "1: Dual needs a type that has DUALS"},
        {"CAP(v, Locked)",
         "1: both 'pthread_spinlock_t' and 'mtx_t' have a state 'Locked', and this path has neither type"},
        {"FRESH(out)", "1: 'out' itself is the caller's; did you mean '*out'?"},
        {"SAME(f, v)", "1: SAME needs a place that the caller can see, such as 'return', *out or p->member"},
        {"KILLED_BY(*out, free)", "1: KILLED_BY needs a FRESH of the same path"},
        {"KILL(*v)", "1: this path goes through a 'void *'; deep(p) names what that holds"},
        {"KILL(self)", "1: 'self' is the function pointer being called, so only its type can name it"},
        {"CALLS(cb(v, v))", "1: this call has 2 arguments, but the function takes 1"},
        {"WHEN(fd || v, KILL(f))", "1: a condition takes no '||': write one WHEN for each case"},
        {"WHEN(fd, PURE)", "1: PURE is about the whole function, so it takes no condition"},
        {"STATES(A, B)", "1: STATES goes on a struct or a typedef"},
        {"PURE()", "1: PURE takes no parentheses"},
        {"KILL(f, v)", "1: too many arguments: the form is KILL(p)"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        declare(cases[i][0], NULL);
        assert_string_equal(problems(), cases[i][1]);
    }
}

static void a_bad_clause_leaves_the_others(void **state) {
    (void)state;
    assert_string_equal(
        printed(declare("RETAIN(n)\nWHEN(fd, KILL(v), CAP(f, Opne))\nKILL(f)", NULL), PRINT_PLAIN),
        "RETAIN(n) KILL(f)");
    assert_null(declare("KILL(nothing)", NULL));
}

static void redeclarations_agree_or_add(void **state) {
    (void)state;
    const Contract *contract =
        declare("CAP(f, Open | Closed) WHEN(!fd, CAP(c, Send(_, ?a) -> ?a))",
                "WHEN(fd == OK, CAP(c, Send(_, ?b) -> ?b)) CAP(f, Closed | Open) KILL(v) TRUSTED");
    assert_string_equal(problems(), "");
    assert_string_equal(printed(contract, PRINT_PLAIN),
                        "CAP(f, Open | Closed) KILL(v) WHEN(fd == 0, CAP(c, Send(_, ?a) -> ?a)) TRUSTED");
    contract = declare("CAP(f, Open)", "CAP(f, Open)\nKILL(f)");
    assert_string_equal(problems(), "2: this conflicts with what an earlier declaration of 'f' says of 'f'");
    assert_string_equal(printed(contract, PRINT_PLAIN), "CAP(f, Open)");
    declare("EFFECTS(read(f))", "PURE");
    assert_string_equal(problems(), "1: these effects conflict with those of an earlier declaration of 'f'");
}

static const Contract *bind_other(IrDeclKind kind, const char *clauses) {
    restart();
    IrDecl decl = {.kind = kind,
                   .type = kind == IR_DECL_CALLBACK ? fixture.function_type : fixture.node,
                   .parameters = fixture.parameters};
    IrDeclId id = fixture_decl(&fixture, decl, clauses);
    fixture_bind(&fixture);
    return bindings_decl(fixture.bindings, id);
}

static void guards_and_callbacks(void **state) {
    (void)state;
    const Contract *guard = bind_other(IR_DECL_MEMBER, "CAP(lock, Locked)");
    assert_string_equal(printed(guard, PRINT_PLAIN), "CAP(@argument(1)->lock, Locked)");
    assert_int_equal(guard->paths[guard->clauses[0].a].offset, 40);
    assert_string_equal(printed(bind_other(IR_DECL_GLOBAL, "CAP(current, Open)"), PRINT_PLAIN),
                        "CAP(current, Open)");
    assert_string_equal(printed(bind_other(IR_DECL_CALLBACK, "KILL(self)"), PRINT_PLAIN), "KILL(self)");
    assert_null(bind_other(IR_DECL_MEMBER, "CAP(lock, Unlocked -> Locked)"));
    assert_string_equal(problems(), "1: a guard needs a state, and cannot change it");
    assert_null(bind_other(IR_DECL_MISPLACED, "KILL(f)"));
    assert_non_null(strstr(problems(), "1: KILL does not go here"));
}

static void mistakes_on_types(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"STATES(A, B)\nSTATES(B, A)", ""},
        {"STATES(A, B)\nSTATES(B, C)",
         "2: these STATES conflict with earlier ones of 'node', which also have 'B'"},
        {"STATES(A(x), B)\nDUALS(A, B)",
         "2: DUALS takes two states of one dimension, with as many arguments each"},
        {"KILL(f)", "1: KILL goes on a function, not on a type"},
        {"PROTOCOL(chan, Loop, End | Dual(Loop))",
         "1: the protocol 'Loop' comes back to itself before any state"},
        {"PROTOCOL(chan, Echo, End)", "1: this conflicts with an earlier PROTOCOL named 'Echo'"},
        {"PROTOCOL(chan, Vague, Send(?x, End))",
         "1: a variable such as '?x' belongs in a function's clauses"},
        {"PROTOCOL(cahn, P, End)", "1: no type named 'cahn' has STATES; did you mean 'chan'?"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        bind_other(IR_DECL_TYPE, cases[i][0]);
        assert_string_equal(problems(), cases[i][1]);
    }
}

static void nest(Buffer *text, const char *before, const char *open, const char *core, const char *close,
                 int depth) {
    buffer_free(text);
    buffer_puts(text, before);
    for (int i = 0; i < depth; i++)
        buffer_puts(text, open);
    buffer_puts(text, core);
    for (int i = 0; i < depth; i++)
        buffer_puts(text, close);
    buffer_puts(text, ")");
}

static void nesting_has_a_limit(void **state) {
    (void)state;
    Buffer text = {0};
    nest(&text, "CAP(c, ", "Send(1, ", "End", ")", TERM_MAX_DEPTH - 1);
    assert_int_equal(bind_text(text.bytes)->clauses[0].from->depth, TERM_MAX_DEPTH);
    static const char *const shapes[][4] = {{"CAP(c, ", "Send(1, ", "End", ")"},
                                            {"CAP(c, ", "?x:", "End", ""},
                                            {"KILL(", "(", "f", ")"},
                                            {"KILL(", "*", "f", ""},
                                            {"KILL(", "", "n", "->x"},
                                            {"ASSUME(", "", "fd", " && fd"},
                                            {"WHEN(fd, ", "MAYBE(", "KILL(f)", ")"},
                                            {"KILL(", "@pointer(", "v", ", 0)"}};
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        nest(&text, shapes[i][0], shapes[i][1], shapes[i][2], shapes[i][3], 100000);
        assert_null(declare(text.bytes, NULL));
        assert_string_equal(problems(), "1: nested more than 256 deep");
    }
    buffer_free(&text);
}

static void a_graph_has_each_transition_once(void **state) {
    (void)state;
    bind_text("WHEN(!fd, CAP(f, Closed -> Open)) FRESH(*out, Closed) CAP(current, Closed) KILL(current)");
    StateGraph graph = {0};
    graph_add(&graph, fixture.bindings, "file");
    graph_add(&graph, fixture.bindings, "file");
    assert_int_equal(graph.states.count, 4);
    assert_int_equal(graph.edges.count, 3);
    assert_int_equal(graph.edges.at[0].kind, GRAPH_CREATES);
    assert_int_equal(graph.edges.at[1].kind, GRAPH_KILLS);
    assert_string_equal(graph.edges.at[2].to, "Open");
    assert_string_equal(graph.edges.at[2].condition, "fd == 0");
    graph_free(&graph);
    graph_add(&graph, fixture.bindings, "mtx_t");
    assert_true(graph.states.at[0].is_final && !graph.states.at[1].is_final);
    assert_string_equal(graph.edges.at[0].function, "mtx_init");
    graph_free(&graph);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(paths_follow_the_types),
        cmocka_unit_test(plain_clauses_print_as_written),
        cmocka_unit_test(other_spellings_mean_the_same),
        cmocka_unit_test(only_what_follows_an_assignment_means_the_new_value),
        cmocka_unit_test(an_inferred_contract_links_a_new_node_to_the_old),
        cmocka_unit_test(a_brief_sums_up_reads_and_writes),
        cmocka_unit_test(flags_follow_the_types),
        cmocka_unit_test(effects_and_conditions_name_no_parameter),
        cmocka_unit_test(a_protocol_carries_all_that_it_reaches),
        cmocka_unit_test(each_mistake_is_told_once),
        cmocka_unit_test(a_bad_clause_leaves_the_others),
        cmocka_unit_test(redeclarations_agree_or_add),
        cmocka_unit_test(guards_and_callbacks),
        cmocka_unit_test(mistakes_on_types),
        cmocka_unit_test(nesting_has_a_limit),
        cmocka_unit_test(a_graph_has_each_transition_once),
    };
    return cmocka_run_group_tests(tests, NULL, tear_down);
}
