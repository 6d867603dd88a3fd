// Guesses which locks are recursive. The attribute travels through calls that the solver does not follow, so
// this goes by where an enumerator such as PTHREAD_MUTEX_RECURSIVE is named: a lock is reentrant if it is set
// up in such a function, or in one that calls it through at most HELPER_LEVELS calls.
#pragma once
#include "analysis/program/data/entities.h"

void reentrant_link(Program *program);
bool reentrant_holds(const Program *program, const Unit *unit, IrString location);
