// The rule effect: a body does more than its EFFECTS or PURE allow.
//
// What is allowed stands in the flags of the access paths, which promise.c sets.
#include "analysis/checkers/effect.h"

#include "analysis/checkers/checker.h"
#include "analysis/domain/state/value.h"

static bool is_allowed(const Domain *domain, AccessPathId id, bool deep, bool writes, bool by_clause) {
    const AccessPath *access_path = domain_path(domain, id);
    uint32_t listed = INPUT_MAY_READ | INPUT_MAY_WRITE | INPUT_MAY_READ_DEEP | INPUT_MAY_WRITE_DEEP;
    if (!deep && (access_path->flags &
                  (INPUT_BY_VALUE | INPUT_CONSTANT | (writes ? INPUT_MAY_WRITE : INPUT_MAY_READ))))
        return true;
    for (bool is_below = deep; id; id = access_path->parent, is_below = true) {
        access_path = domain_path(domain, id);
        if ((is_below && (access_path->flags & (writes ? INPUT_MAY_WRITE_DEEP : INPUT_MAY_READ_DEEP))) ||
            (!writes && (access_path->flags & INPUT_CONSTANT)) ||
            (!is_below && (access_path->flags & INPUT_ABOVE_NAMED) && !(access_path->flags & listed)) ||
            ((access_path->flags & INPUT_NAMED) && (by_clause || !(access_path->flags & listed))))
            return true;
    }
    return false;
}

static void report(Checking *checking, EffectProblem problem, const char *object) {
    candidate_raise(
        checking,
        (Candidate){RULE_EFFECT, problem,
                    .names = {object, checking->domain->at.call ? checking->domain->at.call->name : NULL},
                    .detail = checking->domain->declared});
}

// One mistake gets one report, however often the body touches the object.
static void allow(Domain *domain, AccessPathId id, bool deep, bool writes) {
    uint16_t reading = deep ? INPUT_MAY_READ_DEEP : INPUT_MAY_READ;
    uint16_t writing = deep ? INPUT_MAY_WRITE_DEEP : INPUT_MAY_WRITE;
    domain_path(domain, id)->flags |= reading | (writes ? writing : 0);
}

// "x++" is one mistake, and the write is the better name for it.
static void withdraw_read(Checking *checking, AccessPathId written) {
    const AccessPathId *last_read = checking->memory[RULE_EFFECT];
    const Candidate *last = candidate_last(checking);
    if (last && last->filed_under == RULE_EFFECT && *last_read == written &&
        checking->domain->at.place.instr - last->place.instr <= READ_TO_WRITE)
        checking->candidates.count--;
}

static void on_access(Checking *checking, const State *state, Value value, Access access) {
    Domain *domain = checking->domain;
    if (!domain_checks_effects(domain))
        return;
    if (access == ACCESS_UNKNOWN) {
        precision_doubt(domain, (PrecisionLoss){.kind = LOSS_EFFECTS});
        return;
    }
    const Sym *object = sym_at(state, value_object(state, value));
    bool writes = access != ACCESS_READ && access != ACCESS_READ_DEEP;
    bool deep = access == ACCESS_READ_DEEP || access == ACCESS_WRITE_DEEP;
    if (value.sym < SYM_FIRST || sym_is_nothing(object))
        return;
    AccessPathId member =
        access == ACCESS_STORE && object->access_path
            ? access_path_find_load(&domain->access_paths, object->access_path, value.offset)
            : 0;
    if (domain_path(domain, member)->flags & INPUT_MAY_STORE)
        return;
    RootBit touched[ROOT_OTHER_GLOBALS];
    uint32_t count = 0;
    if (domain_is_input(domain, object))
        touched[count++] = (RootBit){object->access_path, deep};
    for (uint32_t bit = 0; !object->access_path && bit < domain->access_paths.bit_count; bit++)
        if ((object->roots >> bit) & 1)
            touched[count++] = (RootBit){domain->access_paths.bits[bit].access_path,
                                         deep || domain->access_paths.bits[bit].deep};
    for (uint32_t i = 0; i < count; i++) {
        if (is_allowed(domain, touched[i].access_path, touched[i].deep, writes, access == ACCESS_CLAUSE))
            continue;
        if (writes)
            withdraw_read(checking, touched[i].access_path);
        *(AccessPathId *)checking->memory[RULE_EFFECT] = writes ? 0 : touched[i].access_path;
        const char *subject = cursor_subject(domain);
        if (*subject == '&' || object->kind == KIND_STATIC)
            report(checking, writes ? WRITES_VARIABLE : READS_VARIABLE, subject + (*subject == '&'));
        else
            report(checking, writes ? WRITES_TARGET : READS_TARGET, subject);
        if (domain->pass != PASS_QUICK)
            allow(domain, touched[i].access_path, touched[i].deep, writes);
    }
}

static void on_call(Checking *checking, State *state, const Call *call) {
    Domain *domain = checking->domain;
    uint32_t flags = call->contract->flags;
    if (!domain_checks_effects(domain))
        return;
    cursor_focus(domain, call, NULL, 0);
    domain->at.witness.callee = 0;
    if (flags & CONTRACT_IO & ~domain->declared->flags)
        report(checking, DOES_IO, NULL);
    if (flags & (CONTRACT_OPAQUE | CONTRACT_READS_GLOBALS | CONTRACT_CHANGES_GLOBALS))
        on_access(checking, state, VALUE_UNKNOWN, ACCESS_UNKNOWN);
}

// Its memory is the object of the last read that it reported.
const Checker effect_checker = {.memory_size = sizeof(AccessPathId), .access = on_access, .call = on_call};
