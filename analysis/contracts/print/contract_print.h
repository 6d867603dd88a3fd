// Contracts as text.
#pragma once
#include "analysis/contracts/print/printer.h"

// The clauses, on one line, with a space between. Nothing, if the contract is empty.
void contract_print(Buffer *out, const Contract *contract, PrintStyle style);

// A .caps entry, "name(parameters) clauses;". See also bindings_print_model.
void contract_print_model(Buffer *out, const char *name, const Contract *contract, PrintStyle style);

// The same for people, with an inferred contract's reads and writes summed up. It does not read back.
void contract_print_brief(Buffer *out, const char *name, const Contract *contract);

// Whether they say the same, whatever their witnesses and the numbers of their paths and variables.
bool contract_prints_alike(const Contract *a, const Contract *b);
