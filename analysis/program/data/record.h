// Results as bytes, for the store. The readers take any bytes; what they return points into them.
#pragma once
#include "analysis/program/data/entities.h"

// A unit's record holds each solution that its functions went through, their confirmations, and then, for
// each function, its summary and the callees that the summary's witnesses name.
void record_write_unit(const Unit *unit, Buffer *out);
// Offers the record's solutions to the program, which has not been solved yet. False if it is malformed.
bool record_recall(Program *program, Wire record);
// Sets 'stored' and 'links' in each of an imported unit's functions. False if the record is not this unit's.
bool record_attach(Unit *unit);

Solution *record_read_solution(Wire wire, uint64_t key, Arena *arena); // NULL if it is malformed
// Its routes come back without their bodies. False if it is malformed.
bool record_read_confirmation(Wire wire, Confirmation *confirmation, Arena *arena);

typedef struct RecordLink {
    const char *name;
    const char *unit; // that has its body, or ""
    uint64_t summary_hash;
} RecordLink;

bool record_find_link(Wire links, uint32_t callee, RecordLink *link);

// A report with no errors. It reads back with every function counted as reused.
void record_write_report(const ProgramReport *report, Buffer *out);
const ProgramReport *record_read_report(Wire wire, Arena *arena); // NULL if it is malformed
