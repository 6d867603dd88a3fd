#include "analysis/program/report/callee_notes.h"

#include "analysis/diagnostics/call_text.h"
#include "analysis/program/data/units.h"
#include "analysis/program/link/imports.h"

static Link link_of(Program *program, const Function *caller, uint32_t callee) {
    if (caller->unit->is_imported)
        return imports_follow(program, caller, callee);
    if (callee >= caller->callee_count)
        return (Link){0};
    const Symbol *symbol = caller->callees[callee];
    // Of several programs' definitions that agree, none is known to be the one that runs.
    for (uint32_t i = 1; i < symbol->body_count; i++)
        if (symbol->bodies[i]->ir->hash != symbol->bodies[0]->ir->hash)
            return (Link){symbol->name, NULL};
    return (Link){symbol->name, symbol->body_count ? symbol->bodies[0] : NULL};
}

static Handover handover_of(const Contract *contract, const Clause *clause) {
    PathKind root = contract->paths[contract_path_root(contract, clause->a)].kind;
    if (clause->kind == CLAUSE_FRESH || root == PATH_RETURN)
        return HANDOVER_RESULT;
    return root == PATH_PARAMETER || root == PATH_VARARGS ? HANDOVER_ARGUMENT : HANDOVER_NONE;
}

static const Clause *witnessed_clause(const Function *function, uint32_t index) {
    const Contract *summary = function->summary ? function->summary->result.summary : NULL;
    if (!summary || index >= summary->clause_count)
        return NULL;
    const Clause *clause = &summary->clauses[index];
    return clause->witness.instr && clause->witness.instr <= function->ir->instrs.count ? clause : NULL;
}

static bool is_among(const Clause *const *clauses, uint32_t count, const Clause *clause) {
    for (uint32_t i = 0; i < count; i++)
        if (clauses[i] == clause)
            return true;
    return false;
}

void callee_notes_add(Program *program, const Function *caller, uint32_t depth, uint32_t callee,
                      uint32_t index, NoteList *notes) {
    const Clause *visited[MAX_NOTE_DEPTH];
    const Function *function = callee ? link_of(program, caller, callee - 1).body : NULL;
    for (uint32_t step = 0; function && step < MAX_NOTE_DEPTH; step++) {
        const Clause *clause = witnessed_clause(function, index);
        if (!clause || is_among(visited, step, clause))
            return;
        visited[step] = clause;
        const Contract *summary = function->summary->result.summary;
        const char *name = function->symbol->name;
        Link next =
            clause->witness.callee ? link_of(program, function, clause->witness.callee - 1U) : (Link){0};
        const char *message =
            next.name ? call_text_handover(&program->arena, name, handover_of(summary, clause), next.name)
                      : call_text_deed(&program->arena, name, clause_deed(summary, clause));
        IrSpanId span =
            function->unit->ir.instrs[function->ir->instrs.first + clause->witness.instr - 1].span;
        if (span)
            VEC_PUSH(*notes,
                     (FindingNote){units_place(function->unit, span), message, name, depth + step + 1});
        function = next.body;
        index = clause->witness.clause;
    }
}
