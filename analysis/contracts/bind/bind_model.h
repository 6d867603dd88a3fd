// Binds a model to the function of that name in a unit, if it fits.
#pragma once
#include "analysis/contracts/bind/problem.h"
#include "analysis/contracts/contract.h"
#include "analysis/contracts/syntax/node.h"

// With 'function' 0, no type is known. NULL if the model does not fit or has an error.
const Contract *bind_model_entry(Bindings *bindings, const Entry *entry, IrSymbolId function);
const Contract *bind_model_builtin(Bindings *bindings, IrSymbolId function); // NULL if none fits
