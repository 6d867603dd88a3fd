// The state of one printing, and the quoting of names.
#pragma once
#include "analysis/base/buffer.h"
#include "analysis/base/memory.h"
#include "analysis/contracts/contract.h"

typedef enum PrintStyle {
    PRINT_PLAIN,    // for people: as they would write it, without the bookkeeping
    PRINT_PORTABLE, // the same, with what a unit needs that cannot see the structs and globals
    PRINT_EXACT,    // reads back as the same contract anywhere
} PrintStyle;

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

void printer_free(Printer *printer);
void printer_string(Buffer *out, const char *text);
bool printer_is_plain_name(const char *text);      // it needs no quotes
void printer_label(Buffer *out, const char *text); // a name, or else a string
