// Where the analysis stands: the instruction, the clause of a call there, and the current expression.
#pragma once
#include "analysis/domain/context/frame.h"

typedef struct Call Call;
typedef struct Domain Domain;

typedef struct Cursor {
    FlowPlace place; // in the function that is checked
    const Frame *frame;
    uint32_t instr; // in that frame
    Witness witness;
    // The current expression: a path of the call's contract if there is one, else a text.
    const Call *call;
    PathId path;
    const char *subject;
    uint32_t about; // its Sym.source, or 0
} Cursor;

// Moves the cursor to this instruction of the running frame.
void cursor_move_to(Domain *domain, uint32_t instr);
// Moves the cursor to this clause of the call, about this path.
void cursor_focus(Domain *domain, const Call *call, const Clause *clause, PathId path);
// The current expression, in the user's words.
const char *cursor_subject(const Domain *domain);
