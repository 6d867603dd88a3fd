#include "analysis/program/members/members.h"

#include <stdlib.h>

#include "analysis/base/hash.h"

typedef VEC(const Function *) Functions;

typedef struct Judge {
    Members members;
    Functions *callers; // by Function.index
    uint32_t *reached;  // likewise: the last search that got there
    uint32_t search;
    Functions pending;
} Judge;

static void list_callers(Judge *judge) {
    const Program *program = judge->members.program;
    judge->callers = memory_zeroed(program->functions.count, sizeof *judge->callers);
    judge->reached = memory_zeroed(program->functions.count, sizeof *judge->reached);
    for (uint32_t i = 0; i < program->functions.count; i++) {
        const Function *caller = program->functions.at[i];
        for (const Symbol **callee = caller->callees; callee != caller->callees + caller->callee_count;
             callee++)
            for (uint32_t b = 0; b < (*callee)->body_count; b++)
                VEC_PUSH(judge->callers[(*callee)->bodies[b]->index], caller);
    }
}

// A copy in a member that nothing ever takes from is only a cursor.
static bool takes(const Judge *judge, const Taker *taker, const Member *from) {
    const Member *into = taker->into ? table_get(&judge->members.by_location, taker->into) : NULL;
    if (taker->is_getter)
        return table_get(&judge->members.taken_results, taker->function->symbol->name_hash);
    if (!taker->into)
        return true;
    for (uint32_t i = 0; into && into != from && i < into->takers.count; i++)
        if (into->takers.at[i].into != taker->into)
            return true;
    return false;
}

static uint32_t ways_taken(const Judge *judge, const Member *member) {
    uint32_t how = 0;
    for (uint32_t i = 0; i < member->takers.count; i++)
        how |= takes(judge, &member->takers.at[i], member) ? member->takers.at[i].how : 0;
    return how;
}

static void reach(Judge *judge, const Function *function) {
    if (judge->reached[function->index] != judge->search)
        VEC_PUSH(judge->pending, function);
    judge->reached[function->index] = judge->search;
}

// One that also fills the member is a setter or a constructor, and leaves it full.
static bool empties(const Taker *taker) {
    return (taker->how & (TAKING_RELEASES | TAKING_CLEARS)) && !(taker->how & TAKING_REFILLS);
}

// Marks the functions that may come to take the member.
static void reach_takers(Judge *judge, const Member *member, bool only_emptying) {
    judge->search++;
    for (const Taker *taker = member->takers.at; taker != VEC_END(member->takers); taker++)
        if (takes(judge, taker, member) && (empties(taker) || !only_emptying))
            reach(judge, taker->function);
    while (judge->pending.count) {
        const Functions *callers = &judge->callers[judge->pending.at[--judge->pending.count]->index];
        for (uint32_t i = 0; i < callers->count; i++)
            reach(judge, callers->at[i]);
    }
}

// Whether the destructor may take the member, or one of its callers may empty it.
static bool may_be_emptied(Judge *judge, const Member *member, const Function *destructor) {
    reach_takers(judge, member, false);
    if (judge->reached[destructor->index] == judge->search)
        return true;
    reach_takers(judge, member, true);
    const Functions *callers = &judge->callers[destructor->index];
    for (uint32_t i = 0; i < callers->count; i++)
        if (judge->reached[callers->at[i]->index] == judge->search)
            return true;
    return false;
}

// By another function than 'except', which may be NULL.
static bool is_ever_emptied(const Member *member, const Function *except) {
    for (uint32_t i = 0; i < member->takers.count; i++)
        if (empties(&member->takers.at[i]) && member->takers.at[i].function != except)
            return true;
    return false;
}

static Member *member_of(Judge *judge, const Disposal *disposal, const IrMember *part) {
    const IrUnit *ir = &disposal->site.function->unit->ir;
    const char *location = arena_format(&judge->members.arena, "%s.%s", ir_string(ir, disposal->type->name),
                                        ir_string(ir, part->name));
    return table_get(&judge->members.by_location, hash_text(0, location));
}

// One that releases none of them may be for objects that have nothing in them yet, or any more.
static bool releases_a_member(Judge *judge, const Disposal *disposal) {
    const IrMember *parts = &disposal->site.function->unit->ir.members[disposal->type->members.first];
    for (uint32_t i = 0; i < disposal->type->members.count; i++) {
        const Member *member = member_of(judge, disposal, &parts[i]);
        for (uint32_t t = 0; member && t < member->takers.count; t++)
            if (member->takers.at[t].function == disposal->site.function &&
                (member->takers.at[t].how & TAKING_RELEASES))
                return true;
    }
    return false;
}

static const Fill *forgotten_fill(Judge *judge, const Disposal *disposal, const IrMember *part,
                                  const Member *member) {
    uint32_t how = ways_taken(judge, member);
    if (how && (!(how & TAKING_RELEASES) || disposal->is_shown ||
                (is_ever_emptied(member, NULL) && !releases_a_member(judge, disposal))))
        return NULL;
    for (const Fill *fill = member->fills.at; fill != VEC_END(member->fills); fill++)
        if (fill->store->number == part->offset && (fill->is_lasting || !how) &&
            !fill->acquired.function->is_system)
            return how && may_be_emptied(judge, member, disposal->site.function) ? NULL : fill;
    return NULL;
}

static void judge_free(Judge *judge) {
    Members *members = &judge->members;
    for (uint32_t i = 0; i < members->program->functions.count; i++)
        free(judge->callers[i].at);
    for (uint32_t i = 0; i < members->all.count; i++) {
        free(members->all.at[i]->fills.at);
        free(members->all.at[i]->takers.at);
    }
    free(judge->callers);
    free(judge->reached);
    free(judge->pending.at);
    free(members->all.at);
    free(members->disposals.at);
    table_free(&members->by_location);
    table_free(&members->copied);
    table_free(&members->taken_results);
    table_free(&members->effects);
    arena_free(&members->arena);
}

ForgottenMembers members_find_forgotten(Program *program,
                                        bool (*is_reported)(void *context, const Fill *fill), void *context) {
    ForgottenMembers found = {0};
    if (program->importer) // their bodies are not all at hand
        return found;
    Judge judge = {.members.program = program};
    for (uint32_t i = 0; i < program->functions.count; i++)
        members_scan(&judge.members, program->functions.at[i]);
    list_callers(&judge);
    for (uint32_t d = 0; d < judge.members.disposals.count; d++) {
        const Disposal *disposal = &judge.members.disposals.at[d];
        const IrUnit *ir = &disposal->site.function->unit->ir;
        if (table_get(&judge.members.copied, hash_text(0, ir_string(ir, disposal->type->name))))
            continue;
        for (uint32_t i = 0; i < disposal->type->members.count; i++) {
            const IrMember *part = &ir->members[disposal->type->members.first + i];
            Member *member = member_of(&judge, disposal, part);
            const Fill *fill = member ? forgotten_fill(&judge, disposal, part, member) : NULL;
            bool is_new = fill != NULL;
            for (uint32_t k = 0; is_new && k < member->fills.count; k++)
                is_new = !is_reported(context, &member->fills.at[k]);
            if (is_new)
                VEC_PUSH(found, (ForgottenMember){*fill, *disposal, ir_string(ir, part->name),
                                                  is_ever_emptied(member, fill->acquired.function)});
            if (fill)
                member->fills.count = 0; // one mistake, one report
        }
    }
    judge_free(&judge);
    return found;
}
