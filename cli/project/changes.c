#include "cli/project/changes.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/ir/inputs.h"
#include "cli/compiler/frontend.h"
#include "cli/support/atom_set.h"
#include "cli/support/git.h"
#include "cli/support/path.h"
#include "cli/support/text.h"

void changes_add_file(Changes *changes, Atom file) {
    if (atom_set_add(&changes->is_changed, file))
        VEC_PUSH(changes->files, file);
    if (path_is_folder(file))
        changes->has_folder_links = true;
    else
        atom_set_add(&changes->is_changed, path_real("/", file));
}

void changes_free(Changes *changes) {
    free(changes->files.at);
    AtomSet *sets[] = {&changes->is_changed, &changes->is_deleted,  &changes->sources,
                       &changes->affected,   &changes->inputs_seen, &changes->inputs_changed,
                       &changes->is_foreign, &changes->is_read};
    for (size_t i = 0; i < COUNT_OF(sets); i++)
        names_free(sets[i]);
    *changes = (Changes){0};
}

static bool is_behind_a_changed_link(Changes *changes, Atom path) {
    for (Atom folder = path_folder(path); changes->has_folder_links && folder[1];
         folder = path_folder(folder)) {
        if (atom_set_has(&changes->is_changed, path_of_file("/", folder))) {
            atom_set_add(&changes->is_read, path_real("/", folder));
            return true;
        }
    }
    return false;
}

// Most headers are read by many sources, so each spelling is resolved once.
static bool input_is_changed(Changes *changes, const char *path) {
    if (!atom_set_has(&changes->inputs_seen, path)) {
        Atom atom = atom_of(path);
        atom_set_add(&changes->inputs_seen, atom);
        Atom real = path_real("/", atom);
        if (atom_set_has(&changes->is_changed, real) || is_behind_a_changed_link(changes, atom)) {
            atom_set_add(&changes->inputs_changed, atom);
            atom_set_add(&changes->is_read, real);
        }
    }
    return atom_set_has(&changes->inputs_changed, path);
}

static void add_source(Changes *changes, Atom source) {
    atom_set_add(&changes->sources, source);
    if (input_is_changed(changes, source))
        atom_set_add(&changes->affected, source);
}

void changes_add_source(Changes *changes, Atom source, const char *inputs, size_t size) {
    add_source(changes, source);
    IrInput input;
    for (const char *at = inputs; ir_inputs_next(&at, inputs + size, &input);)
        if (input.kind == IR_INPUT_FILE && input_is_changed(changes, input.path))
            atom_set_add(&changes->affected, source);
}

void changes_add_broken_source(Changes *changes, Atom source, Atom directory, const char *messages) {
    add_source(changes, source);
    Words headers = {0};
    frontend_list_headers(messages, directory, &headers);
    for (uint32_t i = 0; i < headers.count; i++)
        if (input_is_changed(changes, headers.at[i]))
            atom_set_add(&changes->affected, source);
    free(headers.at);
    for (uint32_t i = 0; i < changes->files.count; i++)
        if (strstr(messages, text_format("%s' file not found", path_name(changes->files.at[i]))))
            atom_set_add(&changes->affected, source);
}

bool changes_is_read(const Changes *changes, Atom changed) {
    return atom_set_has(&changes->is_read, path_real("/", changed));
}

bool changes_cover(const Changes *changes, Atom source) {
    return changes->kind == CHANGES_ALL || atom_set_has(&changes->is_changed, source) ||
           atom_set_has(&changes->affected, source);
}

static bool note_is_on_a_change(const Changes *changes, Atom root, const FindingNote *note) {
    Atom file = path_join(root, note->place.file);
    if (!atom_set_has(&changes->is_changed, file))
        return false;
    return changes->kind == CHANGES_REBUILT ||
           git_line_is_new(changes->git_top, changes->kind == CHANGES_STAGED, file, note->place.line);
}

bool changes_cover_finding(const Changes *changes, Atom root, const Finding *finding) {
    if (changes->kind == CHANGES_ALL)
        return true;
    Atom file = path_join(root, finding->place.file);
    if (changes_cover(changes, file) || atom_set_has(&changes->is_changed, path_real("/", file)))
        return true;
    if (changes->kind == CHANGES_REBUILT && !atom_set_has(&changes->sources, file))
        return true; // a build does not say which headers changed
    for (uint32_t i = 0; i < finding->note_count; i++)
        if (note_is_on_a_change(changes, root, &finding->notes[i]))
            return true;
    return false;
}
