// Finds the dimensions of states that a type has. A dimension is what one STATES clause declares.
#pragma once
#include "analysis/contracts/bind/scope.h"

int dimension_fit(const Bindings *bindings, const Dimension *dimension, TypeRef type); // higher is closer
const Dimension *dimension_first(const Bindings *bindings, TypeRef type);
bool dimension_has_final(const Bindings *bindings, TypeRef type);
const Node *dimension_state(const Dimension *dimension, Atom name);
