// A set of interned strings.
#pragma once
#include <stdbool.h>

#include "analysis/base/intern.h"
#include "analysis/base/names.h"

typedef NameTable AtomSet; // release it with names_free

bool atom_set_add(AtomSet *set, Atom atom); // false if it was there
bool atom_set_has(const AtomSet *set, const char *text);
