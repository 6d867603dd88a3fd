// What the command says on standard error. Whatever is formatted into a message stays text on a terminal.
#pragma once
#include <stdbool.h>
#include <stdint.h>

#include "analysis/base/buffer.h"
#include "analysis/base/intern.h"

typedef enum ExitStatus {
    STATUS_CLEAN,
    STATUS_FINDINGS,
    STATUS_TROUBLE, // something could not be checked
} ExitStatus;

// These two return false, so that a caller can fail in one statement.
__attribute__((format(printf, 1, 2))) bool message_error(const char *format, ...);
bool message_take_error(Buffer *error); // prints it and releases it

__attribute__((format(printf, 1, 2))) void message_warning(const char *format, ...);
__attribute__((format(printf, 1, 2))) void message_info(const char *format, ...);
__attribute__((format(printf, 1, 2))) void message_line(const char *format, ...); // with no prefix

// An error that starts with its own place, as "file:1:2: error: cause".
__attribute__((format(printf, 1, 2))) bool message_error_at(const char *format, ...);
const char *message_first_error(void); // or NULL

// "; did you mean 'NAME'?", or "".
Atom message_suggestion(const char *best);

// A bar, on a terminal only. The next message replaces it.
void message_progress(const char *stage, uint32_t done, uint32_t total);
void message_end_progress(void);

// Writes a command's result to a file, or to standard output if 'path' is NULL, and releases it.
bool message_deliver(Buffer *result, const char *path);
