// What can be settled only once all the clauses of a declaration are staged.
#pragma once
#include "analysis/contracts/bind/binder.h"

void bind_declaration_end(Binder *binder);
