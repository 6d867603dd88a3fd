#include "analysis/contracts/print/printer.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/contracts/syntax/lexer.h"

void printer_free(Printer *printer) {
    free(printer->variables.at);
    buffer_free(&printer->layouts);
}

void printer_string(Buffer *out, const char *text) {
    buffer_puts(out, "\"");
    for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
        if (*c < ' ' || *c == 0x7f)
            buffer_format(out, "\\%03o", *c);
        else
            buffer_format(out, *c == '"' || *c == '\\' ? "\\%c" : "%c", *c);
    }
    buffer_puts(out, "\"");
}

bool printer_is_plain_name(const char *text) {
    return lexer_is_name(text) && strcmp(text, "_") != 0;
}

void printer_label(Buffer *out, const char *text) {
    if (printer_is_plain_name(text))
        buffer_puts(out, text);
    else
        printer_string(out, text);
}
