// The reader of stored contracts: on any bytes, and on a sound contract with some of its bytes changed.
#include <stdlib.h>

#include "tests/unit/contract_round_trip.h"

static const Buffer *sound_bytes(void) {
    static Buffer bytes;
    if (bytes.size)
        return &bytes;
    Fixture fixture;
    fixture_start(&fixture);
    fixture_annotate(&fixture,
                     "WHEN(return && fd & 4, FRESH(*out, Open), KILLED_BY(*out, release))\nCALLS(cb(v))\n"
                     "CAP(c, Send(fd, ?next:Dual(Echo)) -> ?next)\nEFFECTS(write(n->in.log), read(table))");
    fixture_bind(&fixture);
    serial_write(&bytes, bindings_annotated(fixture.bindings, fixture.function));
    fixture_free(&fixture);
    return &bytes;
}

// A term that shares its parts may be far larger as text than as bytes.
static bool is_small(const Term *term, int *room) {
    for (uint32_t i = 0; term && i < term->count; i++)
        if (--*room < 0 || !is_small(term->args[i], room))
            return false;
    return true;
}

static void read_and_use(const void *bytes, size_t size) {
    Arena arena = {0};
    const Contract *contract = serial_read(bytes, size, &arena);
    int room = 4096;
    for (uint32_t i = 0; contract && i < contract->clause_count; i++) {
        const Clause *clause = &contract->clauses[i];
        if (!is_small(clause->from, &room) || !is_small(clause->to, &room) || !is_small(clause->final, &room))
            contract = NULL;
        else if (clause->from)
            term_unfold(clause->from);
    }
    if (contract && !round_trip_bytes(contract))
        abort();
    for (PrintStyle style = PRINT_PLAIN; contract && style <= PRINT_EXACT; style++) {
        Buffer text = {0};
        contract_print_model(&text, "f", contract, style);
        buffer_free(&text);
    }
    arena_free(&arena);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    read_and_use(data, size);
    Buffer changed = {0};
    buffer_append(&changed, sound_bytes()->bytes, sound_bytes()->size);
    for (size_t i = 0; i + 2 < size; i += 3)
        changed.bytes[(data[i] * 256U + data[i + 1]) % changed.size] = (char)data[i + 2];
    read_and_use(changed.bytes, changed.size);
    buffer_free(&changed);
    return 0;
}
