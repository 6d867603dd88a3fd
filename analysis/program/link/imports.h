// Checks one unit with what an earlier run learnt of the others. Only the units that it refers to are read,
// found by the marks that each published. They are linked as usual, but bring their summaries with them.
// The search repeats while it wants new marks. It wants each once, and the stored units name only so many.
#pragma once
#include "analysis/program/data/entities.h"

// The marks by which a unit of a linked program can be found later: sorted, each once.
void imports_publish(const Unit *unit, MarkList *marks);

// Before linking: adds the imported units that the program's one unit needs.
void imports_add(Program *program, const Importer *importer);

void imports_read_summary(Program *program, Function *function);

// A callee, as a note needs it. Either part may be NULL.
typedef struct Link {
    const char *name;
    const Function *body;
} Link;

Link imports_follow(Program *program, const Function *caller, uint32_t callee);
