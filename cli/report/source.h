// The source files that findings point into, each read once.
#pragma once
#include "cli/report/report.h"
#include "cli/report/token.h"

// Byte offsets into a file.
typedef struct SourceRange {
    uint32_t start, end;
} SourceRange;

// One that cannot be read has no lines.
typedef struct Source {
    const char *name;
    Buffer text;
    VEC(SourceRange) lines; // without their newlines; a byte-order mark is part of the first
    Tokens tokens;
} Source;

typedef struct Sources {
    const char *root, *overlay, *repository;
    VEC(Source *) files; // sorted by name
} Sources;

Sources sources_of(const Report *report);
void sources_free(Sources *sources);
const Source *sources_find(Sources *sources, const char *name); // never NULL; keeps 'name'

bool source_has_line(const Source *source, uint32_t line);
SourceRange source_line(const Source *source, uint32_t line); // without a byte-order mark; the line exists
// From the place's first byte to the end of its last token. The place's first line exists.
SourceRange source_range(const Source *source, const FindingPlace *place);
// The part of a line that is at most so many bytes before and after 'offset', cut between characters.
SourceRange source_window(const Source *source, SourceRange line, uint32_t offset, uint32_t before,
                          uint32_t after);
uint32_t source_line_at(const Source *source, uint32_t offset);

// Whether the text has the name, a list in parentheses and then a body. Macros are not expanded.
bool source_defines(const Source *source, const char *function);

// Appends a file's bytes. On false, errno has the cause.
bool source_read_file(Buffer *out, const char *path);
uint32_t source_mark_length(const Buffer *text); // of UTF-8's byte-order mark, or 0

// Appends the absolute path of a file that is absolute or starts from 'root'.
void source_path_join(Buffer *out, const char *root, const char *file);
// Appends the way from the absolute 'folder' to 'file', which is absolute or starts from 'root'. Where the
// two share only "/", that is the absolute path.
void source_path_from(Buffer *out, const char *folder, const char *root, const char *file);
