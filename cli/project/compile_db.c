#include "cli/project/compile_db.h"

#include <errno.h>
#include <jansson.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/base/hash.h"
#include "cli/compiler/libclang.h"
#include "cli/project/config.h"
#include "cli/support/atom_set.h"
#include "cli/support/encoding.h"
#include "cli/support/escape.h"
#include "cli/support/interrupt.h"
#include "cli/support/message.h"
#include "cli/support/output.h"
#include "cli/support/path.h"
#include "cli/support/text.h"
#include "cli/support/value.h"

// libclang would expand response files itself, unseen by the cache and by the guard of outputs. So its copy
// of the database has this in place of each '@'.
#define HIDDEN_AT "%capstate-at%"

static Atom replace_all(const char *text, const char *old, const char *new) {
    Buffer result = {0};
    for (const char *at; (at = strstr(text, old)); text = at + strlen(old))
        buffer_format(&result, "%.*s%s", (int)(at - text), text, new);
    buffer_puts(&result, text);
    Atom atom = atom_of(result.bytes);
    buffer_free(&result);
    return atom;
}

static void reveal_at_signs(Compile *entry) {
    Words flags = {0};
    for (WordList flag = entry->flags; *flag; flag++)
        VEC_PUSH(flags, strstr(*flag, HIDDEN_AT) ? replace_all(*flag, HIDDEN_AT, "@") : *flag);
    *entry = (Compile){replace_all(entry->source, HIDDEN_AT, "@"),
                       replace_all(entry->directory, HIDDEN_AT, "@"), words_finish(&flags), NULL};
}

static bool is_list_of_strings(const json_t *list) {
    for (size_t i = 0; i < json_array_size(list); i++)
        if (!json_is_string(json_array_get(list, i)))
            return false;
    return json_array_size(list) > 0;
}

// Keeps only the keys that libclang knows, since it refuses the whole file for any other.
static const char *tidy_entry(json_t *entry, Atom folder) {
    const char *directory = json_string_value(json_object_get(entry, "directory"));
    if (!json_is_string(json_object_get(entry, "file")))
        return "has no \"file\"";
    if (!directory)
        return "has no \"directory\"";
    const json_t *arguments = json_object_get(entry, "arguments");
    if (arguments ? !is_list_of_strings(arguments) : !json_is_string(json_object_get(entry, "command")))
        return "has neither a \"command\" nor a list of \"arguments\"";
    json_t *whole = json_string(path_join(folder, directory)); // where its response files are looked for
    if (whole)
        json_object_set_new(entry, "directory", whole);
    const char *const known[] = {"directory", "file", arguments ? "arguments" : "command", NULL};
    const char *key;
    json_t *value;
    void *next;
    json_object_foreach_safe(entry, next, key, value) {
        if (!text_is_among(key, known))
            json_object_del(entry, key);
    }
    return NULL;
}

// libclang names no place for an error, and reads part of a broken file as if it were all. So the file is
// parsed here first, and libclang gets a tidy copy. Returns what is wrong, or NULL.
static const char *tidy(const Buffer *content, Atom path, Buffer *copy, size_t *count) {
    if (encoding_is_utf16(content))
        return ": it is in UTF-16; save it as UTF-8";
    const char *text = encoding_skip_bom(content);
    size_t size = content->size - (size_t)(text - buffer_text(content));
    // Build tools write files' names as the bytes that they are, which JSON does not allow.
    Buffer valid = {0};
    escape_utf8(&valid, text, size);
    json_error_t error;
    json_t *entries = json_loadb(buffer_text(&valid), valid.size, 0, &error);
    bool is_utf8 = valid.size == size;
    buffer_free(&valid);
    if (!entries)
        return text_format(":%d:%d: %s", error.line, error.column, error.text);
    const char *problem = json_is_array(entries) ? NULL : ": it is not a list of compile commands";
    for (size_t i = 0; !problem && i < json_array_size(entries); i++) {
        problem = tidy_entry(json_array_get(entries, i), path_folder(path));
        problem = problem ? text_format(": entry %zu %s", i + 1, problem) : NULL;
    }
    *count = json_array_size(entries);
    if (!is_utf8)
        buffer_append(copy, text, size);
    if (is_utf8 && json_array_size(entries))
        value_dump(copy, entries, JSON_COMPACT);
    else
        json_decref(entries);
    return problem;
}

static const char *read_copy(const Buffer *copy, Atom path, Compiles *entries) {
    Atom scratch = interrupt_make_scratch();
    Buffer error = {0};
    const char *text = strchr(copy->bytes, '@') ? replace_all(copy->bytes, "@", HIDDEN_AT) : copy->bytes;
    bool is_copied = scratch && output_write(path_join(scratch, COMPILE_DB_NAME), text, strlen(text), &error);
    const char *problem = "cannot write a temporary copy of it";
    if (is_copied)
        problem = libclang_read_database(scratch, entries);
    else if (text == copy->bytes && strcmp(path_name(path), COMPILE_DB_NAME) == 0) // as on a full disk
        problem = libclang_read_database(path_folder(path), entries);
    for (uint32_t i = 0; text != copy->bytes && i < entries->count; i++)
        reveal_at_signs(&entries->at[i]);
    if (scratch)
        interrupt_remove_scratch();
    buffer_free(&error);
    return problem ? text_format(": %s", problem) : NULL;
}

static bool parse(const Buffer *content, Atom path, Compiles *entries) {
    Buffer copy = {0};
    size_t count = 0;
    const char *problem = tidy(content, path, &copy, &count);
    if (!problem && copy.size)
        problem = read_copy(&copy, path, entries);
    if (!problem && entries->count < count)
        problem = text_format(": libclang reads only %u of its %zu entries", entries->count, count);
    buffer_free(&copy);
    return !problem || message_error("%s%s", path_shown(path), problem);
}

static bool recall_or_parse(const Buffer *content, Atom path, Store *store, Compiles *entries) {
    uint64_t key = hash_bytes(hash_text(0, path), buffer_text(content), content->size);
    Buffer packed = {0};
    bool is_read = store_find_blob(store, key, &packed) && compiles_unpack(&packed, entries);
    buffer_free(&packed);
    if (!is_read && parse(content, path, entries)) {
        is_read = true;
        compiles_pack(entries, &packed);
        store_put_blob(store, key, buffer_text(&packed), packed.size);
        buffer_free(&packed);
    }
    return is_read;
}

// A project's own file may have such a name, so one that is still there must match in full.
bool compile_db_is_probe(Atom source, Atom directory) {
    static const char *const folders[] = {"/CMakeFiles/CMakeScratch/", "/CMakeFiles/CMakeTmp/",
                                          "/meson-private/"};
    if (text_ends(source, "/CompilerIdC/CMakeCCompilerId.c") || text_ends(source, "/CMakeCCompilerABI.c") ||
        text_ends(source, "/meson-private/sanitycheckc.c"))
        return true;
    Atom inside = text_format("%s/", directory);
    for (size_t i = 0; i < COUNT_OF(folders); i++)
        if ((strstr(source, folders[i]) && !path_exists(source)) ||
            (strstr(inside, folders[i]) && !path_exists(directory)))
            return true;
    return text_ends(source, "/conftest.c") && !path_exists(source);
}

// A word that is neither a flag nor a file may be a flag of another compiler, such as /DNAME.
static WordList list_ignored(const Flags *flags, Atom source, Atom directory) {
    Words ignored = {0};
    words_add_all(&ignored, flags->ignored);
    for (WordList word = flags->operands; *word; word++)
        if (!flags_is_source(*word) && flags_refuse_operand(*word) &&
            strcmp(path_name(*word), path_name(source)) != 0 && !path_exists(path_join(directory, *word)))
            VEC_PUSH(ignored, *word);
    return words_finish(&ignored);
}

void compile_db_add(CompileDb *database, Atom source, Atom directory, const Flags *flags) {
    if (compile_db_is_probe(source, directory)) {
        input_log_skip(&database->log, source, INPUT_LOG_PROBE);
    } else if (!flags_mean_c(flags, source)) {
        VEC_PUSH(database->others, source);
    } else if (!path_exists(source)) {
        VEC_PUSH(database->ungenerated, source); // until compile_db_finish knows better
    } else if (flags->problem) {
        failures_add(&database->failures, source, flags->problem, NULL);
    } else {
        Compile compile = {source, directory, flags->kept, list_ignored(flags, source, directory)};
        if (!path_is_folder(directory)) { // the build folder has been cleaned away
            compile.directory = path_folder(source);
            compile.flags = flags_clean(flags->kept, directory, compile.directory).kept;
        }
        VEC_PUSH(database->compiles, compile);
    }
}

// A missing file is yet to be generated if its place is in a build folder apart from the sources. Elsewhere
// it has most likely been deleted since.
void compile_db_finish(CompileDb *database) {
    compiles_sort(&database->compiles);
    words_sort(&database->others);
    Words *missing = &database->ungenerated;
    words_sort(missing);
    Atom folder = missing->count ? path_folder(path_real("/", database->path)) : NULL;
    bool is_apart = false;
    for (uint32_t i = 0; folder && i < database->compiles.count; i++)
        is_apart |= !path_below(folder, database->compiles.at[i].source);
    is_apart = is_apart && config_find_top(folder) != folder;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < missing->count; i++)
        if (is_apart && path_below(folder, missing->at[i]))
            missing->at[kept++] = missing->at[i];
        else
            input_log_skip(&database->log, missing->at[i], INPUT_LOG_GONE);
    missing->count = kept;
}

static void add_entry(CompileDb *database, const Compile *entry, AtomSet *listed, Words *inner) {
    Atom written = path_join(path_folder(database->path), entry->directory);
    Atom directory = path_folder(path_of_file(written, "x")), source = path_of_file(directory, entry->source);
    Flags flags = flags_of_command(entry->flags, directory);
    if (flags.language && strcmp(flags.language, "none") == 0) {
        VEC_PUSH(*inner, source);
        return;
    }
    atom_set_add(listed, source);
    compile_db_add(database, source, directory, &flags);
}

// 'clang -cc1' mostly repeats an entry for the command that ran it. Its own flags are not the driver's.
static void add_entries(CompileDb *database, const Compiles *entries) {
    AtomSet listed = {0};
    Words inner = {0};
    for (uint32_t i = 0; i < entries->count; i++)
        add_entry(database, &entries->at[i], &listed, &inner);
    for (uint32_t i = 0; i < inner.count; i++) {
        Atom source = inner.at[i];
        if (!atom_set_add(&listed, source))
            continue;
        if (text_ends(source, ".c") && path_exists(source))
            failures_add(&database->failures, source,
                         "its only entry is for 'clang -cc1'; list the command that ran that", NULL);
        else
            input_log_skip(&database->log, source, "only an input of 'clang -cc1'");
    }
    names_free(&listed);
    free(inner.at);
}

// The folder from which the file has a path that also leads to a file from 'top', or NULL.
static Atom find_twin_top(Atom file, Atom top) {
    for (const char *slash = strchr(file + 1, '/'); slash; slash = strchr(slash + 1, '/'))
        if (path_is_file(path_join(top, slash + 1)))
            return intern_bytes(file, (size_t)(slash - file));
    return NULL;
}

static Atom find_copy_of(const CompileDb *database, Atom top) {
    Words files = {0};
    bool is_here = false;
    for (uint32_t i = 0; i < database->compiles.count && !is_here; i++) {
        const Compile *compile = &database->compiles.at[i];
        is_here = path_below(top, compile->source) || path_below(top, compile->directory);
        VEC_PUSH(files, compile->source);
    }
    for (uint32_t i = 0; i < database->log.skipped.count && !is_here; i++) {
        const InputLogEntry *skipped = &database->log.skipped.at[i];
        is_here = path_below(top, skipped->file);
        VEC_PUSH(files, skipped->file);
    }
    Atom other = NULL;
    for (uint32_t i = 0; i < files.count && !is_here && !other; i++)
        other = find_twin_top(files.at[i], top);
    free(files.at);
    return other;
}

// A build folder outside every checkout may have been configured for another one. Unrelated projects also
// share a name or two, so most of the files must have a twin here.
static Atom find_other_checkout(const CompileDb *database, Atom folder, Atom root) {
    Atom other = config_find_top(root) == root ? find_copy_of(database, root) : NULL;
    if (!other || config_find_top(other) != other || path_below(folder, other))
        return NULL;
    uint32_t there = 0, twins = 0;
    for (uint32_t i = 0; i < database->compiles.count; i++) {
        const char *rest = path_below(other, database->compiles.at[i].source);
        there += rest != NULL;
        twins += rest && path_is_file(path_join(root, rest));
    }
    return 2 * twins > there ? other : NULL;
}

// Without a mark at the top, the sources are taken to be in the database's folder or just above it.
Atom compile_db_find_other_copy(const CompileDb *database, Atom root) {
    Atom folder = path_folder(path_of_file("/", database->path)), top = config_find_top(folder);
    if (top)
        return find_copy_of(database, top);
    Atom other = find_copy_of(database, folder);
    if (!other)
        other = find_copy_of(database, path_folder(folder));
    if (other)
        return other;
    return path_below(root, folder) ? find_copy_of(database, root)
                                    : find_other_checkout(database, folder, root);
}

bool compile_db_read(CompileDb *database, Atom path, Store *store) {
    *database = (CompileDb){.path = path};
    Buffer content = {0};
    Compiles entries = {0};
    Atom real = path_real("/", path);
    bool is_read = path_read(path, &content)
                       ? recall_or_parse(&content, real, store, &entries)
                       : message_error("cannot read %s: %s", path_shown(path), strerror(errno));
    if (is_read)
        add_entries(database, &entries);
    compile_db_finish(database);
    buffer_free(&content);
    free(entries.at);
    return is_read;
}

void compile_db_free(CompileDb *database) {
    free(database->compiles.at);
    free(database->others.at);
    free(database->ungenerated.at);
    input_log_free(&database->log);
    free(database->failures.at);
    *database = (CompileDb){0};
}

static json_t *entry_of(const Compile *compile) {
    json_t *arguments = json_pack("[sss]", "cc", "-x", "c");
    for (WordList flag = compile->flags; *flag; flag++)
        json_array_append_new(arguments, value_text(*flag));
    for (WordList flag = compile->ignored; flag && *flag; flag++) // so that a later check warns of them too
        json_array_append_new(arguments, value_text(text_format(FLAGS_IGNORED_MARK "%s", *flag)));
    json_array_append_new(arguments, json_string("-c"));
    json_array_append_new(arguments, value_text(compile->source));
    return json_pack("{so so so}", "directory", value_text(compile->directory), "file",
                     value_text(compile->source), "arguments", arguments);
}

bool compile_db_write(const Compiles *compiles, const char *path, Buffer *error) {
    json_t *entries = json_array();
    for (uint32_t i = 0; i < compiles->count; i++)
        json_array_append_new(entries, entry_of(&compiles->at[i]));
    Buffer text = {0};
    value_dump(&text, entries, JSON_INDENT(1));
    bool is_written = output_write(path, text.bytes, text.size, error);
    buffer_free(&text);
    return is_written;
}
