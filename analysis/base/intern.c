#include "analysis/base/intern.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/base/hash.h"
#include "analysis/base/memory.h"

enum {
    SHARD_BITS = 4,
    FIRST_ROOM = 64
};

typedef struct {
    uint32_t hash, size;
    const char *bytes;
} Entry;

// Sharded, so that threads seldom wait for each other.
typedef struct {
    pthread_mutex_t lock;
    Entry *entries;
    uint32_t count, room;
    Arena arena;
} Shard;

static Shard shards[1 << SHARD_BITS];
static pthread_once_t shards_ready = PTHREAD_ONCE_INIT;

static void prepare_shards(void) {
    for (size_t i = 0; i < COUNT_OF(shards); i++)
        pthread_mutex_init(&shards[i].lock, NULL);
}

static Entry *find(const Shard *shard, Entry wanted) {
    for (uint32_t i = wanted.hash;; i++) {
        Entry *entry = &shard->entries[i & (shard->room - 1)];
        if (!entry->bytes || (entry->hash == wanted.hash && entry->size == wanted.size &&
                              memcmp(entry->bytes, wanted.bytes, wanted.size) == 0))
            return entry;
    }
}

static void grow(Shard *shard) {
    Entry *old = shard->entries;
    uint32_t old_room = shard->room;
    shard->room = old_room ? old_room * 2 : FIRST_ROOM;
    shard->entries = memory_zeroed(shard->room, sizeof *old);
    for (uint32_t i = 0; i < old_room; i++)
        if (old[i].bytes)
            *find(shard, old[i]) = old[i];
    free(old);
}

const void *intern_bytes(const void *data, size_t size) {
    pthread_once(&shards_ready, prepare_shards);
    uint64_t hash = hash_bytes(0, data, size);
    Shard *shard = &shards[hash >> (64 - SHARD_BITS)];
    Entry wanted = {(uint32_t)hash, (uint32_t)size, data};
    pthread_mutex_lock(&shard->lock);
    if (shard->count * 2 >= shard->room)
        grow(shard);
    Entry *entry = find(shard, wanted);
    if (!entry->bytes) {
        *entry = (Entry){wanted.hash, wanted.size, arena_string(&shard->arena, data, size)};
        shard->count++;
    }
    const char *copy = entry->bytes;
    pthread_mutex_unlock(&shard->lock);
    return copy;
}

Atom atom_of(const char *text) {
    return intern_bytes(text, strlen(text));
}
