// A Binder turns the clauses of one function, guard or type into their meaning. The bind_* functions record
// the first error in it and carry on with a harmless value; binder_settle then reports it, and the caller
// undoes what that clause had added.
#pragma once
#include "analysis/base/suggestion.h"
#include "analysis/contracts/bind/scope.h"
#include "analysis/contracts/builder.h"

typedef enum Source {
    SOURCE_ANNOTATION,
    SOURCE_ATTRIBUTES,
    SOURCE_USER_MODEL,
    SOURCE_BUILTIN,
} Source;

typedef struct Parameter {
    Atom name;
    IrTypeId type;
} Parameter;

typedef struct Variable {
    Atom name;
    const Dimension *dimension;
} Variable;

// A clause that is bound, but not yet in the contract.
typedef struct Staged {
    Clause clause;
    const Node *origin; // the outermost clause that it came from
    bool names;         // counts towards Contract.named
} Staged;

typedef struct Remark {
    const Node *node, *origin;
    Clause clause; // the path and group that it is about, and what it adds
    uint32_t position;
} Remark;

typedef struct Binder {
    Bindings *bindings;
    Source source;
    const Entry *model;
    const char *subject;
    VEC(Parameter) parameters;
    IrTypeId result;
    IrTypeId record; // of a guarded member
    bool is_variadic, is_callback, is_guard;
    bool is_exact, is_complete, is_exhaustive;
    const Node *list, *origin; // the clauses being bound, and the outermost one in hand
    ContractBuilder builder;   // has all but the clauses
    VEC(Staged) staged;
    VEC(Remark) remarks;
    VEC(Variable) variables;
    uint32_t first_variable, first_staged; // of this declaration
    uint32_t earlier_flags;                // of the declarations before it
    const char *error;                     // "" if it has been reported elsewhere
    const Node *error_at;
    bool error_needs_unit; // another unit might have the name that is missing
    bool had_error, is_silent;
} Binder;

void binder_start(Binder *binder, Bindings *bindings, Source source, const char *subject);
void binder_free(Binder *binder);
__attribute__((format(printf, 3, 4))) void binder_fail(Binder *binder, const Node *at, const char *format,
                                                       ...);
void binder_fail_unknown(Binder *binder, const Node *at, const char *what, Suggestion suggestion);
bool binder_settle(Binder *binder, const Node *origin); // false if there was an error
IrSymbolId binder_symbol(Binder *binder, const char *name);
bool binder_constant(Binder *binder, const char *name, int32_t *value);
int32_t binder_parameter(const Binder *binder, Atom name); // -1 if there is none
void binder_offer_values(const Binder *binder, Suggestion *suggestion);

static inline bool binder_is_literal(const Binder *binder) {
    return binder->is_exact || binder->is_complete;
}
