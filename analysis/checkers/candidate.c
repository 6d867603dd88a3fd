// A candidate: a mistake that a checker has seen, as data. Confirmation seeks a path to it, and diagnostics
// puts it into words.
//
// Invariant: one mistake gets one candidate. An instruction has at most one of each rule, and none that only
// follows from another.
#include "analysis/checkers/candidate.h"

#include "analysis/checkers/checker.h"
#include "analysis/domain/context/trace.h"
#include "analysis/domain/state/cell.h"
#include "analysis/domain/state/sym.h"

// Whether a finding is only another name for one at the same place.
static bool follows_from(Rule rule, Rule earlier) {
    bool was_kill = earlier == RULE_USE_AFTER_KILL || earlier == RULE_DOUBLE_KILL;
    if (rule == RULE_USE_AFTER_KILL || rule == RULE_DOUBLE_KILL)
        return was_kill || earlier == RULE_OVERLAP;
    return was_kill && (rule == RULE_WRONG_OWNER || rule == RULE_WRONG_STATE);
}

static FlowStanding standing_of(const Candidate *candidate) {
    Rule rule = candidate->filed_under;
    if (candidate->is_suspicion)
        return FLOW_SUSPECTED;
    bool needs_no_path =
        candidate->callback || rule == RULE_EFFECT || rule == RULE_CONTRACT || rule == RULE_UNPROVEN;
    return needs_no_path ? FLOW_CERTAIN : FLOW_LIKELY;
}

// Drops the suspicions that the candidate makes needless. Returns false if it is a repeat.
static bool make_room(Checking *checking, const Candidate *candidate) {
    for (uint32_t i = 0; i < checking->candidates.count; i++) {
        const Candidate *old = &checking->candidates.at[i];
        if (old->place.instr != candidate->place.instr ||
            !(old->filed_under == candidate->filed_under ||
              follows_from(candidate->filed_under, old->filed_under) || checking->callback))
            continue;
        if (old->clues.standing != FLOW_SUSPECTED || candidate->is_suspicion)
            return false;
        checking->candidates.at[i--] = checking->candidates.at[--checking->candidates.count];
    }
    return true;
}

// The candidate's 'offence' has its place and subject.
static Candidate *file(Checking *checking, Candidate candidate, Witness witness) {
    if (checking->callback) {
        if (candidate.rule == RULE_LEAK || candidate.rule == RULE_UNPROVEN)
            return NULL;
        candidate.callback = checking->callback;
        candidate.callback_type = checking->callback_type;
    }
    candidate.filed_under =
        candidate.callback && candidate.rule != RULE_ESCAPE ? RULE_CONTRACT : candidate.rule;
    candidate.place = candidate.offence->place;
    candidate.subject = candidate.offence->subject;
    candidate.callee = witness.callee;
    candidate.clause = witness.clause;
    candidate.clues = (FlowClues){.standing = standing_of(&candidate),
                                  .leads = {trace_witness(candidate.born), trace_witness(candidate.changed)}};
    if (!make_room(checking, &candidate))
        return NULL;
    VEC_PUSH(checking->candidates, candidate);
    return &checking->candidates.at[checking->candidates.count - 1];
}

Candidate *candidate_raise(Checking *checking, Candidate candidate) {
    candidate.offence = trace_event(checking->domain, &(State){0}, EVENT_OFFENCE);
    return file(checking, candidate, checking->domain->at.witness);
}

void candidate_raise_at_loss(Checking *checking, Candidate candidate, const PrecisionLoss *loss) {
    candidate.offence = loss->event;
    file(checking, candidate, loss->witness);
}

void candidate_raise_about(Checking *checking, Candidate candidate, const State *state, SymId id) {
    const Sym *sym = sym_at(state, id);
    candidate.born = sym->born;
    candidate.changed = sym_is_killed(sym) ? sym->died : NULL;
    candidate.trace = state->trace;
    EACH_CELL(i, state, id)
        if (cell_kind_is_typestate(state->cells.at[i].kind))
            candidate.dimension = domain_cell_kind_name(checking->domain, state->cells.at[i].kind);
    candidate_raise(checking, candidate);
}

void candidate_suspect_killed(Checking *checking, Rule rule, const Sym *sym) {
    if (!sym_is_weakly_killed(sym))
        return;
    checking->domain->precision.wants_exact |= (sym->inexact & INEXACT_EFFECTS) != 0;
    precision_doubt(checking->domain, (PrecisionLoss){.kind = LOSS_MAYBE_KILLED});
    if (!sym_suspected_death(sym) || sym_is_nothing(sym) || checking->domain->pass == PASS_REPLAY ||
        checking->callback)
        return;
    uint32_t alike = 0;
    for (const Candidate *old = checking->candidates.at; old != VEC_END(checking->candidates); old++)
        alike += old->clues.standing == FLOW_SUSPECTED &&
                 old->clues.leads[1].instr == trace_witness(sym->died).instr;
    if (alike < MAX_SUSPICIONS)
        candidate_raise(
            checking,
            (Candidate){.rule = rule, .born = sym->born, .changed = sym->died, .is_suspicion = true});
}

const Candidate *candidate_last(const Checking *checking) {
    return checking->candidates.count ? &checking->candidates.at[checking->candidates.count - 1] : NULL;
}
