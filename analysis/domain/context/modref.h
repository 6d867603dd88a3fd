// The mod/ref set: what the function may use, change, keep, kill or call of its inputs, whichever way it
// returns.
#pragma once
#include "analysis/domain/limits.h"
#include "analysis/domain/state/state.h"

typedef struct Domain Domain;

typedef enum Effect {
    EFFECT_USE,
    EFFECT_CHANGE,
    EFFECT_CHANGE_NUMBERS,
    EFFECT_KEEP,
    EFFECT_UNKNOWN_CODE,
    EFFECT_KILL,
    EFFECT_COUNT
} Effect;

typedef struct Guard {
    AccessPathId access_path;
    Range range;
} Guard;

// The function reads or writes through an input, but only where all the guards hold.
typedef struct Use {
    AccessPathId access_path;
    Witness witness;
    uint32_t guard_count;
    Guard guards[MAX_GUARDS];
} Use;

// A clause that holds for the function as a whole, whichever way it returns.
typedef struct ModRefEntry {
    uint8_t kind; // a ClauseKind
    uint16_t flags;
    AccessPathId access_path, other;
    int32_t offset, other_offset;
    uint32_t size;
    Witness witness;
} ModRefEntry;

// A call of a function that the caller supplies.
typedef struct Called {
    AccessPathId function, arguments[MAX_CALLED_ARGUMENTS];
    int32_t offsets[MAX_CALLED_ARGUMENTS];
    uint32_t count;
    uint16_t flags;
    Witness witness;
} Called;

typedef struct ModRef {
    uint32_t flags; // of the summary
    bool stops;     // a path ends without a return
    VEC(Use) uses;
    VEC(ModRefEntry) entries;
    Roots reached[EFFECT_COUNT];
    Called called[MAX_CALLED];
    uint32_t called_count;
} ModRef;

void modref_add(Domain *domain, ModRefEntry entry);
void modref_add_roots(Domain *domain, Roots roots, Effect what);
// Does 'what' to a range of bytes, or to all if 'size' and 'offset' are 0, of an object that is not private.
void modref_add_object(Domain *domain, const Sym *object, Effect what, int32_t offset, uint32_t size);
void modref_add_use(Domain *domain, const State *state, AccessPathId used);
