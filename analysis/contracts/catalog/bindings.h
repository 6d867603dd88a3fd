// Gives the clauses in one unit, and the models of its functions, their meaning as Contracts.
// One thread at a time may use a Bindings.
#pragma once
#include "analysis/base/memory.h"
#include "analysis/contracts/bind/namer.h"
#include "analysis/contracts/bind/problem.h"
#include "analysis/contracts/contract.h"
#include "analysis/contracts/models/models.h"

// Binds all annotations and users' models now, and built-in models on demand. The models and the unit must
// outlive the Bindings. Contracts and problems live in 'arena', and need none of the three.
// With no unit, only the models' types are known.
Bindings *bindings_create(const Models *models, const IrUnit *unit, SymbolNamer namer, Arena *arena);
void bindings_free(Bindings *bindings);

// Each is NULL if there is none. They are listed from the strongest to the weakest, and the body of a
// function that the project defines comes after the second.
const Contract *bindings_annotated(const Bindings *bindings, IrSymbolId function); // all its declarations
const Contract *bindings_user_model(const Bindings *bindings, IrSymbolId function);
const Contract *bindings_builtin(Bindings *bindings, IrSymbolId function);
const Contract *bindings_attributes(const Bindings *bindings, IrSymbolId function);

// Of an IR_DECL_CALLBACK, IR_DECL_MEMBER or IR_DECL_GLOBAL. NULL if none of its clauses is sound.
const Contract *bindings_decl(const Bindings *bindings, IrDeclId decl);

const BindProblem *bindings_problems(const Bindings *bindings, uint32_t *count);

// The functions that this unit's own KILLED_BYs name. See also models_is_releaser.
const Atom *bindings_releasers(const Bindings *bindings, uint32_t *count);

// Appends "name(parameters) clauses;" with no newline: a .caps entry that reads back as 'contract' for
// 'function' of this unit, in the plainest words that do. 'name' may be "name@unit", for a static function.
void bindings_print_model(Bindings *bindings, Buffer *out, const char *name, IrSymbolId function,
                          const Contract *contract);
