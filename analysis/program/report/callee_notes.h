// Follows a clause from a call into the callee, and on from witness to witness.
// It stops at a clause that it has met, since recursive functions may be each other's witnesses.
#pragma once
#include "analysis/program/data/entities.h"

typedef VEC(FindingNote) NoteList;

// Adds the notes that lead from a call in 'caller' to where its callee does what clause 'index' says.
// The caller lies 'depth' calls below the finding's function.
void callee_notes_add(Program *program, const Function *caller, uint32_t depth, uint32_t callee,
                      uint32_t index, NoteList *notes);
