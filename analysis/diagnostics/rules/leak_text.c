// The words of the rule leak.
#include <string.h>

#include "analysis/checkers/leak_log.h"
#include "analysis/diagnostics/notes.h"
#include "analysis/diagnostics/rule_text.h"
#include "analysis/domain/context/trace.h"

static void note_loss(Wording *wording, const Leak *leak) {
    const Event *born = leak->lost.born;
    notes_path(wording, leak->trace, born);
    if (leak->lost.overwritten) {
        notes_event(wording, leak->lost.overwritten);
        return;
    }
    for (uint32_t i = 0; i < leak->exit_count; i++)
        wording_note(wording, (FlowPlace){leak->exits[i], 0},
                     leak->lost.typestate ? "the function returns here, with '%s' still in that state"
                                          : "the function returns here, and '%s' is lost",
                     born->subject);
    if (leak->in_loop && !leak->exit_count)
        wording_note(wording, born->place, "it is lost before the loop comes round again");
}

static const char *word(Wording *wording, const Candidate *candidate) {
    const Leak *leak = candidate->detail;
    const Event *born = candidate->born;
    note_loss(wording, leak);
    if (leak->lost.typestate)
        return wording_format(wording, "'%s' is left %s", born->subject,
                              wording_term(wording, leak->lost.typestate->current));
    if (born->kind == EVENT_RETAINED)
        return wording_format(wording, "the reference to '%s' that is taken here is not dropped",
                              born->subject);
    const char *verb = wording_verb(&(Event){.name = born->name});
    const char *giver = trace_callee(born) ? trace_callee(born)->name : NULL;
    if (giver && strncmp(born->subject, giver, strlen(giver)) != 0)
        return wording_format(wording, "'%s', from '%s', is not %s", born->subject, giver, verb);
    return wording_format(wording, "'%s' is not %s", born->subject, verb);
}

const RuleText leak_text = {
    .word = word,
    .about =
        {
            .summary = "A resource is lost without being released.",
            .details =
                "On some path the resource is neither released nor handed on, or a lock is left held. The "
                "finding is "
                "at the acquisition, with a note at each exit that loses it. Release it on those exits too.",
            .wrong = "#include <stdio.h>\n"
                     "\n"
                     "int skip(const char *path, long offset) {\n"
                     "    FILE *file = fopen(path, \"r\");\n"
                     "    if (!file)\n"
                     "        return -1;\n"
                     "    if (fseek(file, offset, SEEK_SET) != 0)\n"
                     "        return -1;\n"
                     "    fclose(file);\n"
                     "    return 0;\n"
                     "}\n",
            .right = "#include <stdio.h>\n"
                     "\n"
                     "int skip(const char *path, long offset) {\n"
                     "    FILE *file = fopen(path, \"r\");\n"
                     "    if (!file)\n"
                     "        return -1;\n"
                     "    int status = fseek(file, offset, SEEK_SET);\n"
                     "    fclose(file);\n"
                     "    return status;\n"
                     "}\n",
            .cwe = 772,
        },
};
