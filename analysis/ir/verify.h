// Checks all that a reader of a unit takes for granted.
#pragma once
#include "analysis/ir/ir.h"

// Returns NULL, or a static phrase that names the first fault. In a valid unit:
// - every index, slice, register, kind and operation is in range, and the strings end with a NUL;
// - a type's target and members precede it, except that a pointer to a record may point ahead;
// - a function's blocks are not empty, cover its instructions in order, and end as ir.h says, with the edges
//   that their last instruction needs; an operation that computes a value has a dst;
// - the decl of an IR_GUARD, an IR_CALLBACK or an indirect call is of the matching kind.
const char *ir_verify(const IrUnit *unit);

// Whether the type is a struct or a union, behind any typedefs and arrays.
bool ir_type_holds_record(const IrUnit *unit, IrTypeId id);
