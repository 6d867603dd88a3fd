// From an expression to a Path.
#pragma once
#include "analysis/contracts/bind/binder.h"

typedef struct Operand {
    PathId path;    // its value; for a struct or an array, its address
    IrTypeId type;  // as C sees the expression
    bool is_record; // a struct itself, as against a pointer to one
} Operand;

Operand bind_path_operand(Binder *binder, const Node *node);
PathId bind_path_address(Binder *binder, PathId load); // of the place that a PATH_LOAD reads
