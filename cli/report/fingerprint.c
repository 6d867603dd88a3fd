#include "cli/report/fingerprint.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/base/hash.h"
#include "cli/support/escape.h"

// A statement here is a run of tokens between separators. The head of an if or a loop is one of its own, so
// that adding braces changes nothing.
enum {
    REACH = 200, // tokens, each way from the finding
    MAX_CODE_BYTES = 160,
};

typedef struct Statement {
    uint32_t first, end; // token indices
} Statement;

static bool is(const Source *source, uint32_t index, const char *words) {
    return token_is_among(&source->tokens.at[index], source->text.bytes, words);
}

static bool is_skipped(const Source *source, uint32_t index) {
    return source->tokens.at[index].kind == TOKEN_COMMENT || source->tokens.at[index].in_directive;
}

static bool is_separator(const Source *source, uint32_t index) {
    return !is_skipped(source, index) && is(source, index, " ; { } : else do ");
}

static bool closes_head(const Source *source, uint32_t index) {
    if (is_skipped(source, index) || !is(source, index, " ) "))
        return false;
    int depth = 1;
    for (uint32_t seen = 0; index-- > 0 && seen < REACH;) {
        if (is_skipped(source, index))
            continue;
        if (depth == 0)
            return is(source, index, " if while for switch ");
        depth += is(source, index, " ) ") - is(source, index, " ( ");
        seen++;
    }
    return false;
}

static Statement statement_around(const Source *source, uint32_t index) {
    Statement statement = {index, index + 1};
    if (is_separator(source, index))
        return statement;
    for (uint32_t seen = 0; statement.first > 0 && seen < REACH; statement.first--) {
        if (is_separator(source, statement.first - 1) || closes_head(source, statement.first - 1))
            break;
        seen += !is_skipped(source, statement.first - 1);
    }
    for (uint32_t seen = 0; statement.end < source->tokens.count && seen < REACH; statement.end++) {
        if (is_separator(source, statement.end) || closes_head(source, statement.end - 1))
            break;
        seen += !is_skipped(source, statement.end);
    }
    return statement;
}

static bool needs_space(const Source *source, uint32_t left, uint32_t right) {
    static const char spaced[] = " = == != < > <= >= && || ? += -= |= ";
    if (is(source, left, spaced) || is(source, right, spaced) ||
        is(source, left, " , if while for switch return "))
        return true;
    bool left_is_word = source->tokens.at[left].kind != TOKEN_PUNCTUATOR;
    return left_is_word && (source->tokens.at[right].kind != TOKEN_PUNCTUATOR || is(source, right, " * "));
}

// Formatters break a long string into adjacent ones, so those are joined again.
static void put_statement(Buffer *out, const Source *source, Statement statement) {
    uint32_t previous = UINT32_MAX;
    for (uint32_t i = statement.first; i < statement.end; i++) {
        if (is_skipped(source, i))
            continue;
        const Token *token = &source->tokens.at[i];
        const char *text = source->text.bytes + token->start;
        bool continues_string = out->size && out->bytes[out->size - 1] == '"' && *text == '"';
        if (continues_string)
            out->size--;
        else if (previous != UINT32_MAX && needs_space(source, previous, i))
            buffer_puts(out, " ");
        escape_utf8(out, text + continues_string, token->end - token->start - continues_string);
        previous = i;
    }
}

// The hash of the nearest statement from 'index' on, going by 'step'.
static uint16_t neighbour_hash(const Source *source, int64_t index, int step) {
    for (; index >= 0 && index < source->tokens.count; index += step) {
        if (is_skipped(source, index) || is_separator(source, index))
            continue;
        Buffer text = {0};
        put_statement(&text, source, statement_around(source, index));
        uint16_t hash = (uint16_t)hash_text(0, text.bytes);
        buffer_free(&text);
        return hash;
    }
    return 0;
}

static const char *shortened(Arena *arena, const char *code) {
    int length = MAX_CODE_BYTES;
    if (strlen(code) <= MAX_CODE_BYTES)
        return arena_string(arena, code, strlen(code));
    while ((code[length] & 0xc0) == 0x80)
        length--;
    return arena_format(arena, "%.*s...%08" PRIx32, length, code, (uint32_t)hash_text(0, code));
}

static void add_code(Fingerprint *print, const Source *source, const FindingPlace *place, Arena *arena) {
    uint32_t index = token_search(&source->tokens, source_range(source, place).start);
    if (index == source->tokens.count)
        return;
    Statement statement = statement_around(source, index);
    Buffer code = {0};
    put_statement(&code, source, statement);
    print->code = shortened(arena, buffer_text(&code));
    print->before = neighbour_hash(source, (int64_t)statement.first - 1, -1);
    print->after = neighbour_hash(source, statement.end, 1);
    buffer_free(&code);
}

static const char *as_utf8(Arena *arena, const char *text) {
    Buffer clean = {0};
    escape_utf8(&clean, text, strlen(text));
    const char *copy = arena_string(arena, buffer_text(&clean), clean.size);
    buffer_free(&clean);
    return copy;
}

Fingerprint fingerprint_of(const Finding *finding, const char *root, Sources *sources, Arena *arena) {
    Buffer file = {0};
    source_path_from(&file, root, root, finding->place.file);
    Fingerprint print = {
        .rule = rule_name(finding->rule),
        .file = as_utf8(arena, buffer_text(&file)),
        .function = as_utf8(arena, finding->function),
        .message = as_utf8(arena, finding->message),
        .code = "",
    };
    buffer_free(&file);
    const Source *source = sources_find(sources, finding->place.file);
    if (source_has_line(source, finding->place.line))
        add_code(&print, source, &finding->place, arena);
    return print;
}

typedef struct Identity {
    uint64_t hash;
    uint32_t finding;
} Identity;

static int compare_identities(const void *left, const void *right) {
    const Identity *a = left, *b = right;
    if (a->hash != b->hash)
        return a->hash < b->hash ? -1 : 1;
    return (a->finding > b->finding) - (a->finding < b->finding);
}

// Hidden findings take their numbers too, so that showing them changes no other's id.
const char *const *fingerprint_ids(const Report *report, Sources *sources, Arena *arena) {
    const Finding *all = report->possible_hidden ? report->with_hidden : report->findings;
    uint32_t count = report->finding_count + report->possible_hidden;
    Identity *identities = arena_alloc(arena, (count + 1) * sizeof *identities);
    for (uint32_t i = 0; i < count; i++) {
        Fingerprint print = fingerprint_of(&all[i], report->root, sources, arena);
        uint64_t hash = hash_text(hash_text(hash_text(0, print.rule), print.file), print.function);
        identities[i] = (Identity){hash_text(hash, print.code), i};
    }
    qsort(identities, count, sizeof *identities, compare_identities);
    const char **ids = arena_alloc(arena, (count + 1) * sizeof *ids);
    for (uint32_t i = 0, occurrence = 0; i < count; i++) {
        occurrence = i && identities[i - 1].hash == identities[i].hash ? occurrence + 1 : 1;
        ids[identities[i].finding] = arena_format(arena, "%016" PRIx64 ":%u", identities[i].hash, occurrence);
    }
    for (uint32_t i = 0, shown = 0; report->possible_hidden && i < count; i++)
        if (!finding_is_possible(&all[i]))
            ids[shown++] = ids[i];
    return ids;
}
