// Lowers a whole translation unit: the definitions that it must have, and all that those name.
#pragma once
#include "plugin/unit/unit.h"

namespace capstate {

// 'names' are those that the user's models use. The view lasts as long as the unit.
IrUnit lower_unit(Unit &unit, ArrayRef<AnnotatedDecl> annotated, ArrayRef<const char *> names);

} // namespace capstate
