// A type's states, and the functions whose annotations or models move it between them.
#pragma once
#include "analysis/base/intern.h"
#include "analysis/base/memory.h"
#include "analysis/contracts/bind/problem.h"

typedef struct GraphState {
    Atom dimension; // "type.FirstState"
    Atom name;
    Atom label; // with its arguments: "In(tag, rest)"
    bool is_final;
} GraphState;

typedef enum GraphEdgeKind {
    GRAPH_MOVES,   // 'from' is NULL for any state. 'to' is NULL where a variable decides
    GRAPH_NEEDS,   // stays in 'from', which is also 'to'
    GRAPH_CREATES, // has no 'from'
    GRAPH_KILLS,   // has no 'to'
} GraphEdgeKind;

typedef struct GraphEdge {
    GraphEdgeKind kind;
    Atom dimension, from, to; // names of states
    Atom function;
    Atom condition; // of its WHEN, as text, or NULL
} GraphEdge;

// A zeroed StateGraph is empty. States and edges are in the order of their declarations.
typedef struct StateGraph {
    VEC(GraphState) states;
    VEC(GraphEdge) edges;
} StateGraph;

// Adds what this unit and the models know of 'type' (a tag or a typedef's name; NULL for every type), leaving
// out what the graph has already.
void graph_add(StateGraph *graph, Bindings *bindings, const char *type);
void graph_free(StateGraph *graph);
