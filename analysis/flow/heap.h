// Memory: loads, stores, and what it means to lose sight of an object.
#pragma once
#include "analysis/flow/solver.h"

// 'size' bytes at 'at'. A size of 0 reaches to the end of the object, and from offset 0 covers all of it.
typedef struct Region {
    Value at;
    uint32_t size;
} Region;

// heap.c
Value heap_load(Solver *solver, State *state, Value at, bool is_pointer);
// What a place with no cell holds, or VALUE_UNKNOWN. Leaves the cells alone.
Value heap_unwritten(Solver *solver, State *state, Value at, bool is_pointer);
// Some value that is stored in the object, which one is not known.
Value heap_member(Solver *solver, State *state, SymId object, bool is_pointer);
void heap_store(Solver *solver, State *state, Value at, Value value, bool is_pointer);
bool heap_is_zeroed(const State *state, Value at); // but for what has been stored since
bool heap_is_global_blurred(const State *state, const Origin *global, bool is_pointer);
void heap_zero(Solver *solver, State *state, Region region);
void heap_copy(Solver *solver, State *state, Region to, Value from, IrTypeId type);
void heap_tie(Solver *solver, State *state, SymId owner, Slot slot, Value value);
// What others hold of this object may have been overwritten.
void heap_shake_links(Solver *solver, State *state, SymId node);
// The pointer has turned out to be NULL, so what was said to be in it does not exist.
void heap_void(Solver *solver, State *state, SymId id);

// blur.c
// Lists in solver->found the objects that can be reached from the region, without its own.
void heap_reach(Solver *solver, const State *state, Region region);
// The value and all that it reaches are someone else's to release.
void heap_hand_on(Solver *solver, State *state, Value value);
// The same, but not for 'parent', to which the value may point back.
void heap_hand_on_new(Solver *solver, State *state, Value value, SymId parent);
// What the object holds is no certain leak.
void heap_loosen_contents(Solver *solver, State *state, SymId object);
void heap_hand_on_contents(Solver *solver, State *state, Region region);
// The region may have been written to.
void heap_blur(Solver *solver, State *state, Region region, bool only_numbers);
// The same, but it goes unrecorded, because the summary says it in another way.
void heap_blur_unseen(Solver *solver, State *state, Region region, bool only_numbers);
// Only the places that have no cell are no longer what they were.
void heap_mark_blurred(State *state, Region region, bool only_numbers);
void heap_blur_deep(Solver *solver, State *state, Region region, bool only_numbers);
void heap_blur_globals(Solver *solver, State *state, uint8_t which);
// Other threads have run: a number may have changed, and a NULL may have been filled.
void heap_blur_awaited(Solver *solver, State *state);
// Unknown code has the region and all that it reaches. 'type' is what it takes the region to be, or 0.
void heap_forget(Solver *solver, State *state, Region region, IrTypeId type);
void heap_doubt_if_tracked(Solver *solver, const State *state, SymId id);
void heap_forget_contents(Solver *solver, State *state, Region region);

static inline int32_t region_start(Region region) {
    return !region.size && !region.at.offset ? INT32_MIN : region.at.offset;
}

static inline int32_t region_end(Region region) {
    int64_t end = (int64_t)region.at.offset + region.size;
    return region.size && end < INT32_MAX ? (int32_t)end : INT32_MAX;
}

static inline bool region_has(Region region, int32_t offset) {
    return offset >= region_start(region) && offset < region_end(region);
}

// The part of an object that a pointer into it may touch.
Region region_in_object(const State *state, Region region);
