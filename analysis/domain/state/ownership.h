// Who answers for a resource, as a lattice. Nothing but this module writes an Ownership.
//
// On one path a value is not owned, owned (the function must release it or pass it on) or killed. A state
// stands for many paths, so its status is a set of those three, and the join is their union:
//
//     OWNED + NOT_OWNED = MAYBE_OWNED      KILLED + NOT_OWNED = MAYBE_KILLED      OWNED + KILLED = UNKNOWN
//
// Only OWNED and KILLED are claims: they hold on every path. Whatever loses precision moves up, so it can add
// a doubt and never a claim. The flags are two-point lattices, and counts of references that differ join to
// 'is_shared', so the height is finite.
#pragma once
#include <stdbool.h>
#include <stdint.h>

typedef enum OwnershipStatus {
    OWN_NOT_OWNED, // a zeroed Ownership: borrowed, escaped, or no resource at all
    OWN_OWNED,
    OWN_KILLED,
    OWN_MAYBE_OWNED,
    OWN_MAYBE_KILLED,
    OWN_UNKNOWN,
} OwnershipStatus;

typedef struct Ownership {
    uint8_t status : 3;
    bool is_contained : 1; // a container owns it on every path, and it dies with that
    bool is_shared : 1;    // others may hold references of unknown number
    bool is_exposed : 1;   // code that is not followed may reach it
    bool is_kept : 1;      // an input that may be stored where it outlives the call
    bool is_havocked : 1;  // unknown code may have changed its state and its contents
    uint8_t references;    // beyond the first. Of a reentrant lock's typestate: its holds
} Ownership;

static inline bool ownership_may_own(Ownership own) {
    return own.status == OWN_OWNED || own.status == OWN_MAYBE_OWNED || own.status == OWN_UNKNOWN;
}

static inline bool ownership_is_weakly_owned(Ownership own) {
    return own.status == OWN_MAYBE_OWNED || own.status == OWN_UNKNOWN;
}

static inline bool ownership_is_weakly_killed(Ownership own) {
    return own.status == OWN_MAYBE_KILLED || own.status == OWN_UNKNOWN;
}

static inline bool ownership_is_inexact(Ownership own) {
    return ownership_is_weakly_owned(own) || ownership_is_weakly_killed(own) || own.is_shared;
}

static inline bool ownership_equal(Ownership a, Ownership b) {
    return a.status == b.status && a.is_contained == b.is_contained && a.is_shared == b.is_shared &&
           a.is_exposed == b.is_exposed && a.is_kept == b.is_kept && a.is_havocked == b.is_havocked &&
           a.references == b.references;
}

// Whether a state that dropped it would know less of what happened to the value.
static inline bool ownership_says_something(Ownership own) {
    return own.status != OWN_NOT_OWNED || own.is_contained || own.is_shared || own.is_kept ||
           own.is_havocked || own.references;
}

Ownership ownership_join(Ownership a, Ownership b);

// What the program does.
void ownership_acquire(Ownership *own);
void ownership_kill(Ownership *own);
void ownership_revive(Ownership *own); // undoes a certain kill
void ownership_retain(Ownership *own);
void ownership_drop_reference(Ownership *own);
void ownership_give_reference(Ownership *own); // to a container, which will drop it at a time unknown
void ownership_contain(Ownership *own);
void ownership_escape(Ownership *own); // someone else answers for it, and for all its references
void ownership_disown(Ownership *own); // there is nothing to release after all
void ownership_keep(Ownership *own);
void ownership_set_references(Ownership *own, uint8_t count);
void ownership_of_nothing(Ownership *own); // the value has turned out to be NULL or an error code

// What the analysis loses.
void ownership_weaken(Ownership *own); // what is owned may have been passed on
// It may have been killed. With 'may_stay_owned', the other paths still own it.
void ownership_maybe_kill(Ownership *own, bool may_stay_owned);
void ownership_forget_kill(Ownership *own);
void ownership_forget_keeping(Ownership *own); // the value no longer stands for the input that was kept
void ownership_expose(Ownership *own);
void ownership_havoc(Ownership *own);
