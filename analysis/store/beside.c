// Serves a compile's one unit with its neighbours from the store.
#include <stdlib.h>
#include <string.h>

#include "analysis/program/neighbours.h"
#include "analysis/store/internal.h"

typedef struct {
    Store *store;
    const char *source;
    Table self; // the ids of the stored compiles of that source
} Beside;

static uint32_t find_units(void *context, uint64_t mark, uint64_t *ids, uint32_t room) {
    Beside *beside = context;
    Query query = database_query(&beside->store->database, "SELECT unit FROM marks WHERE mark = ?",
                                 VALUES(NUMBER(mark)));
    uint32_t count = 0;
    while (count < room && query_step(&query))
        if (!table_get(&beside->self, query_number(&query, 0)))
            ids[count++] = query_number(&query, 0);
    query_end(&query);
    return count;
}

static bool has_mark(void *context, uint64_t mark) {
    uint64_t id;
    return find_units(context, mark, &id, 1) > 0;
}

// A file that has been edited since the check may no longer do what its summaries say.
static Unit *unit_from_row(Beside *beside, const Query *row, uint64_t id) {
    uint64_t source_hash;
    ProgramUnit given = {.checksum = query_number(row, 4)};
    if (!disk_hash(&beside->store->disk, query_text(row, 0), &source_hash) ||
        source_hash != query_number(row, 3) || !store_read_file(beside->store, given.checksum, &given.ir))
        return NULL;
    Unit *unit = units_new(&given);
    unit->root = arena_string(&unit->arena, query_text(row, 1), strlen(query_text(row, 1)));
    units_name(unit, query_text(row, 2));
    unit->record = query_unseal(row, 5, id, &unit->arena);
    return unit;
}

static Unit *read_unit(void *context, uint64_t id) {
    Beside *beside = context;
    Query row =
        database_query(&beside->store->database,
                       "SELECT source, root, name, source_hash, checksum, record FROM units WHERE id = ?",
                       VALUES(NUMBER(id)));
    Unit *unit = query_step(&row) ? unit_from_row(beside, &row, id) : NULL;
    query_end(&row);
    return unit;
}

static Unit *read_named_unit(void *context, const char *name) {
    Beside *beside = context;
    Query query =
        database_query(&beside->store->database, "SELECT id FROM units WHERE name = ? AND source <> ?",
                       VALUES(TEXT(name), TEXT(beside->source)));
    if (!query_step(&query))
        return NULL;
    uint64_t id = query_number(&query, 0);
    query_end(&query);
    return read_unit(beside, id);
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

// The unit takes the name that a check gives it: stored summaries call its static globals by that.
static void find_self(Beside *beside, Unit *unit) {
    Database *database = &beside->store->database;
    Query query = database_query(database, "SELECT id, name FROM units WHERE source = ? ORDER BY name DESC",
                                 VALUES(TEXT(beside->source)));
    while (query_step(&query)) {
        table_add(&beside->self, query_number(&query, 0));
        units_name(unit, query_text(&query, 1));
    }
    if (beside->self.count)
        return;
    query = database_query(database, "SELECT root FROM units LIMIT 1", NULL);
    const char *root = query_step(&query) ? query_text(&query, 0) : "";
    size_t length = strlen(root);
    bool is_below = length && strncmp(beside->source, root, length) == 0 && beside->source[length] == '/';
    units_name(unit, is_below ? beside->source + length + 1 : beside->source);
    query_end(&query);
}

static void keep_notice(void *context, const char *line) {
    buffer_puts(context, line);
}

const ProgramReport *store_run_beside(const char *path, const char *source, Program *program,
                                      Buffer *notice) {
    Store *store = store_new(&(StoreOptions){path, "", keep_notice, notice}, true, notice);
    if (!store)
        return program_run(program);
    Beside beside = {.store = store, .source = canonical(source, &store->arena)};
    Neighbours neighbours = {&beside, has_mark, find_units, read_unit, read_named_unit};
    program->options.jobs = 0; // the connection is for one thread
    // The lock is not held while solving, which would keep a check from saving.
    database_begin_reading(&store->database);
    find_self(&beside, program->units.at[0]);
    neighbours_add(program, &neighbours);
    program_link(program);
    database_end_reading(&store->database);
    const ProgramReport *report = program_solve(program);
    program->neighbours = NULL;
    for (; store->blocks.count; store->blocks.count--)
        VEC_PUSH(program->images, store->blocks.at[store->blocks.count - 1]);
    table_free(&beside.self);
    store_close(store);
    return report;
}
