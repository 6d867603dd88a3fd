// Small values that the command keeps between runs.
#include "analysis/store/internal.h"

enum {
    MAX_BLOBS = 16
};

typedef struct Blob {
    uint64_t key;
    Wire bytes;
    uint32_t saved_in; // 1 + the generation of the database that has it, or 0
} Blob;

static Blob *known_blob(const Store *store, uint64_t key) {
    for (uint32_t i = store->blobs.count; i--;)
        if (store->blobs.at[i].key == key)
            return &store->blobs.at[i];
    return NULL;
}

static const Blob *read_blob(Store *store, uint64_t key) {
    Query query =
        database_query(&store->database, "SELECT record FROM blobs WHERE key = ?", VALUES(NUMBER(key)));
    if (!query_step(&query))
        return NULL;
    Wire bytes = query_unseal(&query, 0, key, &store->arena);
    query_end(&query);
    if (!bytes.failed)
        VEC_PUSH(store->blobs, (Blob){key, bytes, store->database.generation + 1});
    return known_blob(store, key);
}

bool store_find_blob(Store *store, uint64_t key, Buffer *out) {
    const Blob *blob = store ? known_blob(store, key) : NULL;
    if (store && !blob)
        blob = read_blob(store, key);
    if (blob)
        buffer_append(out, blob->bytes.at, wire_left(&blob->bytes));
    return blob != NULL;
}

void store_put_blob(Store *store, uint64_t key, const void *bytes, size_t size) {
    if (!store)
        return;
    VEC_PUSH(store->blobs, (Blob){key, wire_over(arena_copy(&store->arena, bytes, size), size), 0});
    store->has_queued_blobs = true;
}

void blobs_write_queue(Store *store) {
    Buffer record = {0};
    for (uint32_t i = 0; i < store->blobs.count; i++) {
        const Blob *blob = &store->blobs.at[i];
        if (blob->saved_in == store->database.generation + 1)
            continue;
        record.size = 0;
        buffer_append(&record, blob->bytes.at, wire_left(&blob->bytes));
        database_seal(&record, blob->key);
        database_run(&store->database, "REPLACE INTO blobs VALUES(?, ?, ?)",
                     VALUES(NUMBER(blob->key), NUMBER(store_moment()), BLOB(record.bytes, record.size)));
    }
    if (record.bytes)
        database_run(
            &store->database,
            "DELETE FROM blobs WHERE key NOT IN (SELECT key FROM blobs ORDER BY written DESC LIMIT ?)",
            VALUES(NUMBER(MAX_BLOBS)));
    buffer_free(&record);
}

void blobs_mark_saved(Store *store) {
    for (uint32_t i = 0; i < store->blobs.count; i++)
        store->blobs.at[i].saved_in = store->database.generation + 1;
}
