// What the files of the printer share. Nothing outside this folder includes it.
#pragma once
#include "analysis/base/memory.h"
#include "analysis/contracts/print.h"

typedef struct PrintedVariable {
    int32_t number;
    Atom name;
} PrintedVariable;

typedef struct Printer {
    Buffer *out;
    const Contract *contract; // NULL for a term alone
    PrintStyle style;
    bool lacks_types;               // so a 0 is never told as NULL
    VEC(PrintedVariable) variables; // each has a name of its own
    Buffer layouts;                 // the LAYOUT clauses that the paths so far need
} Printer;

enum {
    SPELL_OBJECT = 1,   // "p->lock" for "&p->lock"
    SPELL_IMPLICIT = 2, // "*out" for "new(*out)"
};

void printer_free(Printer *printer);
void printer_string(Buffer *out, const char *text);
void printer_label(Buffer *out, const char *text); // a name, or else a string
void printer_term(Printer *printer, const Term *term, bool is_exact);

const char *printer_parameter(const Contract *contract, uint32_t index); // NULL if it has no usable name
bool printer_needs_layout(const Contract *contract, PathId id);
void printer_path(Printer *printer, PathId id, unsigned spelling);
void printer_conditions(Printer *printer, const Group *group);
