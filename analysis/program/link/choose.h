// Which of a name's definitions a unit is linked with, when a project holds several programs.
//
// No link command is known, so this goes by evidence that seldom misleads:
// - two units that each define 'main' are different programs;
// - a definition is preferred if its folder is the nearest, unless the way there enters a folder that has a
//   'main' of its own below it.
// Whatever is left must agree.
#pragma once
#include "analysis/program/data/entities.h"

enum {
    CHOOSE_MAX = 16
};

void choose_mark_program(Program *program, Unit *unit);
// Those of 'candidates' that 'user' may be linked with. Returns how many, or 0 if there are too many.
uint32_t choose_among(const Program *program, const Unit *user, const SymbolList *candidates,
                      const Symbol *chosen[CHOOSE_MAX]);
