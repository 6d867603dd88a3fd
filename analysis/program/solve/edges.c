#include "analysis/program/solve/edges.h"

#include <stdlib.h>

#include "analysis/base/memory.h"

void edges_free(Edges *edges) {
    free(edges->first);
    free(edges->to);
}

Edges edges_reversed(const Edges *edges, uint32_t count) {
    Edges reversed = {memory_zeroed(count + 2, sizeof(uint32_t)),
                      memory_zeroed(edges->first[count], sizeof(uint32_t))};
    for (uint32_t e = 0; e < edges->first[count]; e++)
        reversed.first[edges->to[e] + 2]++;
    for (uint32_t i = 2; i < count + 2; i++)
        reversed.first[i] += reversed.first[i - 1];
    for (uint32_t from = 0; from < count; from++)
        for (uint32_t e = edges->first[from]; e < edges->first[from + 1]; e++)
            reversed.to[reversed.first[edges->to[e] + 1]++] = from;
    return reversed;
}
