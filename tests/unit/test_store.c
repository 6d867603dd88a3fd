// The store, around the solver of sketch.h. Each test works in a folder of its own.
#include <ftw.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "analysis/base/hash.h"
#include "analysis/ir/inputs.h"
#include "analysis/store/store.h"
#include "tests/unit/sketch.h"

enum {
    FILES = 3
};

// A source holds "function bits steps", and "compiling" it sketches that function.
static const char *const names[FILES] = {"a.c", "b.c", "c.c"};

typedef struct {
    char root[32];
    Models *models;
    const char *flag;
    Buffer notices, findings;
    uint32_t compiled, read;
    ProgramStats stats;
} Fixture;

static Fixture fixture;

static void write_file(const char *path, const char *text) {
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fputs(text, file);
    fclose(file);
}

static void read_file(const char *path, Buffer *out) {
    FILE *file = fopen(path, "r");
    assert_non_null(file);
    char chunk[4096];
    for (size_t size; (size = fread(chunk, 1, sizeof chunk, file));)
        buffer_append(out, chunk, size);
    fclose(file);
}

static int set_up(void **state) {
    (void)state;
    fixture = (Fixture){.root = "/tmp/capstate-store-XXXXXX", .models = models_create(), .flag = "-O0"};
    if (!mkdtemp(fixture.root) || chdir(fixture.root) != 0)
        return -1;
    write_file("a.c", "a 0 b bug");
    write_file("b.c", "b 2 c");
    write_file("c.c", "c 4 ");
    return 0;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

static int tear_down(void **state) {
    (void)state;
    models_free(fixture.models);
    buffer_free(&fixture.notices);
    buffer_free(&fixture.findings);
    return chdir("/") || nftw(fixture.root, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

static void compile(const char *name, const char *source, Buffer *output) {
    Buffer text = {0}, shadow = {0};
    read_file(source, &text);
    Sketch sketch = sketch_start(name);
    sketch.line = (uint32_t)strspn(buffer_text(&text), "\n");
    const char *start = buffer_text(&text) + sketch.line;
    char function[] = {start[0], '\0'}, *steps = NULL;
    int32_t bits = (int32_t)strtol(start + 1, &steps, 10);
    sketch_function(&sketch, function, 0, bits, steps);
    sketch_finish(&sketch, output);
    ir_inputs_add(output, (IrInput){IR_INPUT_FILE, hash_bytes(0, text.bytes, text.size), source});
    buffer_format(&shadow, "%s.h", source);
    if (access(shadow.bytes, F_OK) != 0)
        ir_inputs_add(output, (IrInput){IR_INPUT_NO_FILE, 0, shadow.bytes});
    fixture.compiled++;
    buffer_free(&text);
    buffer_free(&shadow);
}

static void keep_notice(void *context, const char *line) {
    buffer_format(context, "%s\n", line);
}

static void keep_report(const ProgramReport *report) {
    fixture.stats = report->stats;
    buffer_free(&fixture.findings);
    for (uint32_t i = 0; i < report->finding_count; i++) {
        const Finding *finding = &report->findings[i];
        buffer_format(&fixture.findings, "%s:%u %s", finding->place.file, finding->place.line,
                      finding->message);
        for (uint32_t n = 0; n < finding->note_count; n++) {
            const FindingPlace *place = &finding->notes[n].place;
            buffer_format(&fixture.findings, ", %s:%u", place->file + strlen(place->file) - 3, place->line);
        }
    }
}

// Goes through the store as the command does.
static void check(void) {
    buffer_free(&fixture.notices);
    fixture.compiled = fixture.read = 0;
    solves = 0;
    Buffer error = {0}, outputs[FILES] = {{0}};
    Arena arena = {0};
    Store *store =
        store_open(&(StoreOptions){STORE_DEFAULT_PATH, fixture.root, keep_notice, &fixture.notices}, &error);
    assert_non_null(store);
    ProgramOptions options = {.models = fixture.models};
    StoreCommand commands[FILES];
    ProgramUnit units[FILES] = {0};
    uint32_t found = 0;
    for (int i = 0; i < FILES; i++) {
        const char *source = arena_format(&arena, "%s/%s", fixture.root, names[i]);
        commands[i] = store_command(store, source, fixture.root, (const char *[]){"sh", fixture.flag, NULL},
                                    fixture.models);
        found += store_find_file(store, &commands[i], &units[i].checksum);
    }
    const ProgramReport *report = found == FILES ? store_find_report(store, &options, units, FILES) : NULL;
    Program *program = program_new(&options);
    for (int i = 0; i < FILES && !report; i++) {
        if (units[i].checksum && store_read_file(store, units[i].checksum, &units[i].ir)) {
            fixture.read++;
        } else {
            compile(names[i], commands[i].source, &outputs[i]);
            store_put_file(store, &commands[i], outputs[i].bytes, outputs[i].size);
            units[i] = sketch_unit(&outputs[i]);
        }
        program_add(program, &units[i]);
    }
    keep_report(report ? report : store_run(store, program));
    program_free(program);
    store_close(store);
    for (int i = 0; i < FILES; i++)
        buffer_free(&outputs[i]);
    arena_free(&arena);
}

static void compile_beside(const char *name) {
    Buffer source = {0}, output = {0};
    buffer_format(&source, "%s/%s", fixture.root, name);
    compile(name, source.bytes, &output);
    Program *program = program_new(&(ProgramOptions){.models = fixture.models});
    ProgramUnit unit = sketch_unit(&output);
    program_add(program, &unit);
    solves = 0;
    keep_report(store_run_beside(STORE_DEFAULT_PATH, source.bytes, program, &fixture.notices));
    program_free(program);
    buffer_free(&source);
    buffer_free(&output);
}

#define FINDING "a.c:4 saw 6, b.c:3, c.c:2"
#define assert_findings(expected) assert_string_equal(buffer_text(&fixture.findings), expected)

static void no_change_reads_no_ir(void **state) {
    (void)state;
    check();
    assert_findings(FINDING);
    check();
    assert_findings(FINDING);
    assert_int_equal(fixture.compiled + fixture.read + solves + fixture.notices.size, 0);
    assert_int_equal(fixture.stats.functions_reused, FILES);
}

static void moved_lines_solve_nothing(void **state) {
    (void)state;
    check();
    write_file("a.c", "\n\na 0 b bug");
    write_file("c.c", "\nc 4 ");
    check();
    assert_findings("a.c:6 saw 6, b.c:3, c.c:3");
    assert_int_equal(fixture.compiled, 2);
    assert_int_equal(solves, 0);
}

static void an_edit_reaches_only_as_far_as_summaries_change(void **state) {
    (void)state;
    check();
    write_file("c.c", "c 6 ");
    check();
    assert_findings(FINDING);
    assert_int_equal(fixture.stats.functions_analysed, 2);
    assert_int_equal(fixture.stats.functions_reused, 1);
}

static void each_step_of_a_cycle_is_reused(void **state) {
    (void)state;
    write_file("c.c", "c 4 a");
    check();
    assert_true(solves > FILES);
    write_file("c.c", "\nc 4 a");
    check();
    assert_int_equal(solves, 0);
}

static void a_file_that_was_missed_is_noticed(void **state) {
    (void)state;
    check();
    assert_int_equal(mkdir("a.c.h", 0777), 0); // a folder is still no header
    write_file("b.c.h", "");
    check();
    assert_int_equal(fixture.compiled, 1);
}

static off_t store_size(void) {
    struct stat status;
    assert_int_equal(stat(STORE_DEFAULT_PATH, &status), 0);
    return status.st_size;
}

static void edits_and_new_flags_do_not_grow_it(void **state) {
    (void)state;
    char text[32];
    off_t early = 0;
    for (int i = 0; i < 150; i++) {
        snprintf(text, sizeof text, "c %d ", i);
        write_file("c.c", text);
        fixture.flag = text;
        check();
        assert_int_equal(fixture.compiled, FILES);
        early = i == 10 ? store_size() : early;
    }
    assert_true(store_size() <= early);
}

// Damages each run of bytes that is in use in turn, in a store that has to be read whole.
static void damage_anywhere_changes_no_finding(void **state) {
    (void)state;
    check();
    Buffer sound = {0};
    read_file(STORE_DEFAULT_PATH, &sound);
    write_file("b.c", "b 2 c ");
    uint32_t noticed = 0;
    for (size_t at = 0; at < sound.size; at += at < 128 ? 1 : 7) {
        if (!sound.bytes[at])
            continue;
        sound.bytes[at] ^= 0x55;
        FILE *file = fopen(STORE_DEFAULT_PATH, "w");
        assert_int_equal(fwrite(sound.bytes, 1, sound.size, file), sound.size);
        fclose(file);
        sound.bytes[at] ^= 0x55;
        check();
        assert_findings(FINDING);
        noticed += fixture.notices.size > 0;
        check();
        assert_findings(FINDING);
    }
    assert_true(noticed > 100);
    buffer_free(&sound);
}

static void the_latest_blobs_are_kept(void **state) {
    (void)state;
    Buffer found = {0};
    for (uint64_t key = 0; key < 20; key++) {
        Store *store = store_open(&(StoreOptions){.path = STORE_DEFAULT_PATH, .root = fixture.root}, &found);
        assert_int_equal(store_find_blob(store, 0, &found), key > 0 && key <= 16);
        store_put_blob(store, key, "ab", 2);
        store_close(store);
    }
    assert_int_equal(found.size, 32);
    assert_memory_equal(found.bytes + 30, "ab", 2);
    buffer_free(&found);
}

static void a_compile_knows_its_imports(void **state) {
    (void)state;
    check();
    compile_beside("a.c");
    assert_findings(FINDING);
    assert_int_equal(solves, 1);
    assert_int_equal(fixture.notices.size, 0);
}

static void a_compile_ignores_its_stored_self_and_edited_imports(void **state) {
    (void)state;
    check();
    write_file("b.c", "x 0 b bug"); // no longer defines b
    compile_beside("b.c");
    assert_findings("b.c:4 saw 16777216");
    compile_beside("a.c");
    assert_findings("a.c:4 saw 16777216");
}

static void a_compile_creates_no_store(void **state) {
    (void)state;
    compile_beside("a.c");
    assert_findings("a.c:4 saw 16777216");
    assert_non_null(strstr(buffer_text(&fixture.notices), STORE_DEFAULT_PATH));
    assert_int_not_equal(access(".capstate", F_OK), 0);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(no_change_reads_no_ir),
        TEST(moved_lines_solve_nothing),
        TEST(an_edit_reaches_only_as_far_as_summaries_change),
        TEST(each_step_of_a_cycle_is_reused),
        TEST(a_file_that_was_missed_is_noticed),
        TEST(edits_and_new_flags_do_not_grow_it),
        TEST(damage_anywhere_changes_no_finding),
        TEST(the_latest_blobs_are_kept),
        TEST(a_compile_knows_its_imports),
        TEST(a_compile_ignores_its_stored_self_and_edited_imports),
        TEST(a_compile_creates_no_store),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
