// A graph as adjacency arrays.
#pragma once
#include <stdint.h>

// The edges of node i are to[first[i]] up to to[first[i + 1]].
typedef struct Edges {
    uint32_t *first, *to;
} Edges;

Edges edges_reversed(const Edges *edges, uint32_t count);
void edges_free(Edges *edges);
