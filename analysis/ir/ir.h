// The IR of one translation unit: flat tables of plain records that refer to each other by index.
//
// Index 0 of the strings, spans, types, symbols and decls means "none" (the string is "").
//
// A function is a run of blocks in source order, so a jump to the same or an earlier block closes a loop.
// It computes in registers. Parameter i arrives in register i. A scalar variable whose address is never
// taken is a register; any other variable is a local object, reached through IR_LOCAL. A struct, union or
// array value is always handled by its address: a struct argument is the address of a copy that the caller
// made, and a struct result is written to an object that the caller names.
//
// Integers are 32 bits wide, sign-extended whatever their C type: UINT_MAX and SIZE_MAX are both -1.
// Pointers and integers convert to each other with no instruction. A float or a double is an opaque
// number that can be compared; arithmetic on it is IR_UNKNOWN.
#pragma once
#include <stdbool.h>
#include <stdint.h>

typedef uint32_t IrString; // byte offset of a NUL-terminated string in IrUnit.strings
typedef uint32_t IrSpanId, IrTypeId, IrSymbolId, IrDeclId, IrReg;

#define IR_NO_REG UINT32_MAX

typedef struct IrSlice {
    uint32_t first, count;
} IrSlice;

// Lines and byte columns count from 1. The end is the start of the last token. Inside a macro, the span is
// the argument as written or else the macro's use.
typedef struct IrSpan {
    IrString file;
    uint32_t line, end_line;
    uint16_t column, end_column;
} IrSpan;

typedef enum IrTypeKind {
    IR_TYPE_VOID,
    IR_TYPE_INTEGER, // also enums and _Bool
    IR_TYPE_OTHER,   // floating, complex and vector types
    IR_TYPE_POINTER, // to 'target'
    IR_TYPE_ARRAY,   // of 'target'
    IR_TYPE_STRUCT,
    IR_TYPE_UNION,
    IR_TYPE_FUNCTION, // returns 'target'; its parameters are 'members'
    IR_TYPE_TYPEDEF,  // of 'target'
} IrTypeKind;

enum {
    IR_TYPE_TO_CONST = 1, // a pointer to const
    IR_TYPE_VARIADIC = 2,
    IR_TYPE_INCOMPLETE = 4,
};

typedef struct IrType {
    uint16_t kind, flags;
    IrString name; // the tag or the typedef's name
    uint32_t size; // 0 if unknown
    IrTypeId target;
    IrSlice members;
} IrType;

// An anonymous struct or union member has no name. Bit-fields are left out.
typedef struct IrMember {
    IrString name;
    IrTypeId type;
    int32_t offset;
} IrMember;

// One clause as the user wrote it, without the "capstate:" prefix.
typedef struct IrAnnotation {
    IrString text;
    IrSpanId span;
} IrAnnotation;

typedef enum IrDeclKind {
    IR_DECL_FUNCTION,   // one declaration of 'symbol'
    IR_DECL_ATTRIBUTES, // clauses that stand for the GNU attributes of 'symbol'
    IR_DECL_CALLBACK,   // a function-pointer typedef, member, parameter or variable; 'type' is the function
                        // type
    IR_DECL_TYPE,       // a struct or typedef: 'type'
    IR_DECL_MEMBER,     // a guarded member 'name' of the record 'type'
    IR_DECL_GLOBAL,     // a guarded global: 'symbol'
    IR_DECL_PROTOCOL,
    IR_DECL_MISPLACED, // clauses on something that takes none
} IrDeclKind;

// A declaration that carries clauses. Each is listed, used or not, in source order.
typedef struct IrDecl {
    uint32_t kind;
    IrString name;
    IrSymbolId symbol;
    IrTypeId type;
    IrSlice parameters; // members: their names in this very declaration
    IrSlice annotations;
    IrSpanId span;
} IrDecl;

// An enumerator or an integer macro whose name occurs in a clause or in a user's model.
typedef struct IrConstant {
    IrString name;
    int32_t value;
} IrConstant;

enum {
    IR_SYMBOL_FUNCTION = 1,
    IR_SYMBOL_STATIC = 2,  // internal linkage, or a static local (named "function.variable")
    IR_SYMBOL_DEFINED = 4, // in this unit
    IR_SYMBOL_SYSTEM = 8,  // declared in a system header, or a builtin
    IR_SYMBOL_NORETURN = 16,
    IR_SYMBOL_CONST = 32,        // a const object that is not volatile
    IR_SYMBOL_WRITTEN = 64,      // volatile, or the unit assigns to it or lets a non-const pointer to it out
    IR_SYMBOL_INITIALISED = 128, // has an explicit initialiser
    IR_SYMBOL_REST_ZERO = 256,   // every scalar that 'initials' leaves out starts as zero
    IR_SYMBOL_WEAK = 512,        // a weak or inline definition, which another unit may also have
};

typedef enum IrOperandKind {
    IR_UNKNOWN, // any value; also an absent operand
    IR_REGISTER,
    IR_INTEGER,
    IR_ADDRESS, // of a symbol: a global or a function
    IR_LITERAL, // the address of a string literal: an IrString, cut at 256 bytes
} IrOperandKind;

typedef struct IrOperand {
    uint32_t kind;
    int32_t value;
} IrOperand;

typedef struct IrInitial {
    int32_t offset;
    IrOperand value;
} IrInitial;

// A function or a global that the unit defines, refers to, or names in a clause or in a user's model.
typedef struct IrSymbol {
    IrString name;
    uint32_t flags;
    IrTypeId type;
    IrSlice initials; // sorted by offset
    IrSpanId span;
} IrSymbol;

typedef enum IrOp {
    IR_MOVE,      // dst = a. 'text' is the variable's name if dst is one, and 'member' is then the text of a
    IR_LOCAL,     // dst = address of the local object that register 'number' stands for. 'text' is its name
    IR_SCOPE_END, // the local object of register 'number' ends. Left out for the function's outermost scope
    IR_OFFSET,    // dst = pointer a + 'number' bytes. 'member' is the slot of the member, if any
    IR_INDEX,     // dst = pointer a + b * 'number' bytes; 'number' is negative to subtract and 0 if unknown
    IR_LOAD,      // dst = the scalar at a + 'number'. 'text' is the text of a, 'member' as for IR_OFFSET
    IR_STORE,     // the scalar at a + 'number' = b. 'text' and 'member' as for IR_LOAD
    IR_COPY,      // copies 'number' bytes, an object of 'type', from b to a. 'text' is the text of b
    IR_ZERO,      // zeroes 'number' bytes at a, ahead of an initialiser's stores
    IR_BINARY,    // dst = a 'detail' b, an IrBinary. -x is 0 - x, ~x is x ^ -1 and !x is x == 0
    IR_NARROW,    // dst = a cut to 'number' bits (8 or 16), signed unless IR_UNSIGNED
    IR_CALL,      // dst = a(args), see IrCall at index 'number'
    IR_FORGET,    // an operand of something not understood: a is handed on and what it points to is unknown
    IR_VARARGS,   // the va_list at a now yields the function's variadic arguments (after the va_start call)
    IR_GUARD,     // the guarded member or global of decl 'number' is accessed; a is the record's address
    IR_CALLBACK,  // function a is converted to the type of decl 'number'
    IR_JUMP,      // to the block's only edge
    IR_BRANCH,    // to edge 0 if a is not zero, else to edge 1. 'text' is the condition
    IR_SWITCH,    // to the edge whose range holds a, else to the last edge. 'text' is the condition
    IR_CHOOSE,    // to any edge: a computed goto or an asm goto
    IR_RETURN,    // returns a, with its 'text'. With IR_AGGREGATE, the object of 'type' at a
    IR_STOP,      // control ends without a return
} IrOp;

typedef enum IrBinary {
    IR_EQ,
    IR_NE,
    IR_LT,
    IR_LE,
    IR_GT,
    IR_GE,
    IR_ADD,
    IR_SUB,
    IR_MUL,
    IR_DIV,
    IR_REM,
    IR_AND,
    IR_OR,
    IR_XOR,
    IR_SHL,
    IR_SHR,
    IR_DISTANCE, // pointer a - pointer b
    IR_WIDE,     // a constant beyond 32 bits: a and b are its halves
    IR_BITS,     // the signed bit-field that starts at bit b of the scalar a, as loaded at its first byte
} IrBinary;

enum {
    IR_POINTER = 1,    // the value that is moved, loaded, stored, passed or returned has a pointer type
    IR_UNSIGNED = 2,   // the operation is unsigned
    IR_VOLATILE = 4,   // a volatile or atomic integer access, or va_arg: each load may give another value
    IR_AGGREGATE = 8,  // the argument or result is a struct or union
    IR_DISCARDED = 16, // IR_CALL: nothing reads the result
    IR_TO_CONST = 32,  // an argument whose parameter (or, if it has none, whose own type) points to const
    IR_IMPLICIT = 64,  // IR_RETURN at the closing brace, a cleanup IR_CALL, or a loop's own IR_BRANCH
    IR_INEXACT = 128,  // IR_LOAD or IR_STORE of a vector or a wide float: a use, with no value to follow
};

typedef struct IrInstr {
    uint8_t op, detail;
    uint16_t flags;
    IrReg dst; // or IR_NO_REG
    IrOperand a, b;
    int32_t number;
    union {
        IrString member;
        IrTypeId type;   // IR_COPY and IR_RETURN
        uint32_t extent; // IR_INDEX: the size in bytes of a, if that is an array of known size, else 0
    };
    IrString text;
    IrSpanId span;
} IrInstr;

// A slot names a place by its declaration, for facts that hold across the program: "tag.member",
// "global", "function:local", "function#2" (a parameter) or "function#return". An array shares its slot
// with its elements. A slot that starts with '@' belongs to a static name and is private to the unit.
typedef struct IrArg {
    IrOperand value;
    uint32_t flags;
    IrTypeId pointee; // what the argument points to before any conversion, or the aggregate's type
    uint32_t extent;  // the size of the member or variable if the argument is its address, else 0
    IrString text;
    IrString slot; // of the member or variable whose address this is
    IrSpanId span;
} IrArg;

// With IR_AGGREGATE on the instruction, its b is the address of the object that receives the result.
// The instruction's 'text' is the callee as written and its 'member' is what the result is assigned to.
typedef struct IrCall {
    IrSlice args;
    uint32_t fixed; // how many arguments have a named parameter
    IrDeclId decl;  // an indirect call through an annotated type
    IrString slot;  // an indirect call: where the pointer was read from
} IrCall;

typedef struct IrEdge {
    uint32_t block;    // counted from the function's first
    int32_t low, high; // IR_SWITCH
} IrEdge;

// The last instruction is IR_JUMP or one listed after it, and no other is.
typedef struct IrBlock {
    IrSlice instrs, edges;
} IrBlock;

// The conversions to callback types in a global's initialiser form a function whose symbol is that global.
typedef struct IrFunction {
    uint64_t hash; // of all that the solver can see of it, by content: no span and no unit-wide index
    IrSymbolId symbol;
    IrSlice parameters; // members
    IrSlice blocks, instrs;
    uint32_t registers; // the variables, then temporaries; both are reused once their scope has ended
    uint32_t variables;
    IrSpanId span;
} IrFunction;

typedef enum IrFactKind {
    IR_FACT_TARGET,   // function 'symbol' is stored in 'slot'
    IR_FACT_COPY,     // the function pointer in slot 'other' is stored in 'slot'
    IR_FACT_OPEN,     // a function pointer of unknown origin is stored in 'slot'
    IR_FACT_MENTIONS, // the body or initialiser of 'symbol' names the system header's enumerator 'other'
} IrFactKind;

typedef struct IrFact {
    uint32_t kind;
    IrString slot, other;
    IrSymbolId symbol;
} IrFact;

// A capstate-ignore comment. The span's line is the line that it silences.
typedef struct IrIgnore {
    IrString rule;
    IrSpanId span;
} IrIgnore;

#define IR_TABLES(TABLE)                                                                                     \
    TABLE(char, strings)                                                                                     \
    TABLE(IrSpan, spans)                                                                                     \
    TABLE(IrType, types)                                                                                     \
    TABLE(IrMember, members)                                                                                 \
    TABLE(IrAnnotation, annotations)                                                                         \
    TABLE(IrDecl, decls)                                                                                     \
    TABLE(IrConstant, constants)                                                                             \
    TABLE(IrInitial, initials)                                                                               \
    TABLE(IrSymbol, symbols)                                                                                 \
    TABLE(IrInstr, instrs)                                                                                   \
    TABLE(IrArg, args)                                                                                       \
    TABLE(IrCall, calls)                                                                                     \
    TABLE(IrEdge, edges)                                                                                     \
    TABLE(IrBlock, blocks)                                                                                   \
    TABLE(IrFunction, functions)                                                                             \
    TABLE(IrFact, facts)                                                                                     \
    TABLE(IrIgnore, ignores)

// A view: whoever built or read the unit owns the tables.
typedef struct IrUnit {
    IrString source; // the main file
#define IR_DECLARE_TABLE(type, name)                                                                         \
    const type *name;                                                                                        \
    uint32_t name##_count;
    IR_TABLES(IR_DECLARE_TABLE)
#undef IR_DECLARE_TABLE
} IrUnit;

static inline const char *ir_string(const IrUnit *unit, IrString string) {
    return unit->strings + string;
}

static inline bool ir_is_register(IrOperand operand, IrReg reg) {
    return operand.kind == IR_REGISTER && (IrReg)operand.value == reg;
}

static inline bool ir_ends_block(const IrInstr *instr) {
    return instr->op >= IR_JUMP;
}

// These take an IrBinary, or any other number.
static inline bool ir_is_equality(uint32_t op) {
    return op == IR_EQ || op == IR_NE;
}

static inline bool ir_is_ordering(uint32_t op) {
    return op == IR_LT || op == IR_LE || op == IR_GT || op == IR_GE;
}

static inline bool ir_is_comparison(uint32_t op) {
    return ir_is_equality(op) || ir_is_ordering(op);
}

static inline bool ir_is_arithmetic(uint32_t op) {
    return op == IR_ADD || op == IR_SUB || op == IR_MUL || op == IR_DIV || op == IR_REM;
}

static inline bool ir_is_bitwise(uint32_t op) {
    return op == IR_AND || op == IR_OR || op == IR_XOR;
}

// The type behind any typedefs.
static inline const IrType *ir_type(const IrUnit *unit, IrTypeId id) {
    const IrType *type = &unit->types[id];
    while (type->kind == IR_TYPE_TYPEDEF)
        type = &unit->types[type->target];
    return type;
}
