#include "cli/compiler/failures.h"

#include <stdlib.h>
#include <string.h>

#include "cli/support/message.h"
#include "cli/support/path.h"

enum {
    MOST_DETAIL_LINES = 60
};

void failures_add(Failures *failures, const char *file, const char *reason, const char *details) {
    VEC_PUSH(*failures, (Failure){atom_of(file), atom_of(reason), details ? atom_of(details) : NULL});
}

bool failures_have(const Failures *failures, Atom file) {
    for (uint32_t i = 0; i < failures->count; i++)
        if (failures->at[i].file == file)
            return true;
    return false;
}

static int compare_failures(const void *left, const void *right) {
    const Failure *a = left, *b = right;
    int order = strcmp(a->file, b->file);
    if (!order)
        order = strcmp(a->reason, b->reason);
    return order ? order : strcmp(a->details ? a->details : "", b->details ? b->details : "");
}

static void print_details(const char *text) {
    for (int count = 0; *text && count < MOST_DETAIL_LINES; count++) {
        size_t length = strcspn(text, "\n");
        Buffer line = {0};
        buffer_append(&line, text, length);
        for (char *tab = line.bytes; (tab = strchr(tab, '\t'));)
            *tab = ' ';
        message_line("%s", path_shown(line.bytes));
        buffer_free(&line);
        text += length + (text[length] != '\0');
    }
}

void failures_print(Failures *failures) {
    if (failures->count)
        qsort(failures->at, failures->count, sizeof *failures->at, compare_failures);
    uint32_t kept = 0;
    for (uint32_t i = 0; i < failures->count; i++) {
        Failure failure = failures->at[i];
        if (kept && failures->at[kept - 1].file == failure.file)
            continue;
        failures->at[kept++] = failure;
        message_error("%s: %s", path_shown(failure.file), failure.reason);
        if (failure.details)
            print_details(failure.details);
    }
    failures->count = kept;
}
