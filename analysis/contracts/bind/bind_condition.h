// From a condition to the group of clauses that it opens.
#pragma once
#include "analysis/contracts/bind/binder.h"

uint8_t bind_condition_group(Binder *binder, GroupKind kind, uint8_t outer, const Node *condition);
