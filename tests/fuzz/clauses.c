// Any text as annotations, one on each line: what binds must print and read back as the same contract.
#include <stdlib.h>

#include "tests/unit/contract_round_trip.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Fixture fixture;
    fixture_start(&fixture);
    char *text = arena_string(&fixture.arena, (const char *)data, size);
    char *second = strchr(text, ';'); // starts another declaration of the function
    if (second)
        *second++ = '\0';
    fixture_annotate(&fixture, text);
    if (second)
        fixture_annotate(&fixture, second);
    fixture_bind(&fixture);
    const Contract *contract = bindings_annotated(fixture.bindings, fixture.function);
    if (contract && !round_trip_holds(&fixture, contract))
        abort();
    fixture_free(&fixture);
    return 0;
}
