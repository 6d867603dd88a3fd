#include "cli/project/compile_db_search.h"

#include <errno.h>
#include <glob.h>
#include <string.h>

#include "cli/support/encoding.h"
#include "cli/support/message.h"
#include "cli/support/path.h"
#include "cli/support/text.h"

Atom compile_db_search_start(WordList inputs, bool are_changes) {
    Atom common = NULL;
    for (; *inputs; inputs++) {
        if (are_changes && !text_ends(*inputs, ".c") && !text_ends(*inputs, ".h"))
            continue; // a commit's other files say nothing of where the C project is
        Atom folder = path_is_folder(*inputs) ? path_real(path_current(), *inputs)
                                              : path_folder(path_of_file(path_current(), *inputs));
        common = common ? path_common_folder(common, folder) : folder;
    }
    return common ? common : path_current();
}

static Atom first_match(Atom folder, const char *pattern) {
    if (!strchr(pattern, '*')) {
        Atom path = path_join(folder, pattern);
        return path_is_file(path) ? path : NULL;
    }
    Buffer whole = {0};
    for (const char *at = folder; *at; at++)
        buffer_format(&whole, "%s%c", strchr("*?[\\", *at) ? "\\" : "", *at);
    glob_t matches;
    Atom path = NULL;
    if (glob(path_join(buffer_text(&whole), pattern), 0, NULL, &matches) == 0) {
        path = atom_of(matches.gl_pathv[0]);
        globfree(&matches);
    }
    buffer_free(&whole);
    return path;
}

static Atom find_in(Atom folder) {
    static const char *const places[] = {"",        "build/",   "builddir/",      "_build/",     "out/",
                                         "build*/", "build/*/", "cmake-build-*/", "out/build/*/"};
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        Atom path = first_match(folder, text_format("%s" COMPILE_DB_NAME, places[i]));
        if (path)
            return path;
    }
    return first_match(folder, COMPILE_DB_OF_BUILD);
}

static Atom find_named(const char *name) {
    Atom path = path_real(path_current(), name);
    if (!path_exists(path)) {
        message_error("cannot read the compile database '%s': %s", path_shown(name), strerror(errno));
        return NULL;
    }
    Atom found = path_is_folder(path) ? find_in(path) : path;
    if (!found) {
        message_error("there is no " COMPILE_DB_NAME " in '%s'", path_shown(name));
        message_info("CMake writes one with -DCMAKE_EXPORT_COMPILE_COMMANDS=ON; for any other build, "
                     "use 'capstate build -- make'");
    }
    return found;
}

// Only flags are taken from a database above the project's top, so only named files look there.
static Atom find_nearest(const PlanRequest *request) {
    Atom root = request->config->root,
         start = compile_db_search_start(request->inputs, request->changes->kind == CHANGES_NAMED);
    bool is_marked = request->config->path || path_exists(path_join(root, ".git"));
    for (Atom folder = start;; folder = path_folder(folder)) {
        Atom found = find_in(folder);
        if (found || (folder == root && (is_marked || !*request->inputs)))
            return found;
        if (!folder[1] || path_exists(path_join(folder, ".git")))
            break;
    }
    return path_below(root, start) ? NULL : find_in(root);
}

// Whether the input might get flags from a database in whose text its name does not stand.
static bool might_borrow(const PlanRequest *request, const char *input) {
    if (path_is_folder(input) || path_is_link(input) || !text_is_plain(path_name(input)))
        return true;
    return !request->flags && path_below(request->config->root, path_of_file(path_current(), input));
}

static bool is_cut_off(const Buffer *content) {
    size_t size = content->size;
    while (size && strchr(" \t\r\n", content->bytes[size - 1]))
        size--;
    if (!size || content->bytes[--size] != ']')
        return true;
    while (size && strchr(" \t\r\n", content->bytes[size - 1]))
        size--;
    return !size || !strchr("[}", content->bytes[size - 1]); // else that ']' ends an entry's arguments
}

// Ruling a database out by its text saves loading libclang.
static bool might_concern_inputs(const PlanRequest *request, Atom path) {
    Buffer content = {0};
    bool might = !path_read(path, &content) || encoding_is_utf16(&content) || is_cut_off(&content);
    for (WordList input = request->inputs; *input && !might; input++)
        might = !text_ends(*input, ".ir") &&
                (might_borrow(request, *input) || strstr(buffer_text(&content), path_name(*input)));
    buffer_free(&content);
    return might;
}

bool compile_db_search(PlanRequest *request) {
    const char *name = request->named_database ? request->named_database : request->config->database;
    if (name) {
        request->database = find_named(name);
        return request->database != NULL;
    }
    request->database = find_nearest(request);
    if (!request->database || request->changes->kind != CHANGES_ALL)
        return true;
    if (!*request->inputs)
        message_info("using %s", path_shown(request->database));
    else if (!might_concern_inputs(request, request->database))
        request->database = NULL;
    return true;
}
