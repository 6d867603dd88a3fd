#include "cli/report/source.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

bool source_read_file(Buffer *out, const char *path) {
    FILE *file = fopen(path, "rbe");
    if (!file)
        return false;
    char block[1 << 16];
    for (size_t size; (size = fread(block, 1, sizeof block, file)) > 0;)
        buffer_append(out, block, size);
    int cause = ferror(file) ? errno : 0;
    fclose(file);
    errno = cause;
    return !cause;
}

uint32_t source_mark_length(const Buffer *text) {
    return strncmp(buffer_text(text), "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
}

// As Clang counts them: a line ends with LF, CR LF or CR.
static void split_lines(Source *source) {
    const char *text = buffer_text(&source->text);
    uint32_t size = source->text.size, start = 0;
    for (uint32_t at = 0; at < size; at++) {
        if (text[at] != '\n' && text[at] != '\r')
            continue;
        VEC_PUSH(source->lines, (SourceRange){start, at});
        at += text[at] == '\r' && text[at + 1] == '\n';
        start = at + 1;
    }
    if (start < size)
        VEC_PUSH(source->lines, (SourceRange){start, size});
}

void source_path_join(Buffer *out, const char *root, const char *file) {
    if (file[0] != '/')
        buffer_format(out, "%s/", strcmp(root, "/") == 0 ? "" : root);
    buffer_puts(out, file);
}

static bool read_below(Buffer *out, const char *root, const char *name) {
    Buffer path = {0};
    source_path_join(&path, root, name);
    struct stat status;
    bool is_file = stat(path.bytes, &status) == 0 && S_ISREG(status.st_mode) && status.st_size < INT32_MAX;
    bool is_read = is_file && source_read_file(out, path.bytes);
    buffer_free(&path);
    if (!is_read)
        buffer_free(out);
    return is_read;
}

static Source *load(const Sources *sources, const char *name) {
    Source *source = memory_zeroed(1, sizeof *source);
    source->name = name;
    if (!sources->overlay || !read_below(&source->text, sources->overlay, name))
        read_below(&source->text, sources->root, name);
    split_lines(source);
    token_scan(&source->tokens, buffer_text(&source->text), source_mark_length(&source->text),
               source->text.size);
    return source;
}

Sources sources_of(const Report *report) {
    return (Sources){.root = report->root, .overlay = report->source_root, .repository = report->repository};
}

void sources_free(Sources *sources) {
    for (uint32_t i = 0; i < sources->files.count; i++) {
        Source *source = sources->files.at[i];
        buffer_free(&source->text);
        free(source->lines.at);
        free(source->tokens.at);
        free(source);
    }
    free(sources->files.at);
}

const Source *sources_find(Sources *sources, const char *name) {
    uint32_t low = 0, high = sources->files.count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        int order = strcmp(name, sources->files.at[middle]->name);
        if (order == 0)
            return sources->files.at[middle];
        if (order < 0)
            high = middle;
        else
            low = middle + 1;
    }
    VEC_PUSH(sources->files, NULL);
    Source **slot = sources->files.at + low;
    memmove(slot + 1, slot, (sources->files.count - 1 - low) * sizeof *slot);
    *slot = load(sources, name);
    return *slot;
}

bool source_has_line(const Source *source, uint32_t line) {
    return line >= 1 && line <= source->lines.count;
}

SourceRange source_line(const Source *source, uint32_t line) {
    SourceRange range = source->lines.at[line - 1];
    if (line == 1)
        range.start = source_mark_length(&source->text);
    return range;
}

// Kept within the line, since the file may have changed after it was checked.
static uint32_t offset_of(const Source *source, uint32_t line, uint32_t column) {
    SourceRange shown = source_line(source, line);
    uint64_t offset = (uint64_t)source->lines.at[line - 1].start + (column ? column - 1 : 0);
    if (offset < shown.start)
        return shown.start;
    return offset > shown.end ? shown.end : offset;
}

SourceRange source_range(const Source *source, const FindingPlace *place) {
    uint32_t start = offset_of(source, place->line, place->column), last = start;
    if (source_has_line(source, place->end_line))
        last = offset_of(source, place->end_line, place->end_column);
    if (last < start)
        last = start;
    uint32_t index = token_search(&source->tokens, last);
    bool is_on_token = index < source->tokens.count && source->tokens.at[index].start <= last;
    return (SourceRange){start, is_on_token ? source->tokens.at[index].end : last};
}

static uint32_t character_start(const Source *source, uint32_t offset) {
    for (int i = 0; i < 3 && (source->text.bytes[offset] & 0xc0) == 0x80; i++)
        offset--;
    return offset;
}

SourceRange source_window(const Source *source, SourceRange line, uint32_t offset, uint32_t before,
                          uint32_t after) {
    if (offset - line.start > before + 3)
        line.start = character_start(source, offset - before);
    if (line.end - offset > after + 3)
        line.end = character_start(source, offset + after);
    return line;
}

uint32_t source_line_at(const Source *source, uint32_t offset) {
    uint32_t low = 1, high = source->lines.count;
    while (low < high) {
        uint32_t middle = high - (high - low) / 2;
        if (source->lines.at[middle - 1].start <= offset)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

void source_path_from(Buffer *out, const char *folder, const char *root, const char *file) {
    Buffer from = {0}, to = {0};
    source_path_join(&from, folder, "");
    source_path_join(&to, root, file);
    size_t shared = 0;
    for (size_t i = 0; from.bytes[i] && from.bytes[i] == to.bytes[i]; i++)
        if (from.bytes[i] == '/')
            shared = i + 1;
    if (shared == 1 && from.size > 1)
        shared = 0;
    for (size_t i = shared; shared && i < from.size; i++)
        if (from.bytes[i] == '/')
            buffer_puts(out, "../");
    buffer_puts(out, to.bytes + shared);
    buffer_free(&from);
    buffer_free(&to);
}

static bool is_code(const Source *source, uint32_t index, const char *words) {
    const Token *token = &source->tokens.at[index];
    return !token->in_directive && token_is_among(token, source->text.bytes, words);
}

static uint32_t next_code(const Source *source, uint32_t index) {
    while (++index < source->tokens.count &&
           (source->tokens.at[index].kind == TOKEN_COMMENT || source->tokens.at[index].in_directive))
        continue;
    return index;
}

// After the parameters comes a brace, or in old C the first parameter's type. A prototype's attributes are
// words too, but they start with an underscore or a capital.
static bool starts_definition(const Source *source, uint32_t name) {
    uint32_t at = next_code(source, name), count = source->tokens.count;
    if (at >= count || !is_code(source, at, " ( "))
        return false;
    for (int depth = 1; depth && (at = next_code(source, at)) < count;)
        depth += is_code(source, at, " ( ") - is_code(source, at, " ) ");
    at = next_code(source, at);
    return at < count && (is_code(source, at, " { ") ||
                          islower((unsigned char)source->text.bytes[source->tokens.at[at].start]));
}

bool source_defines(const Source *source, const char *function) {
    size_t length = strlen(function);
    for (uint32_t i = 0; i < source->tokens.count; i++) {
        const Token *token = &source->tokens.at[i];
        if (!token->in_directive && token->end - token->start == length &&
            memcmp(source->text.bytes + token->start, function, length) == 0 && starts_definition(source, i))
            return true;
    }
    return false;
}
