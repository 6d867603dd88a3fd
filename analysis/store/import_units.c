// Serves a compile's one unit with the units that it imports from the store.
#include <stdlib.h>
#include <string.h>

#include "analysis/program/persist.h"
#include "analysis/store/internal.h"

typedef struct {
    Store *store;
    Arena *arena; // the program's
    const char *source;
    Table self; // the ids of the stored compiles of that source
} Lookup;

static uint32_t find_units(void *context, uint64_t mark, uint64_t *ids, uint32_t room) {
    Lookup *lookup = context;
    Query query = database_query(&lookup->store->database, "SELECT unit FROM marks WHERE mark = ?",
                                 VALUES(NUMBER(mark)));
    uint32_t count = 0;
    while (count < room && query_step(&query))
        if (!table_get(&lookup->self, query_number(&query, 0)))
            ids[count++] = query_number(&query, 0);
    query_end(&query);
    return count;
}

static bool has_mark(void *context, uint64_t mark) {
    uint64_t id;
    return find_units(context, mark, &id, 1) > 0;
}

static const char *copy_text(const Query *row, int column, Arena *arena) {
    return arena_string(arena, query_text(row, column), strlen(query_text(row, column)));
}

// A file that has been edited since the check may no longer do what its summaries say.
static bool unit_from_row(Lookup *lookup, const Query *row, uint64_t id, ImportedUnit *imported) {
    uint64_t source_hash;
    ProgramUnit unit = {.checksum = query_number(row, 4)};
    if (!disk_hash(&lookup->store->disk, query_text(row, 0), &source_hash) ||
        source_hash != query_number(row, 3) || !store_read_file(lookup->store, unit.checksum, &unit.ir))
        return false;
    imported->unit = unit;
    imported->root = copy_text(row, 1, lookup->arena);
    imported->name = copy_text(row, 2, lookup->arena);
    imported->record = query_unseal(row, 5, id, lookup->arena);
    return true;
}

static bool read_unit(void *context, uint64_t id, ImportedUnit *imported) {
    Lookup *lookup = context;
    Query row =
        database_query(&lookup->store->database,
                       "SELECT source, root, name, source_hash, checksum, record FROM units WHERE id = ?",
                       VALUES(NUMBER(id)));
    bool is_read = query_step(&row) && unit_from_row(lookup, &row, id, imported);
    query_end(&row);
    return is_read;
}

static bool read_named_unit(void *context, const char *name, ImportedUnit *imported) {
    Lookup *lookup = context;
    Query query =
        database_query(&lookup->store->database, "SELECT id FROM units WHERE name = ? AND source <> ?",
                       VALUES(TEXT(name), TEXT(lookup->source)));
    if (!query_step(&query))
        return false;
    uint64_t id = query_number(&query, 0);
    query_end(&query);
    return read_unit(lookup, id, imported);
}

// As in the IR: with the links of its folder resolved.
static const char *canonical(const char *source, Arena *arena) {
    const char *slash = strrchr(source, '/');
    char *folder = realpath(slash ? arena_string(arena, source, (size_t)(slash - source) + 1) : ".", NULL);
    const char *path = source;
    if (folder)
        path = arena_format(arena, "%s/%s", folder[1] ? folder : "", slash ? slash + 1 : source);
    free(folder);
    return path;
}

// Returns the name that a check gives the unit: stored summaries call its static globals by that.
static const char *find_self(Lookup *lookup) {
    const char *name = NULL;
    Database *database = &lookup->store->database;
    Query query = database_query(database, "SELECT id, name FROM units WHERE source = ? ORDER BY name DESC",
                                 VALUES(TEXT(lookup->source)));
    while (query_step(&query)) {
        table_add(&lookup->self, query_number(&query, 0));
        name = copy_text(&query, 1, lookup->arena);
    }
    if (name)
        return name;
    query = database_query(database, "SELECT root FROM units LIMIT 1", NULL);
    const char *root = query_step(&query) ? query_text(&query, 0) : "";
    size_t length = strlen(root);
    bool is_below = length && strncmp(lookup->source, root, length) == 0 && lookup->source[length] == '/';
    query_end(&query);
    return is_below ? lookup->source + length + 1 : lookup->source;
}

static void keep_notice(void *context, const char *line) {
    buffer_puts(context, line);
}

const ProgramReport *store_run_beside(const char *path, const char *source, Program *program,
                                      Buffer *notice) {
    Store *store = store_new(&(StoreOptions){path, "", keep_notice, notice}, true, notice);
    if (!store)
        return program_run(program);
    Lookup lookup = {
        .store = store, .arena = persist_arena(program), .source = canonical(source, &store->arena)};
    Importer importer = {&lookup, has_mark, find_units, read_unit, read_named_unit};
    // The lock is not held while solving, which would keep a check from saving.
    database_begin_reading(&store->database);
    persist_link_with_imports(program, find_self(&lookup), &importer);
    database_end_reading(&store->database);
    const ProgramReport *report = persist_solve_with_imports(program);
    for (; store->blocks.count; store->blocks.count--)
        persist_keep_image(program, store->blocks.at[store->blocks.count - 1]);
    table_free(&lookup.self);
    store_close(store);
    return report;
}
