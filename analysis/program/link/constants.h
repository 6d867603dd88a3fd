// Globals that never change, and what they hold.
#pragma once
#include "analysis/program/data/entities.h"

void constants_link(Program *program, Unit *unit);
bool constants_has_functions(const Symbol *definition); // some, and few enough to follow
const Symbol *constants_function(const Symbol *definition, uint32_t initial); // NULL if it is something else
// With FLOW_FUNCTION, the function is left in 'function'.
FlowConstant constants_read(const Symbol *global, int32_t offset, const Symbol **function);
