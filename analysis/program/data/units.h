// What is known of each unit by itself.
#pragma once
#include "analysis/program/data/entities.h"

Unit *units_new(const ProgramUnit *given);
void units_name(Unit *unit, const char *name);
void units_sort(Program *program);
void units_list_symbols(Unit *unit);
void units_bind(Program *program, Unit *unit);
Bindings *units_new_bindings(const Program *program, Unit *unit, Arena *arena);
Atom units_global_name(void *context, IrSymbolId id); // as in PATH_GLOBAL. The context is the Unit
FindingPlace units_place(Unit *unit, IrSpanId id);
bool units_same_place(const Unit *a, IrSpanId in_a, const Unit *b, IrSpanId in_b);
void units_free(Unit *unit);
