// The mistakes that binding finds in annotations and models.
#pragma once
#include "analysis/ir/ir.h"

typedef struct Bindings Bindings;

// If 'model' is NULL, an 'annotation' finding at 'span'. Otherwise a user's model does not fit this unit,
// which is an error in that file.
typedef struct BindProblem {
    const char *text;
    const char *subject; // the name of the declaration, or ""
    IrSpanId span;
    const char *model;
    uint32_t line, column;
} BindProblem;

// Copies its texts. One that has just been added is dropped.
void problem_add(Bindings *bindings, BindProblem problem);
