// The plugin is linked with --wrap for malloc and its kin, which sends its own calls here and no one else's.
// The list is a hash set with linear probing.
#include "plugin/support/heap_tracker.h"

#include <malloc.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/resource.h>

void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size);
void __real_free(void *block);

enum {
    FIRST_ROOM = 1024
};

static struct {
    bool is_open, was_released;
    void **slots;
    size_t count, room;
} list;

static size_t home_of(const void *block) {
    return (size_t)((uintptr_t)block * UINT64_C(0x9e3779b97f4a7c15) >> 32) & (list.room - 1);
}

static size_t slot_of(const void *block) {
    size_t slot = home_of(block);
    while (list.slots[slot] && list.slots[slot] != block)
        slot = (slot + 1) & (list.room - 1);
    return slot;
}

static void *add(void *block) {
    if (list.is_open && block) {
        list.slots[slot_of(block)] = block;
        list.count++;
    }
    return block;
}

// Returns whether it was listed. The entries behind it are placed anew, since their probes may pass the gap.
static bool drop(const void *block) {
    size_t slot = list.count && block ? slot_of(block) : 0;
    if (!list.count || !block || !list.slots[slot])
        return false;
    list.slots[slot] = NULL;
    list.count--;
    for (void *moved; (moved = list.slots[slot = (slot + 1) & (list.room - 1)]);) {
        list.slots[slot] = NULL;
        list.slots[slot_of(moved)] = moved;
    }
    return true;
}

static bool has_room(void) {
    if (!list.is_open || 2 * (list.count + 1) <= list.room)
        return true;
    size_t old_room = list.room, room = old_room ? 2 * old_room : FIRST_ROOM;
    void **old = list.slots, **slots = __real_calloc(room, sizeof *slots);
    if (!slots)
        return false;
    list.slots = slots;
    list.room = room;
    list.count = 0;
    for (size_t i = 0; i < old_room; i++)
        add(old[i]);
    __real_free(old);
    return true;
}

void *__wrap_malloc(size_t size) {
    return has_room() ? add(__real_malloc(size)) : NULL;
}

void *__wrap_calloc(size_t count, size_t size) {
    return has_room() ? add(__real_calloc(count, size)) : NULL;
}

void *__wrap_realloc(void *block, size_t size) {
    if (!has_room())
        return NULL;
    bool was_listed = drop(block);
    void *moved = __real_realloc(block, size);
    if (!moved && size && was_listed)
        add(block);
    return add(moved);
}

void __wrap_free(void *block) {
    drop(block);
    __real_free(block);
}

static bool is_limited(int resource) {
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

static bool kernel_never_overcommits(void) {
    FILE *file = fopen("/proc/sys/vm/overcommit_memory", "re");
    bool never = file && fgetc(file) == '2';
    if (file)
        fclose(file);
    return never;
}

void heap_tracker_start(void) {
    list.is_open = is_limited(RLIMIT_AS) || is_limited(RLIMIT_DATA) || kernel_never_overcommits();
}

void heap_tracker_forget(void) {
    __real_free(list.slots);
    list.slots = NULL;
    list.count = list.room = 0;
    list.is_open = false;
}

void heap_tracker_release(void) {
    list.was_released |= list.count > 0;
    for (size_t i = 0; i < list.room; i++)
        __real_free(list.slots[i]);
    heap_tracker_forget();
    malloc_trim(0);
}

bool heap_tracker_has_released(void) {
    return list.was_released;
}
