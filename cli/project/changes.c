#include "cli/project/changes.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/ir/inputs.h"
#include "cli/compiler/frontend.h"
#include "cli/support/atom_set.h"
#include "cli/support/git.h"
#include "cli/support/path.h"
#include "cli/support/text.h"

void focus_add_changed(Focus *focus, Atom file) {
    if (atom_set_add(&focus->is_changed, file))
        VEC_PUSH(focus->changed, file);
    if (path_is_folder(file))
        focus->has_folder_links = true;
    else
        atom_set_add(&focus->is_changed, path_real("/", file));
}

void focus_free(Focus *focus) {
    free(focus->changed.at);
    AtomSet *sets[] = {&focus->is_changed,  &focus->is_deleted,     &focus->sources,    &focus->affected,
                       &focus->inputs_seen, &focus->inputs_changed, &focus->is_foreign, &focus->is_read};
    for (size_t i = 0; i < COUNT_OF(sets); i++)
        names_free(sets[i]);
    *focus = (Focus){0};
}

static bool is_behind_a_changed_link(Focus *focus, Atom path) {
    for (Atom folder = path_folder(path); focus->has_folder_links && folder[1];
         folder = path_folder(folder)) {
        if (atom_set_has(&focus->is_changed, path_of_file("/", folder))) {
            atom_set_add(&focus->is_read, path_real("/", folder));
            return true;
        }
    }
    return false;
}

// Most headers are read by many sources, so each spelling is resolved once.
static bool input_is_changed(Focus *focus, const char *path) {
    if (!atom_set_has(&focus->inputs_seen, path)) {
        Atom atom = atom_of(path);
        atom_set_add(&focus->inputs_seen, atom);
        Atom real = path_real("/", atom);
        if (atom_set_has(&focus->is_changed, real) || is_behind_a_changed_link(focus, atom)) {
            atom_set_add(&focus->inputs_changed, atom);
            atom_set_add(&focus->is_read, real);
        }
    }
    return atom_set_has(&focus->inputs_changed, path);
}

static void add_source(Focus *focus, Atom source) {
    atom_set_add(&focus->sources, source);
    if (input_is_changed(focus, source))
        atom_set_add(&focus->affected, source);
}

void focus_add_source(Focus *focus, Atom source, const char *inputs, size_t size) {
    add_source(focus, source);
    IrInput input;
    for (const char *at = inputs; ir_inputs_next(&at, inputs + size, &input);)
        if (input.kind == IR_INPUT_FILE && input_is_changed(focus, input.path))
            atom_set_add(&focus->affected, source);
}

void focus_add_broken_source(Focus *focus, Atom source, Atom directory, const char *messages) {
    add_source(focus, source);
    Words headers = {0};
    frontend_list_headers(messages, directory, &headers);
    for (uint32_t i = 0; i < headers.count; i++)
        if (input_is_changed(focus, headers.at[i]))
            atom_set_add(&focus->affected, source);
    free(headers.at);
    for (uint32_t i = 0; i < focus->changed.count; i++)
        if (strstr(messages, text_format("%s' file not found", path_name(focus->changed.at[i]))))
            atom_set_add(&focus->affected, source);
}

bool focus_is_read(const Focus *focus, Atom changed) {
    return atom_set_has(&focus->is_read, path_real("/", changed));
}

bool focus_covers(const Focus *focus, Atom source) {
    return focus->kind == FOCUS_NONE || atom_set_has(&focus->is_changed, source) ||
           atom_set_has(&focus->affected, source);
}

static bool note_is_on_a_change(const Focus *focus, Atom root, const FindingNote *note) {
    Atom file = path_join(root, note->place.file);
    if (!atom_set_has(&focus->is_changed, file))
        return false;
    return focus->kind == FOCUS_REBUILT ||
           git_line_is_new(focus->git_top, focus->kind == FOCUS_STAGED, file, note->place.line);
}

bool focus_covers_finding(const Focus *focus, Atom root, const Finding *finding) {
    if (focus->kind == FOCUS_NONE)
        return true;
    Atom file = path_join(root, finding->place.file);
    if (focus_covers(focus, file) || atom_set_has(&focus->is_changed, path_real("/", file)))
        return true;
    if (focus->kind == FOCUS_REBUILT && !atom_set_has(&focus->sources, file))
        return true; // a build does not say which headers changed
    for (uint32_t i = 0; i < finding->note_count; i++)
        if (note_is_on_a_change(focus, root, &finding->notes[i]))
            return true;
    return false;
}
