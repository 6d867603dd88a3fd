// Evaluates the integer constants in clauses.
#pragma once
#include "analysis/contracts/bind/binder.h"

bool bind_constant_try(Binder *binder, const Node *node, int32_t *value);
int32_t bind_constant(Binder *binder, const Node *node);
const Node *bind_constant_displacement(Binder *binder, const Node *node, int32_t *bytes); // splits "p + 8"
// The first name in the expression that is no parameter, constant or symbol; or NULL.
const Node *bind_constant_unknown_name(Binder *binder, const Node *node);
