#include "analysis/program/members/members_scan.h"

#include <stdlib.h>

#include "analysis/base/hash.h"
#include "analysis/program/members/argument_effects.h"

enum {
    VALUE_KILLED = 1,
    VALUE_LET_OUT = 2,
    VALUE_SHOWN = 4,     // to code that may do anything to it
    VALUE_ALLOCATED = 8, // by this function, for all that is known
    VALUE_GIVEN = 16,    // as a parameter
    VALUE_IN_SIGHT = 32, // to code that is not in the program
    VALUE_LENT = 64,     // returned as a pointer to const
};

enum {
    MAX_NESTING = 8
};

typedef struct Class {
    uint32_t parent, flags, stores;
    const IrInstr *acquired, *store, *first_kill;
    const Symbol *acquirer;
    uint32_t object; // the class that 'store' writes into
} Class;

typedef struct MemberAccess {
    const IrInstr *instr;
    uint32_t value;
    const IrType *type; // of a disposal
} MemberAccess;

typedef struct Scan {
    Members *members;
    const Function *function;
    const IrUnit *ir;
    VEC(Class) classes; // 0 is what is not followed
    uint32_t *held;     // by register
    bool *is_arm;       // by register: a temporary that one arm of a conditional has set
    VEC(MemberAccess) loads, results, disposals;
    Table written; // a location's string -> TAKING_CLEARS and TAKING_REFILLS
} Scan;

static uint32_t new_class(Scan *scan, uint32_t flags) {
    uint32_t id = scan->classes.count;
    VEC_PUSH(scan->classes, (Class){.parent = id, .flags = flags});
    return id;
}

static Class *class_of(Scan *scan, uint32_t id) {
    Class *all = scan->classes.at;
    while (all[id].parent != id)
        id = all[id].parent = all[all[id].parent].parent;
    return &all[id];
}

static void unite(Scan *scan, uint32_t a, uint32_t b) {
    Class *into = class_of(scan, a), *from = class_of(scan, b);
    if (!a || !b || into == from)
        return;
    from->parent = into->parent;
    into->flags |= from->flags;
    into->stores += from->stores;
    if (from->first_kill && (!into->first_kill || from->first_kill < into->first_kill))
        into->first_kill = from->first_kill;
    if (from->store) {
        into->store = from->store;
        into->object = from->object;
    }
    if (!into->acquired) {
        into->acquired = from->acquired;
        into->acquirer = from->acquirer;
    }
}

static uint32_t read_operand(Scan *scan, IrOperand operand) {
    if (operand.kind != IR_REGISTER)
        return 0;
    scan->is_arm[operand.value] = false;
    return scan->held[operand.value];
}

static void define(Scan *scan, const IrInstr *instr, uint32_t value) {
    if (instr->dst == IR_NO_REG)
        return;
    bool is_move = instr->op == IR_MOVE;
    if (instr->dst < scan->function->ir->variables || (is_move && scan->is_arm[instr->dst])) {
        unite(scan, scan->held[instr->dst], value);
        return;
    }
    scan->held[instr->dst] = is_move && !value ? new_class(scan, 0) : value;
    scan->is_arm[instr->dst] = is_move;
}

static uint32_t load(Scan *scan, const IrInstr *instr, uint32_t flags) {
    uint32_t value = new_class(scan, flags);
    if (instr->member)
        VEC_PUSH(scan->loads, (MemberAccess){instr, value, NULL});
    return value;
}

static void note_copy(Scan *scan, IrTypeId id, int depth) {
    const IrType *type = ir_type(scan->ir, id);
    if (type->kind == IR_TYPE_ARRAY && depth)
        note_copy(scan, type->target, depth - 1);
    if (type->kind != IR_TYPE_STRUCT || !depth ||
        !table_add(&scan->members->copied, hash_text(0, ir_string(scan->ir, type->name))))
        return;
    for (uint32_t i = 0; i < type->members.count; i++)
        note_copy(scan, scan->ir->members[type->members.first + i].type, depth - 1);
}

static void pass_argument(Scan *scan, const IrInstr *instr, const ArgumentEffects *effects, uint32_t index,
                          uint32_t result) {
    const IrArg *arg = &scan->ir->args[scan->ir->calls[instr->number].args.first + index];
    uint32_t value = read_operand(scan, arg->value);
    Class *class = class_of(scan, value);
    if (argument_effects_has(effects->kills, index)) {
        class->flags |= VALUE_KILLED;
        class->first_kill = class->first_kill ? class->first_kill : instr;
    }
    if (argument_effects_has(effects->forgets, index) && !(arg->flags & IR_TO_CONST))
        class->flags |= VALUE_LET_OUT | VALUE_SHOWN | (effects->is_unknown ? VALUE_IN_SIGHT : 0);
    class->flags |= argument_effects_has(effects->keeps, index) ? VALUE_LET_OUT : 0;
    if (argument_effects_has(effects->copies, index) && !argument_effects_has(effects->kills, index))
        note_copy(scan, arg->pointee, MAX_NESTING);
    if (argument_effects_has(effects->returns, index))
        unite(scan, result, value);
    const IrType *type = ir_type(scan->ir, arg->pointee);
    if (argument_effects_has(effects->disposes, index) && type->kind == IR_TYPE_STRUCT && type->name && value)
        VEC_PUSH(scan->disposals, (MemberAccess){instr, value, type});
}

static uint32_t call(Scan *scan, const IrInstr *instr) {
    Members *members = scan->members;
    const ArgumentEffects *effects = argument_effects_of_call(members->program, scan->function->unit, instr,
                                                              &members->effects, &members->arena);
    uint32_t result = new_class(scan, effects->acquires ? VALUE_ALLOCATED : 0);
    if (instr->a.kind == IR_ADDRESS && (instr->flags & IR_POINTER))
        VEC_PUSH(scan->results, (MemberAccess){instr, result, NULL});
    if (effects->acquires) {
        class_of(scan, result)->acquired = instr;
        class_of(scan, result)->acquirer = effects->callee;
    }
    for (uint32_t i = 0; i < scan->ir->calls[instr->number].args.count; i++)
        pass_argument(scan, instr, effects, i, result);
    return result;
}

static bool returns_const(const Scan *scan) {
    const IrType *type = ir_type(scan->ir, scan->function->symbol->ir->type);
    return ir_type(scan->ir, type->target)->flags & IR_TYPE_TO_CONST;
}

static void store(Scan *scan, const IrInstr *instr, uint32_t object, uint32_t value) {
    Class *stored = class_of(scan, value);
    stored->stores++;
    stored->store = instr;
    stored->object = object;
    if (!instr->member)
        return;
    void **how = table_place(&scan->written, instr->member);
    *how = (void *)((uintptr_t)*how | (instr->b.kind == IR_INTEGER ? TAKING_CLEARS : TAKING_REFILLS));
}

static void step(Scan *scan, const IrInstr *instr) {
    uint32_t a = read_operand(scan, instr->a), b = read_operand(scan, instr->b);
    uint32_t result = 0;
    if (instr->op == IR_MOVE || instr->op == IR_INDEX || instr->op == IR_OFFSET ||
        (instr->op == IR_BINARY && (instr->detail == IR_AND || instr->detail == IR_OR)))
        result = a;
    if (instr->op == IR_OFFSET && instr->member) { // what is in it may be taken through its address
        load(scan, instr, VALUE_LET_OUT);
    } else if (instr->op == IR_LOAD) {
        result = load(scan, instr, 0);
    } else if (instr->op == IR_CALL) {
        result = call(scan, instr);
    } else if (instr->op == IR_STORE) {
        store(scan, instr, a, b);
    } else if (instr->op == IR_COPY) {
        note_copy(scan, instr->type, MAX_NESTING);
    } else if (instr->op == IR_FORGET || instr->op == IR_RETURN) {
        class_of(scan, a)->flags |=
            instr->op == IR_RETURN && returns_const(scan) ? VALUE_LENT : VALUE_LET_OUT;
    }
    define(scan, instr, result);
}

static uint64_t location_of(const Scan *scan, const IrInstr *access) {
    return hash_text(0, ir_string(scan->ir, access->member));
}

static Member *member_of(Scan *scan, const IrInstr *access) {
    Members *members = scan->members;
    void **place = table_place(&members->by_location, location_of(scan, access));
    if (!*place) {
        *place = arena_alloc(&members->arena, sizeof(Member));
        VEC_PUSH(members->all, *place);
    }
    return *place;
}

static void record_taker(Scan *scan, const MemberAccess *access) {
    const Class *class = class_of(scan, access->value);
    bool is_copied =
        class->stores == 1 && class->store->member && !(class->flags & (VALUE_KILLED | VALUE_LET_OUT));
    uint32_t how = (class->flags & VALUE_KILLED ? TAKING_RELEASES : 0) |
                   ((class->flags & VALUE_LET_OUT) || class->stores ? TAKING_LETS_OUT : 0);
    if (!how && !(class->flags & VALUE_LENT))
        return;
    Member *member = member_of(scan, access->instr);
    uint32_t written = (uint32_t)(uintptr_t)table_get(&scan->written, access->instr->member);
    VEC_PUSH(member->takers, (Taker){scan->function, (how ? how : TAKING_LETS_OUT) | written,
                                     is_copied ? location_of(scan, class->store) : 0, !how});
}

static bool replaces_released(Scan *scan, const IrInstr *store) {
    for (const MemberAccess *access = scan->loads.at; access != VEC_END(scan->loads) && access->instr < store;
         access++) {
        const IrInstr *kill = class_of(scan, access->value)->first_kill;
        if (access->instr->member == store->member && kill && kill < store)
            return true;
    }
    return false;
}

static void record_fill(Scan *scan, const Class *class) {
    const IrInstr *store = class->store;
    if (!class->acquired || class->stores != 1 ||
        (class->flags & (VALUE_KILLED | VALUE_LET_OUT | VALUE_LENT | VALUE_GIVEN)) || !store->member ||
        !class->object || *ir_string(scan->ir, store->text) == '&')
        return;
    const Class *object = class_of(scan, class->object);
    bool is_new = (object->flags & VALUE_ALLOCATED) && ((object->flags & VALUE_LET_OUT) || object->stores);
    Member *member = member_of(scan, store);
    VEC_PUSH(member->fills, (Fill){{scan->function, class->acquired},
                                   store,
                                   class->acquirer,
                                   is_new || replaces_released(scan, store)});
}

static void record(Scan *scan) {
    for (uint32_t i = 0; i < scan->loads.count; i++)
        record_taker(scan, &scan->loads.at[i]);
    for (uint32_t i = 0; i < scan->results.count; i++)
        if (class_of(scan, scan->results.at[i].value)->flags & VALUE_KILLED)
            table_add(&scan->members->taken_results,
                      scan->function->unit->symbols[scan->results.at[i].instr->a.value].name_hash);
    for (uint32_t id = 1; id < scan->classes.count; id++)
        if (scan->classes.at[id].parent == id)
            record_fill(scan, &scan->classes.at[id]);
    for (uint32_t i = 0; i < scan->disposals.count; i++) {
        const MemberAccess *access = &scan->disposals.at[i];
        uint32_t flags = class_of(scan, access->value)->flags;
        if (!(flags & (VALUE_ALLOCATED | VALUE_IN_SIGHT)))
            VEC_PUSH(scan->members->disposals,
                     (Disposal){{scan->function, access->instr}, access->type, flags & VALUE_SHOWN});
    }
}

void members_scan(Members *members, const Function *function) {
    const IrFunction *ir = function->ir;
    Scan scan = {.members = members,
                 .function = function,
                 .ir = &function->unit->ir,
                 .held = memory_zeroed(ir->registers + 1, sizeof *scan.held),
                 .is_arm = memory_zeroed(ir->registers + 1, sizeof *scan.is_arm)};
    new_class(&scan, 0);
    for (uint32_t reg = 0; reg < ir->variables; reg++)
        scan.held[reg] = new_class(&scan, reg < ir->parameters.count ? VALUE_GIVEN : 0);
    for (uint32_t i = 0; i < ir->instrs.count; i++)
        step(&scan, &scan.ir->instrs[ir->instrs.first + i]);
    record(&scan);
    free(scan.held);
    free(scan.is_arm);
    free(scan.classes.at);
    free(scan.loads.at);
    table_free(&scan.written);
    free(scan.results.at);
    free(scan.disposals.at);
}
