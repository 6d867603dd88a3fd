// How binding learns the program-wide names of a unit's symbols.
#pragma once
#include "analysis/base/intern.h"
#include "analysis/ir/ir.h"

// Gives a symbol its name in the whole program, as in PATH_GLOBAL. Without 'name', it is the symbol's own.
typedef struct SymbolNamer {
    Atom (*name)(void *context, IrSymbolId symbol);
    void *context;
} SymbolNamer;
