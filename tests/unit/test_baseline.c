#include "cli/report/baseline.h"
#include "tests/unit/report_scene.h"

static bool covers_all(void *context, const char *file, const char *function) {
    (void)context, (void)file, (void)function;
    return true;
}

static bool write_to(Scene *scene, const char *path) {
    return baseline_write(&scene->report, path, &(BaselineUpdate){.covers = covers_all}, &scene->error);
}

static void record(Scene *scene, const char *marked) {
    scene_mark(scene, "a.c", marked);
    assert_true(write_to(scene, "base.json"));
}

// Bit n is set if the finding on line n is new.
static unsigned new_lines(Scene *scene) {
    Baseline *baseline = baseline_read("base.json", &scene->error);
    assert_non_null(baseline);
    uint32_t total = scene->report.finding_count;
    baseline_apply(baseline, &scene->report);
    assert_int_equal(scene->report.baselined + scene->report.finding_count, total);
    unsigned lines = 0;
    for (uint32_t i = 0; i < scene->report.finding_count; i++)
        lines |= 1U << scene->report.findings[i].place.line;
    baseline_free(baseline);
    return lines;
}

static unsigned new_lines_in(Scene *scene, const char *marked) {
    scene_mark(scene, "a.c", marked);
    return new_lines(scene);
}

static void reformatting_changes_no_byte(void **state) {
    static const char *const layouts[] = {
        "\n\n/* a; b */ free( p ) ;\nif (x)\n\tsay (@p, // why; not\n\t\"a b\");\ndone();",
        "\xef\xbb\xbf#include <a.h>\r\nfree(p);\r\nif (x) {say(@p, \"a \"\r\n\"b\");}\r\ndone();",
        "free(p); if (x)\n#if 1 /* caf\xe9 */\nsay(@p, \\\n\"a b\");\n#endif\ndone();",
    };
    Scene *scene = *state;
    record(scene, "free(p); if (x) say(@p,\"a b\"); done();\n");
    char *first = strdup(scene_read(scene, "base.json"));
    assert_contains(first, "\"code\": \"say(p, \\\"a b\\\")\"");
    for (size_t i = 0; i < COUNT_OF(layouts); i++) {
        assert_int_equal(new_lines_in(scene, layouts[i]), 0);
        record(scene, layouts[i]);
        assert_string_equal(scene_read(scene, "base.json"), first);
    }
    free(first);
}

static void the_added_one_of_two_equal_bugs_is_new(void **state) {
    record(*state, "a();\nuse(@p);\nb();\n");
    assert_int_equal(new_lines_in(*state, "x();\nuse(@p);\na();\nuse(@p);\nb();\n"), 1 << 2);
    assert_int_equal(new_lines_in(*state, "a();\nuse(@p);\nb();\nuse(@p);\nx();\n"), 1 << 4);
    assert_int_equal(new_lines_in(*state, "x();\nuse(@p);\ny();\nuse(@p);\nb();\n"), 1 << 2);
}

static void edits_beside_a_finding_leave_it_old(void **state) {
    record(*state, "a();\nif (*@p) b();\n");
    assert_int_equal(new_lines_in(*state, "x();\nagain: if (*@p) { y(); }\n"), 0);
}

static void a_fixed_bug_does_not_excuse_another(void **state) {
    Scene *scene = *state;
    record(scene, "use(@p);\n");
    assert_int_equal(new_lines_in(scene, "print(@p);\n"), 1 << 1);
    scene_mark(scene, "a.c", "use(@p);\n");
    scene->findings[0].function = "g";
    assert_int_equal(new_lines(scene), 1 << 1);
    scene_mark(scene, "a.c", "use(@p);\n");
    scene->findings[0].rule = RULE_LEAK;
    assert_int_equal(new_lines(scene), 1 << 1);
}

static void a_reworded_message_stays_old(void **state) {
    Scene *scene = *state;
    record(scene, "use(@p);\n");
    scene->findings[0].message = "other words";
    assert_int_equal(new_lines(scene), 0);
}

static void a_copied_file_is_new_and_a_renamed_one_is_not(void **state) {
    Scene *scene = *state;
    record(scene, "void f(void) { use(@p); }\n");
    scene_mark(scene, "b.c", "use(@p);\n");
    assert_int_equal(new_lines(scene), 1 << 1);
    assert_int_equal(unlink("a.c"), 0);
    scene_mark(scene, "b.c", "use(@p);\n");
    assert_int_equal(new_lines(scene), 0);
}

static void a_function_that_left_its_file_is_old(void **state) {
    static const struct {
        const char *left_behind;
        unsigned new_lines;
    } cases[] = {
        {"int other;\n", 0},
        {"void f(void) __attribute__((cold));\nvoid g(void) { if (f()) { f(); } }\n", 0},
        {"// void f(void) {\n#define M f() {\n", 0},
        {"void f (int (*g)(void)) /* here */\n{ }\n", 1 << 1},
        {"f(a) int a; { }\n", 1 << 1},
    };
    Scene *scene = *state;
    record(scene, "void f(void) { use(@p); }\n");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        scene_write(scene, "a.c", cases[i].left_behind);
        scene_mark(scene, "b.c", "void f(void) { use(@p); }\n");
        assert_int_equal(new_lines(scene), cases[i].new_lines);
    }
}

static void without_the_source_the_message_decides(void **state) {
    Scene *scene = *state;
    record(scene, "use(@p);\n");
    scene_mark(scene, "a.c", "use(@p);\nuse(@q);\n");
    scene->findings[0].message = "another";
    assert_int_equal(unlink("a.c"), 0);
    assert_int_equal(new_lines(scene), 1 << 1);
}

static uint32_t record_possible(Scene *scene, bool adds_possible) {
    scene_mark(scene, "a.c", "use(@p);\nuse(@q);\n");
    scene->findings[1].assumption = "it rains";
    BaselineUpdate update = {.covers = covers_all, .adds_possible = adds_possible};
    assert_true(baseline_write(&scene->report, "base.json", &update, &scene->error));
    return update.recorded;
}

static void a_possible_finding_is_added_on_request_and_then_stays(void **state) {
    assert_int_equal(record_possible(*state, false), 1);
    assert_int_equal(new_lines(*state), 1 << 2);
    assert_int_equal(record_possible(*state, true), 2);
    assert_int_equal(record_possible(*state, false), 2);
    assert_int_equal(new_lines(*state), 0);
    assert_int_equal(new_lines_in(*state, "use(@p);\nuse(@q);\n"), 0); // now confirmed
}

static void a_possible_finding_does_not_take_a_confirmed_ones_entry(void **state) {
    Scene *scene = *state;
    record(scene, "a();\nuse(@p);\na();\n");
    scene_mark(scene, "a.c", "a();\nuse(@p);\na();\nuse(@p);\na();\n");
    scene->findings[0].assumption = "it rains";
    assert_int_equal(new_lines(scene), 1 << 2);
}

static void bad_files_are_refused_with_the_cause(void **state) {
    static const char *const cases[][2] = {
        {"", "empty"},
        {"{\n\n oops", "base.json:3:"},
        {"{\n<<<<<<< HEAD\n", "merge conflict"},
        {"\xff\xfe{", "UTF-16"},
        {"[]", "not a baseline"},
        {"{\"format\": \"capstate-baseline\", \"version\": 2}", "version 2"},
        {"{\"format\": \"capstate-baseline\", \"version\": 1}", "no list"},
        {"{\"format\": \"capstate-baseline\", \"version\": 1, \"findings\": [{\"file\": 1}]}", "finding 1"},
    };
    Scene *scene = *state;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        scene_write(scene, "base.json", cases[i][0]);
        buffer_free(&scene->error);
        assert_null(baseline_read("base.json", &scene->error));
        assert_contains(buffer_text(&scene->error), cases[i][1]);
    }
}

static void only_a_baseline_is_replaced(void **state) {
    static const char later[] = "{\"format\": \"capstate-baseline\", \"version\": 2}";
    Scene *scene = *state;
    scene_mark(scene, "a.c", "use(@p);\n");
    assert_false(write_to(scene, "a.c"));
    assert_string_equal(scene_read(scene, "a.c"), "use(p);\n");
    scene_write(scene, "base.json", later);
    assert_false(write_to(scene, "base.json"));
    assert_string_equal(scene_read(scene, "base.json"), later);
    scene_write(scene, "base.json", "{\"format\": \"capstate-baseline\",\n<<<<<<< HEAD\n");
    record(scene, "use(@p);\n");
    assert_int_equal(new_lines(scene), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCENE_TEST(reformatting_changes_no_byte),
        SCENE_TEST(the_added_one_of_two_equal_bugs_is_new),
        SCENE_TEST(edits_beside_a_finding_leave_it_old),
        SCENE_TEST(a_fixed_bug_does_not_excuse_another),
        SCENE_TEST(a_reworded_message_stays_old),
        SCENE_TEST(a_copied_file_is_new_and_a_renamed_one_is_not),
        SCENE_TEST(a_function_that_left_its_file_is_old),
        SCENE_TEST(without_the_source_the_message_decides),
        SCENE_TEST(a_possible_finding_is_added_on_request_and_then_stays),
        SCENE_TEST(a_possible_finding_does_not_take_a_confirmed_ones_entry),
        SCENE_TEST(bad_files_are_refused_with_the_cause),
        SCENE_TEST(only_a_baseline_is_replaced),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
