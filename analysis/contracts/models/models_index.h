// The inside of Models: the parsed entries of users' files, and the tables that find them.
#pragma once
#include "analysis/base/memory.h"
#include "analysis/base/names.h"
#include "analysis/contracts/models/models.h"
#include "analysis/contracts/syntax/node.h"

struct Models {
    Arena arena;
    VEC(Entry) entries;
    NameTable functions; // to 1 + the index of the entry
    NameTable releasers, identifier_set;
    VEC(Atom) identifiers;
    uint64_t hash;
};

// Makes an entry that has been checked known to the look-ups.
void models_index_entry(Models *models, uint32_t index);
const Entry *models_index_find(const Models *models, const char *name); // NULL if no user has modelled it
