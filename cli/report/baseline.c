// The file is JSON with one finding on each line. An entry excuses one finding, so a second bug of the same
// look is new.
#include "cli/report/baseline.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "analysis/base/hash.h"
#include "cli/report/fingerprint.h"
#include "cli/support/output.h"
#include "cli/support/value.h"

#define FORMAT_NAME "capstate-baseline"

enum {
    FORMAT_VERSION = 1
};

typedef struct Entry {
    Fingerprint print;
    uint64_t key; // in the current pass
    bool is_matched;
} Entry;

typedef VEC(Entry) Entries;

struct Baseline {
    json_t *document; // holds the entries' strings
    Entries entries;
    Arena arena;
};

// Reading

static bool is_utf16(const Buffer *text) {
    const unsigned char *bytes = (const unsigned char *)buffer_text(text);
    return text->size >= 2 && (bytes[0] >= 0xfe || !bytes[0] != !bytes[1]);
}

static json_t *parse(const Buffer *text, const char *path, Buffer *error) {
    if (is_utf16(text)) {
        buffer_format(error, "%s: the baseline is in UTF-16; save it as UTF-8", path);
        return NULL;
    }
    uint32_t start = source_mark_length(text);
    json_error_t cause;
    json_t *document = json_loadb(buffer_text(text) + start, text->size - start, 0, &cause);
    if (document)
        return document;
    if (text->size == start)
        buffer_format(error, "%s: the baseline is empty; write one with --write-baseline", path);
    else if (strstr(text->bytes, "\n<<<<<<< "))
        buffer_format(error, "%s:%d: the baseline has an unresolved merge conflict", path, cause.line);
    else
        buffer_format(error, "%s:%d:%d: not a valid baseline: %s", path, cause.line, cause.column,
                      cause.text);
    return NULL;
}

static bool check_header(json_t *document, const char *path, Buffer *error) {
    const char *format = json_string_value(json_object_get(document, "format"));
    if (!format || strcmp(format, FORMAT_NAME) != 0) {
        buffer_format(error, "%s: not a baseline: it lacks \"format\": \"" FORMAT_NAME "\"", path);
        return false;
    }
    if (!json_is_integer(json_object_get(document, "version"))) {
        buffer_format(error, "%s: the baseline's \"version\" must be a whole number, such as %d", path,
                      FORMAT_VERSION);
        return false;
    }
    json_int_t version = json_integer_value(json_object_get(document, "version"));
    if (version != FORMAT_VERSION) {
        buffer_format(error, "%s: the baseline has version %lld, and this capstate knows only version %d",
                      path, (long long)version, FORMAT_VERSION);
        return false;
    }
    return true;
}

static bool read_entries(Baseline *baseline, const char *path, Buffer *error) {
    json_t *findings = json_object_get(baseline->document, "findings");
    if (!json_is_array(findings)) {
        buffer_format(error, "%s: the baseline has no list of \"findings\"", path);
        return false;
    }
    for (size_t i = 0; i < json_array_size(findings); i++) {
        Fingerprint print = {.message = ""};
        const char *context = "";
        json_error_t cause;
        if (json_unpack_ex(json_array_get(findings, i), &cause, 0, "{ss ss ss ss s?s s?s}", "file",
                           &print.file, "function", &print.function, "rule", &print.rule, "code", &print.code,
                           "message", &print.message, "context", &context) != 0) {
            buffer_format(error, "%s: finding %zu of the baseline is malformed: %s", path, i + 1, cause.text);
            return false;
        }
        unsigned long hashes = strtoul(context, NULL, 16);
        print.before = (uint16_t)(hashes >> 16);
        print.after = (uint16_t)hashes;
        VEC_PUSH(baseline->entries, (Entry){.print = print});
    }
    return true;
}

Baseline *baseline_read(const char *path, Buffer *error) {
    Baseline *baseline = memory_zeroed(1, sizeof *baseline);
    Buffer text = {0};
    if (source_read_file(&text, path))
        baseline->document = parse(&text, path, error);
    else
        buffer_format(error, "cannot read the baseline '%s': %s%s", path, strerror(errno),
                      errno == ENOENT ? "; write one with --write-baseline" : "");
    buffer_free(&text);
    if (baseline->document && check_header(baseline->document, path, error) &&
        read_entries(baseline, path, error))
        return baseline;
    baseline_free(baseline);
    return NULL;
}

void baseline_free(Baseline *baseline) {
    if (!baseline)
        return;
    json_decref(baseline->document);
    free(baseline->entries.at);
    arena_free(&baseline->arena);
    free(baseline);
}

bool baseline_is_at(const char *path) {
    Buffer text = {0};
    bool is_ours = source_read_file(&text, path) && strstr(buffer_text(&text), "\"" FORMAT_NAME "\"");
    buffer_free(&text);
    return is_ours;
}

// Matching. The rule and the function must always agree.

enum {
    SAME_FILE = 1, // without it, the function must have left the entry's file
    SAME_CODE = 2, // without it, one side's code must be unknown
    SAME_MESSAGE = 4,
    SAME_BEFORE = 8,
    SAME_AFTER = 16,
};

// The closest pairs are made first, so that of two like findings it is the added one that is left over.
static const unsigned passes[] = {
    SAME_FILE | SAME_CODE | SAME_MESSAGE | SAME_BEFORE | SAME_AFTER,
    SAME_FILE | SAME_CODE | SAME_MESSAGE | SAME_BEFORE,
    SAME_FILE | SAME_CODE | SAME_MESSAGE | SAME_AFTER,
    SAME_FILE | SAME_CODE | SAME_MESSAGE,
    SAME_FILE | SAME_CODE,
    SAME_FILE | SAME_MESSAGE,
    SAME_CODE | SAME_BEFORE | SAME_AFTER,
    SAME_CODE,
};

static uint64_t key_of(const Fingerprint *print, unsigned pass) {
    uint64_t key = hash_text(hash_text(0, print->rule), print->function);
    key = hash_text(key, pass & SAME_FILE ? print->file : "");
    key = hash_text(key, pass & SAME_CODE ? print->code : "");
    key = hash_text(key, pass & SAME_MESSAGE ? print->message : "");
    key = hash_mix(key, pass & SAME_BEFORE ? print->before : 0);
    return hash_mix(key, pass & SAME_AFTER ? print->after : 0);
}

static int compare_keys(const void *left, const void *right) {
    uint64_t a = ((const Entry *)left)->key, b = ((const Entry *)right)->key;
    return (a > b) - (a < b);
}

static bool is_gone(const char *root, const char *file) {
    Buffer path = {0};
    source_path_join(&path, root, file);
    bool gone = access(path.bytes, F_OK) != 0;
    buffer_free(&path);
    return gone;
}

static bool may_excuse(const Entry *entry, const Entry *found, unsigned pass, Sources *sources) {
    if (entry->is_matched)
        return false;
    if (!(pass & SAME_CODE))
        return !*entry->print.code || !*found->print.code;
    if (pass & SAME_FILE)
        return *entry->print.code || (pass & SAME_MESSAGE);
    return *entry->print.code &&
           (is_gone(sources->root, entry->print.file) ||
            (*entry->print.function &&
             !source_defines(sources_find(sources, entry->print.file), entry->print.function)));
}

static void match_one(Baseline *baseline, Entry *found, unsigned pass, Sources *sources) {
    Entry *first = baseline->entries.at, *end = first + baseline->entries.count;
    found->key = key_of(&found->print, pass);
    Entry *entry = bsearch(found, first, baseline->entries.count, sizeof *first, compare_keys);
    if (!entry)
        return;
    while (entry > first && entry[-1].key == found->key)
        entry--;
    for (; entry < end && entry->key == found->key && !found->is_matched; entry++)
        if (may_excuse(entry, found, pass, sources))
            entry->is_matched = found->is_matched = true;
}

static void match_all(Baseline *baseline, Entry *found, const Report *report, unsigned pass,
                      Sources *sources) {
    for (uint32_t i = 0; i < baseline->entries.count; i++)
        baseline->entries.at[i].key = key_of(&baseline->entries.at[i].print, pass);
    qsort(baseline->entries.at, baseline->entries.count, sizeof(Entry), compare_keys);
    // Of two that fit equally, the confirmed one is excused: it alone could have failed the earlier run.
    for (int is_possible = 0; is_possible <= 1; is_possible++)
        for (uint32_t i = 0; i < report->finding_count; i++)
            if (!found[i].is_matched && finding_is_possible(&report->findings[i]) == is_possible)
                match_one(baseline, &found[i], pass, sources);
}

// Returns an entry for each finding, which lasts as long as the baseline.
static Entry *match(Baseline *baseline, const Report *report) {
    Sources sources = sources_of(report);
    Entry *found = arena_alloc(&baseline->arena, (report->finding_count + 1) * sizeof *found);
    for (uint32_t i = 0; i < report->finding_count; i++)
        found[i].print = fingerprint_of(&report->findings[i], report->root, &sources, &baseline->arena);
    for (size_t i = 0; baseline->entries.count && i < COUNT_OF(passes); i++)
        match_all(baseline, found, report, passes[i], &sources);
    sources_free(&sources);
    return found;
}

const bool *baseline_find_old(Baseline *baseline, const Report *report) {
    bool *is_old = arena_alloc(&baseline->arena, report->finding_count + 1);
    const Entry *found = baseline->entries.count && report->finding_count ? match(baseline, report) : NULL;
    for (uint32_t i = 0; found && i < report->finding_count; i++)
        is_old[i] = found[i].is_matched;
    return is_old;
}

void baseline_apply(Baseline *baseline, Report *report) {
    const bool *is_old = baseline_find_old(baseline, report);
    Finding *fresh = arena_alloc(&baseline->arena, report->finding_count * sizeof *fresh);
    uint32_t count = 0;
    for (uint32_t i = 0; i < report->finding_count; i++)
        if (!is_old[i])
            fresh[count++] = report->findings[i];
    report->baselined += report->finding_count - count;
    report->findings = fresh;
    report->finding_count = count;
}

// Writing

static int compare_prints(const void *left, const void *right) {
    const Fingerprint *a = &((const Entry *)left)->print, *b = &((const Entry *)right)->print;
    const int orders[] = {
        strcmp(a->file, b->file), strcmp(a->function, b->function), strcmp(a->rule, b->rule),
        strcmp(a->code, b->code), strcmp(a->message, b->message),   a->before - b->before,
        a->after - b->after,
    };
    for (size_t i = 0; i < COUNT_OF(orders); i++)
        if (orders[i])
            return orders[i];
    return 0;
}

// A damaged baseline may be written anew. Another file, or a later version's baseline, is the user's data.
static bool may_replace(const char *path, Buffer *error) {
    struct stat status;
    if (output_is_stdout(path) || stat(path, &status) != 0 || !S_ISREG(status.st_mode) || !status.st_size)
        return true;
    Buffer text = {0}, ignored = {0};
    bool is_ours = source_read_file(&text, path) && strstr(buffer_text(&text), "\"" FORMAT_NAME "\"");
    json_t *document = is_ours ? parse(&text, path, &ignored) : NULL;
    bool allowed = is_ours && (!document || check_header(document, path, error));
    if (!is_ours)
        buffer_format(error, "%s: the file exists and is not a baseline", path);
    if (!allowed)
        buffer_puts(error, "; remove it or choose another name");
    json_decref(document);
    buffer_free(&text);
    buffer_free(&ignored);
    return allowed;
}

static json_t *entry_value(const Fingerprint *print) {
    return json_pack("{ss ss ss ss ss so}", "file", print->file, "function", print->function, "rule",
                     print->rule, "code", print->code, "message", print->message, "context",
                     json_sprintf("%04x%04x", print->before, print->after));
}

// One that is missing or damaged has nothing to keep.
static Baseline *read_earlier(const char *path) {
    struct stat status;
    Buffer ignored = {0};
    bool is_file = !output_is_stdout(path) && stat(path, &status) == 0 && S_ISREG(status.st_mode);
    Baseline *earlier = is_file ? baseline_read(path, &ignored) : NULL;
    buffer_free(&ignored);
    return earlier ? earlier : memory_zeroed(1, sizeof *earlier);
}

static Entries merge(Baseline *earlier, const Report *report, BaselineUpdate *update) {
    Entries merged = {0};
    const Entry *found = match(earlier, report);
    for (uint32_t i = 0; i < report->finding_count; i++)
        if (update->adds_possible || found[i].is_matched || !finding_is_possible(&report->findings[i]))
            VEC_PUSH(merged, found[i]);
    update->recorded = merged.count;
    for (uint32_t i = 0; i < earlier->entries.count; i++) {
        const Entry *entry = &earlier->entries.at[i];
        if (!entry->is_matched && !is_gone(report->root, entry->print.file) &&
            !update->covers(update->context, entry->print.file, entry->print.function))
            VEC_PUSH(merged, *entry);
    }
    update->kept = merged.count - update->recorded;
    if (merged.count)
        qsort(merged.at, merged.count, sizeof *merged.at, compare_prints);
    return merged;
}

bool baseline_write(const Report *report, const char *path, BaselineUpdate *update, Buffer *error) {
    if (!may_replace(path, error))
        return false;
    Baseline *earlier = read_earlier(path);
    Entries entries = merge(earlier, report, update);
    Buffer text = {0};
    buffer_format(&text, "{\n  \"format\": \"" FORMAT_NAME "\",\n  \"version\": %d,\n  \"findings\": [",
                  FORMAT_VERSION);
    for (uint32_t i = 0; i < entries.count; i++) {
        buffer_puts(&text, i ? ",\n    " : "\n    ");
        value_dump(&text, entry_value(&entries.at[i].print), 0);
    }
    buffer_puts(&text, "\n  ]\n}\n");
    bool written = output_write(path, text.bytes, text.size, error);
    buffer_free(&text);
    free(entries.at);
    baseline_free(earlier);
    return written;
}
