// The .caps models: the built-in ones, and users' files on top of them.
// Once the last file is added, threads may share a Models.
#pragma once
#include <stdbool.h>
#include <stdint.h>

#include "analysis/base/buffer.h"
#include "analysis/base/intern.h"

typedef struct Models Models;

Models *models_create(void); // holds the built-in models; parses none of them
void models_free(Models *models);

uint64_t models_hash(const Models *models); // of the content of all of them, built-in ones too

// The names that users' models use. A unit must export the symbols and constants that have these names.
const Atom *models_identifiers(const Models *models, uint32_t *count);

// Appends the function's entry as it is written, on one line. False if it has none.
bool models_print_entry(const Models *models, const char *function, Buffer *out, bool *is_built_in);

// A body of the program's own sets the built-in model of its name aside.
bool models_is_releaser(const Models *models, const char *function,
                        bool has_body);                                 // some model's KILLED_BY names it
bool models_is_reentrant(const Models *models, const char *enumerator); // some type's REENTRANT names it
