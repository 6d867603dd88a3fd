// Contracts and terms as text.
#pragma once
#include "analysis/base/buffer.h"
#include "analysis/contracts/contract.h"

typedef enum PrintStyle {
    PRINT_PLAIN,    // for people: as they would write it, without the bookkeeping
    PRINT_PORTABLE, // the same, with what a unit needs that cannot see the structs and globals
    PRINT_EXACT,    // reads back as the same contract anywhere
} PrintStyle;

void term_print(Buffer *out, const Term *term);
bool term_print_kind_named(const char *name, TermKind *kind); // as in a raw term
void path_print(Buffer *out, const Contract *contract, PathId path);

// The clauses, on one line, with a space between. Nothing, if the contract is empty.
void contract_print(Buffer *out, const Contract *contract, PrintStyle style);

// A .caps entry, "name(parameters) clauses;". See also bindings_print_model.
void contract_print_model(Buffer *out, const char *name, const Contract *contract, PrintStyle style);

// The same for people, with an inferred contract's reads and writes summed up. It does not read back.
void contract_print_brief(Buffer *out, const char *name, const Contract *contract);

// Whether they say the same, whatever their witnesses and the numbers of their paths and variables.
bool contract_same(const Contract *a, const Contract *b);
