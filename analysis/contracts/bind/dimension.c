#include "analysis/contracts/bind/dimension.h"

#include <string.h>

const Node *dimension_state(const Dimension *dimension, Atom name) {
    for (const Node *state = dimension->states->first; state; state = state->next)
        if (state->name == name)
            return state;
    return NULL;
}

static int name_fit(const Dimension *dimension, const char *name) {
    if (strcmp(name, dimension->type) == 0)
        return 2;
    return dimension->tag && strcmp(name, dimension->tag) == 0;
}

// Follows typedefs, and one pointer.
int dimension_fit(const Bindings *bindings, const Dimension *dimension, TypeRef type) {
    const IrUnit *unit = bindings->unit;
    int fit = type.name ? name_fit(dimension, type.name) : 0;
    bool has_crossed_pointer = false;
    for (IrTypeId id = type.id; !fit && unit && id < unit->types_count; id = unit->types[id].target) {
        const IrType *step = &unit->types[id];
        fit = name_fit(dimension, ir_string(unit, step->name));
        if (!fit)
            fit = id == dimension->record;
        if (step->kind == IR_TYPE_POINTER && !has_crossed_pointer)
            has_crossed_pointer = true;
        else if (step->kind != IR_TYPE_TYPEDEF)
            break;
    }
    return fit;
}

const Dimension *dimension_first(const Bindings *bindings, TypeRef type) {
    const Dimension *first = NULL;
    int closest = 0;
    for (uint32_t i = 0; i < bindings->dimensions.count; i++) {
        int fit = dimension_fit(bindings, bindings->dimensions.at[i], type);
        if (fit > closest) {
            first = bindings->dimensions.at[i];
            closest = fit;
        }
    }
    return first;
}

bool dimension_has_final(const Bindings *bindings, TypeRef type) {
    for (uint32_t i = 0; i < bindings->dimensions.count; i++)
        if (bindings->dimensions.at[i]->final && dimension_fit(bindings, bindings->dimensions.at[i], type))
            return true;
    return false;
}
