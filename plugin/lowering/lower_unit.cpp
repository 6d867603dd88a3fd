#include "plugin/lowering/lower_unit.h"

#include "plugin/lowering/lowering.h"
#include "plugin/unit/attributes.h"

namespace capstate {

// Lowering one definition may ask for more. Each is queued once, so this ends.
static void lower_definitions(Unit &unit) {
    while (const DeclaratorDecl *definition = unit.symbols.next_definition()) {
        Lowering lowering(unit, definition);
        if (const auto *function = dyn_cast<FunctionDecl>(definition))
            lowering.lower_function(function);
        else
            lowering.lower_global(cast<VarDecl>(definition));
    }
}

IrUnit lower_unit(Unit &unit, ArrayRef<AnnotatedDecl> annotated, ArrayRef<const char *> names) {
    unit.add_roots(annotated, names);
    lower_definitions(unit);
    attributes_describe(unit);
    lower_definitions(unit);
    return unit.finish();
}

} // namespace capstate
