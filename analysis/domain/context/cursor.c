// Where the analysis stands: the instruction, the clause of a call there, and the current expression.
//
// Events, losses and candidates take their place and their subject from here. The subject is put into words
// only when one of those needs it.
#include "analysis/domain/context/cursor.h"

#include "analysis/domain/context/call.h"

void cursor_move_to(Domain *domain, uint32_t instr) {
    domain->at.instr = instr;
    if (!domain->at.frame->caller)
        domain->at.place.instr = instr;
    domain->at.place.argument = 0;
    domain->at.witness = (Witness){instr + 1, 0, 0};
    domain->at.subject = domain_text(domain, domain_running(domain)->text);
    domain->at.path = 0;
    domain->at.about = 0;
    domain->at.call = NULL;
    domain->steps++;
}

void cursor_focus(Domain *domain, const Call *call, const Clause *clause, PathId path) {
    const Argument *arg = call_argument(call, contract_path_root(call->contract, path));
    domain->at.call = call;
    domain->at.path = path;
    domain->at.place.argument = arg && !call->paths[path].is_late ? arg->place : 0;
    domain->at.witness.callee = call->callee && !call->depth ? (uint16_t)(call->callee->index + 1) : 0;
    domain->at.witness.clause = clause ? (uint16_t)(clause - call->contract->clauses) : 0;
}

const char *cursor_subject(const Domain *domain) {
    for (const Naming *naming = domain->at.frame->namings; naming; naming = naming->next)
        if (naming->source == domain->at.about)
            return naming->text;
    if (domain->at.frame->caller)
        return domain->at.frame->subject;
    const char *text =
        domain->at.call && domain->at.path ? call_path_text(domain, domain->at.call, domain->at.path) : NULL;
    if (text && *text)
        return text;
    return *domain->at.subject ? domain->at.subject : "the value";
}
