// The inside of Bindings: the states, protocols and contracts that are in scope in one unit.
#pragma once
#include "analysis/base/memory.h"
#include "analysis/base/names.h"
#include "analysis/contracts/bind/namer.h"
#include "analysis/contracts/bind/problem.h"
#include "analysis/contracts/contract.h"
#include "analysis/contracts/models/models.h"
#include "analysis/contracts/syntax/node.h"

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
