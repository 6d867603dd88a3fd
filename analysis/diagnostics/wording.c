// The means by which a rule's text puts a candidate into words.
#include "analysis/diagnostics/wording.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "analysis/base/buffer.h"
#include "analysis/contracts/print/term_print.h"
#include "analysis/contracts/unify.h"

__attribute__((format(printf, 2, 0))) static const char *format_list(const Wording *wording,
                                                                     const char *format, va_list arguments) {
    char text[MAX_TEXT];
    vsnprintf(text, sizeof text, format, arguments);
    return arena_string(wording->arena, text, strlen(text));
}

const char *wording_format(const Wording *wording, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *text = format_list(wording, format, arguments);
    va_end(arguments);
    return text;
}

void wording_note(Wording *wording, FlowPlace place, const char *format, ...) {
    if (wording->note_count == MAX_NOTES)
        return;
    va_list arguments;
    va_start(arguments, format);
    const char *text = format_list(wording, format, arguments);
    va_end(arguments);
    for (uint32_t i = 0; i < wording->note_count; i++)
        if (wording_instr(wording, wording->notes[i].place)->span == wording_instr(wording, place)->span &&
            !strcmp(wording->notes[i].text, text))
            return;
    wording->notes[wording->note_count++] = (FlowNote){.place = place, .text = text};
}

const char *wording_term(const Wording *wording, const Term *term) {
    Buffer text = {0};
    term_print(&text, unify_closed(term));
    const char *copy = arena_string(wording->arena, buffer_text(&text), text.size);
    buffer_free(&text);
    return copy;
}

const char *wording_verb(const Event *died) {
    const char *name = died && died->name ? died->name : "";
    if (!*name && died && died->callee && died->callee->name)
        name = died->callee->name;
    if (died && died->is_move)
        return "reallocated";
    if (strstr(name, "close"))
        return "closed";
    return strstr(name, "free") || strstr(name, "alloc") ? "freed" : "released";
}

const char *wording_deed(Deed deed) {
    switch (deed) {
    case DEED_USES:
        return "uses it";
    case DEED_NEEDS_STATE:
        return "needs that state";
    case DEED_CHANGES_STATE:
        return "changes its state";
    case DEED_RELEASES:
        return "releases it";
    case DEED_CALLS:
        return "calls it";
    case DEED_RETAINS:
        return "takes a reference to it";
    case DEED_KEEPS:
        return "keeps it";
    case DEED_WRITES:
        return "writes to it";
    case DEED_ACQUIRES:
        return "acquires it";
    case DEED_STORES:
        return "stores it";
    case DEED_RETURNS:
        return "returns it";
    case DEED_OVERWRITES:
        return "overwrites it";
    case DEED_ENDS_SCOPE:
        return "ends its scope";
    case DEED_NEEDS:
        break;
    }
    return "needs this";
}
