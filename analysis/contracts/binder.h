// What the files of the binder share. Nothing outside this folder includes it.
//
// A Bindings holds what one unit knows: its types' states, and its contracts. A Binder turns the clauses of
// one function, guard or type into their meaning. Its functions record the first error and carry on with a
// harmless value; binder_settle then reports it, and the caller undoes what that clause had added.
#pragma once
#include "analysis/contracts/bindings.h"
#include "analysis/contracts/builder.h"
#include "analysis/contracts/names.h"
#include "analysis/contracts/parser.h"

#define NO_TYPE UINT32_MAX // of a raw path, and of everything where there is no unit

struct Models {
    Arena arena;
    VEC(Entry) entries;
    NameTable functions; // to 1 + the index of the entry
    NameTable releasers, identifier_set;
    VEC(Atom) identifiers;
    uint64_t hash;
};

// A type as a clause meets it: through the unit, by name, or both.
typedef struct TypeRef {
    IrTypeId id;
    Atom name;
} TypeRef;

typedef struct Dimension {
    Atom key;        // "type.FirstState"
    Atom type, tag;  // the name that it was declared on, and the tag behind that
    IrTypeId record; // the struct behind that, or NO_TYPE
    const Node *states;
    const Term *final;
    const Entry *model; // NULL for an annotation
    bool by_address;
} Dimension;

typedef struct DualPair {
    const Dimension *dimension;
    Atom a, b;
} DualPair;

typedef struct Protocol {
    Atom name;
    TypeRef type;
    const Node *clause;
    const Entry *model;
    const Term *body, *closed; // NULL if it is malformed
    const Dimension *dimension;
    VEC(uint32_t) references;
} Protocol;

typedef struct SymbolContracts {
    const Contract *annotated, *user_model, *builtin, *attributes;
    bool tried_builtin;
} SymbolContracts;

struct Bindings {
    const Models *models;
    const IrUnit *unit; // may be NULL
    SymbolNamer namer;
    Arena *arena;
    Arena scratch;
    VEC(Dimension *) dimensions;
    VEC(DualPair) duals;
    VEC(Protocol) protocols;
    Node **clauses;                   // of each decl
    const Contract **decls;           // of each decl
    SymbolContracts *symbols;         // of each symbol
    VEC(Atom) fresh_records;          // the structs that some declaration gives out as FRESH
    VEC(const Contract *) embeddable; // those with a KILL that is EMBEDDABLE unless its struct is among them
    NameTable symbol_names, constant_names;
    VEC(BindProblem) problems;
    VEC(Atom) releasers;
};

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

// bind_model.c. With 'function' 0, no type is known. NULL if the model does not fit or has an error.
const Contract *bindings_bind_entry(Bindings *bindings, const Entry *entry, IrSymbolId function);

// bindings.c
void bindings_settle_embeddable(Bindings *bindings);
void bindings_problem(Bindings *bindings, BindProblem problem);

// binder.c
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

// types.c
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

// bind_path.c
typedef struct Operand {
    PathId path;    // its value; for a struct or an array, its address
    IrTypeId type;  // as C sees the expression
    bool is_record; // a struct itself, as against a pointer to one
} Operand;

Operand bind_operand(Binder *binder, const Node *node);
PathId bind_address(Binder *binder, PathId load); // of the place that a PATH_LOAD reads

// bind_condition.c
bool bind_is_constant(Binder *binder, const Node *node, int32_t *value);
int32_t bind_constant(Binder *binder, const Node *node);
const Node *bind_displacement(Binder *binder, const Node *node, int32_t *bytes); // splits "p + 8"
uint8_t bind_group(Binder *binder, GroupKind kind, uint8_t outer, const Node *condition);

// states.c
void states_bind(Bindings *bindings);
int states_fit(const Bindings *bindings, const Dimension *dimension, TypeRef type); // higher is closer
const Dimension *states_first(const Bindings *bindings, TypeRef type);
bool states_have_final(const Bindings *bindings, TypeRef type);
const Node *states_find(const Dimension *dimension, Atom name);

// bind_term.c
typedef struct TermContext {
    TypeRef type;
    const Dimension *dimension; // of the states at the heads of the terms so far
    Protocol *protocol;         // whose body this is
    bool is_closed;             // takes no variable and no parameter
    bool is_exact;              // every name is a state
} TermContext;

const Term *bind_term(Binder *binder, TermContext *context, const Node *node);
const Dimension *bind_own_state(const Binder *binder, TypeRef type, Atom name); // NULL if it has none
const Dimension *bind_state(Binder *binder, TypeRef type, const Node *name);

// bind_clause.c
void bind_declaration(Binder *binder, const Node *list);
bool bind_has_form(const Node *list, FormRole role, uint32_t value);

// bind_declaration.c
void bind_end_declaration(Binder *binder);

// bind_finish.c
const Contract *bind_finish(Binder *binder); // NULL if all its clauses were bad
