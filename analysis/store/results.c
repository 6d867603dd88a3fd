// The results of a run: each unit's solutions, and the whole report.
#include <stdlib.h>

#include "analysis/base/hash.h"
#include "analysis/program/persist.h"
#include "analysis/store/internal.h"

typedef struct {
    uint64_t mark, unit;
} Mark;

typedef struct {
    const Program *program;
    const ProgramReport *report;
    uint64_t key;
    VEC(Mark) marks; // of the units that are new
} Run;

// The units' hashes are added up, so that their order does not matter.
static uint64_t report_key(const Store *store, const ProgramOptions *options, uint64_t units) {
    return hash_text(hash_mix(hash_mix(models_hash(options->models), options->strict), units), store->root);
}

const ProgramReport *store_find_report(Store *store, const ProgramOptions *options, const ProgramUnit *units,
                                       uint32_t count) {
    if (!store)
        return NULL;
    uint64_t sum = 0;
    for (uint32_t i = 0; i < count; i++)
        sum += hash_mix(units[i].checksum, units[i].variant);
    uint64_t key = report_key(store, options, sum);
    Query query =
        database_query(&store->database, "SELECT record FROM reports WHERE key = ?", VALUES(NUMBER(key)));
    if (!query_step(&query))
        return NULL;
    Wire record = query_unseal(&query, 0, key, &store->arena);
    query_end(&query);
    return persist_read_report(record, &store->arena);
}

static const char *source_of(Store *store, const Program *program, uint32_t index) {
    const char *source = persist_unit(program, index).source;
    return source[0] == '/' ? source : arena_format(&store->arena, "%s/%s", store->root, source);
}

static void recall_solutions(Store *store, Program *program) {
    Table sources = {0};
    database_begin_reading(&store->database);
    for (uint32_t i = 0; i < persist_unit_count(program); i++) {
        const char *source = source_of(store, program, i);
        if (!table_add(&sources, hash_text(0, source)))
            continue;
        Query query = database_query(&store->database, "SELECT id, record FROM units WHERE source = ?",
                                     VALUES(TEXT(source)));
        while (query_step(&query))
            if (!persist_recall(program,
                                query_unseal(&query, 1, query_number(&query, 0), persist_arena(program))))
                database_found_damage(&store->database);
    }
    database_end_reading(&store->database);
    table_free(&sources);
}

static bool has_unit(Store *store, uint64_t id) {
    Query query = database_query(&store->database, "SELECT 1 FROM units WHERE id = ?", VALUES(NUMBER(id)));
    bool is_there = query_step(&query);
    query_end(&query);
    return is_there;
}

// A row's id is the hash of all that is in it, so a row that is there needs no writing.
static void write_unit(Store *store, Run *run, uint32_t index) {
    PersistUnit unit = persist_unit(run->program, index);
    Buffer record = {0};
    MarkList marks = {0};
    persist_write_unit(run->program, index, &record, &marks);
    const char *source = source_of(store, run->program, index);
    uint64_t source_hash = 0;
    disk_hash(&store->disk, source, &source_hash);
    uint64_t id = hash_text(hash_text(hash_mix(unit.checksum, source_hash), store->root), unit.name);
    id = hash_bytes(hash_bytes(id, marks.at, marks.count * sizeof *marks.at), record.bytes, record.size);
    table_add(&store->used, id);
    if (!has_unit(store, id)) {
        database_seal(&record, id);
        database_run(&store->database, "INSERT INTO units VALUES(?, ?, ?, ?, ?, ?, ?)",
                     VALUES(NUMBER(id), TEXT(source), TEXT(store->root), TEXT(unit.name), NUMBER(source_hash),
                            NUMBER(unit.checksum), BLOB(record.bytes, record.size)));
        for (uint32_t i = 0; i < marks.count; i++)
            VEC_PUSH(run->marks, (Mark){marks.at[i], id});
    }
    free(marks.at);
    buffer_free(&record);
}

static int compare_marks(const void *left, const void *right) {
    int64_t a = (int64_t)((const Mark *)left)->mark, b = (int64_t)((const Mark *)right)->mark;
    return (a > b) - (a < b);
}

// In the table's own order, which touches each page once.
static void write_marks(Store *store, Run *run) {
    if (run->marks.count)
        qsort(run->marks.at, run->marks.count, sizeof(Mark), compare_marks);
    for (uint32_t i = 0; i < run->marks.count; i++)
        database_run(&store->database, "INSERT OR IGNORE INTO marks VALUES(?, ?)",
                     VALUES(NUMBER(run->marks.at[i].mark), NUMBER(run->marks.at[i].unit)));
    run->marks.count = 0;
}

// Returns whether any of this run's sources had other rows.
static bool drop_replaced_units(Store *store, const Program *program) {
    IdList replaced = {0};
    for (uint32_t i = 0; i < persist_unit_count(program); i++) {
        Query query = database_query(&store->database, "SELECT id FROM units WHERE source = ?",
                                     VALUES(TEXT(source_of(store, program, i))));
        while (query_step(&query))
            if (!table_get(&store->used, query_number(&query, 0)))
                VEC_PUSH(replaced, query_number(&query, 0));
    }
    return prune_each(store, "DELETE FROM units WHERE id = ?", &replaced);
}

static void write_report(Store *store, const Run *run) {
    Buffer record = {0};
    persist_write_report(run->report, &record);
    database_seal(&record, run->key);
    database_run(&store->database, "REPLACE INTO reports VALUES(?, ?, ?)",
                 VALUES(NUMBER(run->key), NUMBER(store_moment()), BLOB(record.bytes, record.size)));
    buffer_free(&record);
}

static bool write_results(Store *store, void *context) {
    Run *run = context;
    const Program *program = run->program;
    for (uint32_t i = 0; i < persist_unit_count(program); i++)
        write_unit(store, run, i);
    write_marks(store, run);
    bool has_dropped = drop_replaced_units(store, program);
    // A run that finds its report saves nothing, and the plugin would be left with these other results.
    if (has_dropped)
        database_run(&store->database, "DELETE FROM reports", NULL);
    if (!run->report->error_count)
        write_report(store, run);
    return has_dropped;
}

const ProgramReport *store_run_unsaved(Store *store, Program *program) {
    if (store)
        recall_solutions(store, program);
    return program_run(program);
}

const ProgramReport *store_run(Store *store, Program *program) {
    if (!store)
        return program_run(program);
    uint64_t sum = 0;
    for (uint32_t i = 0; i < persist_unit_count(program); i++)
        sum += hash_mix(persist_unit(program, i).checksum, persist_unit(program, i).variant);
    Run run = {.program = program, .key = report_key(store, persist_options(program), sum)};
    run.report = store_run_unsaved(store, program);
    store_save(store, write_results, &run);
    free(run.marks.at);
    return run.report;
}
