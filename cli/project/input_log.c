#include "cli/project/input_log.h"

#include <stdlib.h>
#include <string.h>

#include "cli/support/message.h"
#include "cli/support/path.h"
#include "cli/support/text.h"

enum {
    MOST_NAMED = 10
};

void ledger_skip(Ledger *ledger, Atom file, const char *reason) {
    VEC_PUSH(ledger->skipped, (Remark){file, atom_of(reason)});
}

void ledger_warn(Ledger *ledger, Atom file, const char *reason) {
    VEC_PUSH(ledger->warnings, (Remark){file, atom_of(reason)});
}

uint32_t ledger_count_skipped(const Ledger *ledger, const char *reason) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < ledger->skipped.count; i++)
        count += strcmp(ledger->skipped.at[i].reason, reason) == 0;
    return count;
}

static int compare_remarks(const void *left, const void *right) {
    const Remark *a = left, *b = right;
    return a->reason == b->reason ? strcmp(a->file, b->file) : strcmp(a->reason, b->reason);
}

static void sort(Remarks *remarks) {
    if (!remarks->count)
        return;
    qsort(remarks->at, remarks->count, sizeof *remarks->at, compare_remarks);
    uint32_t kept = 1;
    for (uint32_t i = 1; i < remarks->count; i++)
        if (compare_remarks(&remarks->at[kept - 1], &remarks->at[i]) != 0)
            remarks->at[kept++] = remarks->at[i];
    remarks->count = kept;
}

void ledger_sort(Ledger *ledger) {
    sort(&ledger->skipped);
    sort(&ledger->warnings);
}

static uint32_t count_alike(const Remarks *remarks, uint32_t first) {
    uint32_t end = first;
    while (end < remarks->count && remarks->at[end].reason == remarks->at[first].reason)
        end++;
    return end - first;
}

static Atom list_files(const Remark *group, uint32_t count, bool names_all) {
    uint32_t named = names_all || count <= MOST_NAMED ? count : MOST_NAMED;
    Buffer list = {0};
    for (uint32_t i = 0; i < named; i++)
        buffer_format(&list, "%s%s", i ? ", " : "", path_shown(group[i].file));
    if (named < count)
        buffer_format(&list, " and %u more, which --stats names", count - named);
    Atom text = atom_of(buffer_text(&list));
    buffer_free(&list);
    return text;
}

void ledger_print(const Ledger *ledger, bool names_all) {
    for (uint32_t i = 0, count; i < ledger->warnings.count; i += count) {
        const Remark *group = &ledger->warnings.at[i];
        count = count_alike(&ledger->warnings, i);
        message_warning("%s: %s", list_files(group, count, names_all), group->reason);
    }
    for (uint32_t i = 0, count; i < ledger->skipped.count; i += count) {
        const Remark *group = &ledger->skipped.at[i];
        count = count_alike(&ledger->skipped, i);
        Atom files = list_files(group, count, names_all);
        if (strcmp(group->reason, LEDGER_GONE) == 0)
            message_warning("skipped %s: it is in the compile database, but does not exist", files);
        message_info("skipped %s: %s (%s)", text_count(count, "file"), group->reason, files);
    }
}

void ledger_free(Ledger *ledger) {
    free(ledger->skipped.at);
    free(ledger->warnings.at);
    *ledger = (Ledger){0};
}
