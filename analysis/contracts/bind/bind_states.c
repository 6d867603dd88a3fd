#include "analysis/contracts/bind/bind_states.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/contracts/bind/bind_term.h"
#include "analysis/contracts/bind/dimension.h"
#include "analysis/contracts/bind/type.h"
#include "analysis/contracts/models/builtin.h"
#include "analysis/contracts/models/models_index.h"
#include "analysis/contracts/syntax/parser.h"

// An annotated type, a model's type, or the place of a PROTOCOL.
typedef struct Holder {
    TypeRef type;
    const Node *clauses;
    const Entry *model;
    bool is_type;
} Holder;

typedef void Pass(Binder *binder, const Holder *holder, const Node *clause);

static bool is_type_form(const Node *clause, int which) {
    return clause->form->role == ROLE_TYPE && clause->form->value == which;
}

static void check_state_list(Binder *binder, const Node *clause) {
    for (const Node *state = clause->first; state; state = state->next) {
        if (state->kind != NODE_NAME || strcmp(state->name, "_") == 0 || strcmp(state->name, "Dual") == 0)
            binder_fail(binder, state, "STATES lists new names, such as Open or In(tag, rest)");
        for (const Node *argument = state->first; argument; argument = argument->next)
            if (argument->kind != NODE_NAME || argument->count)
                binder_fail(binder, argument, "in STATES, a state's arguments are plain names");
        for (const Node *earlier = clause->first; earlier != state && !binder->error; earlier = earlier->next)
            if (earlier->name == state->name)
                binder_fail(binder, state, "the state '%s' is listed twice", state->name);
    }
}

static bool has_same_states(const Dimension *dimension, const Node *clause) {
    for (const Node *state = clause->first; state; state = state->next) {
        const Node *known = dimension_state(dimension, state->name);
        if (!known || known->count != state->count)
            return false;
    }
    return dimension->states->count == clause->count;
}

// Whether the type has this dimension already. A user may give a built-in type other states.
static bool is_redeclared(Binder *binder, const Dimension *added) {
    const Bindings *bindings = binder->bindings;
    for (uint32_t i = 0; i < bindings->dimensions.count; i++) {
        const Dimension *known = bindings->dimensions.at[i];
        if (known->type != added->type)
            continue;
        if (has_same_states(known, added->states))
            return true;
        for (const Node *state = added->states->first; state; state = state->next)
            if (dimension_state(known, state->name) && (!known->model || known->model->path))
                binder_fail(binder, state,
                            "these STATES conflict with earlier ones of '%s', which also have '%s'",
                            added->type, state->name);
    }
    return binder->error;
}

static void declare_states(Binder *binder, const Holder *holder, const Node *clause) {
    Bindings *bindings = binder->bindings;
    if (clause->form->role != ROLE_PROTOCOL && (clause->form->role != ROLE_TYPE || !holder->is_type))
        binder_fail(binder, clause,
                    holder->is_type ? "%s goes on a function, not on a type" : "%s does not go here",
                    clause->form->name);
    if (binder->error || !is_type_form(clause, TYPE_FORM_STATES))
        return;
    check_state_list(binder, clause);
    Dimension dimension = {
        .type = holder->type.name, .record = NO_TYPE, .states = clause, .model = holder->model};
    if (binder->error || is_redeclared(binder, &dimension))
        return;
    dimension.key = atom_of(arena_format(&bindings->scratch, "%s.%s", dimension.type, clause->first->name));
    if (type_class(bindings->unit, holder->type.id) == CLASS_RECORD) {
        dimension.record = type_resolved(bindings->unit, holder->type.id);
        dimension.tag = type_name(bindings->unit, holder->type.id);
    }
    VEC_PUSH(bindings->dimensions, arena_copy(&bindings->scratch, &dimension, sizeof dimension));
}

static void add_final(Bindings *bindings, const Dimension *target, const Term *state) {
    VEC(const Term *) states = {0};
    const Term *old = target->final;
    bool is_new = true;
    for (uint32_t i = 0; old && i < (old->kind == TERM_EITHER ? old->count : 1U); i++) {
        VEC_PUSH(states, old->kind == TERM_EITHER ? old->args[i] : old);
        is_new &= states.at[i] != state;
    }
    VEC_PUSH(states, state);
    for (uint32_t i = 0; is_new && i < bindings->dimensions.count; i++)
        if (bindings->dimensions.at[i] == target)
            bindings->dimensions.at[i]->final =
                old ? term_make(TERM_EITHER, NULL, 0, states.at, states.count) : state;
    free(states.at);
}

static void declare_final(Binder *binder, const Holder *holder, const Node *list) {
    for (const Node *node = list->first; node; node = node->next) {
        if (node->kind == NODE_EITHER) {
            declare_final(binder, holder, node);
            continue;
        }
        TermContext context = {.type = holder->type, .is_closed = true};
        const Term *state = bind_term(binder, &context, node);
        if (!context.dimension)
            binder_fail(binder, node, "FINAL takes states of this type");
        if (binder->error || !context.dimension)
            return;
        add_final(binder->bindings, context.dimension, state);
    }
}

static void declare_duals(Binder *binder, const Holder *holder, const Node *clause) {
    Bindings *bindings = binder->bindings;
    DualPair pair = {bind_term_state(binder, holder->type, clause->first), clause->first->name,
                     clause->last->name};
    const Dimension *other = bind_term_state(binder, holder->type, clause->last);
    if (!pair.dimension || !other)
        return;
    if (pair.dimension != other || pair.a == pair.b ||
        dimension_state(other, pair.a)->count != dimension_state(other, pair.b)->count)
        binder_fail(binder, clause, "DUALS takes two states of one dimension, with as many arguments each");
    for (uint32_t i = 0; i < bindings->duals.count; i++) {
        DualPair old = bindings->duals.at[i];
        int shared = (old.a == pair.a) + (old.a == pair.b) + (old.b == pair.a) + (old.b == pair.b);
        if (old.dimension == other && shared == 2)
            return;
        if (old.dimension == other && shared)
            binder_fail(binder, clause, "this conflicts with DUALS(%s, %s)", old.a, old.b);
    }
    if (!binder->error)
        VEC_PUSH(bindings->duals, pair);
}

static void fail_stateless(Binder *binder, const Node *name) {
    Suggestion suggestion = {.wrong = name->name};
    for (uint32_t i = 0; i < binder->bindings->dimensions.count; i++)
        // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): no dimension in the list is NULL
        suggestion_offer(&suggestion, binder->bindings->dimensions.at[i]->type);
    binder_fail_unknown(binder, name,
                        arena_format(&binder->bindings->scratch, "no type named '%s' has STATES", name->name),
                        suggestion);
}

static void declare_protocol(Binder *binder, const Holder *holder, const Node *clause) {
    Bindings *bindings = binder->bindings;
    const Node *name = clause->first->next;
    TypeRef type = {type_named(bindings->unit, clause->first->name), clause->first->name};
    const Dimension *owner = dimension_first(bindings, type);
    if (!owner)
        fail_stateless(binder, clause->first);
    else if (dimension_state(owner, name->name))
        binder_fail(binder, name, "'%s' is a state of '%s' already", name->name, owner->type);
    for (uint32_t i = 0; i < bindings->protocols.count; i++) {
        const Protocol *old = &bindings->protocols.at[i];
        if (old->name != name->name || dimension_first(bindings, old->type) != owner)
            continue;
        if (!node_equal(old->clause->last, clause->last))
            binder_fail(binder, name, "this conflicts with an earlier PROTOCOL named '%s'", name->name);
        return;
    }
    // A malformed protocol is listed too, so that its uses add no findings.
    VEC_PUSH(bindings->protocols, (Protocol){.name = name->name,
                                             .type = type,
                                             .clause = clause,
                                             .model = holder->model,
                                             .dimension = binder->error ? NULL : owner});
}

static void declare_relations(Binder *binder, const Holder *holder, const Node *clause) {
    Bindings *bindings = binder->bindings;
    if (clause->form->role == ROLE_PROTOCOL)
        declare_protocol(binder, holder, clause);
    if (holder->is_type && is_type_form(clause, TYPE_FORM_DUALS))
        declare_duals(binder, holder, clause);
    for (uint32_t i = 0; is_type_form(clause, TYPE_FORM_BY_ADDRESS) && i < bindings->dimensions.count; i++)
        if (bindings->dimensions.at[i]->type == holder->type.name)
            bindings->dimensions.at[i]->by_address = true;
}

static void declare_finals(Binder *binder, const Holder *holder, const Node *clause) {
    if (holder->is_type && is_type_form(clause, TYPE_FORM_FINAL))
        declare_final(binder, holder, clause);
}

// A model's type that this unit does not have may name constants that it lacks too.
static void start_binder(Binder *binder, Bindings *bindings, const Entry *model, TypeRef type) {
    Source source = !model ? SOURCE_ANNOTATION : SOURCE_USER_MODEL;
    binder_start(binder, bindings, model && !model->path ? SOURCE_BUILTIN : source,
                 type.name ? type.name : "");
    binder->model = model;
    binder->is_silent |= model && bindings->unit && type.id == NO_TYPE;
}

static void run_pass(Bindings *bindings, const Holder *holders, uint32_t count, Pass *pass) {
    for (uint32_t i = 0; i < count; i++) {
        Binder binder;
        start_binder(&binder, bindings, holders[i].model, holders[i].type);
        for (const Node *clause = holders[i].clauses->first; clause; clause = clause->next) {
            pass(&binder, &holders[i], clause);
            binder_settle(&binder, clause);
        }
        binder_free(&binder);
    }
}

static void bind_body(Binder *binder, Protocol *protocol) {
    TermContext context = {.type = protocol->type, .protocol = protocol, .is_closed = true};
    const Term *body = bind_term(binder, &context, protocol->clause->last);
    if (!binder->error)
        protocol->body = body;
}

static int by_name(const void *a, const void *b) {
    return strcmp((*(const Term *const *)a)->name, (*(const Term *const *)b)->name);
}

// NULL if it reaches a malformed protocol.
static const Term *close_protocol(const Bindings *bindings, uint32_t start) {
    bool *is_reached = memory_zeroed(bindings->protocols.count, sizeof(bool));
    VEC(uint32_t) queue = {0};
    VEC(const Term *) definitions = {0};
    VEC_PUSH(queue, start);
    is_reached[start] = true;
    for (uint32_t i = 0; i < queue.count && bindings->protocols.at[queue.at[i]].body; i++) {
        const Protocol *protocol = &bindings->protocols.at[queue.at[i]];
        VEC_PUSH(definitions, term_make(TERM_DEFINITION, protocol->name, 0, &protocol->body, 1));
        for (uint32_t j = 0; j < protocol->references.count; j++) {
            if (!is_reached[protocol->references.at[j]])
                VEC_PUSH(queue, protocol->references.at[j]);
            is_reached[protocol->references.at[j]] = true;
        }
    }
    const Term *closed = NULL;
    if (definitions.at && definitions.count == queue.count && queue.count <= PARSER_MAX_ARGUMENTS / 2) {
        qsort(definitions.at, definitions.count, sizeof(const Term *), by_name);
        const Term *list = term_make(TERM_LIST, NULL, 0, definitions.at, definitions.count);
        closed = term_make(TERM_PROTOCOL, bindings->protocols.at[start].name, 0, &list, 1);
    }
    free(definitions.at);
    free(queue.at);
    free(is_reached);
    return closed;
}

// Whether a protocol can be unfolded for ever without reaching a state.
static bool is_unguarded(const Bindings *bindings, const Term *term, int *fuel) {
    if (--*fuel < 0)
        return true;
    if (term->kind == TERM_DUAL)
        return is_unguarded(bindings, term->args[0], fuel);
    for (uint32_t i = 0; term->kind == TERM_EITHER && i < term->count; i++)
        if (term->args[i]->kind != TERM_STATE && is_unguarded(bindings, term->args[i], fuel))
            return true;
    for (uint32_t i = 0; term->kind == TERM_PROTOCOL && i < bindings->protocols.count; i++)
        if (bindings->protocols.at[i].name == term->name && bindings->protocols.at[i].body)
            return is_unguarded(bindings, bindings->protocols.at[i].body, fuel);
    return false;
}

static void check_body(Binder *binder, Protocol *protocol) {
    int fuel = TERM_MAX_DEPTH;
    if (!protocol->body || !is_unguarded(binder->bindings, protocol->body, &fuel))
        return;
    binder_fail(binder, protocol->clause->last, "the protocol '%s' comes back to itself before any state",
                protocol->name);
    protocol->body = NULL;
}

static void close_body(Binder *binder, Protocol *protocol) {
    protocol->closed =
        close_protocol(binder->bindings, (uint32_t)(protocol - binder->bindings->protocols.at));
    const Term *head = protocol->closed ? term_unfold(protocol->closed) : term_any();
    while (head->kind == TERM_EITHER)
        head = term_unfold(head->args[0]);
    protocol->dimension =
        head->kind == TERM_STATE ? bind_term_own_state(binder, protocol->type, head->name) : NULL;
}

static void visit_protocols(Bindings *bindings, void (*visit)(Binder *binder, Protocol *protocol)) {
    for (uint32_t i = 0; i < bindings->protocols.count; i++) {
        Protocol *protocol = &bindings->protocols.at[i];
        Binder binder;
        start_binder(&binder, bindings, protocol->model, protocol->type);
        if (protocol->dimension)
            visit(&binder, protocol);
        binder_settle(&binder, protocol->clause);
        binder_free(&binder);
    }
}

static Holder model_holder(const Bindings *bindings, const Entry *entry) {
    const Node *name = entry->kind == ENTRY_TYPE ? entry->names->first : entry->clauses->first->first;
    TypeRef type = {entry->path ? type_named(bindings->unit, name->name) : NO_TYPE, name->name};
    return (Holder){type, entry->clauses, entry, entry->kind == ENTRY_TYPE};
}

static Holder decl_holder(const Bindings *bindings, IrDeclId id) {
    const IrUnit *unit = bindings->unit;
    const IrDecl *decl = &unit->decls[id];
    if (decl->kind == IR_DECL_PROTOCOL)
        return (Holder){{NO_TYPE, NULL}, bindings->clauses[id], NULL, false};
    IrString own = unit->types[decl->type].name;
    Atom name = own ? atom_of(ir_string(unit, own)) : type_name(unit, decl->type);
    if (!name)
        name = atom_of(decl->name ? ir_string(unit, decl->name) : "struct");
    return (Holder){{decl->type, name}, bindings->clauses[id], NULL, true};
}

void bind_states(Bindings *bindings) {
    VEC(Holder) holders = {0};
    uint32_t count = 0;
    const Entry *builtin = builtin_types(&count);
    for (uint32_t i = 0; i < count; i++)
        VEC_PUSH(holders, model_holder(bindings, &builtin[i]));
    for (uint32_t i = 0; i < bindings->models->entries.count; i++)
        if (bindings->models->entries.at[i].kind != ENTRY_FUNCTION)
            VEC_PUSH(holders, model_holder(bindings, &bindings->models->entries.at[i]));
    const IrUnit *unit = bindings->unit;
    for (IrDeclId id = 1; unit && id < unit->decls_count; id++)
        if (unit->decls[id].kind == IR_DECL_TYPE || unit->decls[id].kind == IR_DECL_PROTOCOL)
            VEC_PUSH(holders, decl_holder(bindings, id));
    run_pass(bindings, holders.at, holders.count, declare_states);
    run_pass(bindings, holders.at, holders.count, declare_relations);
    visit_protocols(bindings, bind_body);
    visit_protocols(bindings, check_body);
    visit_protocols(bindings, close_body);
    run_pass(bindings, holders.at, holders.count, declare_finals);
    free(holders.at);
}
