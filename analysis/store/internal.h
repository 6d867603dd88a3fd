// The inside of a Store.
#pragma once
#include "analysis/store/database.h"
#include "analysis/store/disk.h"
#include "analysis/store/store.h"

typedef VEC(uint64_t) IdList;

struct Store {
    Database database;
    Disk disk;
    const char *root;
    Arena arena;

    Table inputs; // id -> Input
    bool has_read_inputs;
    Table images;             // checksum -> the bytes of an image that was read or put
    VEC(struct File *) files; // those found or put in this run
    uint32_t queued_files;    // put, and not saved yet
    size_t queued_bytes;
    VEC(void *) blocks; // the images that were read
    Table used;         // this run's files, by key and by source, and its units, by id
    Table file_keyed;
    VEC(struct Blob) blobs; // those found or put in this run
    bool has_queued_blobs;
    bool needs_pruning;
};

Store *store_new(const StoreOptions *options, bool is_read_only, Buffer *error); // as store_open

// One transaction. It writes the queued files. With 'write', it then calls that, which returns whether it
// dropped any units, and prunes.
void store_save(Store *store, bool (*write)(Store *store, void *context), void *context);

// The time, in microseconds. It decides only what is pruned first.
uint64_t store_moment(void);

// files.c
void files_write_queue(Store *store);
void files_mark_saved(Store *store);

// blobs.c
void blobs_write_queue(Store *store);
void blobs_mark_saved(Store *store);

// prune.c
// Runs 'sql' for each id, and releases the list. Returns whether there were any.
bool prune_each(Store *store, const char *sql, IdList *ids);
void prune_store(Store *store, bool has_dropped_units);
