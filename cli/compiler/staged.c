#include "cli/compiler/staged.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "cli/support/git.h"
#include "cli/support/interrupt.h"
#include "cli/support/message.h"
#include "cli/support/path.h"
#include "cli/support/text.h"

Atom staged_copy_of(const Staged *staged, Atom path) {
    return path_join(staged->copies, path_from(staged->top, path));
}

static void put_quoted(Buffer *out, const char *text) {
    buffer_puts(out, "\"");
    for (; *text; text++) {
        if (*text == '"' || *text == '\\' || (unsigned char)*text < ' ')
            buffer_format(out, "\\x%02x", *text);
        else
            buffer_append(out, text, 1);
    }
    buffer_puts(out, "\"");
}

static void add_to_overlay(Buffer *overlay, Atom file, Atom copy) {
    if (!overlay->size)
        buffer_puts(overlay, "version: 0\nuse-external-names: false\nroots:\n");
    buffer_puts(overlay, "- {type: file, name: ");
    put_quoted(overlay, file);
    buffer_puts(overlay, ", external-contents: ");
    put_quoted(overlay, copy);
    buffer_puts(overlay, "}\n");
}

// -remap-file goes by the file's identity, so it holds through any link. But it needs a file to replace,
// and has no way to quote a ';'. An overlay goes by the path. The odd spelling keeps the replaced file out of
// Clang's cache of lookups, so that the plugin still sees it being included.
static bool make_flags(Staged *staged, const Words *files, Atom overlay_path) {
    Words flags = {0};
    Buffer overlay = {0};
    for (uint32_t i = 0; i < files->count; i++) {
        Atom file = files->at[i], copy = staged_copy_of(staged, file);
        if (path_is_file(file) && !strchr(file, ';'))
            words_add_all(&flags, (Atom[]){"-Xclang", "-remap-file", "-Xclang",
                                           text_format("/././%s;%s", file + 1, copy), NULL});
        else
            add_to_overlay(&overlay, file, copy);
        atom_set_add(&staged->files, file);
    }
    if (overlay.bytes)
        words_add_all(&flags, (Atom[]){"-ivfsoverlay", overlay_path, NULL});
    staged->flags = words_finish(&flags);
    return !overlay.bytes || message_deliver(&overlay, overlay_path);
}

static bool make_copies(Staged *staged, const Words *files) {
    Atom scratch = interrupt_make_scratch();
    if (!scratch)
        return message_error("cannot make a temporary folder for the staged files: %s", strerror(errno));
    staged->copies = path_real(scratch, "staged");
    return git_copy_staged(staged->top, files, staged->copies) &&
           make_flags(staged, files, path_join(scratch, "overlay.yaml"));
}

bool staged_open(Staged *staged, Atom top) {
    *staged = (Staged){.top = top};
    Words files = {0};
    bool is_open = git_list_unstaged(top, &files);
    words_sort(&files);
    if (is_open && files.count)
        is_open = make_copies(staged, &files);
    free(files.at);
    return is_open;
}

void staged_close(Staged *staged) {
    if (staged->copies)
        interrupt_remove_scratch();
    names_free(&staged->files);
    *staged = (Staged){0};
}

bool staged_differs(const Staged *staged, const char *path) {
    if (!staged->copies)
        return false;
    return path_below(staged->copies, path) || atom_set_has(&staged->files, path_real("/", path));
}
