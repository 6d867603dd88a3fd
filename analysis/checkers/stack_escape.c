// The rule escape: a local's address or a SCOPED value outlives the call.
//
// At a return, a depth-first search goes from the result and from what was stored in the inputs. It marks
// each symbol once.
#include "analysis/checkers/stack_escape.h"

#include "analysis/checkers/checker.h"
#include "analysis/domain/state/cell.h"
#include "analysis/domain/state/value.h"

typedef struct Escape {
    Checking *checking;
    State *state;
    uint32_t *seen;
    bool is_returned;
} Escape;

static void report_escape(Escape *escape, SymId id, uint32_t instr) {
    Checking *checking = escape->checking;
    Domain *domain = checking->domain;
    Sym *sym = sym_at(escape->state, id);
    const AccessPath *access_path = domain_path_of(domain, sym);
    EscapedObject what = access_path->flags & INPUT_SCOPED ? ESCAPED_SCOPED : ESCAPED_LOCAL;
    what = sym->kind == KIND_STACK ? ESCAPED_STACK_BLOCK : what;
    Candidate candidate = {.rule = RULE_ESCAPE,
                           .problem = ESCAPE_BY_STORE,
                           .trace = escape->state->trace,
                           .later = domain->at.place,
                           .detail = arena_copy(domain->arena, &what, sizeof what)};
    if (escape->is_returned)
        candidate.problem = instr ? ESCAPE_IN_RESULT : ESCAPE_BY_RETURN;
    domain->at.place = (FlowPlace){escape->is_returned ? candidate.later.instr : instr, 0};
    domain->at.subject = sym->born ? sym->born->subject : access_path->name;
    domain->at.subject = domain->at.subject ? domain->at.subject : "";
    candidate.names[0] = cursor_subject(domain);
    candidate_raise(checking, candidate);
    sym->flags |= SYM_SUPPRESSED;
    domain->at.place = candidate.later;
}

static void find_escapes(Escape *escape, Value value, uint32_t instr, int depth);

static void find_escapes_in(Escape *escape, SymId owner, uint32_t instr, int depth) {
    const State *state = escape->state;
    bool is_input = domain_is_input(escape->checking->domain, sym_at(state, owner));
    EACH_CELL(i, state, owner) {
        const Cell *cell = &state->cells.at[i];
        bool is_edge = cell_kind_is_edge(cell->kind) && !(cell->flags & CELL_ASSUMED);
        if (is_edge || (cell->kind == CELL_DATA && (!is_input || (cell->flags & CELL_WRITTEN))))
            if ((cell->flags & CELL_POINTER) || sym_at(state, cell->value.sym)->kind == KIND_VALUE)
                find_escapes(escape, cell->value, cell->instr > instr ? cell->instr : instr, depth + 1);
    }
}

static void find_escapes(Escape *escape, Value value, uint32_t instr, int depth) {
    Checking *checking = escape->checking;
    Domain *domain = checking->domain;
    SymId id = value_object(escape->state, value);
    const Sym *sym = sym_at(escape->state, id);
    if (id < SYM_FIRST || escape->seen[id] || sym_is_nothing(sym))
        return;
    if (depth > MAX_ESCAPE_DEPTH) {
        precision_doubt(domain, (PrecisionLoss){.kind = LOSS_SEARCH});
        return;
    }
    escape->seen[id] = 1;
    bool on_stack = sym_is_on_stack(sym);
    on_stack |= (domain_path_of(domain, sym)->flags & INPUT_BY_VALUE) && !checking->callback;
    if (on_stack || (domain_path_of(domain, sym)->flags & INPUT_SCOPED)) {
        if (!(sym->flags & SYM_SUPPRESSED) && !(on_stack && domain->is_main))
            report_escape(escape, id, instr);
    } else if (!sym->access_path && !sym_is_killed(sym)) {
        for (uint32_t bit = 0; (sym->inexact & INEXACT_VALUE) && bit < domain->access_paths.bit_count; bit++)
            if (((sym->roots >> bit) & 1) &&
                (domain_path(domain, domain->access_paths.bits[bit].access_path)->flags & INPUT_SCOPED))
                domain->precision.wants_exact = true;
        find_escapes_in(escape, id, instr, depth);
    }
}

// The function has lost track of the global that led to this object. What it has written through the global
// since, as in popping a local off a list, may have gone here.
static bool is_behind_lost_global(Domain *domain, const State *state, SymId id) {
    const AccessPath *access_path = domain_path_of(domain, sym_at(state, id));
    const AccessPath *global = domain_path(domain, access_path->parent);
    if (access_path->kind != PATH_LOAD || global->kind != PATH_GLOBAL)
        return false;
    SymId holder = sym_find(state, access_path->parent);
    const Cell *cell = holder ? cell_find(state, holder, CELL_DATA, access_path->offset) : NULL;
    const Sym *now = cell ? sym_at(state, cell->value.sym) : NULL;
    return now && (cell->flags & CELL_WRITTEN) && cell->value.sym != SYM_CONSTANT &&
           now->kind == KIND_VALUE && !now->access_path;
}

static void check_escapes(Checking *checking, State *state, Value result, bool is_aggregate) {
    Domain *domain = checking->domain;
    Escape escape = {checking, state, domain_marks(domain, state), true};
    const IrInstr *instr = &domain->instrs[domain->at.place.instr];
    if (is_aggregate)
        find_escapes_in(&escape, result.sym, 0, 0);
    else if ((instr->flags & IR_POINTER) || checking->callback ||
             sym_at(state, result.sym)->kind == KIND_VALUE)
        find_escapes(&escape, result, 0, 0);
    escape.is_returned = false;
    EACH_SYM(id, state) {
        const Sym *sym = sym_at(state, id);
        if (domain_is_input(domain, sym) && !sym_is_killed(sym) &&
            !(domain_path_of(domain, sym)->flags & (INPUT_BY_VALUE | INPUT_SCOPED)) &&
            !is_behind_lost_global(domain, state, id))
            find_escapes_in(&escape, id, 0, 0);
    }
}

// The scope of this local ends, or with 0 the function returns.
static void on_end_scope(Checking *checking, State *state, AccessPathId local) {
    Domain *domain = checking->domain;
    const ThreadArgument *thread_argument = state->thread_argument;
    if (!thread_argument || (local ? thread_argument->local != local : domain->is_main))
        return;
    FlowPlace end = domain->at.place;
    const char *subject = domain->at.subject;
    domain->at.place = thread_argument->place;
    domain->at.subject = thread_argument->name;
    candidate_raise(checking, (Candidate){RULE_ESCAPE, local ? ESCAPE_PAST_SCOPE : ESCAPE_PAST_RETURN,
                                          .names = {thread_argument->name}, .later = end});
    domain->at.place = end;
    domain->at.subject = subject;
    state->thread_argument = NULL;
}

static void on_before_return(Checking *checking, const Return *exit) {
    const char *subject = checking->domain->at.subject;
    on_end_scope(checking, exit->state, 0);
    check_escapes(checking, exit->state, exit->result, exit->is_aggregate);
    checking->domain->at.subject = subject;
}

static void on_loss(Checking *checking, const PrecisionLoss *loss) {
    if (loss->kind == LOSS_SCOPED_VALUE)
        candidate_raise_at_loss(checking, (Candidate){RULE_ESCAPE, ESCAPE_BY_KEEPING, .names = {loss->name}},
                                loss);
}

const Checker stack_escape_checker = {
    .end_scope = on_end_scope, .before_return = on_before_return, .loss = on_loss};
