// A unit for clauses to be bound in, as if the plugin had read:
//
//     typedef struct STATES(Closed, Open) STATES(Text, Binary) file file;
//     typedef struct STATES(End, Send(what, next), Recv(what, next)) DUALS(Send, Recv) chan chan;
//     PROTOCOL(chan, Echo, Recv(DIV, Reply));  PROTOCOL(chan, Reply, Send(DIV, Echo | End));
//     struct inner { int x; file *log; };
//     struct node { int count; char *name; struct inner in; int fds[2]; pthread_mutex_t lock; union { int
//     tag; }; }; enum { OK, DIV = 3 };  int counter;  file *current;  static struct inner table;  void
//     release(void *); struct node *f(file *f, file **out, struct node *n, int fd, int *fds, chan *c, void
//     (*cb)(void *), void *v, ...);
#pragma once
#include <string.h>

#include "analysis/contracts/catalog/bindings.h"
#include "analysis/contracts/catalog/models_add.h"
#include "analysis/ir/build.h"

#define FIXTURE_HEAD "f(f, out, n, fd, fds, c, cb, v)"

typedef struct Fixture {
    IrBuilder ir;
    IrUnit unit;
    IrSymbolId function;
    IrTypeId node, function_type;
    IrSlice parameters;
    Models *models;
    Bindings *bindings;
    Arena arena;
} Fixture;

typedef struct FixtureMember {
    const char *name;
    IrTypeId type;
    int32_t offset;
} FixtureMember;

static inline IrString fixture_string(Fixture *it, const char *text) {
    return ir_builder_string(&it->ir, text, strlen(text));
}

static inline IrTypeId fixture_type(Fixture *it, IrTypeKind kind, const char *name, uint32_t size,
                                    IrTypeId target) {
    IrType type = {.kind = (uint16_t)kind, .name = fixture_string(it, name), .size = size, .target = target};
    type.flags = kind == IR_TYPE_STRUCT && !size ? IR_TYPE_INCOMPLETE : 0;
    VEC_PUSH(it->ir.types, type);
    return it->ir.types.count - 1;
}

static inline IrTypeId fixture_pointer(Fixture *it, IrTypeId target) {
    return fixture_type(it, IR_TYPE_POINTER, "", 8, target);
}

// The members end with one that has no type.
static inline IrTypeId fixture_members(Fixture *it, IrTypeId type, const FixtureMember *members) {
    it->ir.types.at[type].members.first = it->ir.members.count;
    for (; members->type; members++, it->ir.types.at[type].members.count++) {
        IrMember member = {fixture_string(it, members->name), members->type, members->offset};
        VEC_PUSH(it->ir.members, member);
    }
    return type;
}

static inline IrSymbolId fixture_symbol(Fixture *it, const char *name, uint32_t flags, IrTypeId type) {
    IrSymbol symbol = {.name = fixture_string(it, name), .flags = flags, .type = type};
    VEC_PUSH(it->ir.symbols, symbol);
    return it->ir.symbols.count - 1;
}

// Each line of 'text' is one annotation. Its span's line is its number, from 1.
static inline IrDeclId fixture_decl(Fixture *it, IrDecl decl, const char *text) {
    decl.annotations.first = it->ir.annotations.count;
    while (*text) {
        size_t length = strcspn(text, "\n");
        VEC_PUSH(it->ir.spans, (IrSpan){.line = ++decl.annotations.count});
        IrAnnotation annotation = {ir_builder_string(&it->ir, text, length), it->ir.spans.count - 1};
        VEC_PUSH(it->ir.annotations, annotation);
        text += length + (text[length] != '\0');
    }
    VEC_PUSH(it->ir.decls, decl);
    return it->ir.decls.count - 1;
}

static inline IrTypeId fixture_handle(Fixture *it, const char *name, const char *clauses) {
    IrTypeId record = fixture_type(it, IR_TYPE_STRUCT, name, 0, 0);
    fixture_decl(it, (IrDecl){.kind = IR_DECL_TYPE, .name = fixture_string(it, name), .type = record},
                 clauses);
    return fixture_pointer(it, fixture_type(it, IR_TYPE_TYPEDEF, name, 0, record));
}

static inline void fixture_constant(Fixture *it, const char *name, int32_t value) {
    IrConstant constant = {fixture_string(it, name), value};
    VEC_PUSH(it->ir.constants, constant);
}

static inline void fixture_start(Fixture *it) {
    *it = (Fixture){.models = models_create()};
    ir_builder_init(&it->ir);
    IrTypeId integer = fixture_type(it, IR_TYPE_INTEGER, "", 4, 0);
    IrTypeId nothing = fixture_type(it, IR_TYPE_VOID, "", 0, 0);
    IrTypeId anything = fixture_pointer(it, nothing);
    IrTypeId file = fixture_handle(it, "file", "STATES(Closed, Open)\nSTATES(Text, Binary)");
    IrTypeId chan =
        fixture_handle(it, "chan", "STATES(End, Send(what, next), Recv(what, next))\nDUALS(Send, Recv)");
    fixture_decl(it, (IrDecl){.kind = IR_DECL_PROTOCOL},
                 "PROTOCOL(chan, Echo, Recv(DIV, Reply))\nPROTOCOL(chan, Reply, Send(DIV, Echo | End))");
    IrTypeId inner = fixture_members(it, fixture_type(it, IR_TYPE_STRUCT, "inner", 16, 0),
                                     (FixtureMember[]){{"x", integer, 0}, {"log", file, 8}, {0}});
    IrTypeId unnamed = fixture_members(it, fixture_type(it, IR_TYPE_UNION, "", 4, 0),
                                       (FixtureMember[]){{"tag", integer, 0}, {0}});
    IrTypeId mutex =
        fixture_type(it, IR_TYPE_TYPEDEF, "pthread_mutex_t", 40, fixture_type(it, IR_TYPE_UNION, "", 40, 0));
    IrTypeId text = fixture_pointer(it, fixture_type(it, IR_TYPE_INTEGER, "", 1, 0));
    IrTypeId pair = fixture_type(it, IR_TYPE_ARRAY, "", 8, integer);
    it->node = fixture_members(it, fixture_type(it, IR_TYPE_STRUCT, "node", 88, 0),
                               (FixtureMember[]){{"count", integer, 0},
                                                 {"name", text, 8},
                                                 {"in", inner, 16},
                                                 {"fds", pair, 32},
                                                 {"lock", mutex, 40},
                                                 {"", unnamed, 80},
                                                 {0}});
    IrTypeId node = fixture_pointer(it, it->node);
    IrTypeId callback = fixture_members(it, fixture_type(it, IR_TYPE_FUNCTION, "", 0, nothing),
                                        (FixtureMember[]){{"", anything, 0}, {0}});
    FixtureMember parameters[] = {{"f", file, 0},
                                  {"out", fixture_pointer(it, file), 0},
                                  {"n", node, 0},
                                  {"fd", integer, 0},
                                  {"fds", fixture_pointer(it, integer), 0},
                                  {"c", chan, 0},
                                  {"cb", fixture_pointer(it, callback), 0},
                                  {"v", anything, 0},
                                  {0}};
    it->function_type = fixture_members(it, fixture_type(it, IR_TYPE_FUNCTION, "", 0, node), parameters);
    it->ir.types.at[it->function_type].flags = IR_TYPE_VARIADIC;
    it->parameters = it->ir.types.at[it->function_type].members;
    it->function = fixture_symbol(it, "f", IR_SYMBOL_FUNCTION, it->function_type);
    fixture_symbol(it, "release", IR_SYMBOL_FUNCTION, callback);
    fixture_symbol(it, "counter", 0, integer);
    fixture_symbol(it, "current", 0, file);
    fixture_symbol(it, "table", IR_SYMBOL_STATIC, inner);
    fixture_constant(it, "OK", 0);
    fixture_constant(it, "DIV", 3);
}

// Adds a declaration of f.
static inline void fixture_annotate(Fixture *it, const char *clauses) {
    fixture_decl(it,
                 (IrDecl){.kind = IR_DECL_FUNCTION,
                          .name = fixture_string(it, "f"),
                          .symbol = it->function,
                          .type = it->function_type,
                          .parameters = it->parameters},
                 clauses);
}

static inline Atom fixture_name(void *context, IrSymbolId id) {
    Fixture *it = context;
    const IrSymbol *symbol = &it->unit.symbols[id];
    return atom_of(arena_format(&it->arena, "%s%s", ir_string(&it->unit, symbol->name),
                                symbol->flags & IR_SYMBOL_STATIC ? "@a.c" : ""));
}

static inline void fixture_bind(Fixture *it) {
    it->unit = ir_builder_finish(&it->ir);
    it->bindings = bindings_create(it->models, &it->unit, (SymbolNamer){fixture_name, it}, &it->arena);
}

static inline void fixture_free(Fixture *it) {
    bindings_free(it->bindings);
    models_free(it->models);
    ir_builder_free(&it->ir);
    arena_free(&it->arena);
}

// Loads a model of f into a new fixture. NULL if it is refused.
static inline const Contract *fixture_read_model(Fixture *it, const char *text, size_t size, Buffer *error) {
    fixture_start(it);
    models_add_text(it->models, "m.caps", text, size, error);
    fixture_bind(it);
    return bindings_user_model(it->bindings, it->function);
}
