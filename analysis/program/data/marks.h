// Facts about the whole program. Each unit publishes its own, so that a compile can find them in the store.
//
// A location names a place by its declaration, such as "tag.member". The IR calls it a slot.
#pragma once
#include "analysis/base/hash.h"
#include "analysis/program/data/entities.h"

// A mark is the hash of its kind and of what it is about.
typedef enum MarkKind {
    MARK_WRITTEN,   // an external global
    MARK_RELEASER,  // a function that a KILLED_BY names
    MARK_REENTRANT, // a location
    MARK_PROGRAM,   // a folder that has a 'main' somewhere below it
    MARK_NAME,      // only in the store: a unit defines or annotates this name
    MARK_LOCATION,  // only in the store: a unit assigns to this location
    MARK_UNSEEN,    // a MARK_NAME or MARK_LOCATION whose units could not all be read
} MarkKind;

void marks_add(Program *program, Unit *unit, uint64_t mark);
bool marks_has(const Program *program, uint64_t mark);

static inline uint64_t marks_key(MarkKind kind, uint64_t hash) {
    return hash_mix(hash, kind);
}

uint64_t marks_location_key(const Unit *unit, const char *location);

// Whether units that define this name or assign to this location are missing, so that the rest could mislead.
bool marks_is_incomplete(const Program *program, MarkKind kind, uint64_t hash);
