// What two paths must have in common for one to stand for the other: the ownership of the suspects, and the
// registers and places that have been seen to bar a way. Those are found by slicing backwards from the test.
//
// The set of what is relevant only grows, and a slice stops at what is in it already.
#include "analysis/confirm/relevance.h"

#include "analysis/base/hash.h"
#include "analysis/confirm/answers.h"
#include "analysis/confirm/goal.h"
#include "analysis/domain/state/value.h"

typedef enum KeyKind {
    KEY_REGISTER,
    KEY_INSTR,
    KEY_PLACE,
} KeyKind;

static uint64_t key_of(KeyKind kind, uint64_t scope, uint32_t number) {
    return hash_mix(hash_mix(kind, scope), number);
}

static uint64_t key_in(KeyKind kind, const Activation *at, uint32_t number) {
    return key_of(kind, at->frame.task->number, number);
}

bool relevance_add(Replay *replay, uint64_t key) {
    void **place = table_place(&replay->relevant, key);
    if (*place)
        return false;
    *place = (void *)(uintptr_t)(replay->round + 1);
    return true;
}

static bool is_learnt(const Replay *replay, uint64_t key) {
    return table_get(&replay->relevant, key) != NULL;
}

bool relevance_has(const Replay *replay, uint64_t key) {
    uintptr_t since = (uintptr_t)table_get(&replay->relevant, key);
    return since && since <= replay->round;
}

static uint64_t key_of_place(const AccessPath *owner, int32_t offset) {
    uint64_t local = owner->kind == PATH_LOCAL ? (uint64_t)owner->offset + 1 : 0;
    return key_of(KEY_PLACE, owner->kind == PATH_GLOBAL ? (uintptr_t)owner->name : local, (uint32_t)offset);
}

static uint64_t place_key(const Replay *replay, const State *state, Value place) {
    return key_of_place(domain_path_of(replay->domain, sym_at(state, place.sym)), place.offset);
}

static void slice_instr(Replay *replay, const Activation *at, uint32_t index, int depth);

static void slice_operand(Replay *replay, const Activation *at, uint32_t index, IrOperand operand, int depth);

static void slice_argument(Replay *replay, const Activation *at, uint32_t parameter, int depth) {
    const Frame *caller = at->frame.caller;
    IrSlice args = caller->task->unit->calls[frame_instr(caller, at->frame.call)->number].args;
    if (parameter < args.count && parameter < at->frame.task->function->parameters.count)
        slice_operand(replay, replay_activation(caller), at->frame.call,
                      caller->task->unit->args[args.first + parameter].value, depth);
}

static void slice_operand(Replay *replay, const Activation *at, uint32_t index, IrOperand operand,
                          int depth) {
    const IrFunction *function = at->frame.task->function;
    IrReg reg = (IrReg)operand.value;
    if (operand.kind != IR_REGISTER)
        return;
    bool is_new = relevance_add(replay, key_in(KEY_REGISTER, at, reg));
    if (reg < function->variables) {
        replay->domain->steps += is_new ? function->instrs.count / 128 : 0;
        for (uint32_t i = 0; is_new && i < function->instrs.count; i++)
            if (frame_instr(&at->frame, i)->dst == reg)
                slice_instr(replay, at, i, depth + 1);
        if (is_new && at->frame.caller)
            slice_argument(replay, at, reg, depth + 1);
        return;
    }
    const Cfg *cfg = &at->body->cfg;
    uint32_t start = cfg_block(cfg, cfg_block_of(cfg, index))->instrs.first - function->instrs.first;
    for (uint32_t i = index; i-- > 0 && (i >= start || index - i < MAX_TEMPORARY_SPAN);) {
        if (frame_instr(&at->frame, i)->dst != reg)
            continue;
        slice_instr(replay, at, i, depth + 1);
        if (i >= start)
            return;
    }
}

static void slice_arguments(Replay *replay, const Activation *at, uint32_t index, int depth) {
    const IrUnit *unit = at->frame.task->unit;
    const IrInstr *instr = frame_instr(&at->frame, index);
    IrSlice args = instr->op == IR_CALL ? unit->calls[instr->number].args : (IrSlice){0};
    for (uint32_t i = 0; i < args.count; i++)
        slice_operand(replay, at, index, unit->args[args.first + i].value, depth);
}

static void slice_instr(Replay *replay, const Activation *at, uint32_t index, int depth) {
    uint64_t key = key_in(KEY_INSTR, at, index);
    if (depth > MAX_SLICE_DEPTH || !relevance_add(replay, key))
        return;
    const IrInstr *instr = frame_instr(&at->frame, index);
    uint64_t place = (uintptr_t)table_get(&replay->loaded, key);
    if (place)
        relevance_add(replay, place);
    slice_operand(replay, at, index, instr->a, depth);
    slice_operand(replay, at, index, instr->b, depth);
    if (instr->flags & IR_POINTER)
        slice_arguments(replay, at, index, depth);
}

void relevance_learn(Replay *replay, const Activation *at, uint32_t instr) {
    slice_instr(replay, at, instr, 0);
    slice_arguments(replay, at, instr, 0);
}

void relevance_follow(Replay *replay, const Run *run, const IrInstr *instr) {
    const Activation *at = run->at;
    uint32_t index = replay->domain->at.instr;
    if (instr->op == IR_RETURN && at->frame.caller &&
        is_learnt(replay, key_in(KEY_INSTR, replay_activation(at->frame.caller), at->frame.call)))
        slice_instr(replay, at, index, 0);
    if (instr->op != IR_LOAD && instr->op != IR_STORE)
        return;
    uint64_t place = place_key(replay, run->state, answers_place(replay, run->state, instr));
    uint64_t key = key_in(KEY_INSTR, at, index);
    if (instr->op == IR_STORE) {
        if (is_learnt(replay, place))
            slice_instr(replay, at, index, 0);
        else if (!at->frame.caller && index == replay->goal.candidate->place.instr)
            relevance_add(replay, place);
        return;
    }
    *table_place(&replay->loaded, key) = (void *)(uintptr_t)place;
    if (is_learnt(replay, key))
        relevance_add(replay, place);
}

void relevance_enter(Replay *replay, const Activation *entered) {
    for (uint32_t i = 0; i < entered->frame.task->function->parameters.count; i++)
        if (is_learnt(replay, key_in(KEY_REGISTER, entered, i)))
            slice_argument(replay, entered, i, 0);
}

static uint64_t name_of(const Sym *sym) {
    if (sym->access_path || !sym->born)
        return sym->access_path;
    return hash_mix(replay_activation(sym->born->frame)->id, sym->born->instr);
}

static uint64_t digest_term(const Term *term, int depth) {
    uint64_t hash =
        term
            ? hash_text(hash_mix((uint64_t)term->depth << 8 | term->kind, (uint32_t)term->number), term->name)
            : 0;
    for (uint32_t i = 0; term && depth && i < term->count; i++)
        hash = hash_mix(hash, digest_term(term->args[i], depth - 1));
    return hash;
}

// All of its ownership that a checker goes by, or 0.
static uint32_t checked_part(const Sym *sym) {
    Ownership own = sym->ownership;
    return own.status << 4 | own.is_contained << 3 | own.is_shared << 2 |
           !!(sym->flags & SYM_SUPPRESSED) << 1 | !!(sym->inexact & INEXACT_STATE);
}

static uint64_t digest_ownership(const Sym *sym) {
    uint64_t hash = hash_mix(checked_part(sym), (uint64_t)sym->ownership.references << 8 | sym->kind);
    if (sym->kind == KIND_TYPESTATE && sym->typestate)
        return hash_mix(hash_mix(hash, digest_term(sym->typestate->current, TERM_DEPTH)),
                        digest_term(sym->typestate->initial, TERM_DEPTH));
    return sym->kind == KIND_FUNCTION ? hash_text(hash, sym->function->name) : hash;
}

// 0 if nothing is known of it.
static uint64_t digest_sym(const Sym *sym) {
    if (sym->kind == KIND_VALUE && range_is_any(&sym->range) && !checked_part(sym) && !sym->access_path)
        return 0;
    return hash_mix(hash_bytes(name_of(sym), &sym->range, sizeof sym->range), digest_ownership(sym));
}

typedef struct Signer {
    const Replay *replay;
    const State *state;
    uint32_t *is_signed; // by symbol
    Signature *signature;
} Signer;

static void sign(Signer *signer, uint64_t where, Value value, uint64_t key) {
    const Sym *object = sym_at(signer->state, value_object(signer->state, value));
    bool is_suspect = goal_is_suspect(&signer->replay->goal, object) && !sym_is_nothing(object);
    if (value.sym == SYM_UNKNOWN || !(is_suspect || relevance_has(signer->replay, key)))
        return;
    uint64_t hash = value.sym == SYM_CONSTANT ? 1 : digest_sym(object);
    signer->is_signed[value.sym] = true;
    VEC_PUSH(signer->signature->facts, hash_mix(hash_mix(where, hash), (uint32_t)value.offset));
}

static void sign_symbols(Signer *signer) {
    const Domain *domain = signer->replay->domain;
    EACH_SYM(id, signer->state) {
        const Sym *sym = sym_at(signer->state, id);
        const AccessPath *access_path = domain_path_of(domain, sym);
        bool is_relevant_input =
            access_path->kind == PATH_LOAD &&
            relevance_has(signer->replay,
                          key_of_place(domain_path(domain, access_path->parent), access_path->offset));
        bool is_relation = sym->op != OP_NONE && sym->a.sym >= SYM_FIRST && signer->is_signed[sym->a.sym] &&
                           (sym->b.sym == SYM_CONSTANT || signer->is_signed[sym->b.sym]);
        signer->is_signed[id] |= is_relevant_input;
        if (goal_is_suspect(&signer->replay->goal, sym) && !sym_is_nothing(sym))
            signer->signature->suspects |= (uint64_t)1 << (digest_ownership(sym) % 64);
        if (goal_is_suspect(&signer->replay->goal, sym) ||
            ((is_relevant_input || is_relation) && !range_is_any(&sym->range)))
            VEC_PUSH(signer->signature->facts, hash_mix(digest_sym(sym), sym->op));
    }
}

void relevance_sign(Replay *replay, const Run *run, Signature *signature) {
    const State *state = run->state;
    Signer signer = {replay, state, domain_marks(replay->domain, state), signature};
    signature->suspects = signature->facts.count = 0;
    VEC_PUSH(signature->facts, hash_mix(answers_signature(replay, run), state->thread_argument != NULL));
    replay->domain->steps += (state->syms.count + state->cells.count) / 16;
    for (const Frame *frame = &run->at->frame; frame; frame = frame->caller) {
        uint32_t base = run->at->frame.height - frame->height;
        for (uint32_t reg = 0; reg < frame->task->function->registers; reg++)
            if (state->regs[base + reg].sym != SYM_UNKNOWN)
                sign(&signer, base + reg, state->regs[base + reg],
                     key_in(KEY_REGISTER, replay_activation(frame), reg));
    }
    for (const Cell *cell = state->cells.at; cell != VEC_END(state->cells); cell++) {
        uint64_t key = place_key(replay, state, (Value){cell->owner, cell->offset});
        uint64_t where = hash_mix(hash_mix(name_of(sym_at(state, cell->owner)), cell->kind), key);
        if (cell->kind == CELL_DEPENDS && signer.is_signed[cell->owner])
            VEC_PUSH(signature->facts, hash_mix(where, digest_sym(sym_at(state, cell->value.sym))));
        else
            sign(&signer, where, cell->value, cell->kind == CELL_DATA ? key : 0);
    }
    sign_symbols(&signer);
    for (const Lost *lost = state->lost; lost; lost = lost->next)
        if (lost->born->place.instr == replay->goal.candidate->place.instr)
            signature->suspects ^= hash_mix(lost->is_weak, lost->is_anonymous);
}
