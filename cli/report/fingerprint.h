// What recognises a finding after its lines have moved or been reformatted, or its checkout has.
#pragma once
#include "cli/report/source.h"

// The strings are UTF-8.
typedef struct Fingerprint {
    const char *rule, *file, *function, *message;
    const char *code; // the statement, in a fixed layout without comments; "" if the file is not at hand
    uint16_t before, after; // hashes of the statements beside it, to tell equal statements apart
} Fingerprint;

Fingerprint fingerprint_of(const Finding *finding, const char *root, Sources *sources, Arena *arena);

// For each finding, a string that is unique in the report and as lasting as its fingerprint.
const char *const *fingerprint_ids(const Report *report, Sources *sources, Arena *arena);
