#include "cli/project/input_log.h"

#include <stdlib.h>
#include <string.h>

#include "cli/support/message.h"
#include "cli/support/path.h"
#include "cli/support/text.h"

enum {
    MOST_NAMED = 10
};

void input_log_skip(InputLog *log, Atom file, const char *reason) {
    VEC_PUSH(log->skipped, (InputLogEntry){file, atom_of(reason)});
}

void input_log_warn(InputLog *log, Atom file, const char *reason) {
    VEC_PUSH(log->warnings, (InputLogEntry){file, atom_of(reason)});
}

uint32_t input_log_count_skipped(const InputLog *log, const char *reason) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < log->skipped.count; i++)
        count += strcmp(log->skipped.at[i].reason, reason) == 0;
    return count;
}

static int compare_entries(const void *left, const void *right) {
    const InputLogEntry *a = left, *b = right;
    return a->reason == b->reason ? strcmp(a->file, b->file) : strcmp(a->reason, b->reason);
}

static void sort(InputLogEntries *entries) {
    if (!entries->count)
        return;
    qsort(entries->at, entries->count, sizeof *entries->at, compare_entries);
    uint32_t kept = 1;
    for (uint32_t i = 1; i < entries->count; i++)
        if (compare_entries(&entries->at[kept - 1], &entries->at[i]) != 0)
            entries->at[kept++] = entries->at[i];
    entries->count = kept;
}

void input_log_sort(InputLog *log) {
    sort(&log->skipped);
    sort(&log->warnings);
}

static uint32_t count_alike(const InputLogEntries *entries, uint32_t first) {
    uint32_t end = first;
    while (end < entries->count && entries->at[end].reason == entries->at[first].reason)
        end++;
    return end - first;
}

static Atom list_files(const InputLogEntry *group, uint32_t count, bool names_all) {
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

void input_log_print(const InputLog *log, bool names_all) {
    for (uint32_t i = 0, count; i < log->warnings.count; i += count) {
        const InputLogEntry *group = &log->warnings.at[i];
        count = count_alike(&log->warnings, i);
        message_warning("%s: %s", list_files(group, count, names_all), group->reason);
    }
    for (uint32_t i = 0, count; i < log->skipped.count; i += count) {
        const InputLogEntry *group = &log->skipped.at[i];
        count = count_alike(&log->skipped, i);
        Atom files = list_files(group, count, names_all);
        if (strcmp(group->reason, INPUT_LOG_GONE) == 0)
            message_warning("skipped %s: it is in the compile database, but does not exist", files);
        message_info("skipped %s: %s (%s)", text_count(count, "file"), group->reason, files);
    }
}

void input_log_free(InputLog *log) {
    free(log->skipped.at);
    free(log->warnings.at);
    *log = (InputLog){0};
}
