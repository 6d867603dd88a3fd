#include "analysis/contracts/bind/bind_clause.h"

#include <string.h>

#include "analysis/contracts/bind/bind_condition.h"
#include "analysis/contracts/bind/bind_constant.h"
#include "analysis/contracts/bind/bind_declaration.h"
#include "analysis/contracts/bind/bind_path.h"
#include "analysis/contracts/bind/bind_term.h"
#include "analysis/contracts/bind/dimension.h"
#include "analysis/contracts/bind/type.h"
#include "analysis/contracts/models/builtin.h"
#include "analysis/contracts/models/models_index.h"

// What the clauses around one give it.
typedef struct Setting {
    uint8_t group;
    uint16_t flags;
    Atom type; // of IN_PLACE or EMBEDDABLE
    int32_t bytes;
} Setting;

static void bind_clause(Binder *binder, const Node *node, Setting setting);

static Path path_of(const Binder *binder, PathId id) {
    return binder->builder.paths.at[id];
}

static Clause clause_for(const Node *node, Setting setting) {
    return (Clause){.kind = (uint8_t)node->form->value,
                    .group = setting.group,
                    .flags = setting.flags | node->form->flags,
                    .high = clause_kind_has(node->form->value, TRAIT_TAKES_BYTES) ? setting.bytes : 0,
                    .dimension = setting.type};
}

static Staged *stage(Binder *binder, Clause clause) {
    if (binder->staged.count >= BUILDER_MAX_ITEMS)
        binder->builder.overflowed = true;
    bool names = !binder->is_exact && (clause.flags & CLAUSE_DECLARED);
    VEC_PUSH(binder->staged, (Staged){.clause = clause, .origin = binder->origin, .names = names});
    return &binder->staged.at[binder->staged.count - 1];
}

static bool is_over(const Binder *binder) {
    return binder->error || binder->builder.overflowed;
}

static Operand bind_resource(Binder *binder, const Node *node) {
    Operand operand = bind_path_operand(binder, node);
    if (node->kind == NODE_NAME && !binder_is_literal(binder) &&
        type_class(binder->bindings->unit, operand.type) == CLASS_FLOATING)
        binder_fail(binder, node, "'%s' is not a pointer, a struct or an integer handle", node->name);
    return operand;
}

static PathId bind_optional(Binder *binder, const Node *node) {
    return !node || node_is_name(node, "_") ? 0 : bind_path_operand(binder, node).path;
}

static void bind_each(Binder *binder, const Node *node, Setting setting) {
    Clause clause = clause_for(node, setting);
    for (const Node *path = node->first; path; path = path->next) {
        clause.a = bind_resource(binder, path).path;
        if (clause.kind == CLAUSE_CHANGES && !(clause.flags & CLAUSE_WHOLE) && !binder->is_exact &&
            path_of(binder, clause.a).kind != PATH_LOAD)
            binder_fail(binder, path, "CHANGES takes a scalar in memory; CHANGES_ALL(p) covers all of *p");
        stage(binder, clause);
    }
}

static void bind_ties(Binder *binder, const Node *node, const Node *first, Setting setting) {
    Clause clause = clause_for(node, setting);
    clause.a = bind_resource(binder, first).path;
    for (const Node *other = first->next; other && !is_over(binder); other = other->next) {
        clause.b = bind_resource(binder, other).path;
        if (clause.a == clause.b && !binder_is_literal(binder))
            binder_fail(binder, other, "%s names the same path twice", node->form->name);
        stage(binder, clause);
    }
}

static void bind_tie(Binder *binder, const Node *node, Setting setting) {
    bind_ties(binder, node, node->first, setting);
}

static void bind_pairs(Binder *binder, const Node *node, Setting setting) {
    for (const Node *first = node->first; first->next; first = first->next)
        bind_ties(binder, node, first, setting);
}

static void bind_operands(Binder *binder, const Node *node, Setting setting) {
    Clause clause = clause_for(node, setting);
    const Node *second = node->first->next;
    clause.a = bind_path_operand(binder, node->first).path;
    clause.b =
        clause.kind == CLAUSE_COPIES ? bind_path_operand(binder, second).path : bind_optional(binder, second);
    clause.c = bind_optional(binder, second ? second->next : NULL);
    stage(binder, clause);
}

static void check_place(Binder *binder, const Node *node, PathId id) {
    Path path = path_of(binder, id);
    if (path.kind != PATH_RETURN && path.kind != PATH_LOAD)
        binder_fail(binder, node->first,
                    "%s needs a place that the caller can see, such as 'return', *out or p->member",
                    node->form->name);
}

static void bind_assignment(Binder *binder, const Node *node, Setting setting) {
    Clause clause = clause_for(node, setting);
    const Node *source = node->first->next;
    clause.a = bind_path_operand(binder, node->first).path;
    check_place(binder, node, clause.a);
    if (clause.kind == CLAUSE_SAME) {
        clause.b = bind_path_operand(binder, bind_constant_displacement(binder, source, &clause.low)).path;
    } else if (clause.kind == CLAUSE_SETS) {
        clause.low = source ? bind_constant(binder, source->first) : INT32_MIN;
        clause.high = source ? bind_constant(binder, source->last) : INT32_MAX;
        if (clause.low > clause.high)
            binder_fail(binder, node, "this range is empty");
    }
    stage(binder, clause);
}

static void bind_call(Binder *binder, const Node *node, const Node *call, Setting setting) {
    if (call->kind != NODE_CALL) {
        binder_fail(binder, call, "%s takes a call, such as f(x) or f()", node->form->name);
        return;
    }
    const IrUnit *unit = binder->bindings->unit;
    Clause clause = clause_for(node, setting);
    Operand callee = bind_path_operand(binder, call->first);
    clause.a = callee.path;
    clause.first_argument = (uint16_t)binder->builder.arguments.count;
    clause.argument_count = (uint16_t)(call->count - 1);
    IrTypeId type =
        type_class(unit, callee.type) == CLASS_POINTER ? type_target(unit, callee.type) : callee.type;
    TypeClass class = binder_is_literal(binder) ? CLASS_UNKNOWN : type_class(unit, type);
    if (class != CLASS_FUNCTION && class != CLASS_UNKNOWN && class != CLASS_VOID)
        binder_fail(binder, call, "what %s calls here is not a function", node->form->name);
    if (class == CLASS_FUNCTION && !(ir_type(unit, type)->flags & IR_TYPE_VARIADIC) &&
        ir_type(unit, type)->members.count != clause.argument_count)
        binder_fail(binder, call, "this call has %u argument%s, but the function takes %u",
                    clause.argument_count, clause.argument_count == 1 ? "" : "s",
                    ir_type(unit, type)->members.count);
    for (const Node *argument = call->first->next; argument; argument = argument->next) {
        int32_t value = 0;
        bool is_constant = argument->kind == NODE_STRING || bind_constant_try(binder, argument, &value);
        PathId path = is_constant ? 0 : bind_optional(binder, argument);
        VEC_PUSH(binder->builder.arguments, path);
    }
    binder->builder.overflowed |= binder->builder.arguments.count > BUILDER_MAX_ITEMS;
    stage(binder, clause);
}

static void bind_calls(Binder *binder, const Node *node, Setting setting) {
    for (const Node *call = node->first; call && !is_over(binder); call = call->next)
        bind_call(binder, node, call, setting);
}

static Variable *head_variable(const Binder *binder, const Term *term) {
    return term && term->kind == TERM_VARIABLE ? &binder->variables.at[term->number] : NULL;
}

// Terms that name no state take the dimension of their variable, or else the type's first.
static void set_dimension(Binder *binder, const Node *at, const TermContext *context, Clause *clause) {
    const Dimension *dimension = context->dimension;
    Variable *variables[] = {head_variable(binder, clause->from), head_variable(binder, clause->to)};
    for (size_t i = 0; i < COUNT_OF(variables) && !dimension; i++)
        dimension = variables[i] ? variables[i]->dimension : NULL;
    if (!dimension)
        dimension = dimension_first(binder->bindings, context->type);
    if (!dimension) {
        binder_fail_unknown(binder, at, "this path's type has no STATES", (Suggestion){0});
        return;
    }
    for (size_t i = 0; i < COUNT_OF(variables); i++)
        if (variables[i])
            variables[i]->dimension = dimension;
    clause->dimension = dimension->key;
    clause->final = dimension->final;
    Path path = path_of(binder, clause->a);
    if (dimension->by_address && path.kind == PATH_LOAD && !path.is_pointer)
        clause->a = bind_path_address(binder, clause->a);
}

static void bind_state_clause(Binder *binder, const Node *node, Setting setting) {
    Clause clause = clause_for(node, setting);
    const Node *terms = node->first->next;
    const Node *dimension = terms->next;
    Operand operand = bind_resource(binder, node->first);
    TermContext context = {
        .type = {operand.type, NULL}, .is_closed = binder->is_guard, .is_exact = dimension};
    bool moves = terms->kind == NODE_TRANSITION;
    clause.a = operand.path;
    clause.from = bind_term(binder, &context, moves ? terms->first : terms);
    clause.to = moves ? bind_term(binder, &context, terms->last) : NULL;
    if (dimension) {
        context.is_closed = true;
        clause.dimension = dimension->name;
        clause.final = dimension->next ? bind_term(binder, &context, dimension->next) : NULL;
    } else {
        set_dimension(binder, node->first, &context, &clause);
    }
    if (binder->is_guard && moves)
        binder_fail(binder, terms, "a guard needs a state, and cannot change it");
    if (clause.kind == CLAUSE_IS && !setting.group && !binder_is_literal(binder))
        binder_fail(binder, node, "IS goes inside WHEN; CAP(p, State) says that a state is needed");
    if (clause.kind == CLAUSE_CAP && path_of(binder, clause.a).kind == PATH_RETURN &&
        !binder_is_literal(binder)) {
        if (moves && clause.from != term_any())
            binder_fail(binder, terms, "the result has no state before the call");
        clause.to = moves ? clause.to : clause.from;
        clause.from = term_any();
    }
    stage(binder, clause);
}

static Atom record_name(const Binder *binder, IrTypeId type) {
    Atom name = type_name(binder->bindings->unit, type);
    return name ? name : atom_of("object");
}

// "&s->embedded" means what "s->embedded" does, except in an inferred contract, where it is a pointer.
static bool is_object(const Binder *binder, Operand operand) {
    return !binder->is_exact &&
           (operand.is_record ||
            (!binder->is_complete && type_class(binder->bindings->unit, operand.type) == CLASS_RECORD));
}

static void bind_kill(Binder *binder, const Node *node, Setting setting) {
    const IrUnit *unit = binder->bindings->unit;
    Clause clause = clause_for(node, setting);
    Operand operand = bind_resource(binder, node->first);
    IrTypeId target = type_target(unit, operand.type);
    bool is_by_user = binder->source == SOURCE_ANNOTATION || binder->source == SOURCE_USER_MODEL;
    bool is_settled = clause.flags & (CLAUSE_IN_PLACE | CLAUSE_EMBEDDABLE);
    clause.a = operand.path;
    if (path_of(binder, clause.a).kind == PATH_RETURN && !binder->is_exact)
        binder_fail(binder, node->first, "the result does not exist before the call, so it cannot be killed");
    if (!is_settled && is_object(binder, operand)) {
        clause.flags |= CLAUSE_IN_PLACE;
        clause.dimension = record_name(binder, operand.type);
    } else if (!is_settled && is_by_user && !binder_is_literal(binder) &&
               type_class(unit, target) == CLASS_RECORD &&
               !(ir_type(unit, target)->flags & IR_TYPE_INCOMPLETE)) {
        clause.flags |= CLAUSE_EMBEDDABLE;
        clause.dimension = record_name(binder, target);
    }
    stage(binder, clause);
}

// FRESH of a pointer that the caller passed in can only mean the object that it points to.
static void place_fresh(Binder *binder, const Node *node, Operand operand, Clause *clause) {
    const IrUnit *unit = binder->bindings->unit;
    Path path = path_of(binder, operand.path);
    IrTypeId target = type_target(unit, operand.type);
    bool is_argument = path.kind == PATH_PARAMETER && path.is_pointer && !binder->is_exact;
    if (is_argument && type_class(unit, target) == CLASS_POINTER)
        binder_fail(binder, node->first, "'%s' itself is the caller's; did you mean '*%s'?", path.name,
                    path.name);
    if (is_object(binder, operand) || is_argument) {
        clause->flags |= CLAUSE_IN_PLACE;
        clause->dimension = record_name(binder, target == NO_TYPE ? operand.type : target);
        return;
    }
    check_place(binder, node, operand.path);
    if (type_class(unit, target) == CLASS_RECORD && binder->source != SOURCE_BUILTIN)
        VEC_PUSH(binder->bindings->fresh_records, record_name(binder, target));
}

static void bind_fresh(Binder *binder, const Node *node, Setting setting) {
    Clause clause = clause_for(node, setting);
    Operand operand = bind_resource(binder, node->first);
    TypeRef type = {operand.type, NULL};
    clause.a = operand.path;
    if (!(clause.flags & CLAUSE_IN_PLACE))
        place_fresh(binder, node, operand, &clause);
    if (binder->source == SOURCE_BUILTIN || binder->source == SOURCE_ATTRIBUTES)
        clause.flags |= CLAUSE_RECLAIMED;
    else if (!binder_is_literal(binder) && dimension_has_final(binder->bindings, type))
        clause.flags |= CLAUSE_UNOWED;
    uint32_t index = binder->staged.count;
    stage(binder, clause);
    for (const Node *state = node->first->next; state && !is_over(binder); state = state->next) {
        TermContext context = {.type = type};
        Clause minted = {.kind = CLAUSE_CAP, .group = clause.group, .a = clause.a, .from = term_any()};
        minted.flags = clause.flags & (CLAUSE_DECLARED | CLAUSE_MAYBE);
        minted.to = bind_term(binder, &context, state);
        set_dimension(binder, state, &context, &minted);
        if (minted.final && !binder_is_literal(binder))
            binder->staged.at[index].clause.flags |= CLAUSE_UNOWED;
        stage(binder, minted);
    }
}

static void stage_access(Binder *binder, Clause clause, PathId pointer, PathId changed) {
    Clause use = {
        .kind = CLAUSE_USES, .group = clause.group, .flags = clause.flags & ~CLAUSE_NUMBERS, .a = pointer};
    stage(binder, use)->names = false;
    clause.kind = CLAUSE_CHANGES;
    clause.a = changed;
    clause.flags = changed == pointer ? clause.flags | CLAUSE_WHOLE : use.flags;
    if (changed)
        stage(binder, clause)->names = false;
}

// A path to a scalar in memory stands for that place, and for what it points to.
static void bind_access(Binder *binder, const Node *node, Setting setting) {
    bool writes = node->form->value;
    Clause clause = clause_for(node, setting);
    for (const Node *argument = node->first; argument; argument = argument->next) {
        PathId id = bind_path_operand(binder, argument).path;
        Path path = path_of(binder, id);
        bool is_global = path_of(binder, path.parent).kind == PATH_GLOBAL;
        if (path.kind == PATH_LOAD) {
            PathId place = is_global && !path.name ? path.parent : id;
            stage_access(binder, clause, path.parent, writes ? place : 0);
        }
        if (path.kind != PATH_LOAD || path.is_pointer)
            stage_access(binder, clause, id, writes ? id : 0);
        else if (!is_global)
            stage_access(binder, clause, id, 0); // it may be a handle
    }
}

static void bind_effects(Binder *binder, const Node *node, Setting setting) {
    binder->builder.flags |= CONTRACT_EFFECTS;
    for (const Node *effect = node->first; effect; effect = effect->next) {
        if (effect->form->role != ROLE_ACCESS && effect->form != form_of(ROLE_FLAG, CONTRACT_IO))
            binder_fail(binder, effect, "EFFECTS takes read(p), write(p) and io, not %s", effect->form->name);
        bind_clause(binder, effect, setting);
    }
}

static void bind_group_clause(Binder *binder, const Node *node, Setting setting) {
    GroupKind kind =
        node->form->value == GROUP_WHEN && binder->is_exhaustive ? GROUP_OUTCOME : node->form->value;
    if (setting.group && (kind != GROUP_WHEN || binder->builder.groups.at[setting.group].kind != GROUP_WHEN))
        binder_fail(binder, node, "%s does not go inside another clause", node->form->name);
    if (kind == GROUP_WHEN && node->count == 1 && !binder_is_literal(binder))
        binder_fail(binder, node, "too few arguments: the form is WHEN(%s)", node->form->usage);
    setting.group = bind_condition_group(binder, kind, setting.group, node->first);
    for (const Node *inner = node->first->next; inner; inner = inner->next)
        bind_clause(binder, inner, setting);
}

static void bind_wrapper(Binder *binder, const Node *node, Setting setting) {
    setting.flags |= node->form->flags;
    for (const Node *inner = node->first; inner; inner = inner->next) {
        if (inner->kind == NODE_CLAUSE)
            bind_clause(binder, inner, setting);
        else if (node->form->arguments[0] == 'e')
            setting.bytes = bind_constant(binder, inner);
        else
            setting.type = node_is_name(inner, "_") ? NULL : inner->name;
    }
}

static void check_releaser(Binder *binder, const Node *name) {
    const IrUnit *unit = binder->bindings->unit;
    BuiltinMatch match;
    if (binder->source != SOURCE_ANNOTATION || binder_symbol(binder, name->name) ||
        names_get(&binder->bindings->models->functions, name->name, strlen(name->name)) ||
        builtin_find(name->name, &binder->bindings->scratch, &match))
        return;
    Suggestion suggestion = {.wrong = name->name};
    for (uint32_t i = 1; i < unit->symbols_count; i++)
        if (unit->symbols[i].flags & IR_SYMBOL_FUNCTION)
            suggestion_offer(&suggestion, ir_string(unit, unit->symbols[i].name));
    suggestion_offer(&suggestion, "free");
    binder_fail_unknown(
        binder, name,
        arena_format(&binder->bindings->scratch, "no function named '%s' is declared", name->name),
        suggestion);
}

// It takes effect when the declaration ends, since the clause that it is about may come later.
static void bind_remark(Binder *binder, const Node *node, Setting setting) {
    Clause clause = {.kind = (uint8_t)node->form->value, .group = setting.group, .flags = node->form->flags};
    clause.a = bind_path_operand(binder, node->first).path;
    bool takes_names = node->form->arguments[1] == 'n';
    Buffer names = {0};
    for (const Node *argument = node->first->next; argument && takes_names; argument = argument->next) {
        check_releaser(binder, argument);
        buffer_format(&names, "%s%s", argument == node->first->next ? "" : " ", argument->name);
    }
    if (takes_names)
        clause.name = atom_of(buffer_text(&names));
    else if (node->count == 2)
        clause.low = bind_constant(binder, node->last);
    buffer_free(&names);
    VEC_PUSH(binder->remarks, (Remark){node, binder->origin, clause, binder->staged.count});
}

static void bind_flag(Binder *binder, const Node *node, Setting setting) {
    (void)setting;
    binder->builder.flags |= node->form->value;
}

// The directives other than NAMED are looked up where they matter.
static void bind_directive(Binder *binder, const Node *node, Setting setting) {
    (void)setting;
    if (node->form->value != DIRECTIVE_NAMED)
        return;
    for (const Node *argument = node->first; argument; argument = argument->next) {
        Path path = path_of(binder, bind_path_operand(binder, argument).path);
        if (path.kind == PATH_VARARGS)
            binder->builder.named |= UINT64_C(1) << CONTRACT_VARARGS_BIT;
        else if (path.kind == PATH_PARAMETER && path.offset < CONTRACT_VARARGS_BIT)
            binder->builder.named |= UINT64_C(1) << path.offset;
        else
            binder_fail(binder, argument, "NAMED takes parameters");
    }
}

static void check_position(Binder *binder, const Node *node, Setting setting) {
    const Form *form = node->form;
    if (form->role == ROLE_TYPE)
        binder_fail(binder, node, "%s goes on a struct or a typedef", form->name);
    else if (form->role == ROLE_PROTOCOL)
        binder_fail(binder, node, "PROTOCOL stands alone, at file scope");
    else if (binder->is_guard && form != form_of(ROLE_STATE, CLAUSE_CAP))
        binder_fail(binder, node, "%s goes on a function; a member or a global takes only CAP(lock, State)",
                    form->name);
    else if (setting.group && (form->role == ROLE_EFFECTS || form->role == ROLE_FLAG))
        binder_fail(binder, node, "%s is about the whole function, so it takes no condition", form->name);
    else if (node != binder->origin &&
             (form->role == ROLE_DIRECTIVE || form == form_of(ROLE_FLAG, CONTRACT_INFERRED)))
        binder_fail(binder, node, "%s does not go inside another clause", form->name);
}

typedef void RoleBinder(Binder *binder, const Node *node, Setting setting);

static RoleBinder *binder_for(FormRole role) {
    switch (role) {
    case ROLE_EACH:
        return bind_each;
    case ROLE_TIE:
        return bind_tie;
    case ROLE_OPERANDS:
        return bind_operands;
    case ROLE_PAIRS:
        return bind_pairs;
    case ROLE_ASSIGN:
        return bind_assignment;
    case ROLE_CALLS:
        return bind_calls;
    case ROLE_STATE:
        return bind_state_clause;
    case ROLE_KILL:
        return bind_kill;
    case ROLE_FRESH:
        return bind_fresh;
    case ROLE_ACCESS:
        return bind_access;
    case ROLE_EFFECTS:
        return bind_effects;
    case ROLE_GROUP:
        return bind_group_clause;
    case ROLE_WRAPPER:
        return bind_wrapper;
    case ROLE_REMARK:
        return bind_remark;
    case ROLE_FLAG:
        return bind_flag;
    case ROLE_DIRECTIVE:
        return bind_directive;
    case ROLE_TYPE:
    case ROLE_PROTOCOL:
        break; // check_position rejects these
    }
    return NULL;
}

static void bind_clause(Binder *binder, const Node *node, Setting setting) {
    RoleBinder *bind = binder_for(node->form->role);
    check_position(binder, node, setting);
    if (bind && !is_over(binder))
        bind(binder, node, setting);
}

// A bad clause is left out whole, and the others stay.
static void bind_outermost(Binder *binder, const Node *node) {
    ContractBuilder *builder = &binder->builder;
    ContractBuilder before = *builder;
    uint32_t staged = binder->staged.count;
    uint32_t remarks = binder->remarks.count;
    binder->origin = node;
    bind_clause(binder, node, (Setting){.flags = binder_is_literal(binder) ? 0 : CLAUSE_DECLARED});
    if (builder->overflowed) {
        binder->error = NULL;
        binder_fail(binder, node, "this contract is too large");
    }
    if (binder_settle(binder, node))
        return;
    binder->staged.count = staged;
    binder->remarks.count = remarks;
    builder->overflowed = false;
    builder->flags = before.flags;
    builder->named = before.named;
    builder->paths.count = before.paths.count;
    builder->groups.count = before.groups.count;
    builder->conditions.count = before.conditions.count;
    builder->arguments.count = before.arguments.count;
}

void bind_clause_list(Binder *binder, const Node *list) {
    binder->list = list;
    binder->is_exact = node_has_form(list, ROLE_DIRECTIVE, DIRECTIVE_EXACT);
    binder->is_exhaustive = node_has_form(list, ROLE_DIRECTIVE, DIRECTIVE_EXHAUSTIVE);
    binder->is_complete = node_has_form(list, ROLE_FLAG, CONTRACT_INFERRED);
    binder->first_staged = binder->staged.count;
    binder->first_variable = binder->variables.count;
    binder->earlier_flags = binder->builder.flags;
    binder->builder.flags = 0;
    binder->remarks.count = 0;
    for (uint32_t i = binder->builder.parameters.count; i < binder->parameters.count; i++)
        VEC_PUSH(binder->builder.parameters, binder->parameters.at[i].name);
    for (const Node *clause = list->first; clause; clause = clause->next)
        bind_outermost(binder, clause);
    bind_declaration_end(binder);
}
