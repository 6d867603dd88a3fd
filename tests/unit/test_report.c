#include <sys/stat.h>

#include "cli/support/escape.h"
#include "tests/unit/report_scene.h"

static const char *rendered(Scene *scene, ReportFormat format) {
    assert_true(report_write(&scene->report, format, "out", &scene->error));
    return scene_read(scene, "out");
}

static const char *snippet_of(Scene *scene, const char *marked) {
    scene_mark(scene, "a.c", marked);
    return strchr(rendered(scene, REPORT_TEXT), '\n') + 1;
}

static void text_looks_like_clang(void **state) {
    Scene *scene = *state;
    scene_mark(scene, "src/a.c", "\nputs(@out->name);\n");
    scene->findings[0].place.end_column += strlen("out->");
    scene->findings[0].notes = &(FindingNote){{"b.c", 7, 2, 7, 2}, "closed here", "g", 1};
    scene->findings[0].note_count = 1;
    assert_string_equal(rendered(scene, REPORT_TEXT),
                        "src/a.c:2:6: warning: it is used [capstate-use-after-kill]\n"
                        "    2 | puts(out->name);\n"
                        "      |      ^~~~~~~~~\n"
                        "b.c:7:2: note: closed here\n");
    assert_int_equal(chdir("src"), 0);
    assert_memory_equal(rendered(scene, REPORT_TEXT), "a.c:2:6", 7);
    assert_contains(scene->text.bytes, "\n../b.c:7:2: note");
}

static void the_caret_stays_below_its_token(void **state) {
    static const char *const cases[][2] = {
        {"a\t@pp;\r\n", "    1 | a       pp;\n      |         ^~\n"},
        {"\xef\xbb\xbf*@p", "    1 | *p\n      |  ^\n"},
        {"/*\xe9*/@p", "    1 | /*\xc3\xa9*/p\n      |      ^\n"},
        {"/*\xe6\xbc\xa2*/@p", "    1 | /*\xe6\xbc\xa2*/p\n      |       ^\n"},
        {"/*\033*/@p", "    1 | /*<U+001B>*/p\n      |             ^\n"},
        {"p@\n", "    1 | p\n      |  ^\n"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_string_equal(snippet_of(*state, cases[i][0]), cases[i][1]);
}

static void a_very_long_line_is_cut_around_the_finding(void **state) {
    Buffer line = {0};
    buffer_format(&line, "%*s@needle%*s\n", 9000, "a ", 9000, "b");
    const char *snippet = snippet_of(*state, line.bytes), *marks = strchr(snippet, '\n') + 1;
    assert_true(strlen(snippet) < 1000);
    assert_int_equal(strstr(snippet, "needle") - snippet, strchr(marks, '^') - marks);
    buffer_free(&line);
}

static void every_format_survives_a_source_that_changed(void **state) {
    Scene *scene = *state;
    scene_mark(scene, "a.c", "a long line with @p\nand @p\n@p");
    scene->findings[2].place = (FindingPlace){.file = ""};
    scene_write(scene, "a.c", "x");
    for (ReportFormat format = 0; format < REPORT_FORMAT_COUNT; format++)
        assert_contains(rendered(scene, format), "it is used");
}

static void a_staged_copy_is_preferred(void **state) {
    Scene *scene = *state;
    scene_mark(scene, "a.c", "@edited");
    scene->report.source_root = "staged";
    assert_contains(rendered(scene, REPORT_TEXT), "edited");
    scene_write(scene, "staged/a.c", "as_staged");
    assert_contains(rendered(scene, REPORT_TEXT), "as_staged");
}

static void sarif_counts_columns_in_utf16(void **state) {
    scene_mark(*state, "a b.c", "/*\xf0\x9f\x98\x80\xc3\xa9*/@pp");
    const char *sarif = rendered(*state, REPORT_SARIF);
    assert_contains(sarif, "\"startColumn\": 8,");
    assert_contains(sarif, "\"endColumn\": 10");
    assert_contains(sarif, "\"uri\": \"a%20b.c\"");
}

static void mark_possible_then_confirmed(Scene *scene) {
    scene_mark(scene, "a.c", "use(@p);\nuse(@p);\n");
    scene->findings[0].assumption = "'g' takes its <odd> branch";
}

static void each_format_marks_a_possible_finding(void **state) {
    Scene *scene = *state;
    mark_possible_then_confirmed(scene);
    const char *json = rendered(scene, REPORT_JSON);
    assert_contains(json, "\"possible\",\n      \"assumption\": \"'g' takes its <odd> branch\"");
    assert_contains(json, "\"confidence\": \"confirmed\",\n      \"notes\"");
    const char *sarif = rendered(scene, REPORT_SARIF);
    assert_contains(sarif, "\"level\": \"note\"");
    assert_contains(sarif, "it is used (possible: this assumes that 'g' takes its <odd> branch)");
    assert_contains(sarif, "\"confidence\": \"confirmed\"");
    const char *html = rendered(scene, REPORT_HTML);
    assert_contains(html, "<span class=\"possible\">possible</span>");
    assert_contains(html, "takes its &lt;odd&gt; branch.</p>");
}

static void hiding_a_possible_finding_changes_no_fingerprint(void **state) {
    Scene *scene = *state;
    mark_possible_then_confirmed(scene);
    assert_contains(rendered(scene, REPORT_JSON), ":2\",\n      \"confidence\": \"confirmed\"");
    Arena arena = {0};
    report_hide_possible(&scene->report, &arena);
    const char *json = rendered(scene, REPORT_JSON);
    assert_contains(json, ":2\",\n      \"confidence\": \"confirmed\"");
    assert_contains(json, "\"possible_hidden\": 1");
    assert_null(strstr(json, "assumption"));
    assert_contains(rendered(scene, REPORT_HTML), "1 possible not shown");
    assert_null(strstr(rendered(scene, REPORT_TEXT), "a.c:1:"));
    arena_free(&arena);
}

static void escapes_keep_text_as_text(void **state) {
    static const struct {
        void (*escape)(Buffer *, const char *);
        const char *text, *escaped;
    } cases[] = {
        {escape_terminal, "a\n\x9b\xe2\x80\xae", "a<U+000A><U+009B><U+202E>"},
        {escape_terminal, "\xed\xa0\xbd\xc3", "\xc3\xad\xc2\xa0\xc2\xbd\xc3\x83"},
        {escape_html, "<a href=\"&\">", "&lt;a href=&quot;&amp;&quot;&gt;"},
        {escape_dot, "\"\\N&lt;", "\\\"\\\\N&amp;lt;"},
        {escape_uri, "a:b/\xc3\xa9 #%", "a%3Ab/%C3%A9%20%23%25"},
    };
    Buffer *out = &((Scene *)*state)->text;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        buffer_free(out);
        cases[i].escape(out, cases[i].text);
        assert_string_equal(out->bytes, cases[i].escaped);
    }
}

static void output_keeps_links_and_modes(void **state) {
    Scene *scene = *state;
    assert_int_equal(mkdir("d", 0777), 0);
    assert_int_equal(symlink("real", "d/link"), 0);
    scene_write(scene, "d/link", "old");
    assert_int_equal(chmod("d/real", 0640), 0);
    scene_write(scene, "d/link", "new");
    assert_string_equal(scene_read(scene, "d/real"), "new");
    struct stat status;
    assert_int_equal(stat("d/real", &status), 0);
    assert_int_equal(status.st_mode & 0777, 0640);
}

static void output_names_the_path_and_the_cause(void **state) {
    Scene *scene = *state;
    scene_mark(scene, "a.c", "@p");
    assert_false(report_write(&scene->report, REPORT_JSON, "a.c/out", &scene->error));
    assert_contains(scene->error.bytes, "cannot write 'a.c/out': Not a directory");
}

static void a_report_is_known_by_its_text(void **state) {
    scene_mark(*state, "a.c", "@p");
    for (ReportFormat format = 0; format < REPORT_FORMAT_COUNT; format++)
        assert_int_equal(report_format_of_text(rendered(*state, format)), format);
    assert_int_equal(report_format_of_text("{\"format\": \"capstate-baseline\"}"), REPORT_FORMAT_COUNT);
    assert_int_equal(report_format_of_text("<!DOCTYPE html>\n<p>capstate"), REPORT_FORMAT_COUNT);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCENE_TEST(text_looks_like_clang),
        SCENE_TEST(the_caret_stays_below_its_token),
        SCENE_TEST(a_very_long_line_is_cut_around_the_finding),
        SCENE_TEST(every_format_survives_a_source_that_changed),
        SCENE_TEST(a_staged_copy_is_preferred),
        SCENE_TEST(sarif_counts_columns_in_utf16),
        SCENE_TEST(each_format_marks_a_possible_finding),
        SCENE_TEST(hiding_a_possible_finding_changes_no_fingerprint),
        SCENE_TEST(escapes_keep_text_as_text),
        SCENE_TEST(output_keeps_links_and_modes),
        SCENE_TEST(output_names_the_path_and_the_cause),
        SCENE_TEST(a_report_is_known_by_its_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
