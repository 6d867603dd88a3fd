// Any bytes as a .caps file: it is refused with a place, or its model of f prints and reads back.
#include <stdlib.h>

#include "analysis/contracts/catalog/graph.h"
#include "tests/unit/contract_round_trip.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Fixture fixture;
    Buffer error = {0};
    const Contract *contract = fixture_read_model(&fixture, (const char *)data, size, &error);
    if (error.size && (contract || strncmp(error.bytes, "m.caps:", 7) != 0))
        abort();
    if (contract) {
        Buffer text = {0};
        contract_print(&text, contract, PRINT_PLAIN);
        buffer_free(&text);
        // Only the exact style is free of the types that this very file may declare.
        contract_print_model(&text, "f", contract, PRINT_EXACT);
        if (!round_trip_text(&text, contract) || !round_trip_bytes(contract))
            abort();
    }
    StateGraph graph = {0};
    graph_add(&graph, fixture.bindings, "chan");
    graph_free(&graph);
    buffer_free(&error);
    fixture_free(&fixture);
    return 0;
}
