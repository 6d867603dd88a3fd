#include "cli/git.h"

#include <stdlib.h>
#include <string.h>

#include "cli/message.h"
#include "cli/path.h"
#include "cli/process.h"

enum {
    FILES_PER_COMMAND = 200
};

static Atom first_line(const Buffer *text) {
    return intern_bytes(buffer_text(text), strcspn(buffer_text(text), "\n"));
}

// Returns why it failed, or NULL. Its output goes to 'output' in either case.
static const char *try_git(Atom folder, const char *const *words, Buffer *output) {
    Atom program = path_find_program("git", NULL);
    if (!program)
        return "git is not installed";
    Words arguments = {0};
    words_add_all(&arguments, (Atom[]){program, "--no-optional-locks", NULL});
    words_add_all(&arguments, words);
    Process process = {.arguments = words_finish(&arguments), .directory = folder};
    const char *cause = process_run(&process) ? NULL : first_line(&process.errors);
    *output = process.output;
    process.output = (Buffer){0};
    process_free(&process);
    return cause;
}

static bool run_git(Atom top, const char *const *words, Buffer *output) {
    const char *cause = try_git(top, words, output);
    return !cause || message_error("'git %s' failed: %s", words[0], cause);
}

Atom git_find_top(const char **cause) {
    Buffer output = {0};
    *cause = try_git(NULL, (Atom[]){"rev-parse", "--show-toplevel", NULL}, &output);
    Atom top = *cause || !output.size ? NULL : path_real("/", intern_bytes(output.bytes, output.size - 1));
    if (!top && !*cause)
        *cause = "this is not a git work tree";
    buffer_free(&output);
    return top;
}

static const char *next_field(const char *field) {
    return field + strlen(field) + 1;
}

bool git_list_c_files(Atom top, Words *files) {
    Buffer output = {0};
    bool is_listed = run_git(top, (Atom[]){"ls-files", "-z", NULL}, &output);
    const char *at = buffer_text(&output), *end = at + output.size;
    for (; is_listed && at < end; at = next_field(at))
        if (text_ends(at, ".c"))
            VEC_PUSH(*files, path_join(top, at));
    buffer_free(&output);
    return is_listed;
}

// Each change is ":OLD_MODE NEW_MODE OLD_ID NEW_ID STATUS", a NUL, the path and a NUL.
static bool list_changes(Atom top, const char *side, Words *from_files, Words *all, Words *deleted) {
    Buffer output = {0};
    const char *const words[] = {"diff", "--raw", "-z", "--no-renames", "--ignore-submodules", side, NULL};
    bool is_listed = run_git(top, words, &output);
    const char *at = buffer_text(&output), *end = at + output.size;
    for (; is_listed && at < end && next_field(at) < end; at = next_field(next_field(at))) {
        Atom path = path_join(top, next_field(at));
        if (from_files && text_starts(at, ":100"))
            VEC_PUSH(*from_files, path);
        if (all)
            VEC_PUSH(*all, path);
        if (deleted && text_ends(at, " D"))
            VEC_PUSH(*deleted, path);
    }
    buffer_free(&output);
    return is_listed;
}

bool git_list_staged(Atom top, Words *changed, Words *deleted) {
    return list_changes(top, "--cached", NULL, changed, deleted);
}

bool git_list_unstaged(Atom top, Words *files) {
    return list_changes(top, "--", files, NULL, NULL);
}

bool git_copy_staged(Atom top, const Words *files, Atom folder) {
    bool is_copied = true;
    for (uint32_t i = 0; is_copied && i < files->count;) {
        Words words = {0};
        words_add_all(&words, (Atom[]){"checkout-index", text_format("--prefix=%s/", folder), "--", NULL});
        for (; i < files->count && words.count < FILES_PER_COMMAND; i++)
            words_add(&words, path_from(top, files->at[i]));
        Buffer output = {0};
        is_copied = run_git(top, words_finish(&words), &output);
        buffer_free(&output);
    }
    return is_copied;
}

// A hunk starts "@@ -OLD +FIRST,COUNT @@", where a count of 1 is left out.
static bool hunks_hold(const char *patch, uint32_t line) {
    for (const char *hunk = patch; (hunk = strstr(hunk + 1, "\n@@ -"));) {
        const char *plus = strchr(hunk, '+');
        char *end;
        unsigned long first = strtoul(plus ? plus + 1 : "", &end, 10);
        unsigned long count = *end == ',' ? strtoul(end + 1, NULL, 10) : 1;
        if (line >= first && line - first < count)
            return true;
    }
    return false;
}

bool git_line_is_new(Atom top, bool in_index, Atom file, uint32_t line) {
    static Atom last_file, patch;
    if (file != last_file) {
        Buffer output = {0};
        const char *const words[] = {"--literal-pathspecs",
                                     "diff",
                                     "-U0",
                                     "--inter-hunk-context=0",
                                     "--no-color",
                                     "--no-ext-diff",
                                     "--no-textconv",
                                     in_index ? "--cached" : "HEAD",
                                     "--",
                                     file,
                                     NULL};
        patch = !top || try_git(top, words, &output) ? NULL : atom_of(buffer_text(&output));
        last_file = file;
        buffer_free(&output);
    }
    return !patch || !strstr(patch, "\n@@ -") || hunks_hold(patch, line);
}
