// Notices a question that gets two different answers on one path, as in
//
//     if (s->threaded) lock(m);  work(s);  if (s->threaded) unlock(m);
//
// For all that is known 'work' may change the flag, but such a path is no more than possible. Each value
// carries a Sym.source, which is the same whenever it was found in the same way.
#include "analysis/confirm/answers.h"

#include "analysis/base/hash.h"
#include "analysis/confirm/frames.h"
#include "analysis/confirm/relevance.h"
#include "analysis/domain/state/cell.h"
#include "analysis/domain/state/value.h"
#include "analysis/exec/step.h"

enum {
    SOURCE_GIVEN = 1,    // a bit: the environment decides the value
    SOURCE_UNKNOWN = 2,  // or unknown code does, which counts as that only until the value is stored as data
    SOURCE_MEASURED = 4, // a library function has worked it out, as strlen does
    SOURCE_MARK = 8,
    QUESTION_OF_CALLER = 1, // in a question: its own caller chooses all the arguments
};

typedef struct Answer {
    const struct Answer *before;
    uint32_t source;
    uint32_t stored; // the source of the value, if the answer was stored there
    Range range;
    const Activation *at;
    uint32_t instr, block; // the answer holds from the start of 'block', or from 'instr' within it
} Answer;

static uint32_t as_source(uint64_t hash) {
    return ((uint32_t)hash | SOURCE_MARK) & ~(uint32_t)(SOURCE_GIVEN | SOURCE_UNKNOWN | SOURCE_MEASURED);
}

static uint32_t source_of(Replay *replay, State *state, Value value, int depth) {
    Sym *sym = sym_at(state, value.sym);
    if (value.sym == SYM_CONSTANT)
        return as_source(hash_mix(0, (uint32_t)value.offset));
    if (value.sym == SYM_UNKNOWN)
        return as_source(hash_mix(1, ++replay->sources));
    if (!sym->source && sym->op != OP_NONE && depth < MAX_SOURCE_DEPTH) {
        uint64_t hash = hash_mix(sym->op, source_of(replay, state, sym->a, depth + 1));
        sym->source = as_source(hash_mix(hash, source_of(replay, state, sym->b, depth + 1)));
    } else if (!sym->source && sym->kind == KIND_STATIC && sym->number) {
        sym->source = as_source(hash_text(0, domain_literal(replay->domain, sym->number)));
    } else if (!sym->source) {
        sym->source =
            as_source(sym->access_path ? hash_mix(2, sym->access_path) : hash_mix(1, ++replay->sources));
    }
    return value.offset ? as_source(hash_mix(sym->source, (uint32_t)value.offset)) : sym->source;
}

uint32_t answers_source(Replay *replay, State *state, Value value) {
    return source_of(replay, state, value, 0);
}

static uint32_t source_at(Replay *replay, State *state, Value place) {
    return as_source(hash_mix(3, source_of(replay, state, place, 0)));
}

static void remember(Replay *replay, Run *run, uint32_t source, uint32_t stored, Range range) {
    Answer answer = {run->answers, source, stored, range, run->at, replay->domain->at.instr, run->block};
    run->answers = arena_copy(replay->domain->arena, &answer, sizeof answer);
}

Value answers_place(Replay *replay, State *state, const IrInstr *access) {
    return value_plus(step_operand(replay->domain, state, access->a), access->number);
}

void answers_note_access(Replay *replay, Run *run, const IrInstr *access, Value place) {
    State *state = run->state;
    if (place.sym < SYM_FIRST || (access->flags & IR_VOLATILE))
        return;
    uint32_t source = source_at(replay, state, place);
    const Cell *cell = cell_find(state, place.sym, CELL_DATA, place.offset);
    // A pointer that is known to have been overwritten leads to other answers.
    if (access->op == IR_LOAD && cell && (cell->flags & CELL_WRITTEN) && (access->flags & IR_POINTER))
        return;
    if (access->op == IR_STORE) {
        if (cell && !(access->flags & IR_POINTER))
            sym_at(state, cell->value.sym)->source &= ~(uint32_t)SOURCE_UNKNOWN;
        remember(replay, run, source, cell ? source_of(replay, state, cell->value, 0) : 0,
                 cell ? value_range(state, cell->value) : range_any());
    } else if (state->regs[access->dst].sym >= SYM_FIRST &&
               !sym_at(state, state->regs[access->dst].sym)->source) {
        sym_at(state, state->regs[access->dst].sym)->source = source;
    }
}

bool answers_changes_variant(Replay *replay, State *state, const IrInstr *load, Value place) {
    SymId id = state->regs[load->dst].sym;
    if (id < SYM_FIRST || place.sym < SYM_FIRST || !load->member || !(load->flags & IR_POINTER))
        return false;
    Sym *sym = sym_at(state, id);
    if (sym->op != OP_NONE || sym->source != source_at(replay, state, place))
        return false;
    uint32_t member = as_source(hash_text(0, domain_text(replay->domain, load->member)));
    if (sym_is_dead(sym))
        return sym->member && sym->member != member;
    sym->member = member;
    return false;
}

static bool sets_a_place(const Contract *contract) {
    EACH_CLAUSE(clause, contract)
        if ((clause->kind == CLAUSE_SETS || clause->kind == CLAUSE_SAME) &&
            contract->paths[clause->a].kind == PATH_LOAD)
            return true;
    return false;
}

void answers_note_stores(Replay *replay, Run *run) {
    const FlowCallee *callee = replay->site.callee;
    State *state = run->state;
    if (!callee || !callee->is_inferred || !sets_a_place(callee->contract))
        return;
    for (const Cell *cell = state->cells.at; cell != VEC_END(state->cells); cell++)
        if (cell->kind == CELL_DATA && cell->flags == CELL_WRITTEN &&
            cell->instr == replay->domain->at.place.instr && cell->value.sym == SYM_CONSTANT)
            remember(replay, run, source_at(replay, state, (Value){cell->owner, cell->offset}), 0,
                     range_of(cell->value.offset));
}

uint32_t answers_ask(Replay *replay, State *state, const IrInstr *call) {
    Domain *domain = replay->domain;
    if (call->dst == IR_NO_REG || (call->flags & IR_DISCARDED))
        return 0;
    IrSlice args = domain->unit->calls[call->number].args;
    uint64_t hash = 0;
    bool is_of_caller = args.count;
    for (uint32_t i = 0; i < args.count; i++) {
        Value value = step_operand(domain, state, domain->unit->args[args.first + i].value);
        const Sym *sym = sym_at(state, value.sym);
        is_of_caller &= value.sym == SYM_CONSTANT || (sym->kind == KIND_STATIC && sym->number) ||
                        domain_path_of(domain, sym)->kind == PATH_PARAMETER;
        hash = hash_mix(hash, source_of(replay, state, value, 0));
    }
    return as_source(hash) | is_of_caller;
}

static bool only_looks(const Contract *contract) {
    EACH_CLAUSE(clause, contract)
        if (clause->kind != CLAUSE_USES &&
            !(clause_assigns(clause) && contract->paths[clause->a].kind == PATH_RETURN))
            return false;
    return (contract->flags & (CONTRACT_INFERRED | CONTRACT_EFFECTS)) &&
           !(contract->flags & (CONTRACT_OPAQUE | CONTRACT_CHANGES_GLOBALS));
}

bool answers_depend_on_environment(const Contract *contract) {
    EACH_CLAUSE(clause, contract)
        if (clause->kind == CLAUSE_FRESH)
            return true;
    return contract->flags & CONTRACT_IO;
}

void answers_note_result(Replay *replay, State *state, const IrInstr *call, uint32_t question) {
    const FlowCallee *callee = replay->site.callee;
    if (!question || state->regs[call->dst].sym < SYM_FIRST || !callee)
        return;
    Sym *result = sym_at(state, state->regs[call->dst].sym);
    if (result->source || result->access_path)
        return;
    if (callee->contract && !answers_depend_on_environment(callee->contract) && only_looks(callee->contract))
        result->source = as_source(hash_text(question, callee->name)) |
                         (callee->is_inferred ? 0 : SOURCE_MEASURED | (question & QUESTION_OF_CALLER));
    else if (!callee->contract || !callee->is_inferred || answers_depend_on_environment(callee->contract))
        result->source =
            as_source(hash_mix(1, ++replay->sources)) | (callee->contract ? SOURCE_GIVEN : SOURCE_UNKNOWN);
}

Value answers_tested(const State *state, Value condition) {
    for (const Sym *sym; ir_is_comparison((sym = sym_at(state, condition.sym))->op);) {
        if (sym->a.sym != SYM_CONSTANT && sym->b.sym != SYM_CONSTANT)
            break;
        condition = sym->a.sym == SYM_CONSTANT ? sym->b : sym->a;
    }
    return condition;
}

static bool is_from_environment(const State *state, Value value, int depth) {
    const Sym *sym = sym_at(state, value.sym);
    return (sym->source & (SOURCE_GIVEN | SOURCE_UNKNOWN)) ||
           (sym->op != OP_NONE && depth < MAX_SOURCE_DEPTH &&
            (is_from_environment(state, sym->a, depth + 1) || is_from_environment(state, sym->b, depth + 1)));
}

bool answers_is_from_environment(const State *state, Value value) {
    return is_from_environment(state, value, 0);
}

// The function's own caller chooses it freely.
static bool is_own_number(const Replay *replay, const State *state, Value value, int depth) {
    const Sym *sym = sym_at(state, value.sym);
    if (sym->op != OP_NONE)
        return depth < MAX_SOURCE_DEPTH && is_own_number(replay, state, sym->a, depth + 1) &&
               is_own_number(replay, state, sym->b, depth + 1);
    return value.sym == SYM_CONSTANT ||
           (domain_path_of(replay->domain, sym)->kind == PATH_PARAMETER && !(sym->flags & SYM_POINTER));
}

// A global that is on or off for the whole run.
static bool is_a_switch(const Replay *replay, const State *state, Value condition) {
    const Sym *sym = sym_at(state, condition.sym);
    if (ir_is_equality(sym->op) && value_equal(sym->b, value_constant(0)))
        return is_a_switch(replay, state, sym->a);
    const AccessPath *access_path = domain_path_of(replay->domain, sym);
    return access_path->kind == PATH_LOAD &&
           domain_path(replay->domain, access_path->parent)->kind == PATH_GLOBAL &&
           !(sym->flags & SYM_POINTER) && domain_running(replay->domain)->op == IR_BRANCH;
}

// A quantity that is held against a limit is one that varies.
static bool is_a_limit(const State *state, Value condition) {
    const Sym *sym = sym_at(state, condition.sym);
    if (ir_is_equality(sym->op) && value_equal(sym->b, value_constant(0)))
        return is_a_limit(state, sym->a);
    Value limit = sym->a.sym == SYM_CONSTANT ? sym->a : sym->b;
    uint32_t sources = sym_at(state, sym->a.sym)->source | sym_at(state, sym->b.sym)->source;
    return ir_is_ordering(sym->op) &&
           (limit.sym == SYM_CONSTANT ? limit.offset > 2 : (sources & SOURCE_MEASURED) != 0);
}

bool answers_is_given(const Replay *replay, const State *state, Value condition) {
    return is_from_environment(state, condition, 0) || is_own_number(replay, state, condition, 0) ||
           is_a_limit(state, condition) || is_a_switch(replay, state, condition);
}

static bool is_on_every_way_out(const Body *body, uint32_t block) {
    const Cfg *cfg = &body->cfg;
    for (uint32_t rank = 0; rank < cfg->count; rank++)
        if (cfg_returns(cfg, cfg->order[rank]) && !frames_dominates(body, block, cfg->order[rank]))
            return false;
    return true;
}

// Whoever asks again where the first answer is certain expects a change, and so does a loop. A callee asks
// for all its callers, and expects nothing.
static bool expects_a_change(const Replay *replay, const Run *run, const Answer *answer) {
    const Activation *at = run->at;
    uint32_t instr = replay->domain->at.instr;
    if (answer->at == at && answer->instr == instr)
        return true;
    const Activation *home = answer->at;
    uint32_t since = answer->block;
    if (ir_ends_block(frame_instr(&home->frame, answer->instr)) &&
        home->body->cfg.nodes[since].predecessors > 1)
        return false;
    for (; !frame_contains(&home->frame, &at->frame); home = replay_activation(home->frame.caller)) {
        if (!is_on_every_way_out(home->body, since))
            return false;
        since = home->block;
    }
    return at == home && frames_dominates(home->body, since, cfg_block_of(&at->body->cfg, instr));
}

static const Answer *latest(const Run *run, uint32_t source) {
    const Answer *answer = run->answers;
    for (int left = MAX_REMEMBERED; answer && answer->source != source;)
        answer = --left ? answer->before : NULL;
    return answer;
}

bool answers_note_test(Replay *replay, Run *run, Value tested) {
    const Cfg *cfg = &run->at->body->cfg;
    const CfgNode *node = &cfg->nodes[cfg_block_of(cfg, replay->domain->at.instr)];
    if (tested.sym < SYM_FIRST || node->inert_end || node->is_inert)
        return false;
    uint32_t source = source_of(replay, run->state, tested, 0);
    Range range = value_range(run->state, tested);
    const Answer *answer = latest(run, source);
    const Answer *of_value = answer && answer->stored ? latest(run, answer->stored) : NULL;
    bool is_changed = answer && !range_overlap(&(of_value ? of_value : answer)->range, &range) &&
                      !expects_a_change(replay, run, answer) &&
                      !(domain_running(replay->domain)->flags & IR_IMPLICIT);
    replay->has_changed_answers |= is_changed;
    if (is_changed)
        relevance_add(replay, source);
    remember(replay, run, source, 0, range);
    return is_changed;
}

uint64_t answers_signature(const Replay *replay, const Run *run) {
    uint64_t bits = 0;
    const Answer *answer = replay->has_changed_answers ? run->answers : NULL;
    for (int i = 0; answer && i < MAX_REMEMBERED; i++, answer = answer->before)
        if (relevance_has(replay, answer->source))
            bits |= (uint64_t)1 << (hash_bytes(answer->source, &answer->range, sizeof answer->range) % 64);
    return bits;
}
