// Questions about where things lie inside a type.
#pragma once
#include "analysis/base/buffer.h"
#include "analysis/ir/ir.h"

// The type of the scalar 'offset' bytes past a pointer to 'type', or 0. Appends the way there to 'name', if
// given: "a.b", "fds[1]", "[2]", or nothing for a plain *p.
IrTypeId layout_scalar_at(const IrUnit *unit, IrTypeId type, int32_t offset, Buffer *name);
// As above, for the outermost struct, union or array that starts at 'offset'.
IrTypeId layout_part_at(const IrUnit *unit, IrTypeId type, int32_t offset, Buffer *name);

typedef struct Array {
    IrTypeId element;
    uint32_t size; // or 0 if its end is not known
} Array;

// As above, for the array with elements of 'element_size' bytes. The pointer itself may be to the first.
Array layout_array_at(const IrUnit *unit, IrTypeId id, int32_t offset, uint32_t element_size, Buffer *name);

typedef struct Scalar {
    int32_t offset;
    bool is_pointer;
} Scalar;

// Lists the pointers and integers in 'type', and of a long array only the first few. Returns how many.
uint32_t layout_scalars(const IrUnit *unit, IrTypeId type, Scalar *scalars, uint32_t room);

// On the target. 0 if the unit has no pointer.
uint32_t layout_pointer_size(const IrUnit *unit);

// Whether 'type', or a typedef on its way, has the first 'length' bytes of 'name' as its name.
bool layout_is_named(const IrUnit *unit, IrTypeId type, const char *name, size_t length);
