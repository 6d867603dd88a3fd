#include "analysis/contracts/print/contract_print.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/base/hash.h"
#include "analysis/contracts/print/abridge.h"
#include "analysis/contracts/print/path_print.h"
#include "analysis/contracts/print/term_print.h"
#include "analysis/contracts/syntax/parser.h"

// One contract's clauses on their way out.
typedef struct Listing {
    Printer printer;
    bool *is_done; // for each clause: printed, or told as part of another
    const char *separator, *gap;
} Listing;

static void separate(Listing *listing) {
    buffer_puts(listing->printer.out, listing->gap);
    listing->gap = listing->separator;
}

static void begin(Listing *listing, const char *name) {
    separate(listing);
    buffer_format(listing->printer.out, "%s(", name);
}

static void word(Listing *listing, const char *name) {
    separate(listing);
    buffer_puts(listing->printer.out, name);
}

static const Form *form_for(const Clause *clause) {
    const Form *best = NULL;
    for (uint32_t i = 0; i < form_count; i++)
        if (form_is_clause(&forms[i]) && forms[i].value == clause->kind && !(forms[i].flags & ~clause->flags))
            best = &forms[i];
    return best;
}

// The flags that this style leaves to the reader's defaults.
static uint16_t unspoken_flags(const Printer *printer) {
    if (printer->style == PRINT_PLAIN)
        return CLAUSE_DECLARED | CLAUSE_IN_PLACE | CLAUSE_EMBEDDABLE | CLAUSE_RECLAIMED | CLAUSE_UNOWED |
               CLAUSE_NUMBERS | CLAUSE_COUNTED;
    return printer->style == PRINT_PORTABLE && !(printer->contract->flags & CONTRACT_INFERRED)
               ? CLAUSE_DECLARED
               : 0;
}

static bool is_bare(const Printer *printer, const Clause *clause, uint16_t flags) {
    return (clause->flags & ~unspoken_flags(printer)) == flags &&
           (!clause->high || printer->style == PRINT_PLAIN);
}

static void print_subject(Printer *printer, const Clause *clause) {
    unsigned spelling = clause_reads_new(clause, 0) ? SPELL_IMPLICIT : 0;
    const Path *path = &printer->contract->paths[clause->a];
    bool is_in_place = printer->style == PRINT_PLAIN && (clause->flags & CLAUSE_IN_PLACE) &&
                       (clause->kind == CLAUSE_KILL || clause->kind == CLAUSE_FRESH);
    if (is_in_place || clause->kind == CLAUSE_CAP || clause->kind == CLAUSE_IS)
        spelling |= SPELL_OBJECT;
    bool is_object = path->kind == PATH_GLOBAL || path->kind == PATH_RETURN ||
                     (path->kind == PATH_OFFSET && path->name) ||
                     (path->kind == PATH_PARAMETER && clause->kind == CLAUSE_FRESH);
    if (is_in_place && !is_object)
        buffer_puts(printer->out, "*");
    path_print_with(printer, clause->a, spelling);
}

static void print_operand(Printer *printer, PathId path) {
    buffer_puts(printer->out, ", ");
    path_print_with(printer, path, 0);
}

// Where the path's type may be out of sight, so may its states.
static bool spells_dimension(const Printer *printer, const Clause *clause) {
    return printer->style == PRINT_EXACT ||
           (printer->style == PRINT_PORTABLE && path_print_needs_layout(printer->contract, clause->a));
}

static void print_states(Printer *printer, const Clause *clause) {
    bool is_exact = spells_dimension(printer, clause);
    buffer_puts(printer->out, ", ");
    term_print_with(printer, clause->from, is_exact);
    if (clause->to) {
        buffer_puts(printer->out, " -> ");
        term_print_with(printer, clause->to, is_exact);
    }
    if (!is_exact)
        return;
    buffer_puts(printer->out, ", ");
    printer_string(printer->out, clause->dimension);
    if (clause->final) {
        buffer_puts(printer->out, ", ");
        term_print_with(printer, clause->final, true);
    }
}

static void print_minted_states(Listing *listing, const Clause *fresh) {
    Printer *printer = &listing->printer;
    const Contract *contract = printer->contract;
    for (uint32_t i = 0; i < contract->clause_count; i++) {
        const Clause *clause = &contract->clauses[i];
        const Path *path = &contract->paths[clause->a];
        bool is_load = contract->paths[fresh->a].kind == PATH_LOAD && clause_assigns(fresh);
        if (listing->is_done[i] || clause->kind != CLAUSE_CAP || clause->group != fresh->group ||
            !clause_reads_new(clause, 0) || spells_dimension(printer, clause) ||
            clause->flags != (fresh->flags & (CLAUSE_DECLARED | CLAUSE_MAYBE)) ||
            (is_load ? path->kind != PATH_NEW || path->parent != fresh->a : clause->a != fresh->a))
            continue;
        listing->is_done[i] = true;
        buffer_puts(printer->out, ", ");
        term_print_with(printer, clause->to, false);
    }
}

static void print_range(Buffer *out, int32_t low, int32_t high) {
    if (low == INT32_MIN && high == INT32_MAX)
        return;
    buffer_puts(out, ", ");
    if (low != INT32_MIN || low == high)
        buffer_format(out, "%d", low);
    if (low != high)
        buffer_puts(out, "..");
    if (low != high && high != INT32_MAX)
        buffer_format(out, "%d", high);
}

static void print_call(Printer *printer, const Clause *clause) {
    Buffer callee = {0};
    path_print(&callee, printer->contract, clause->a);
    bool is_function = printer->contract->paths[clause->a].kind == PATH_GLOBAL;
    bool has_prefix = printer->style != PRINT_EXACT && !is_function && strchr("*&", buffer_text(&callee)[0]);
    buffer_free(&callee);
    buffer_puts(printer->out, has_prefix ? "(" : "");
    path_print_with(printer, clause->a, is_function ? SPELL_OBJECT : 0);
    buffer_puts(printer->out, has_prefix ? ")(" : "(");
    for (uint32_t i = 0; i < clause->argument_count; i++) {
        buffer_puts(printer->out, i ? ", " : "");
        path_print_with(printer, printer->contract->arguments[clause->first_argument + i], 0);
    }
    buffer_puts(printer->out, ")");
}

static void print_calls(Listing *listing, const Clause *first) {
    const Contract *contract = listing->printer.contract;
    print_call(&listing->printer, first);
    for (const Clause *next = first + 1;
         listing->printer.style != PRINT_EXACT && (first->flags & CLAUSE_PARALLEL) &&
         next < contract->clauses + contract->clause_count && next->kind == first->kind &&
         next->flags == first->flags && next->group == first->group;
         next++) {
        listing->is_done[next - contract->clauses] = true;
        buffer_puts(listing->printer.out, ", ");
        print_call(&listing->printer, next);
    }
}

static void print_arguments(Listing *listing, const Clause *clause, FormRole role) {
    Printer *printer = &listing->printer;
    if (role == ROLE_CALLS) {
        print_calls(listing, clause);
        return;
    }
    print_subject(printer, clause);
    if (clause->b || clause->c)
        print_operand(printer, clause->b);
    if (clause->c)
        print_operand(printer, clause->c);
    if (role == ROLE_STATE)
        print_states(printer, clause);
    else if (role == ROLE_FRESH)
        print_minted_states(listing, clause);
    else if (clause->kind == CLAUSE_SETS)
        print_range(printer->out, clause->low, clause->high);
    else if (clause->kind == CLAUSE_SAME && clause->low < 0)
        buffer_format(printer->out, " - %u", 0U - (uint32_t)clause->low);
    else if (clause->kind == CLAUSE_SAME && clause->low)
        buffer_format(printer->out, " + %d", clause->low);
}

static void begin_remark(Listing *listing, const char *name, const Clause *clause) {
    begin(listing, name);
    print_subject(&listing->printer, clause);
}

static void print_releasers(Buffer *out, Atom names) {
    for (uint32_t count = 1;; count++) {
        size_t length = count < PARSER_MAX_NESTING ? strcspn(names, " ") : strlen(names);
        buffer_puts(out, ", ");
        printer_label(out, intern_bytes(names, length));
        if (!names[length])
            return;
        names += length + 1;
    }
}

static void print_remarks(Listing *listing, const Clause *clause) {
    Buffer *out = listing->printer.out;
    if (clause->name && (clause->kind == CLAUSE_KILL || clause->kind == CLAUSE_DEAD)) {
        begin_remark(listing, "VIA", clause);
        buffer_puts(out, ", ");
        printer_label(out, clause->name);
        buffer_puts(out, ")");
    }
    if (clause->kind != CLAUSE_FRESH)
        return;
    if (clause->name) {
        begin_remark(listing, "KILLED_BY", clause);
        print_releasers(out, clause->name);
        buffer_puts(out, ")");
    }
    if (clause->low) {
        begin_remark(listing, "INSET", clause);
        buffer_format(out, ", %d)", clause->low);
    }
    for (uint32_t i = 0; i < form_count; i++) {
        if (forms[i].role == ROLE_REMARK &&
            (forms[i].flags & clause->flags & ~unspoken_flags(&listing->printer))) {
            begin_remark(listing, forms[i].name, clause);
            buffer_puts(out, ")");
        }
    }
}

static uint32_t open_wrappers(Printer *printer, const Clause *clause, uint16_t flags) {
    uint32_t count =
        clause->high && clause_kind_has(clause->kind, TRAIT_TAKES_BYTES) && printer->style != PRINT_PLAIN;
    if (count)
        buffer_format(printer->out, "BYTES(%d, ", clause->high);
    for (uint32_t i = 0; i < form_count; i++) {
        if (forms[i].role != ROLE_WRAPPER || !(forms[i].flags & flags))
            continue;
        count++;
        buffer_format(printer->out, "%s(", forms[i].name);
        if (forms[i].arguments[0] != 'n')
            continue;
        if (clause->dimension)
            printer_label(printer->out, clause->dimension);
        buffer_puts(printer->out, clause->dimension ? ", " : "_, ");
    }
    return count;
}

static void print_clause(Listing *listing, uint32_t index) {
    Printer *printer = &listing->printer;
    const Clause *clause = &printer->contract->clauses[index];
    const Form *form = form_for(clause);
    listing->is_done[index] = true;
    separate(listing);
    uint32_t depth = open_wrappers(printer, clause, clause->flags & ~form->flags & ~unspoken_flags(printer));
    buffer_format(printer->out, "%s(", form->name);
    print_arguments(listing, clause, form->role);
    for (uint32_t i = 0; i <= depth; i++)
        buffer_puts(printer->out, ")");
    print_remarks(listing, clause);
}

// EFFECTS tells the plain uses that always happen. A use of a loaded value would read back as more.
static bool is_effect(const Printer *printer, const Clause *clause) {
    return (printer->contract->flags & CONTRACT_EFFECTS) && printer->style != PRINT_EXACT && !clause->group &&
           clause->kind == CLAUSE_USES && is_bare(printer, clause, 0) &&
           (printer->style == PRINT_PLAIN || printer->contract->paths[clause->a].kind != PATH_LOAD);
}

static bool is_write(const Printer *printer, const Clause *clause) {
    return !clause->group && clause->kind == CLAUSE_CHANGES &&
           (is_bare(printer, clause, CLAUSE_WHOLE) ||
            is_bare(printer, clause, CLAUSE_WHOLE | CLAUSE_NUMBERS));
}

static uint32_t find_write(const Listing *listing, PathId path) {
    const Contract *contract = listing->printer.contract;
    uint32_t i = 0;
    while (i < contract->clause_count &&
           (contract->clauses[i].a != path || !is_write(&listing->printer, &contract->clauses[i])))
        i++;
    return i;
}

// Writes the arguments of EFFECTS to 'list'.
static void print_effects(Listing *listing, Buffer *list) {
    Printer *printer = &listing->printer;
    const Contract *contract = printer->contract;
    Buffer *out = printer->out;
    Buffer item = {0};
    printer->out = &item;
    for (uint32_t i = 0; i < contract->clause_count; i++) {
        if (!is_effect(printer, &contract->clauses[i]))
            continue;
        uint32_t write = find_write(listing, contract->clauses[i].a);
        listing->is_done[i] = listing->is_done[write] = true;
        const char *verb = "read";
        if (write < contract->clause_count)
            verb = is_bare(printer, &contract->clauses[write], CLAUSE_WHOLE) ? "write" : "write_bytes";
        buffer_format(&item, "%s(", verb);
        path_print_with(printer, contract->clauses[i].a, printer->style == PRINT_PLAIN ? SPELL_OBJECT : 0);
        buffer_puts(&item, ")");
        if (!strstr(buffer_text(list), buffer_text(&item))) // a global and its value are spelt alike
            buffer_format(list, "%s%s", list->size ? ", " : "", buffer_text(&item));
        buffer_free(&item);
    }
    printer->out = out;
}

static bool holds_at(const Condition *condition, int64_t value) {
    int64_t constant = condition->constant;
    switch ((Comparison)condition->comparison) {
    case COMPARE_EQ:
        return value == constant;
    case COMPARE_NE:
        return value != constant;
    case COMPARE_LT:
        return value < constant;
    case COMPARE_LE:
        return value <= constant;
    case COMPARE_GT:
        return value > constant;
    case COMPARE_GE:
        return value >= constant;
    }
    return false;
}

static bool contradict(const Condition *a, const Condition *b) {
    if (a->left != b->left || a->right != b->right || a->mask != b->mask)
        return false;
    for (int64_t near = -1; near <= 1; near++)
        if ((holds_at(a, a->constant + near) && holds_at(b, a->constant + near)) ||
            (holds_at(a, b->constant + near) && holds_at(b, b->constant + near)))
            return false;
    return true;
}

static bool exclude_each_other(const Contract *contract, const Group *a, const Group *b) {
    for (uint32_t i = 0; i < a->condition_count; i++)
        for (uint32_t j = 0; j < b->condition_count; j++)
            if (contradict(&contract->conditions[a->first_condition + i],
                           &contract->conditions[b->first_condition + j]))
                return true;
    return false;
}

// Outcomes that their conditions tell apart are WHENs which cover every case.
static bool has_only_distinct_outcomes(const Contract *contract) {
    bool has_outcome = false;
    for (const Group *a = contract->groups + 1; a < contract->groups + contract->group_count; a++) {
        if (a->kind == GROUP_WHEN || !a->condition_count)
            return false;
        has_outcome |= a->kind == GROUP_OUTCOME;
        for (const Group *b = contract->groups + 1; b < a && a->kind == GROUP_OUTCOME; b++)
            if (b->kind == GROUP_OUTCOME && !exclude_each_other(contract, a, b))
                return false;
    }
    return has_outcome;
}

static void print_members(Listing *listing, uint32_t group) {
    const Contract *contract = listing->printer.contract;
    for (uint32_t i = 0; i < contract->clause_count; i++)
        if (contract->clauses[i].group == group && !listing->is_done[i])
            print_clause(listing, i);
}

static bool is_empty(const Contract *contract, uint32_t group) {
    EACH_CLAUSE(clause, contract)
        if (clause->group == group)
            return false;
    return true;
}

static void print_groups(Listing *listing) {
    Printer *printer = &listing->printer;
    const Contract *contract = printer->contract;
    bool as_when = printer->style != PRINT_EXACT && has_only_distinct_outcomes(contract);
    print_members(listing, 0);
    for (uint32_t i = 1; i < contract->group_count; i++) {
        const Group *group = &contract->groups[i];
        GroupKind kind = as_when && group->kind == GROUP_OUTCOME ? GROUP_WHEN : group->kind;
        if (printer->style == PRINT_PLAIN && kind == GROUP_WHEN && is_empty(contract, i))
            continue;
        begin(listing, form_of(ROLE_GROUP, kind)->name);
        path_print_conditions(printer, group);
        listing->separator = listing->gap = ", ";
        print_members(listing, i);
        listing->separator = listing->gap = " ";
        buffer_puts(printer->out, ")");
    }
    if (as_when && printer->style != PRINT_PLAIN)
        word(listing, "EXHAUSTIVE");
}

static void print_flags(Listing *listing, Buffer *effects) {
    const Printer *printer = &listing->printer;
    uint32_t flags =
        printer->contract->flags & (printer->style == PRINT_PLAIN ? ~(uint32_t)CONTRACT_INFERRED : ~0U);
    if ((flags & CONTRACT_EFFECTS) && (flags & CONTRACT_IO)) {
        buffer_puts(effects, effects->size ? ", io" : "io");
        flags &= ~CONTRACT_IO;
    }
    if (effects->size) {
        begin(listing, "EFFECTS");
        buffer_format(printer->out, "%s)", buffer_text(effects));
    } else if (flags & CONTRACT_EFFECTS) {
        // PURE would be as true, but beside a KILL it reads as a contradiction.
        word(listing, printer->contract->clause_count ? "EFFECTS()" : "PURE");
    }
    for (uint32_t i = 0; i < form_count; i++)
        if (forms[i].role == ROLE_FLAG && (flags & forms[i].value))
            word(listing, forms[i].name);
}

static void print_named(Listing *listing) {
    const Contract *contract = listing->printer.contract;
    for (uint32_t bit = 0; bit <= CONTRACT_VARARGS_BIT; bit++) {
        if (!((contract->named >> bit) & 1))
            continue;
        const char *name = bit == CONTRACT_VARARGS_BIT ? "..." : path_print_parameter_name(contract, bit);
        begin(listing, "NAMED");
        if (name)
            buffer_format(listing->printer.out, "%s)", name);
        else
            buffer_format(listing->printer.out, "@argument(%u))", bit + 1);
    }
}

static Listing listing_of(Buffer *out, const Contract *contract, PrintStyle style) {
    return (Listing){.printer = {.out = out, .contract = contract, .style = style},
                     .is_done = memory_zeroed(contract->clause_count + 1, sizeof(bool)),
                     .separator = " ",
                     .gap = ""};
}

static void listing_free(Listing *listing) {
    printer_free(&listing->printer);
    free(listing->is_done);
}

void contract_print(Buffer *out, const Contract *contract, PrintStyle style) {
    Listing listing = listing_of(out, contract, style);
    Buffer effects = {0};
    print_effects(&listing, &effects);
    print_groups(&listing);
    print_flags(&listing, &effects);
    if (style == PRINT_EXACT) {
        print_named(&listing);
        word(&listing, "EXACT");
    }
    buffer_puts(out, buffer_text(&listing.printer.layouts));
    buffer_free(&effects);
    listing_free(&listing);
}

static void print_parameters(Buffer *out, const Contract *contract) {
    for (uint32_t i = 0; i < contract->parameter_count; i++) {
        const char *name = path_print_parameter_name(contract, i);
        buffer_format(out, "%s%s", i ? ", " : "", name ? name : "_");
    }
}

void contract_print_model(Buffer *out, const char *name, const Contract *contract, PrintStyle style) {
    if (strcmp(name, "PROTOCOL") == 0 || strcmp(name, "CS_PROTOCOL") == 0)
        printer_string(out, name);
    else
        printer_label(out, name);
    buffer_puts(out, "(");
    print_parameters(out, contract);
    Buffer clauses = {0};
    contract_print(&clauses, contract, style);
    buffer_format(out, ")%s%s;", clauses.size ? " " : "", buffer_text(&clauses));
    buffer_free(&clauses);
}

void contract_print_brief(Buffer *out, const char *name, const Contract *contract) {
    Arena arena = {0};
    bool is_inferred = contract->flags & CONTRACT_INFERRED;
    contract_print_model(out, name, is_inferred ? abridge_contract(contract, &arena) : contract, PRINT_PLAIN);
    arena_free(&arena);
}

static uint64_t take_hash(Buffer *text) {
    uint64_t hash = hash_bytes(0, buffer_text(text), text->size);
    buffer_free(text);
    return hash;
}

// A hash of the exact text in which the order of a group's clauses, other than its calls, plays no part.
static uint64_t meaning_of(const Contract *contract) {
    Buffer text = {0};
    Listing listing = listing_of(&text, contract, PRINT_EXACT);
    print_parameters(&text, contract);
    for (uint32_t i = 1; i < contract->group_count; i++) {
        buffer_format(&text, ";%u:", contract->groups[i].kind);
        path_print_conditions(&listing.printer, &contract->groups[i]);
    }
    uint64_t sum = hash_mix(hash_mix(take_hash(&text), contract->flags), contract->named);
    for (uint32_t i = 0, calls = 0; i < contract->clause_count; i++) {
        const Clause *clause = &contract->clauses[i];
        listing.gap = "";
        buffer_format(&text, "%u:%u:", clause->group, clause->kind == CLAUSE_CALLS ? ++calls : 0);
        print_clause(&listing, i);
        sum += take_hash(&text);
    }
    listing_free(&listing);
    return sum;
}

bool contract_prints_alike(const Contract *a, const Contract *b) {
    return meaning_of(a) == meaning_of(b);
}
