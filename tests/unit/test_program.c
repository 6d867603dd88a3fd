// Linking, scheduling and rendering, around the solver of sketch.h.
#include <stdio.h>

#include "tests/unit/sketch.h"

typedef struct {
    Models *models;
    Program *program;
    const ProgramReport *report;
    VEC(Buffer) images;
} Fixture;

static Fixture fixture;

static int set_up(void **state) {
    (void)state;
    fixture = (Fixture){.models = models_create()};
    return 0;
}

static int tear_down(void **state) {
    (void)state;
    program_free(fixture.program);
    for (uint32_t i = 0; i < fixture.images.count; i++)
        buffer_free(&fixture.images.at[i]);
    free(fixture.images.at);
    models_free(fixture.models);
    return 0;
}

static void add(Sketch *sketch) {
    Buffer image = {0};
    sketch_finish(sketch, &image);
    VEC_PUSH(fixture.images, image);
}

static void add_file(const char *source, const char *function, int32_t bits, const char *steps) {
    Sketch sketch = sketch_start(source);
    sketch_function(&sketch, function, 0, bits, steps);
    add(&sketch);
}

static void run_with(ProgramOptions options, bool is_reversed) {
    program_free(fixture.program);
    options.models = fixture.models;
    fixture.program = program_new(&options);
    for (uint32_t i = 0; i < fixture.images.count; i++) {
        ProgramUnit unit = sketch_unit(&fixture.images.at[is_reversed ? fixture.images.count - 1 - i : i]);
        program_add(fixture.program, &unit);
    }
    solves = 0;
    fixture.report = program_run(fixture.program);
}

static void run(void) {
    run_with((ProgramOptions){.jobs = 1}, false);
}

static int32_t number_of(const char *function) {
    uint32_t count = 0;
    const ProgramSummary *summaries = program_summaries(fixture.program, function, &count);
    assert_int_equal(count, 1);
    return number_in(summaries[0].contract);
}

static void statics_of_one_name_stay_apart(void **state) {
    (void)state;
    for (int i = 0; i < 2; i++) {
        Sketch sketch = sketch_start(i ? "b.c" : "a.c");
        sketch_function(&sketch, "helper", IR_SYMBOL_STATIC, 1 << i, "");
        sketch_function(&sketch, i ? "b" : "a", 0, 0, "helper");
        add(&sketch);
    }
    add_file("c.c", "c", 0, "helper");
    run();
    assert_int_equal(number_of("a"), 1);
    assert_int_equal(number_of("b"), 2);
    assert_int_equal(number_of("c"), UNKNOWN_CALLEE);
}

static void rival_definitions_must_agree(void **state) {
    (void)state;
    add_file("one.c", "differs", 1, "");
    add_file("two.c", "differs", 2, "");
    add_file("three.c", "agrees", 4, "");
    add_file("four.c", "agrees", 4, "nothing");
    add_file("five.c", "nothing", 0, "");
    add_file("a.c", "a", 0, "differs");
    add_file("b.c", "b", 0, "agrees");
    run();
    assert_int_equal(number_of("a"), UNKNOWN_CALLEE);
    assert_int_equal(number_of("b"), 4);
}

static void the_nearest_folder_wins_unless_it_is_another_program(void **state) {
    (void)state;
    add_file("lib/util.c", "helper", 1, "");
    add_file("tools/b/util.c", "helper", 2, "");
    add_file("tools/b/main.c", "main", 0, "");
    add_file("tools/b/near.c", "near", 0, "helper");
    add_file("lib/deep/user.c", "below", 0, "helper");
    add_file("tools/a/user.c", "sibling", 0, "helper");
    run();
    assert_int_equal(number_of("near"), 2);
    assert_int_equal(number_of("below"), 1);
    assert_int_equal(number_of("sibling"), UNKNOWN_CALLEE);
}

static void two_mains_are_two_programs(void **state) {
    (void)state;
    for (int i = 0; i < 2; i++) {
        Sketch sketch = sketch_start(i ? "b.c" : "a.c");
        sketch_function(&sketch, "main", 0, 0, "");
        sketch_function(&sketch, i ? "user" : "helper", 0, i ? 0 : 1, i ? "helper" : "");
        add(&sketch);
    }
    add_file("library.c", "library", 0, "helper");
    run();
    assert_int_equal(number_of("user"), UNKNOWN_CALLEE);
    assert_int_equal(number_of("library"), 1);
}

static void a_weak_definition_may_be_overridden(void **state) {
    (void)state;
    Sketch sketch = sketch_start("default.c");
    sketch_function(&sketch, "hook", IR_SYMBOL_WEAK, 1, "");
    sketch_function(&sketch, "user", 0, 0, "hook");
    add(&sketch);
    run();
    assert_int_equal(number_of("user"), 1);
    add_file("override.c", "hook", 2, "");
    run();
    assert_int_equal(number_of("user"), UNKNOWN_CALLEE);
}

static void a_header_function_is_solved_and_reported_once(void **state) {
    (void)state;
    const char *const sources[] = {"a.c", "b.c", "c.c"};
    for (size_t i = 0; i < COUNT_OF(sources); i++) {
        Sketch sketch = sketch_start(sources[i]);
        sketch.file = "shared.h";
        sketch_function(&sketch, "shared", IR_SYMBOL_STATIC, 1, "bug");
        add(&sketch);
    }
    run();
    assert_int_equal(solves, 1);
    assert_int_equal(fixture.report->stats.functions_analysed, 1);
    assert_int_equal(fixture.report->finding_count, 1);
    assert_int_equal(number_of("shared"), 1);
}

static void a_system_header_has_no_findings(void **state) {
    (void)state;
    Sketch sketch = sketch_start("a.c");
    sketch_function(&sketch, "user", 0, 0, "inlined");
    sketch.file = "/usr/include/system.h";
    sketch_function(&sketch, "inlined", IR_SYMBOL_SYSTEM | IR_SYMBOL_WEAK, 1, "bug");
    add(&sketch);
    run();
    assert_int_equal(number_of("user"), 1);
    assert_int_equal(fixture.report->finding_count, 0);
}

static void targets_flow_along_copies(void **state) {
    (void)state;
    Sketch sketch = sketch_start("a.c");
    sketch_function(&sketch, "first", IR_SYMBOL_STATIC, 1, "");
    sketch_target(&sketch, "@own", "first");
    sketch_copy(&sketch, "hook", "@own");
    sketch_copy(&sketch, "hook", "context.hook");
    sketch_copy(&sketch, "context.hook", "hook");
    sketch_target(&sketch, "replaceable", "first");
    sketch_copy(&sketch, "replaceable", "unknown#return");
    add(&sketch);
    add_file("b.c", "through_member", 0, "*context.hook");
    add_file("c.c", "through_private", 0, "*@own");
    add_file("d.c", "through_setter", 0, "*replaceable");
    run();
    assert_int_equal(number_of("through_member"), 1);
    assert_int_equal(number_of("through_private"), OPEN_SLOT);
    assert_int_equal(number_of("through_setter"), 1 | OPEN_SLOT);
}

static void too_many_targets_are_none(void **state) {
    (void)state;
    Sketch sketch = sketch_start("a.c");
    for (int i = 0; i <= FLOW_MAX_TARGETS; i++) {
        char name[] = {'f', (char)('a' + i), '\0'};
        sketch_function(&sketch, name, 0, 1 << i, "");
        sketch_target(&sketch, "many", name);
        if (i)
            sketch_target(&sketch, "few", name);
    }
    sketch_target(&sketch, "copy", "fa");
    sketch_copy(&sketch, "copy", "many");
    sketch_function(&sketch, "through_few", 0, 0, "*few");
    sketch_function(&sketch, "through_copy", 0, 0, "*copy");
    add(&sketch);
    run();
    assert_int_equal(number_of("through_few"), (2 << FLOW_MAX_TARGETS) - 2);
    assert_int_equal(number_of("through_copy"), OPEN_SLOT);
}

static void a_global_is_constant_until_some_unit_writes_it(void **state) {
    (void)state;
    Sketch sketch = sketch_start("a.c");
    sketch_function(&sketch, "hidden", IR_SYMBOL_STATIC, 8, "");
    sketch_global(&sketch, "flag", 0, (IrOperand){IR_INTEGER, 4});
    sketch_global(&sketch, "table", IR_SYMBOL_CONST, sketch_address(&sketch, "hidden", 0));
    add(&sketch);
    add_file("b.c", "reader", 0, "=flag =table");
    run();
    assert_int_equal(number_of("reader"), 4 | 8);
    sketch = sketch_start("c.c");
    sketch_symbol(&sketch, "flag", IR_SYMBOL_WRITTEN);
    add(&sketch);
    run();
    assert_int_equal(number_of("reader"), VARYING_GLOBAL | 8);
}

// Function i calls function i + 1. The last has a bit of its own, and takes 'last_steps'.
static void add_chain(int length, const char *last_steps) {
    Sketch sketch = sketch_start("chain.c");
    for (int i = 0; i < length; i++) {
        char name[16], next[16];
        snprintf(name, sizeof name, "f%d", i);
        snprintf(next, sizeof next, "f%d", i + 1);
        sketch_function(&sketch, name, 0, i + 1 == length, i + 1 == length ? last_steps : next);
    }
    sketch_function(&sketch, "top", 0, 0, "f0 bug");
    add(&sketch);
}

static void a_long_chain_takes_one_solve_each(void **state) {
    (void)state;
    add_chain(20000, "");
    run_with((ProgramOptions){.jobs = 3}, false);
    assert_int_equal(solves, 20001);
    assert_int_equal(number_of("top"), 1);
    assert_in_range(fixture.report->findings[0].note_count, 4, 32);
}

static void a_large_cycle_takes_few_solves_each(void **state) {
    (void)state;
    add_chain(1000, "f0");
    run();
    assert_in_range(solves, 1001, 2100);
    assert_int_equal(number_of("f0"), 1);
    assert_int_equal(number_of("f998"), 1);
    assert_int_equal(fixture.report->over_budget_count, 0);
}

static void findings_in_a_cycle_see_final_summaries(void **state) {
    (void)state;
    add_file("a.c", "a", 1, "b bug");
    add_file("b.c", "b", 2, "c b bug");
    add_file("c.c", "c", 4, "a bug");
    run();
    assert_int_equal(fixture.report->finding_count, 3);
    for (int i = 0; i < 3; i++) {
        assert_string_equal(fixture.report->findings[i].message, "saw 7");
        assert_int_equal(fixture.report->findings[i].note_count, 3); // once round the cycle
    }
}

static void a_cycle_that_does_not_settle_is_top_and_named(void **state) {
    (void)state;
    add_file("a.c", "restless", RESTLESS, "restless");
    add_file("b.c", "caller", 0, "restless");
    run();
    assert_in_range(solves, 3, 20);
    assert_int_equal(number_of("caller"), VAGUE);
    assert_int_equal(fixture.report->over_budget_count, 1);
    assert_string_equal(fixture.report->over_budget[0].name, "restless");
    assert_int_equal(fixture.report->finding_count, 0);
    run_with((ProgramOptions){.strict = true}, false);
    assert_int_equal(fixture.report->finding_count, 1);
    assert_int_equal(fixture.report->findings[0].rule, RULE_UNPROVEN);
}

// Each spoke calls the hub, which calls them all.
static void add_wheel(uint32_t hub_flags, int32_t bits) {
    Sketch sketch = sketch_start("wheel.c");
    Buffer spokes = {0};
    for (int i = 0; i < 100; i++) {
        char name[16];
        snprintf(name, sizeof name, "f%d", i);
        sketch_function(&sketch, name, 0, bits, "hub");
        buffer_format(&spokes, "%s ", name);
    }
    buffer_puts(&spokes, "bug");
    sketch_function(&sketch, "hub", hub_flags, 0, spokes.bytes);
    buffer_free(&spokes);
    add(&sketch);
}

static void a_costly_cycle_is_cut_at_its_hub(void **state) {
    (void)state;
    add_wheel(0, COSTLY | 1);
    run();
    assert_in_range(solves, 101, 150);
    assert_int_equal(fixture.report->over_budget_count, 1);
    assert_string_equal(fixture.report->over_budget[0].name, "hub");
    assert_int_equal(number_of("f0"), VAGUE | COSTLY | 1);
    assert_int_equal(number_of("f99"), VAGUE | COSTLY | 1);
    assert_int_equal(strtol(fixture.report->findings[0].message + strlen("saw "), NULL, 10),
                     VAGUE | COSTLY | 1);
}

static void a_large_cycle_is_cut_where_it_never_returns(void **state) {
    (void)state;
    add_wheel(IR_SYMBOL_NORETURN, 1);
    run();
    assert_int_equal(solves, 101);
    assert_int_equal(fixture.report->over_budget_count, 0);
    assert_int_equal(fixture.report->finding_count, 1);
}

static void describe(Buffer *out) {
    buffer_format(out, "%u %u\n", fixture.report->stats.functions_analysed, fixture.report->stats.solves);
    for (uint32_t i = 0; i < fixture.report->finding_count; i++) {
        const Finding *finding = &fixture.report->findings[i];
        buffer_format(out, "%s:%u %s\n", finding->place.file, finding->place.line, finding->message);
        for (uint32_t n = 0; n < finding->note_count; n++)
            buffer_format(out, "  %s %s\n", finding->notes[n].place.file, finding->notes[n].message);
    }
}

static void threads_and_order_change_nothing(void **state) {
    (void)state;
    uint32_t random = 1;
    for (uint32_t i = 0; i < 200; i++) {
        char source[16], name[16], steps[48];
        random = random * 1664525 + 1013904223;
        snprintf(source, sizeof source, "%u.c", i);
        snprintf(name, sizeof name, "f%u", i);
        snprintf(steps, sizeof steps, "f%u f%u bug", (random >> 8) % 300, (random >> 20) % 300);
        add_file(source, name, 1 << (i % 20), steps);
    }
    Buffer first = {0}, second = {0};
    run();
    describe(&first);
    run_with((ProgramOptions){.jobs = 8}, true);
    describe(&second);
    assert_int_equal(fixture.report->finding_count, 200);
    assert_string_equal(first.bytes, second.bytes);
    buffer_free(&first);
    buffer_free(&second);
}

static void ignores_silence_their_own_rule(void **state) {
    (void)state;
    const char *const rules[] = {"leak", "escape", "laek"};
    Sketch sketch = sketch_start("a.c");
    for (size_t i = 0; i < COUNT_OF(rules); i++) {
        sketch_function(&sketch, rules[i], 0, 0, "bug");
        IrIgnore ignore = {sketch_string(&sketch, rules[i]), sketch.ir.spans.count - 2};
        VEC_PUSH(sketch.ir.ignores, ignore);
    }
    add(&sketch);
    run();
    assert_int_equal(fixture.report->stats.ignored, 1);
    assert_int_equal(fixture.report->finding_count, 3);
    assert_string_equal(fixture.report->findings[0].function, "escape");
    assert_string_equal(fixture.report->findings[2].message,
                        "unknown rule 'laek' in capstate-ignore; did you mean 'leak'?");
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(statics_of_one_name_stay_apart),
        TEST(rival_definitions_must_agree),
        TEST(the_nearest_folder_wins_unless_it_is_another_program),
        TEST(two_mains_are_two_programs),
        TEST(a_weak_definition_may_be_overridden),
        TEST(a_header_function_is_solved_and_reported_once),
        TEST(a_system_header_has_no_findings),
        TEST(targets_flow_along_copies),
        TEST(too_many_targets_are_none),
        TEST(a_global_is_constant_until_some_unit_writes_it),
        TEST(a_long_chain_takes_one_solve_each),
        TEST(a_large_cycle_takes_few_solves_each),
        TEST(findings_in_a_cycle_see_final_summaries),
        TEST(a_cycle_that_does_not_settle_is_top_and_named),
        TEST(a_costly_cycle_is_cut_at_its_hub),
        TEST(a_large_cycle_is_cut_where_it_never_returns),
        TEST(threads_and_order_change_nothing),
        TEST(ignores_silence_their_own_rule),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
