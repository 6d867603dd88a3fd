// For the tests of reports: a temporary project whose findings are marked in its sources.
#pragma once
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/report/source.h"
#include "cli/support/output.h"

typedef struct Scene {
    char root[32];
    Finding findings[8];
    Report report;
    Buffer text, error;
} Scene;

static inline int scene_open(void **state) {
    Scene *scene = memory_zeroed(1, sizeof *scene);
    strcpy(scene->root, "/tmp/capstate-XXXXXX");
    *state = scene;
    return !mkdtemp(scene->root) || chdir(scene->root) != 0;
}

static inline int scene_remove(const char *path, const struct stat *status, int kind, struct FTW *finder) {
    (void)status, (void)kind, (void)finder;
    return remove(path);
}

static inline int scene_close(void **state) {
    Scene *scene = *state;
    int failed = chdir("/") != 0 || nftw(scene->root, scene_remove, 8, FTW_DEPTH | FTW_PHYS) != 0;
    buffer_free(&scene->text);
    buffer_free(&scene->error);
    free(scene);
    return failed;
}

#define SCENE_TEST(test) cmocka_unit_test_setup_teardown(test, scene_open, scene_close)

static inline void scene_write(Scene *scene, const char *path, const char *text) {
    assert_true(output_write(path, text, strlen(text), &scene->error));
}

static inline const char *scene_read(Scene *scene, const char *path) {
    buffer_free(&scene->text);
    assert_true(source_read_file(&scene->text, path));
    return buffer_text(&scene->text);
}

// Writes the source without its '@'s, and makes the report one with a finding at each of them.
static inline void scene_mark(Scene *scene, const char *path, const char *marked) {
    scene->report = (Report){.findings = scene->findings, .root = scene->root, .files_checked = 1};
    Buffer source = {0};
    for (uint32_t line = 1, column = 1; *marked; marked++) {
        if (*marked == '@') {
            scene->findings[scene->report.finding_count++] = (Finding){
                .rule = RULE_USE_AFTER_KILL,
                .place = {path, line, column, line, column},
                .message = "it is used",
                .function = "f",
                .subject = "p",
                .dimension = "",
                .assumption = "",
            };
            continue;
        }
        buffer_append(&source, marked, 1);
        line += *marked == '\n';
        column = *marked == '\n' ? 1 : column + 1;
    }
    scene_write(scene, path, buffer_text(&source));
    buffer_free(&source);
}

static inline void assert_contains(const char *text, const char *part) {
    if (!strstr(text, part))
        fail_msg("'%s' is not in:\n%s", part, text);
}
