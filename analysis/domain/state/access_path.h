// Access paths name the values that a function is given: parameters, globals, and what is loaded through
// them. A local object has one too. A value that has lost its exact path keeps Roots instead: the paths that
// it may be, or be found in.
#pragma once
#include "analysis/base/memory.h"
#include "analysis/domain/task.h"

typedef uint32_t AccessPathId; // 0 is none
typedef uint64_t Roots;

enum {
    PATH_LOCAL = UINT8_MAX, // a kind, beside those of PathKind
    ROOT_OTHER_GLOBALS = 63 // the bit for what has no bit of its own
};

enum {
    INPUT_POINTER = 1,
    INPUT_NO_HANDLE = 2,  // a number of a type that is no descriptor
    INPUT_BY_VALUE = 4,   // the address of a struct parameter's copy
    INPUT_CONSTANT = 8,   // a const global
    INPUT_PRIVATE = 16,   // a static global
    INPUT_ALIASED = 32,   // a join has made a copy of it that no longer names it
    INPUT_ACCESSED = 64,  // the body itself reads or writes a member
    INPUT_SCOPED = 128,   // declared SCOPED
    INPUT_NAMED = 256,    // a declared clause names it
    INPUT_MAY_READ = 512, // what EFFECTS allows
    INPUT_MAY_WRITE = 1024,
    INPUT_MAY_READ_DEEP = 2048,
    INPUT_MAY_WRITE_DEEP = 4096,
    INPUT_MAY_STORE = 32768,  // to its place
    INPUT_ABOVE_NAMED = 8192, // a declared clause names something in it
    INPUT_ASSIGNED = 16384,   // a declared clause says what its place holds afterwards
};

typedef struct AccessPath {
    AccessPathId parent, root;
    uint8_t kind, depth;
    uint16_t flags;
    int32_t offset; // PATH_ELEMENT: where its array starts
    int32_t step;   // PATH_ELEMENT: from element_step. PATH_LOCAL: its Frame.height
    Atom name;
    const FlowTask *home; // whose unit 'type' and 'symbol' belong to
    IrTypeId type;        // of what it points to, or 0
    IrSymbolId symbol;
    uint8_t bits[2]; // 1 + its bit in Roots, as itself and as deep()
    bool has_children;
    bool counts_references; // its object is killed when it reaches zero
    bool is_counted;        // of a root: a number in it or below it may have been counted down
    uint16_t use;           // 1 + its index among the function's uses
} AccessPath;

typedef struct RootBit {
    AccessPathId access_path;
    bool deep;
} RootBit;

typedef struct AccessPaths {
    const FlowTask *task;
    VEC(AccessPath) all;
    AccessPathId *table;
    uint32_t table_size;
    RootBit bits[ROOT_OTHER_GLOBALS];
    uint32_t bit_count;
    Roots deep_bits;
} AccessPaths;

void access_path_table_start(AccessPaths *access_paths, const FlowTask *task);
void access_path_table_free(AccessPaths *access_paths);
AccessPathId access_path_root(AccessPaths *access_paths, uint8_t kind, int32_t offset, Atom name);
AccessPathId access_path_local(AccessPaths *access_paths, IrReg reg, uint32_t height);
AccessPathId access_path_deep(AccessPaths *access_paths, AccessPathId parent);
// Of the array that lies 'start' bytes into its owner. Returns 0 past the depth limit.
AccessPathId access_path_element(AccessPaths *access_paths, AccessPathId owner, int32_t start, int32_t size,
                                 int32_t parameter);
AccessPathId access_path_parameter(AccessPaths *access_paths, uint32_t index, IrTypeId type);
AccessPathId access_path_find_load(const AccessPaths *access_paths, AccessPathId parent, int32_t offset);
// Returns 0 past the depth limit, and on the second step along a recursive type.
AccessPathId access_path_load(AccessPaths *access_paths, AccessPathId parent, int32_t offset,
                              bool is_pointer);
Roots access_path_roots(AccessPaths *access_paths, AccessPathId id, bool deep);
Roots access_path_deepen(AccessPaths *access_paths, Roots roots);
// Whether 'id' is 'above' or is reached through it. Nothing lies within 0.
bool access_path_is_within(const AccessPaths *access_paths, AccessPathId id, AccessPathId above);

static inline AccessPath *access_path_at(const AccessPaths *access_paths, AccessPathId id) {
    return &access_paths->all.at[id];
}

static inline const IrType *access_path_type(const AccessPath *access_path) {
    return ir_type(access_path->home->unit, access_path->type);
}

static inline bool access_path_is_input(const AccessPaths *access_paths, AccessPathId id) {
    return id && access_path_at(access_paths, id)->kind != PATH_LOCAL;
}
