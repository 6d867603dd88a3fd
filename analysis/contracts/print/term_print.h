// Terms as text.
#pragma once
#include "analysis/contracts/print/printer.h"

void term_print(Buffer *out, const Term *term);
bool term_print_kind_named(const char *name, TermKind *kind); // as in a raw term
void term_print_with(Printer *printer, const Term *term, bool is_exact);
