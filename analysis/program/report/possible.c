#include "analysis/program/report/possible.h"

#include "analysis/base/hash.h"
#include "analysis/base/table.h"
#include "analysis/diagnostics/program_text.h"
#include "analysis/domain/limits.h"

typedef struct Alike {
    uint32_t count;
    Finding *first; // that stands for them all
} Alike;

static void insert_note(Finding *finding, uint32_t at, FindingNote note, Arena *arena) {
    FindingNote *notes = arena_alloc(arena, (finding->note_count + 1) * sizeof *notes);
    for (uint32_t i = 0; i < finding->note_count; i++)
        notes[i + (i >= at)] = finding->notes[i];
    notes[at] = note;
    finding->notes = notes;
    finding->note_count++;
}

void possible_assume(Finding *finding, const char *assumption, Arena *arena) {
    FindingNote note = {finding->place, program_text_assumes(arena, assumption), finding->function, 0};
    insert_note(finding, finding->note_count, note, arena);
    finding->assumption = assumption;
}

static void list_place(Finding *first, const Finding *other, Arena *arena) {
    FindingNote note = {other->place, program_text_likewise(arena, other->message), other->function, 0};
    insert_note(first, first->note_count - 1, note, arena);
}

static Alike *alike_of(Table *table, const Finding *finding, const char *helper, Arena *arena) {
    void **place = table_place(table, hash_text(2U * finding->rule + finding_is_possible(finding), helper));
    if (!*place)
        *place = arena_alloc(arena, sizeof(Alike));
    return *place;
}

uint32_t possible_merge_alike(Finding *findings, const char *const *helpers, uint32_t count, Arena *arena) {
    Table table = {0};
    for (uint32_t i = 0; i < count; i++)
        if (helpers[i])
            alike_of(&table, &findings[i], helpers[i], arena)->count++;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < count; i++) {
        Alike *alike = helpers[i] ? alike_of(&table, &findings[i], helpers[i], arena) : NULL;
        if (alike && alike->first) {
            list_place(alike->first, &findings[i], arena);
            continue;
        }
        Finding *finding = &findings[kept++];
        *finding = findings[i];
        if (!alike || alike->count < MANY_ALIKE)
            continue;
        alike->first = finding;
        if (!finding_is_possible(finding))
            possible_assume(finding, program_text_many_misuse(arena, alike->count, helpers[i]), arena);
    }
    table_free(&table);
    return kept;
}
