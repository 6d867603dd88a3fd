// The questions that binding asks about a unit's C types.
#pragma once
#include "analysis/base/intern.h"
#include "analysis/base/suggestion.h"
#include "analysis/ir/ir.h"

#define NO_TYPE UINT32_MAX // of a raw path, and of everything where there is no unit

typedef enum TypeClass {
    CLASS_UNKNOWN,
    CLASS_VOID,
    CLASS_INTEGER,
    CLASS_FLOATING,
    CLASS_POINTER,
    CLASS_ARRAY,
    CLASS_RECORD,
    CLASS_FUNCTION,
} TypeClass;

TypeClass type_class(const IrUnit *unit, IrTypeId type);
IrTypeId type_resolved(const IrUnit *unit, IrTypeId type);
IrTypeId type_target(const IrUnit *unit, IrTypeId type); // of a pointer or an array, else NO_TYPE
IrTypeId type_named(const IrUnit *unit, const char *name);
Atom type_name(const IrUnit *unit, IrTypeId type); // the same however it is spelt; NULL if it has none
bool type_member(const IrUnit *unit, IrTypeId record, const char *name, IrMember *member);
void type_offer_members(const IrUnit *unit, IrTypeId record, Suggestion *suggestion);
