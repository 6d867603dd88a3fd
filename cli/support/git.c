#include "cli/support/git.h"

#include <stdlib.h>
#include <string.h>

#include "cli/support/message.h"
#include "cli/support/path.h"
#include "cli/support/process.h"
#include "cli/support/text.h"

enum {
    FILES_PER_COMMAND = 200
};

static Atom first_line(const Buffer *text) {
    return intern_bytes(buffer_text(text), strcspn(buffer_text(text), "\n"));
}

// Returns why it failed, or NULL. Its output goes to 'output' in either case.
static const char *try_git_in(Atom folder, bool is_submodule, const char *const *words, Buffer *output) {
    Atom program = path_find_program("git", NULL);
    if (!program)
        return "git is not installed";
    Words arguments = {0};
    // A hook's variables name its own repository's files.
    if (is_submodule)
        words_add_all(&arguments,
                      (Atom[]){"/usr/bin/env", "-uGIT_DIR", "-uGIT_INDEX_FILE", "-uGIT_WORK_TREE", NULL});
    words_add_all(&arguments, (Atom[]){program, "--no-optional-locks", NULL});
    words_add_all(&arguments, words);
    Process process = {.arguments = words_finish(&arguments), .directory = folder};
    const char *cause = process_run(&process) ? NULL : first_line(&process.errors);
    *output = process.output;
    process.output = (Buffer){0};
    process_free(&process);
    return cause;
}

static const char *try_git(Atom folder, const char *const *words, Buffer *output) {
    return try_git_in(folder, false, words, output);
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
    bool is_listed = run_git(top, (Atom[]){"ls-files", "-z", "--recurse-submodules", NULL}, &output);
    const char *at = buffer_text(&output), *end = at + output.size;
    for (; is_listed && at < end; at = next_field(at))
        if (text_ends(at, ".c"))
            VEC_PUSH(*files, path_join(top, at));
    buffer_free(&output);
    return is_listed;
}

// Each change is ":OLD_MODE NEW_MODE OLD_ID NEW_ID STATUS", a NUL, the path and a NUL.
static bool list_changes(Atom top, const char *side, Words *from_files, Words *all, Words *deleted,
                         Words *submodules) {
    Buffer output = {0};
    const char *const words[] = {"diff",
                                 "--raw",
                                 "-z",
                                 "--no-renames",
                                 submodules ? "--ignore-submodules=none" : "--ignore-submodules",
                                 side,
                                 NULL};
    bool is_listed = run_git(top, words, &output);
    const char *at = buffer_text(&output), *end = at + output.size;
    for (; is_listed && at < end && next_field(at) < end; at = next_field(next_field(at))) {
        Atom path = path_join(top, next_field(at));
        if (from_files && text_starts(at, ":100"))
            VEC_PUSH(*from_files, path);
        if (submodules && text_starts(at + strlen(":100644 "), "160000"))
            VEC_PUSH(*submodules, path);
        else if (all)
            VEC_PUSH(*all, path);
        if (deleted && text_ends(at, " D"))
            VEC_PUSH(*deleted, path);
    }
    buffer_free(&output);
    return is_listed;
}

bool git_list_staged(Atom top, Words *changed, Words *deleted, Words *submodules) {
    return list_changes(top, "--cached", NULL, changed, deleted, submodules);
}

// 'side' is "HEAD", or "" for the index. NULL if the submodule is not there.
static Atom find_commit(Atom top, const char *side, Atom submodule) {
    Buffer output = {0};
    Atom name = text_format("%s:%s", side, path_from(top, submodule));
    Atom commit = try_git(top, (Atom[]){"rev-parse", name, NULL}, &output) ? NULL : first_line(&output);
    buffer_free(&output);
    return commit;
}

// The index has no entry for an ordinary folder.
bool git_is_submodule(Atom top, Atom folder) {
    return top && find_commit(top, "", folder);
}

static const char *list_in_submodule(Atom submodule, const char *const *words, Words *files) {
    Buffer output = {0};
    const char *cause = try_git_in(submodule, true, words, &output);
    const char *at = buffer_text(&output), *end = at + output.size;
    for (; !cause && at < end; at = next_field(at)) {
        Atom path = path_join(submodule, at);
        if (path_is_link(path) || !path_exists(path_join(path, ".git")))
            VEC_PUSH(*files, path);
        else
            cause = list_in_submodule(path, (Atom[]){"ls-files", "-z", NULL}, files);
    }
    buffer_free(&output);
    return cause;
}

static const char *list_since(Atom submodule, Atom commit, Words *files) {
    const char *const words[] = {"diff", "--name-only", "-z", "--no-renames", commit, "--", NULL};
    return commit ? list_in_submodule(submodule, words, files) : "there is no such commit";
}

// In a new submodule, or one that lacks its old commit, every file counts.
bool git_list_submodule(Atom top, Atom submodule, Words *changed) {
    const char *cause = list_since(submodule, find_commit(top, "HEAD", submodule), changed);
    if (cause)
        cause = list_in_submodule(submodule, (Atom[]){"ls-files", "-z", NULL}, changed);
    return !cause || message_error("%s: 'git ls-files' failed: %s", path_shown(submodule), cause);
}

bool git_submodule_is_as_staged(Atom top, Atom submodule) {
    Words files = {0};
    bool is_same = !list_since(submodule, find_commit(top, "", submodule), &files) && !files.count;
    free(files.at);
    return is_same;
}

bool git_list_unstaged(Atom top, Words *files) {
    return list_changes(top, "--", files, NULL, NULL, NULL);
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
