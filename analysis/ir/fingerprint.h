// Computes IrFunction.hash.
#pragma once
#include "analysis/ir/ir.h"

// 'functions' is the unit's own table, writable.
void ir_fingerprint_functions(const IrUnit *unit, IrFunction *functions);
