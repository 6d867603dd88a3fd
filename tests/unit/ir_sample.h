// A small valid unit with a record in every table and every operation, for tests to damage.
#pragma once
#include <string.h>

#include "analysis/ir/build.h"

enum {
    SAMPLE_INT = 1,
    SAMPLE_POINTER,
    SAMPLE_NODE,
    SAMPLE_TYPEDEF,
    SAMPLE_FUNCTION_TYPE
};
enum {
    SAMPLE_RUN = 1,
    SAMPLE_FREE,
    SAMPLE_MALLOC,
    SAMPLE_GLOBAL
};
enum {
    SAMPLE_CALLBACK = 1,
    SAMPLE_GUARD
};

#define REG(number)                                                                                          \
    { IR_REGISTER, number }
#define INT(number)                                                                                          \
    { IR_INTEGER, number }
#define ADDRESS(symbol)                                                                                      \
    { IR_ADDRESS, symbol }

static inline IrString sample_string(IrBuilder *builder, const char *text) {
    return ir_builder_string(builder, text, strlen(text));
}

static inline void sample_declarations(IrBuilder *b) {
    VEC_PUSH(b->members, (IrMember){sample_string(b, "next"), SAMPLE_POINTER, 0});
    VEC_PUSH(b->members, (IrMember){sample_string(b, "count"), SAMPLE_INT, 8});
    VEC_PUSH(b->members, (IrMember){sample_string(b, "p"), SAMPLE_POINTER, 0});
    VEC_PUSH(b->types, (IrType){.kind = IR_TYPE_INTEGER, .size = 4});
    VEC_PUSH(b->types, (IrType){.kind = IR_TYPE_POINTER, .size = 8, .target = SAMPLE_TYPEDEF});
    VEC_PUSH(b->types, (IrType){IR_TYPE_STRUCT, 0, sample_string(b, "node"), 16, 0, {0, 2}});
    VEC_PUSH(b->types, (IrType){IR_TYPE_TYPEDEF, 0, sample_string(b, "node"), 16, SAMPLE_NODE, {0, 0}});
    VEC_PUSH(b->types, (IrType){IR_TYPE_FUNCTION, 0, 0, 0, SAMPLE_POINTER, {2, 1}});

    uint32_t library = IR_SYMBOL_FUNCTION | IR_SYMBOL_SYSTEM;
    VEC_PUSH(b->initials, (IrInitial){0, ADDRESS(SAMPLE_FREE)});
    VEC_PUSH(b->symbols, (IrSymbol){sample_string(b, "run"),
                                    IR_SYMBOL_FUNCTION | IR_SYMBOL_DEFINED,
                                    SAMPLE_FUNCTION_TYPE,
                                    {0, 0},
                                    1});
    VEC_PUSH(b->symbols, (IrSymbol){sample_string(b, "free"), library, SAMPLE_FUNCTION_TYPE, {0, 0}, 1});
    VEC_PUSH(b->symbols, (IrSymbol){sample_string(b, "malloc"), library, SAMPLE_FUNCTION_TYPE, {0, 0}, 1});
    VEC_PUSH(
        b->symbols,
        (IrSymbol){
            sample_string(b, "hook"), IR_SYMBOL_DEFINED | IR_SYMBOL_INITIALISED, SAMPLE_NODE, {0, 1}, 1});

    VEC_PUSH(b->annotations, (IrAnnotation){sample_string(b, "KILL(p)"), 1});
    VEC_PUSH(b->annotations, (IrAnnotation){sample_string(b, "CAP(next, Open)"), 1});
    VEC_PUSH(b->annotations, (IrAnnotation){sample_string(b, "STATES(Open, Closed)"), 1});
    VEC_PUSH(
        b->decls,
        (IrDecl){IR_DECL_CALLBACK, sample_string(b, "drop"), 0, SAMPLE_FUNCTION_TYPE, {2, 1}, {0, 1}, 1});
    VEC_PUSH(b->decls,
             (IrDecl){IR_DECL_MEMBER, sample_string(b, "count"), 0, SAMPLE_NODE, {0, 0}, {1, 1}, 1});
    VEC_PUSH(b->decls, (IrDecl){IR_DECL_TYPE, sample_string(b, "node"), 0, SAMPLE_NODE, {0, 0}, {2, 1}, 1});
    VEC_PUSH(b->constants, (IrConstant){sample_string(b, "OK"), 0});
    VEC_PUSH(b->facts, (IrFact){IR_FACT_TARGET, sample_string(b, "hook"), 0, SAMPLE_FREE});
    VEC_PUSH(b->ignores, (IrIgnore){sample_string(b, "escape"), 1});
}

static inline void sample_code(IrBuilder *b) {
    IrString p = sample_string(b, "p");
    const IrInstr code[] = {
        {.op = IR_CALL, .flags = IR_POINTER, .dst = 2, .a = ADDRESS(SAMPLE_MALLOC), .number = 0},
        {.op = IR_LOCAL, .dst = 3, .number = 1},
        {.op = IR_ZERO, .dst = IR_NO_REG, .a = REG(3), .number = 16},
        {.op = IR_STORE, .flags = IR_POINTER, .dst = IR_NO_REG, .a = REG(3), .b = REG(2)},
        {.op = IR_GUARD, .dst = IR_NO_REG, .a = REG(0), .number = SAMPLE_GUARD},
        {.op = IR_LOAD, .dst = 4, .a = REG(0), .number = 8, .text = p},
        {.op = IR_NARROW, .dst = 5, .a = REG(4), .number = 8},
        {.op = IR_BINARY, .detail = IR_LT, .dst = 4, .a = REG(5), .b = INT(3)},
        {.op = IR_BRANCH, .dst = IR_NO_REG, .a = REG(4)},
        {.op = IR_OFFSET, .dst = 4, .a = REG(0), .number = 16},
        {.op = IR_INDEX, .dst = 0, .a = REG(4), .b = REG(5), .number = 16, .extent = 100000},
        {.op = IR_COPY, .dst = IR_NO_REG, .a = REG(0), .b = REG(3), .number = 16, .type = SAMPLE_NODE},
        {.op = IR_SWITCH, .dst = IR_NO_REG, .a = REG(5)},
        {.op = IR_CALL, .dst = IR_NO_REG, .a = ADDRESS(SAMPLE_FREE), .number = 1},
        {.op = IR_CALL, .dst = IR_NO_REG, .a = REG(0), .number = 2},
        {.op = IR_CALLBACK, .dst = IR_NO_REG, .a = ADDRESS(SAMPLE_RUN), .number = SAMPLE_CALLBACK},
        {.op = IR_VARARGS, .dst = IR_NO_REG, .a = REG(3)},
        {.op = IR_FORGET, .dst = IR_NO_REG, .a = ADDRESS(SAMPLE_GLOBAL)},
        {.op = IR_SCOPE_END, .dst = IR_NO_REG, .number = 1},
        {.op = IR_CHOOSE, .dst = IR_NO_REG},
        {.op = IR_MOVE, .flags = IR_POINTER, .dst = 0, .a = {IR_LITERAL, (int32_t)p}, .text = p},
        {.op = IR_JUMP, .dst = IR_NO_REG},
        {.op = IR_RETURN, .flags = IR_POINTER, .dst = IR_NO_REG, .a = REG(2)},
        {.op = IR_STOP, .dst = IR_NO_REG},
    };
    const IrEdge edges[] = {{1, 0, 0}, {2, 0, 0}, {1, 0, 1}, {5, 0, 0}, {3, 0, 0}, {4, 0, 0}, {4, 0, 0}};
    const IrBlock blocks[] = {{{0, 9}, {0, 2}},  {{9, 4}, {2, 2}},  {{13, 7}, {4, 2}},
                              {{20, 2}, {6, 1}}, {{22, 1}, {7, 0}}, {{23, 1}, {7, 0}}};
    for (size_t i = 0; i < COUNT_OF(code); i++) {
        VEC_PUSH(b->instrs, code[i]);
        b->instrs.at[i].span = 1;
    }
    for (size_t i = 0; i < COUNT_OF(edges); i++)
        VEC_PUSH(b->edges, edges[i]);
    for (size_t i = 0; i < COUNT_OF(blocks); i++)
        VEC_PUSH(b->blocks, blocks[i]);
    VEC_PUSH(b->args, (IrArg){.value = INT(16)});
    VEC_PUSH(b->args, (IrArg){REG(2), IR_POINTER, SAMPLE_NODE, 0, p, 0, 1});
    VEC_PUSH(b->calls, (IrCall){{0, 1}, 1, 0, 0});
    VEC_PUSH(b->calls, (IrCall){{1, 1}, 1, 0, 0});
    VEC_PUSH(b->calls, (IrCall){{1, 1}, 1, SAMPLE_CALLBACK, sample_string(b, "hook")});
    VEC_PUSH(b->functions,
             (IrFunction){0, SAMPLE_RUN, {2, 1}, {0, COUNT_OF(blocks)}, {0, COUNT_OF(code)}, 6, 2, 1});
}

// The builder has been initialised.
static inline void sample_build(IrBuilder *builder) {
    builder->source = sample_string(builder, "sample.c");
    VEC_PUSH(builder->spans, (IrSpan){builder->source, 3, 3, 5, 9});
    sample_declarations(builder);
    sample_code(builder);
}
