// From the clauses of a function, a callback or a guard to staged Clauses.
#pragma once
#include "analysis/contracts/bind/binder.h"

// Stages the clauses of one declaration.
void bind_clause_list(Binder *binder, const Node *list);
