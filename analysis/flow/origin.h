// Origins name the values that a function is given: parameters, globals, and what is loaded through them.
// They unfold on demand and are shared by all states of one function. A local object has one too.
//
// A value that has lost its exact origin keeps Roots instead: the origins that it may be, or be found in.
#pragma once
#include "analysis/flow/flow.h"

typedef uint32_t OriginId; // 0 is none
typedef uint64_t Roots;

enum {
    ORIGIN_LOCAL = PATH_NEW + 1, // a kind, beside those of PathKind
    ORIGIN_MAX_DEPTH = 4,
    ROOT_OTHER_GLOBALS = 63 // the bit for what has no bit of its own
};

enum {
    ORIGIN_POINTER = 1,
    ORIGIN_NO_HANDLE = 2,  // a number of a type that is no descriptor
    ORIGIN_BY_VALUE = 4,   // the address of a struct parameter's copy
    ORIGIN_CONSTANT = 8,   // a const global
    ORIGIN_PRIVATE = 16,   // a static global
    ORIGIN_ALIASED = 32,   // a join has made a copy of it that no longer names it
    ORIGIN_ACCESSED = 64,  // the body itself reads or writes a member
    ORIGIN_SCOPED = 128,   // declared SCOPED
    ORIGIN_NAMED = 256,    // a declared clause names it
    ORIGIN_MAY_READ = 512, // what EFFECTS allows
    ORIGIN_MAY_WRITE = 1024,
    ORIGIN_MAY_READ_DEEP = 2048,
    ORIGIN_MAY_WRITE_DEEP = 4096,
    ORIGIN_MAY_STORE = 32768,  // to its place
    ORIGIN_ABOVE_NAMED = 8192, // a declared clause names something in it
    ORIGIN_ASSIGNED = 16384,   // a declared clause says what its place holds afterwards
};

typedef struct Origin {
    OriginId parent, root;
    uint8_t kind, depth;
    uint16_t flags;
    int32_t offset; // PATH_ELEMENT: where its array starts
    int32_t step;   // PATH_ELEMENT: from element_step. ORIGIN_LOCAL: its Frame.height
    Atom name;
    const FlowTask *home; // whose unit 'type' and 'symbol' belong to
    IrTypeId type;        // of what it points to, or 0
    IrSymbolId symbol;
    uint8_t bits[2]; // 1 + its bit in Roots, as itself and as deep()
    bool has_children;
    bool counts_references; // its object is killed when it reaches zero
    bool is_counted;        // of a root: a number in it or below it may have been counted down
    uint16_t use;           // 1 + its index among the function's uses
} Origin;

typedef struct RootBit {
    OriginId origin;
    bool deep;
} RootBit;

typedef struct Origins {
    const FlowTask *task;
    VEC(Origin) all;
    OriginId *table;
    uint32_t table_size;
    RootBit bits[ROOT_OTHER_GLOBALS];
    uint32_t bit_count;
    Roots deep_bits;
} Origins;

void origins_start(Origins *origins, const FlowTask *task);
void origins_free(Origins *origins);

OriginId origin_root(Origins *origins, uint8_t kind, int32_t offset, Atom name);
OriginId origin_local(Origins *origins, IrReg reg, uint32_t height);
OriginId origin_parameter(Origins *origins, uint32_t index, IrTypeId type);
// Of the array that lies 'start' bytes into its owner. Returns 0 past the depth limit.
OriginId origin_element(Origins *origins, OriginId owner, int32_t start, int32_t size, int32_t parameter);
OriginId origin_deep(Origins *origins, OriginId parent);
// Returns 0 past the depth limit, and on the second step along a recursive type.
OriginId origin_load(Origins *origins, OriginId parent, int32_t offset, bool is_pointer);
OriginId origin_find_load(const Origins *origins, OriginId parent, int32_t offset);

static inline Origin *origin_at(const Origins *origins, OriginId id) {
    return &origins->all.at[id];
}

static inline const IrType *origin_type(const Origin *origin) {
    return ir_type(origin->home->unit, origin->type);
}

static inline bool origin_is_input(const Origins *origins, OriginId id) {
    return id && origin_at(origins, id)->kind != ORIGIN_LOCAL;
}

Roots origin_roots(Origins *origins, OriginId id, bool deep);
Roots origin_deepen(Origins *origins, Roots roots);
