// Access paths, and the conditions on them, as text.
#pragma once
#include "analysis/contracts/print/printer.h"

enum {
    SPELL_OBJECT = 1,   // "p->lock" for "&p->lock"
    SPELL_IMPLICIT = 2, // "*out" for "new(*out)"
};

void path_print(Buffer *out, const Contract *contract, PathId path);
const char *path_print_parameter_name(const Contract *contract,
                                      uint32_t index); // NULL if it has no usable name
bool path_print_needs_layout(const Contract *contract, PathId id);
void path_print_with(Printer *printer, PathId id, unsigned spelling);
void path_print_conditions(Printer *printer, const Group *group);
