#include "cli/support/message.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "analysis/base/intern.h"
#include "cli/support/escape.h"
#include "cli/support/output.h"
#include "cli/support/text.h"

enum {
    NO_BAR = -1
};

static int shown_percent = NO_BAR;
static Atom first_error;

static bool is_terminal(void) {
    static int answer = -1;
    if (answer < 0) {
        const char *terminal = getenv("TERM");
        answer = isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0);
    }
    return answer;
}

void message_progress(const char *stage, uint32_t done, uint32_t total) {
    static const char filled[] = "====================";
    const int width = (int)sizeof filled - 1;
    int percent = total ? (int)((uint64_t)done * 100 / total) : 100;
    if (!is_terminal() || percent == shown_percent)
        return;
    shown_percent = percent;
    fprintf(stderr, "\r%s [%-*.*s] %u/%u", stage, width, percent * width / 100, filled, done, total);
}

void message_end_progress(void) {
    if (shown_percent != NO_BAR)
        fprintf(stderr, "\r%60s\r", "");
    shown_percent = NO_BAR;
}

__attribute__((format(printf, 2, 0))) static void say(const char *prefix, const char *format,
                                                      va_list arguments, bool is_error) {
    char *text;
    if (vasprintf(&text, format, arguments) < 0)
        return;
    if (is_error && !first_error)
        first_error = atom_of(text);
    Buffer line = {0};
    escape_terminal(&line, text);
    message_end_progress();
    fprintf(stderr, "%s%s\n", prefix, buffer_text(&line));
    buffer_free(&line);
    free(text);
}

#define SAY(prefix, format, is_error)                                                                        \
    do {                                                                                                     \
        va_list arguments;                                                                                   \
        va_start(arguments, format);                                                                         \
        say(prefix, format, arguments, is_error);                                                            \
        va_end(arguments);                                                                                   \
    } while (0)

bool message_error(const char *format, ...) {
    SAY("capstate: error: ", format, true);
    return false;
}

bool message_error_at(const char *format, ...) {
    SAY("", format, true);
    return false;
}

const char *message_first_error(void) {
    return first_error;
}

void message_warning(const char *format, ...) {
    SAY("capstate: warning: ", format, false);
}

void message_info(const char *format, ...) {
    SAY("capstate: ", format, false);
}

void message_line(const char *format, ...) {
    SAY("", format, false);
}

bool message_take_error(Buffer *error) {
    message_error("%s", buffer_text(error));
    buffer_free(error);
    return false;
}

bool message_deliver(Buffer *result, const char *path) {
    Buffer error = {0};
    bool is_written = output_write(path, buffer_text(result), result->size, &error);
    buffer_free(result);
    return is_written || message_take_error(&error);
}

Atom message_suggestion(const char *best) {
    return best ? text_format("; did you mean '%s'?", best) : atom_of("");
}
