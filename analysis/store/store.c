#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "analysis/store/internal.h"

static void release(Store *store) {
    database_close(&store->database);
    disk_free(&store->disk);
    for (uint32_t i = 0; i < store->blocks.count; i++)
        free(store->blocks.at[i]);
    free(store->blocks.at);
    free(store->files.at);
    free(store->blobs.at);
    table_free(&store->file_keyed);
    table_free(&store->inputs);
    table_free(&store->images);
    table_free(&store->used);
    arena_free(&store->arena);
    free(store);
}

Store *store_new(const StoreOptions *options, bool is_read_only, Buffer *error) {
    Store *store = memory_zeroed(1, sizeof *store);
    store->root = arena_string(&store->arena, options->root, strlen(options->root));
    store->database = (Database){.path = arena_string(&store->arena, options->path, strlen(options->path)),
                                 .notice = options->notice,
                                 .context = options->context,
                                 .is_read_only = is_read_only};
    if (database_open(&store->database))
        return store;
    buffer_format(error, "'%s' is not a capstate cache, so it is left untouched", options->path);
    release(store);
    return NULL;
}

Store *store_open(const StoreOptions *options, Buffer *error) {
    return store_new(options, false, error);
}

uint64_t store_moment(void) {
    struct timespec now = {0};
    clock_gettime(CLOCK_REALTIME, &now);
    return (uint64_t)now.tv_sec * 1000000 + (uint64_t)now.tv_nsec / 1000;
}

void store_save(Store *store, bool (*write)(Store *store, void *context), void *context) {
    // Damage that shows only while writing gets a second try, in the file that replaces this one.
    for (int attempt = 0; attempt < 2; attempt++) {
        if (!database_begin_writing(&store->database))
            continue;
        files_write_queue(store);
        blobs_write_queue(store);
        if (write)
            prune_store(store, write(store, context));
        if (database_end_writing(&store->database)) {
            files_mark_saved(store);
            blobs_mark_saved(store);
            break;
        }
    }
    store->needs_pruning = !write;
    store->has_queued_blobs = false;
    store->queued_files = 0;
    store->queued_bytes = 0;
}

static bool write_nothing(Store *store, void *context) {
    (void)store;
    (void)context;
    return false;
}

void store_close(Store *store) {
    if (!store)
        return;
    if (store->queued_files || store->has_queued_blobs || store->needs_pruning || store->database.is_damaged)
        store_save(store, write_nothing, NULL);
    release(store);
}
