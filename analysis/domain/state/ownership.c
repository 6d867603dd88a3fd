// The join of the ownership lattice, and each step that the program or the analysis can take in it.
#include "analysis/domain/state/ownership.h"

#include <assert.h>

// What may hold on a path.
enum {
    MAY_NOT_OWN = 1,
    MAY_OWN = 2,
    MAY_BE_KILLED = 4
};

static unsigned cases_of(Ownership own) {
    static const uint8_t cases[] = {
        [OWN_NOT_OWNED] = MAY_NOT_OWN,
        [OWN_OWNED] = MAY_OWN,
        [OWN_KILLED] = MAY_BE_KILLED,
        [OWN_MAYBE_OWNED] = MAY_NOT_OWN | MAY_OWN,
        [OWN_MAYBE_KILLED] = MAY_NOT_OWN | MAY_BE_KILLED,
        [OWN_UNKNOWN] = MAY_NOT_OWN | MAY_OWN | MAY_BE_KILLED,
    };
    return cases[own.status];
}

// The least status that covers the cases.
static void cover(Ownership *own, unsigned cases) {
    static const uint8_t statuses[] = {
        [MAY_NOT_OWN] = OWN_NOT_OWNED,
        [MAY_OWN] = OWN_OWNED,
        [MAY_BE_KILLED] = OWN_KILLED,
        [MAY_NOT_OWN | MAY_OWN] = OWN_MAYBE_OWNED,
        [MAY_NOT_OWN | MAY_BE_KILLED] = OWN_MAYBE_KILLED,
        [MAY_OWN | MAY_BE_KILLED] = OWN_UNKNOWN,
        [MAY_NOT_OWN | MAY_OWN | MAY_BE_KILLED] = OWN_UNKNOWN,
    };
    assert(cases);
    own->status = statuses[cases];
}

// The paths on which 'gone' held no longer own the value.
static void release_case(Ownership *own, unsigned gone) {
    cover(own, cases_of(*own) & gone ? (cases_of(*own) & ~gone) | MAY_NOT_OWN : cases_of(*own));
}

Ownership ownership_join(Ownership a, Ownership b) {
    Ownership out = {.is_contained = a.is_contained && b.is_contained,
                     .is_shared = a.is_shared || b.is_shared || a.references != b.references,
                     .is_exposed = a.is_exposed || b.is_exposed,
                     .is_kept = a.is_kept || b.is_kept,
                     .is_havocked = a.is_havocked || b.is_havocked,
                     .references = a.references == b.references ? a.references : 0};
    cover(&out, cases_of(a) | cases_of(b));
    return out;
}

void ownership_acquire(Ownership *own) {
    own->status = OWN_OWNED;
}

void ownership_kill(Ownership *own) {
    own->status = OWN_KILLED;
}

void ownership_revive(Ownership *own) {
    if (own->status == OWN_KILLED)
        own->status = OWN_NOT_OWNED;
}

void ownership_retain(Ownership *own) {
    if (own->references == UINT8_MAX)
        own->is_shared = true;
    else
        own->references++;
}

void ownership_drop_reference(Ownership *own) {
    assert(own->references);
    own->references--;
}

void ownership_give_reference(Ownership *own) {
    ownership_drop_reference(own);
    own->is_shared = true;
}

void ownership_contain(Ownership *own) {
    ownership_disown(own);
    own->is_contained = true;
}

void ownership_escape(Ownership *own) {
    own->is_shared |= ownership_may_own(*own) && own->references;
    own->references = 0;
    own->is_exposed = true;
    ownership_disown(own);
}

void ownership_disown(Ownership *own) {
    release_case(own, MAY_OWN);
}

void ownership_keep(Ownership *own) {
    own->is_kept = true;
}

void ownership_set_references(Ownership *own, uint8_t count) {
    own->references = count;
}

void ownership_of_nothing(Ownership *own) {
    own->status = OWN_NOT_OWNED;
    own->references = 0;
}

void ownership_weaken(Ownership *own) {
    if (own->status == OWN_OWNED)
        own->status = OWN_MAYBE_OWNED;
}

void ownership_maybe_kill(Ownership *own, bool may_stay_owned) {
    assert(own->status != OWN_KILLED);
    own->status = may_stay_owned && ownership_may_own(*own) ? OWN_UNKNOWN : OWN_MAYBE_KILLED;
    own->references = 0;
}

void ownership_forget_kill(Ownership *own) {
    release_case(own, MAY_BE_KILLED);
}

void ownership_forget_keeping(Ownership *own) {
    own->is_kept = false;
}

void ownership_expose(Ownership *own) {
    own->is_exposed = true;
}

void ownership_havoc(Ownership *own) {
    own->is_havocked = true;
}
