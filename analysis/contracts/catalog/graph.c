#include "analysis/contracts/catalog/graph.h"

#include <stdlib.h>

#include "analysis/contracts/bind/bind_model.h"
#include "analysis/contracts/bind/binder.h"
#include "analysis/contracts/bind/dimension.h"
#include "analysis/contracts/bind/scope.h"
#include "analysis/contracts/bind/type.h"
#include "analysis/contracts/catalog/bindings.h"
#include "analysis/contracts/models/builtin.h"
#include "analysis/contracts/models/models_index.h"
#include "analysis/contracts/print/path_print.h"

typedef VEC(Atom) Atoms;

static bool has_dimension(const StateGraph *graph, Atom dimension) {
    for (uint32_t i = 0; i < graph->states.count; i++)
        if (graph->states.at[i].dimension == dimension)
            return true;
    return false;
}

// The states that a term may be. NULL stands for any.
static void list_heads(const Term *term, Atoms *heads) {
    term = term_unfold(term);
    if (term->kind == TERM_EITHER || (term->kind == TERM_VARIABLE && term->count))
        for (uint32_t i = 0; i < term->count && heads->count < BUILDER_MAX_ITEMS; i++)
            list_heads(term->args[i], heads);
    else
        VEC_PUSH(*heads, term->kind == TERM_STATE ? term->name : NULL);
}

static void add_states(StateGraph *graph, const Dimension *dimension) {
    Atoms finals = {0};
    if (dimension->final)
        list_heads(dimension->final, &finals);
    for (const Node *state = dimension->states->first; state; state = state->next) {
        Buffer label = {0};
        buffer_puts(&label, state->name);
        for (const Node *argument = state->first; argument; argument = argument->next)
            buffer_format(&label, "%s%s%s", argument == state->first ? "(" : ", ", argument->name,
                          argument->next ? "" : ")");
        GraphState added = {dimension->key, state->name, atom_of(buffer_text(&label)), false};
        for (uint32_t i = 0; i < finals.count; i++)
            added.is_final |= finals.at[i] == state->name;
        VEC_PUSH(graph->states, added);
        buffer_free(&label);
    }
    free(finals.at);
}

static void add_edge(StateGraph *graph, GraphEdge edge) {
    for (uint32_t i = 0; i < graph->edges.count; i++) {
        const GraphEdge *old = &graph->edges.at[i];
        if (old->function == edge.function && old->kind == edge.kind && old->dimension == edge.dimension &&
            old->from == edge.from && old->to == edge.to && old->condition == edge.condition)
            return;
    }
    VEC_PUSH(graph->edges, edge);
}

static GraphEdgeKind edge_kind(const Contract *contract, const Clause *cap) {
    const Path *path = &contract->paths[cap->a];
    EACH_CLAUSE(other, contract) {
        if (other->group && other->group != cap->group)
            continue;
        PathId place = path->kind == PATH_NEW ? path->parent : cap->a;
        bool is_old = path->kind == PATH_LOAD && clause_assigns(other);
        if (other->kind == CLAUSE_FRESH && other->a == place && cap->to && !is_old)
            return GRAPH_CREATES;
        if (other->kind == CLAUSE_KILL && other->a == cap->a)
            return GRAPH_KILLS;
    }
    return cap->to ? GRAPH_MOVES : GRAPH_NEEDS;
}

static Atom condition_of(const Contract *contract, uint8_t group) {
    if (!group)
        return NULL;
    Buffer text = {0};
    path_print_conditions(&(Printer){.out = &text, .contract = contract, .lacks_types = true},
                          &contract->groups[group]);
    Atom condition = atom_of(buffer_text(&text));
    buffer_free(&text);
    return condition;
}

static void add_edges(StateGraph *graph, Atom function, const Contract *contract, const Clause *cap) {
    GraphEdge edge = {edge_kind(contract, cap),          cap->dimension, NULL, NULL, function,
                      condition_of(contract, cap->group)};
    Atoms from = {0};
    Atoms to = {0};
    list_heads(cap->from, &from);
    list_heads(cap->to && edge.kind != GRAPH_KILLS ? cap->to : term_any(), &to);
    for (uint32_t i = 0; i < from.count * to.count; i++) {
        edge.from = from.at[i / to.count];
        edge.to = edge.kind == GRAPH_NEEDS ? edge.from : to.at[i % to.count];
        if (edge.from || edge.to || edge.kind == GRAPH_KILLS)
            add_edge(graph, edge);
    }
    free(from.at);
    free(to.at);
}

static void add_contract(StateGraph *graph, const char *function, const Contract *contract) {
    if (!contract)
        return;
    EACH_CLAUSE(clause, contract)
        if (clause->kind == CLAUSE_CAP && has_dimension(graph, clause->dimension))
            add_edges(graph, atom_of(function), contract, clause);
}

static void add_entry(StateGraph *graph, Bindings *bindings, const Entry *entry) {
    uint32_t problems = bindings->problems.count;
    const Contract *contract = bind_model_entry(bindings, entry, 0);
    bindings->problems.count = problems;
    for (const Node *name = entry->names->first; name; name = name->next)
        add_contract(graph, name->name, contract);
}

static void add_unit(StateGraph *graph, const Bindings *bindings) {
    const IrUnit *unit = bindings->unit;
    for (IrDeclId id = 1; id < unit->decls_count; id++)
        if (unit->decls[id].kind == IR_DECL_FUNCTION)
            add_contract(graph, ir_string(unit, unit->decls[id].name),
                         bindings_annotated(bindings, unit->decls[id].symbol));
    for (IrSymbolId id = 1; id < unit->symbols_count; id++)
        add_contract(graph, ir_string(unit, unit->symbols[id].name), bindings_user_model(bindings, id));
}

void graph_add(StateGraph *graph, Bindings *bindings, const char *type) {
    TypeRef wanted = {type ? type_named(bindings->unit, type) : NO_TYPE, type ? atom_of(type) : NULL};
    bool has_new_model = false;
    for (uint32_t i = 0; i < bindings->dimensions.count; i++) {
        const Dimension *dimension = bindings->dimensions.at[i];
        if ((type && !dimension_fit(bindings, dimension, wanted)) || has_dimension(graph, dimension->key))
            continue;
        add_states(graph, dimension);
        has_new_model |= dimension->model != NULL;
    }
    Entry entry;
    for (uint32_t cursor = 0; has_new_model && builtin_next(&cursor, &bindings->scratch, &entry);)
        add_entry(graph, bindings, &entry);
    if (bindings->unit)
        add_unit(graph, bindings);
    // Those that the unit does not declare have no types, and read in the same way in every unit.
    for (uint32_t i = 0; has_new_model && i < bindings->models->entries.count; i++) {
        const Entry *model = &bindings->models->entries.at[i];
        if (model->kind == ENTRY_FUNCTION &&
            !binder_symbol(&(Binder){.bindings = bindings}, model->names->first->name))
            add_entry(graph, bindings, model);
    }
}

void graph_free(StateGraph *graph) {
    free(graph->states.at);
    free(graph->edges.at);
    *graph = (StateGraph){0};
}
