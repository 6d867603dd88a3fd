#include "cli/report/diagram.h"

#include <stdlib.h>
#include <string.h>

// No state can have these names.
static const char start_name[] = "(new)", any_name[] = "(any state)";
static const char earlier_name[] = "(by its arguments)", end_name[] = "(released)";

static const char *source_of(const GraphEdge *edge) {
    if (edge->from)
        return edge->from;
    return edge->kind == GRAPH_CREATES ? start_name : any_name;
}

static const char *target_of(const GraphEdge *edge) {
    if (edge->kind == GRAPH_NEEDS)
        return source_of(edge);
    if (edge->to)
        return edge->to;
    return edge->kind == GRAPH_KILLS ? end_name : earlier_name;
}

typedef struct Builder {
    Diagram diagram;
    VEC(const char *) names; // of the nodes
    VEC(const GraphEdge *) edges;
} Builder;

static uint32_t node_named(Builder *builder, const char *name) {
    for (uint32_t i = 0; i < builder->names.count; i++)
        if (strcmp(builder->names.at[i], name) == 0)
            return i;
    VEC_PUSH(builder->names, name);
    VEC_PUSH(builder->diagram.nodes, (DiagramNode){.label = name});
    return builder->names.count - 1;
}

static void add_if_used(Builder *builder, const char *name) {
    for (uint32_t i = 0; i < builder->edges.count; i++)
        if (source_of(builder->edges.at[i]) == name || target_of(builder->edges.at[i]) == name)
            node_named(builder, name);
}

static void add_state(Builder *builder, const GraphState *state) {
    uint32_t index = node_named(builder, state->name);
    builder->diagram.nodes.at[index] =
        (DiagramNode){.label = state->label, .is_state = true, .is_final = state->is_final};
}

static DiagramLabels *labels_between(Diagram *diagram, uint32_t from, uint32_t to) {
    if (from == to)
        return &diagram->nodes.at[from].allows;
    for (uint32_t i = 0; i < diagram->arrows.count; i++)
        if (diagram->arrows.at[i].from == from && diagram->arrows.at[i].to == to)
            return &diagram->arrows.at[i].labels;
    VEC_PUSH(diagram->arrows, (DiagramArrow){.from = from, .to = to});
    return &diagram->arrows.at[diagram->arrows.count - 1].labels;
}

static void add_edge(Builder *builder, const GraphEdge *edge) {
    uint32_t from = node_named(builder, source_of(edge)), to = node_named(builder, target_of(edge));
    DiagramLabels *labels = labels_between(&builder->diagram, from, to);
    const char *label = edge->function;
    if (edge->condition)
        label = arena_format(&builder->diagram.arena, "%s if %s", edge->function, edge->condition);
    for (uint32_t i = 0; i < labels->count; i++)
        if (strcmp(labels->at[i], label) == 0)
            return;
    VEC_PUSH(*labels, label);
}

Diagram diagram_of(const StateGraph *graph, const char *dimension) {
    Builder builder = {0};
    for (uint32_t i = 0; i < graph->edges.count; i++)
        if (strcmp(graph->edges.at[i].dimension, dimension) == 0)
            VEC_PUSH(builder.edges, &graph->edges.at[i]);
    add_if_used(&builder, start_name);
    add_if_used(&builder, any_name);
    for (uint32_t i = 0; i < graph->states.count; i++)
        if (strcmp(graph->states.at[i].dimension, dimension) == 0)
            add_state(&builder, &graph->states.at[i]);
    add_if_used(&builder, earlier_name);
    for (uint32_t i = 0; i < builder.edges.count; i++)
        add_edge(&builder, builder.edges.at[i]);
    free(builder.names.at);
    free(builder.edges.at);
    return builder.diagram;
}

void diagram_free(Diagram *diagram) {
    for (uint32_t i = 0; i < diagram->nodes.count; i++)
        free(diagram->nodes.at[i].allows.at);
    for (uint32_t i = 0; i < diagram->arrows.count; i++)
        free(diagram->arrows.at[i].labels.at);
    free(diagram->nodes.at);
    free(diagram->arrows.at);
    arena_free(&diagram->arena);
}

size_t diagram_type_length(const char *dimension) {
    return strcspn(dimension, ".");
}
