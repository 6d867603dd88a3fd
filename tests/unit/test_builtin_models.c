// Holds each built-in model against the real header of its function.
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <libgen.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "analysis/contracts/catalog/bindings.h"
#include "analysis/contracts/models/builtin.h"
#include "analysis/ir/image.h"

extern const char builtin_text[];

typedef VEC(Atom) Names;

static Names modelled_names(Arena *arena) {
    Names names = {0};
    Entry entry;
    for (uint32_t cursor = 0; builtin_next(&cursor, arena, &entry);)
        for (const Node *name = entry.names->first; name; name = name->next)
            VEC_PUSH(names, name->name);
    return names;
}

static void every_entry_parses_and_no_name_has_two(void **state) {
    (void)state;
    Arena arena = {0};
    uint32_t parsed = 0;
    builtin_types(&parsed);
    Entry entry;
    for (uint32_t cursor = 0; builtin_next(&cursor, &arena, &entry); parsed++) {
        for (const Node *name = entry.names->first; name; name = name->next) {
            BuiltinMatch match;
            if (!builtin_find(name->name, &arena, &match) || match.entry.order != entry.order)
                fail_msg("'%s' does not lead to its entry", name->name);
        }
    }
    uint32_t written = 0;
    for (const char *c = builtin_text; *c; c++)
        written += *c == ';';
    assert_int_equal(parsed, written);
    arena_free(&arena);
}

// The compiler's own functions have no address, and the rest belong to other C libraries or other modes.
static bool is_declared_by_glibc(const char *name) {
    static const char *const absent[] = {"strlcpy", "strlcat", "sigsetjmp", "__xpg_strerror_r"};
    for (size_t i = 0; i < COUNT_OF(absent); i++)
        if (strcmp(name, absent[i]) == 0)
            return false;
    return strncmp(name, "__builtin_", strlen("__builtin_")) != 0;
}

static uint32_t write_references(const char *path, Arena *arena) {
    FILE *source = fopen(path, "w");
    assert_non_null(source);
    Names names = modelled_names(arena);
    uint32_t count = 0;
    fputs("#include \"" CAPSTATE_SOURCE_DIR
          "/tests/unit/modelled_headers.h\"\n#include <libgen.h>\n#undef basename\n"
          "void keep(void *);\nvoid refer(void) {\n",
          source);
    for (uint32_t i = 0; i < names.count; i++)
        if (is_declared_by_glibc(names.at[i]))
            count += fprintf(source, "keep((void *)&%s);\n", names.at[i]) > 0;
    fputs("}\n", source);
    assert_int_equal(fclose(source), 0);
    free(names.at);
    return count;
}

static void extract(char *command, char *source, char *image) {
    char *words[] = {
        command, "extract", source, "-o", image, "--", "-O2", "-D_GNU_SOURCE", "-D_FORTIFY_SOURCE=2", NULL};
    pid_t child = 0;
    int status = 0;
    assert_int_equal(posix_spawn(&child, command, NULL, NULL, words, environ), 0);
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
}

static IrUnit read_unit(const char *path, Arena *arena) {
    struct stat status;
    assert_int_equal(stat(path, &status), 0);
    size_t size = (size_t)status.st_size;
    char *bytes = arena_alloc(arena, size);
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    assert_int_equal(fread(bytes, 1, size, file), size);
    fclose(file);
    IrUnit unit;
    assert_null(ir_image_read(bytes, ir_image_size(bytes, size), &unit));
    return unit;
}

// A sanitised build has no plugin.
static char *command_with_plugin(Arena *arena) {
    char *command = getenv("CAPSTATE");
    if (!command)
        return NULL;
    const char *folder = dirname(arena_string(arena, command, strlen(command)));
    return access(arena_format(arena, "%s/plugin", folder), F_OK) == 0 ? command : NULL;
}

static IrUnit unit_of_all_names(char *command, Arena *arena, uint32_t *count) {
    char *folder = mkdtemp(arena_format(arena, "%s/capstate-models-XXXXXX", P_tmpdir));
    assert_non_null(folder);
    char *source = arena_format(arena, "%s/all.c", folder);
    char *image = arena_format(arena, "%s/all.ir", folder);
    *count = write_references(source, arena);
    extract(command, source, image);
    IrUnit unit = read_unit(image, arena);
    unlink(source);
    unlink(image);
    unlink(arena_format(arena, "%s.d", image));
    rmdir(folder);
    return unit;
}

static void every_model_fits_its_declaration(void **state) {
    (void)state;
    Arena arena = {0};
    char *command = command_with_plugin(&arena);
    if (!command) {
        arena_free(&arena);
        skip();
        return;
    }
    uint32_t wanted = 0;
    IrUnit unit = unit_of_all_names(command, &arena, &wanted);
    Models *models = models_create();
    Bindings *bindings = bindings_create(models, &unit, (SymbolNamer){0}, &arena);
    Buffer misfits = {0};
    uint32_t fitted = 0;
    for (IrSymbolId id = 1; id < unit.symbols_count; id++) {
        const char *name = ir_string(&unit, unit.symbols[id].name);
        BuiltinMatch match;
        if (bindings_builtin(bindings, id))
            fitted++;
        else if (builtin_find(name, &arena, &match))
            buffer_format(&misfits, " %s", name);
    }
    assert_string_equal(buffer_text(&misfits), "");
    assert_in_range(fitted, wanted, UINT32_MAX);
    bindings_free(bindings);
    models_free(models);
    arena_free(&arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_entry_parses_and_no_name_has_two),
        cmocka_unit_test(every_model_fits_its_declaration),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
