// Bounds the store by the project: it keeps nothing for a source that is gone, and for each that exists, the
// latest results and the IR of a few commands.
#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "analysis/base/hash.h"
#include "analysis/store/internal.h"

enum {
    SPARE_COMMANDS = 2, // of one source, beside those of this run
    MAX_REPORTS = 8
};

static bool is_gone(const char *source) {
    return access(source, F_OK) != 0 && (errno == ENOENT || errno == ENOTDIR);
}

bool prune_each(Store *store, const char *sql, IdList *ids) {
    for (uint32_t i = 0; i < ids->count; i++)
        database_run(&store->database, sql, VALUES(NUMBER(ids->at[i])));
    bool has_deleted = ids->count > 0;
    free(ids->at);
    *ids = (IdList){0};
    return has_deleted;
}

static void prune_files(Store *store) {
    IdList stale = {0};
    Table spares = {0}; // source -> how many are kept
    Query query =
        database_query(&store->database, "SELECT key, source FROM files ORDER BY written DESC", NULL);
    while (query_step(&query)) {
        if (table_get(&store->used, query_number(&query, 0)))
            continue;
        uint64_t source = hash_text(0, query_text(&query, 1));
        void **kept = table_place(&spares, source);
        if (table_get(&store->used, source) ? (uintptr_t)*kept == SPARE_COMMANDS
                                            : is_gone(query_text(&query, 1)))
            VEC_PUSH(stale, query_number(&query, 0));
        else
            *kept = (void *)((uintptr_t)*kept + 1);
    }
    table_free(&spares);
    prune_each(store, "DELETE FROM files WHERE key = ?", &stale);
}

static bool prune_units(Store *store) {
    IdList stale = {0};
    Query query = database_query(&store->database, "SELECT id, source FROM units", NULL);
    while (query_step(&query))
        if (!table_get(&store->used, query_number(&query, 0)) && is_gone(query_text(&query, 1)))
            VEC_PUSH(stale, query_number(&query, 0));
    return prune_each(store, "DELETE FROM units WHERE id = ?", &stale);
}

static void prune_inputs(Store *store) {
    Table needed = {0};
    Query query = database_query(&store->database, "SELECT inputs FROM files", NULL);
    while (query_step(&query))
        for (Wire ids = query_blob(&query, 0); wire_left(&ids);)
            table_add(&needed, wire_get64(&ids)); // the seal too, which does no harm
    IdList stale = {0};
    query = database_query(&store->database, "SELECT id FROM inputs", NULL);
    while (query_step(&query))
        if (!table_get(&needed, query_number(&query, 0)))
            VEC_PUSH(stale, query_number(&query, 0));
    table_free(&needed);
    prune_each(store, "DELETE FROM inputs WHERE id = ?", &stale);
}

void prune_store(Store *store, bool has_dropped_units) {
    Database *database = &store->database;
    prune_files(store);
    prune_inputs(store);
    has_dropped_units |= prune_units(store);
    database_run(database,
                 "DELETE FROM images WHERE checksum NOT IN "
                 "(SELECT checksum FROM files UNION SELECT checksum FROM units)",
                 NULL);
    if (has_dropped_units)
        database_run(database, "DELETE FROM marks WHERE unit NOT IN (SELECT id FROM units)", NULL);
    database_run(
        database,
        "DELETE FROM reports WHERE key NOT IN (SELECT key FROM reports ORDER BY written DESC LIMIT ?)",
        VALUES(NUMBER(MAX_REPORTS)));
}
