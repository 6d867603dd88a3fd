// One dimension of a type's states, as boxes and arrows, ready to be drawn.
#pragma once
#include "analysis/base/buffer.h"
#include "analysis/contracts/catalog/graph.h"

typedef VEC(const char *) DiagramLabels; // one for each function

typedef struct DiagramNode {
    const char *label;
    bool is_state; // and not "new", "released" and the like
    bool is_final;
    DiagramLabels allows; // the functions that need this state and stay in it
} DiagramNode;

typedef struct DiagramArrow {
    uint32_t from, to; // differ
    DiagramLabels labels;
} DiagramArrow;

typedef struct Diagram {
    VEC(DiagramNode) nodes; // in reading order; none if the graph lacks the dimension
    VEC(DiagramArrow) arrows;
    Arena arena;
} Diagram;

Diagram diagram_of(const StateGraph *graph, const char *dimension);
void diagram_free(Diagram *diagram);

// The length of the type's name, with which a dimension's name starts.
size_t diagram_type_length(const char *dimension);

// Appends an <svg> element for the HTML report, whose style sheet colours it.
void diagram_draw(Buffer *out, const Diagram *diagram);
