// The words of the rule wrong-state.
#include "analysis/checkers/wrong_state.h"
#include "analysis/contracts/unify.h"
#include "analysis/diagnostics/notes.h"
#include "analysis/diagnostics/rule_text.h"
#include "analysis/domain/context/trace.h"

static bool has_forked_since(const Event *trace, const Event *since) {
    for (; trace && (!since || trace->depth >= since->depth); trace = trace->before)
        if (trace->kind != EVENT_ALIAS)
            return true;
    return false;
}

static const char *word(Wording *wording, const Candidate *candidate) {
    const char *const *names = candidate->names;
    const Term *current =
        term_contains(candidate->actual, TERM_RIGID) ? candidate->actual : unify_closed(candidate->actual);
    const char *is = wording_term(wording, current);
    const char *needed = wording_term(wording, candidate->needed);
    if (term_unfold(current) != current)
        is = arena_format(wording->arena, "%s, that is %s", is, wording_term(wording, term_unfold(current)));
    if (candidate->problem == STATE_AT_EARLIER_ACCESS) {
        const Event *access = candidate->related;
        wording_note(wording, candidate->later, "'%s' needs it to be %s here", names[0], needed);
        return wording_format(
            wording, "'%s' is accessed while '%s' is %s, not %s",
            ir_string(access->frame->task->unit, frame_instr(access->frame, access->instr)->text),
            access->subject, needed, is);
    }
    const Event *since = candidate->changed;
    if (candidate->related)
        notes_event(wording, since);
    else if (since)
        wording_note(wording, since->place, "'%s' needs it to be %s here",
                     trace_callee(since) ? trace_callee(since)->name : "an access", is);
    notes_path(wording, candidate->trace, since);
    const char *verb =
        current->kind == TERM_EITHER || has_forked_since(candidate->trace, since) ? "may be" : "is";
    if (candidate->problem == STATE_AT_ACCESS)
        return wording_format(wording, "'%s' is accessed while '%s' %s %s, not %s", names[1], names[0], verb,
                              is, needed);
    return wording_format(wording, "'%s' %s %s, but '%s' needs it to be %s", names[0], verb, is,
                          names[1] ? names[1] : "its contract", needed);
}

const RuleText wrong_state_text = {
    .word = word,
    .about =
        {
            .summary = "A resource is not in the state that a call or an access needs.",
            .details = "A CAP clause names a state that the resource is not in on some path. Make the "
                       "transition first, and "
                       "test the result of one that can fail. The command 'capstate graph TYPE' draws a "
                       "type's states.",
            .wrong = "#include <capstate.h>\n"
                     "\n"
                     "typedef struct STATES(Closed, Open) port port;\n"
                     "int port_open(port *p) WHEN(return == 0, CAP(p, Closed -> Open));\n"
                     "void port_send(port *p, int byte) CAP(p, Open);\n"
                     "\n"
                     "void ping(port *p) {\n"
                     "    port_open(p);\n"
                     "    port_send(p, 1);\n"
                     "}\n",
            .right = "#include <capstate.h>\n"
                     "\n"
                     "typedef struct STATES(Closed, Open) port port;\n"
                     "int port_open(port *p) WHEN(return == 0, CAP(p, Closed -> Open));\n"
                     "void port_send(port *p, int byte) CAP(p, Open);\n"
                     "\n"
                     "void ping(port *p) {\n"
                     "    if (port_open(p) == 0)\n"
                     "        port_send(p, 1);\n"
                     "}\n",
            .cwe = 666,
        },
};
