#include "analysis/program/link/choose.h"

#include <string.h>

#include "analysis/program/data/marks.h"

static uint64_t folder_mark(const char *path, size_t length) {
    return marks_key(MARK_PROGRAM, hash_bytes(0, path, length));
}

void choose_mark_program(Program *program, Unit *unit) {
    for (const char *slash = unit->name; (slash = strchr(slash, '/')); slash++)
        marks_add(program, unit, folder_mark(unit->name, (size_t)(slash - unit->name)));
}

// The length of the folders that both paths start with, including the last slash.
static size_t shared_folders(const char *a, const char *b) {
    size_t shared = 0;
    for (size_t i = 0; a[i] && a[i] == b[i]; i++)
        if (a[i] == '/')
            shared = i + 1;
    return shared;
}

static bool enters_a_program(const Program *program, const Unit *unit, size_t shared) {
    const char *slash = strchr(unit->name + shared, '/');
    return slash && marks_has(program, folder_mark(unit->name, (size_t)(slash - unit->name)));
}

static bool may_link(const Unit *a, const Unit *b) {
    return a == b || !a->has_main || !b->has_main;
}

// How many bytes of folders a definition must share with the user to stay in the running.
static size_t required_nearness(const Program *program, const Unit *user, const SymbolList *candidates) {
    size_t nearest = 0;
    bool is_clear = false;
    for (uint32_t i = 0; i < candidates->count; i++) {
        const Unit *unit = candidates->at[i]->unit;
        size_t shared = shared_folders(user->name, unit->name);
        if (shared < nearest || !shared || !may_link(user, unit))
            continue;
        is_clear = (is_clear && shared == nearest) || !enters_a_program(program, unit, shared);
        nearest = shared;
    }
    return is_clear ? nearest : 0;
}

uint32_t choose_among(const Program *program, const Unit *user, const SymbolList *candidates,
                      const Symbol *chosen[CHOOSE_MAX]) {
    size_t nearness = candidates->count > 1 ? required_nearness(program, user, candidates) : 0;
    uint32_t count = 0;
    for (uint32_t i = 0; i < candidates->count; i++) {
        const Symbol *candidate = candidates->at[i];
        if (!may_link(user, candidate->unit) || strncmp(user->name, candidate->unit->name, nearness) != 0)
            continue;
        if (count == CHOOSE_MAX)
            return 0;
        chosen[count++] = candidate;
    }
    return count;
}
