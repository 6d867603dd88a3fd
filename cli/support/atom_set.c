#include "cli/support/atom_set.h"

#include <string.h>

bool atom_set_add(AtomSet *set, Atom atom) {
    if (atom_set_has(set, atom))
        return false;
    names_put(set, atom, strlen(atom), 1);
    return true;
}

bool atom_set_has(const AtomSet *set, const char *text) {
    return set->count && names_get(set, text, strlen(text));
}
