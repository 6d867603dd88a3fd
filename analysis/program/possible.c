#include "analysis/program/possible.h"

#include <string.h>

#include "analysis/base/hash.h"
#include "analysis/base/table.h"

enum {
    MANY_ALIKE = 4
};

typedef struct Alike {
    uint32_t count;
    bool is_told;
} Alike;

const char *possible_note(const char *assumption, Arena *arena) {
    return arena_format(arena, "this assumes that %s", assumption);
}

void possible_assume(Finding *finding, const char *assumption, Arena *arena) {
    uint32_t kept = finding->note_count - (finding_is_possible(finding) && finding->note_count);
    FindingNote *notes = arena_alloc(arena, (kept + 1) * sizeof *notes);
    if (kept)
        memcpy(notes, finding->notes, kept * sizeof *notes);
    notes[kept] = (FindingNote){finding->place, possible_note(assumption, arena), finding->function, 0};
    finding->notes = notes;
    finding->note_count = kept + 1;
    finding->assumption = assumption;
}

static Alike *alike_of(Table *table, const Finding *finding, const char *helper, Arena *arena) {
    void **place = table_place(table, hash_text(finding->rule, helper));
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
        if (alike && alike->count >= MANY_ALIKE) {
            if (alike->is_told)
                continue;
            alike->is_told = true;
            possible_assume(&findings[i],
                            arena_format(arena,
                                         "'%s' can do so here, as at %u more places that are not listed",
                                         helpers[i], alike->count - 1),
                            arena);
        }
        findings[kept++] = findings[i];
    }
    table_free(&table);
    return kept;
}
