// Decides and assumes comparisons: the cheap facts that tell one path from another.
//
// A test against a constant narrows a range. A relation between two symbols is a range on their difference.
// What is learnt of an expression is passed on to its operands, which ends because those form no cycle.
//
// TRUTH_EITHER is always a right answer. A path is ruled out only if a range becomes empty.
#include "analysis/domain/memory/constraint.h"

#include "analysis/domain/memory/escape.h"
#include "analysis/domain/memory/expression.h"
#include "analysis/domain/memory/heap.h"
#include "analysis/domain/memory/resource.h"
#include "analysis/domain/state/cell.h"

enum {
    MIN_ERROR_CODES = 100
};

// The values from low to high, or all the others.
typedef struct Span {
    int32_t low, high;
    bool is_inside;
} Span;

Constraint constraint_negated(Constraint test) {
    static const uint8_t opposite[] = {IR_NE, IR_EQ, IR_GE, IR_GT, IR_LE, IR_LT};
    test.comparison = opposite[test.comparison];
    return test;
}

static Constraint mirrored(Constraint test) {
    static const uint8_t mirror[] = {IR_EQ, IR_NE, IR_GT, IR_GE, IR_LT, IR_LE};
    return (Constraint){mirror[test.comparison], test.is_unsigned, test.b, test.a};
}

static Span span_of(uint8_t comparison, bool is_unsigned, int32_t constant) {
    if (comparison == IR_EQ || comparison == IR_NE)
        return (Span){constant, constant, comparison == IR_EQ};
    bool below = comparison == IR_LT || comparison == IR_LE;
    int64_t last = (int64_t)constant - (comparison == IR_LT || comparison == IR_GE); // of those below
    if (!is_unsigned)
        return last < INT32_MIN ? (Span){1, 0, below} : (Span){INT32_MIN, (int32_t)last, below};
    return constant >= 0 ? (Span){0, (int32_t)last, below} : (Span){(int32_t)(last + 1), -1, !below};
}

static Truth decide_span(const Range *range, Span span) {
    if (!range_meets(range, span.low, span.high))
        return span.is_inside ? TRUTH_FALSE : TRUTH_TRUE;
    if (range->low >= span.low && range->high <= span.high)
        return span.is_inside ? TRUTH_TRUE : TRUTH_FALSE;
    return TRUTH_EITHER;
}

static Truth truth_if_distinct(Constraint test) {
    if (!ir_is_equality(test.comparison))
        return TRUTH_EITHER;
    return test.comparison == IR_NE ? TRUTH_TRUE : TRUTH_FALSE;
}

static Constraint test_of(const Sym *sym) {
    return (Constraint){sym->op, sym->number != 0, sym->a, sym->b};
}

static Truth decide_constant(State *state, Constraint test) {
    const Sym *sym = sym_at(state, test.a.sym);
    Range range = value_range(state, test.a);
    if (ir_is_comparison(sym->op) && range.low != range.high) {
        Truth inner = constraint_decide(state, test_of(sym));
        if (inner != TRUTH_EITHER)
            range = range_of(value_add_offsets(inner == TRUTH_TRUE, test.a.offset));
    }
    Truth truth = decide_span(&range, span_of(test.comparison, test.is_unsigned, test.b.offset));
    if (truth != TRUTH_EITHER || !ir_is_equality(test.comparison))
        return truth;
    bool is_member =
        test.a.offset && (sym->flags & SYM_POINTER) && !(sym->inexact & (INEXACT_VALUE | INEXACT_OFFSET));
    if (!test.b.offset)
        return is_member ? truth_if_distinct(test) : truth;
    SymId other = range_has_gap(&range) ? expression_find(state, IR_XOR, test.a, test.b, 0) : 0;
    return other && !range_meets(&sym_at(state, other)->range, 0, 0) ? truth_if_distinct(test) : truth;
}

// The address of what has died may be given out again, but not to what existed before that.
static bool may_reuse(const Sym *dead, const Sym *other) {
    return sym_is_killed(dead) && other->kind == KIND_FRESH && other->born &&
           other->born->place.instr >= dead->died->place.instr;
}

// Nothing that existed before can be a new block or a local, and no two of those are the same.
static bool are_distinct_objects(const State *state, Constraint test) {
    SymId left = value_object(state, test.a);
    SymId right = value_object(state, test.b);
    const Sym *a = sym_at(state, left);
    const Sym *b = sym_at(state, right);
    if (left == right || ((a->inexact | b->inexact) & INEXACT_ALIASES) || may_reuse(a, b) || may_reuse(b, a))
        return false;
    if (a->kind == KIND_FUNCTION && b->kind == KIND_FUNCTION)
        return a->function->name != b->function->name;
    if (a->kind == KIND_STATIC && b->kind == KIND_STATIC)
        return a->access_path && b->access_path;
    if (a->kind != KIND_VALUE && b->kind != KIND_VALUE)
        return (a->flags & SYM_POINTER) || (!test.a.offset && !test.b.offset);
    const Sym *object = a->kind != KIND_VALUE ? a : b;
    const Sym *other = object == a ? b : a;
    bool is_new = sym_is_new_object(object) && (object->flags & SYM_POINTER);
    return is_new && (other->access_path ||
                      (sym_is_private(object) && other->roots && !(other->inexact & INEXACT_VALUE)));
}

// The values that mean "no object".
static Range nothing_like(const State *state, Value value) {
    return range_between(-1, sym_at(state, value.sym)->flags & SYM_POINTER ? 0 : -1);
}

static bool are_distinct(const State *state, Constraint test) {
    Range nothing = nothing_like(state, test.a);
    return are_distinct_objects(state, test) &&
           !(range_overlap(&sym_at(state, value_object(state, test.a))->range, &nothing) &&
             range_overlap(&sym_at(state, value_object(state, test.b))->range, &nothing));
}

// A pointer that has been found equal to one global's address is not another's.
static bool is_another_global(const State *state, Constraint test) {
    SymId equal = test.a.offset || test.b.offset ? 0 : constraint_equal(state, test.a.sym);
    test.a = value_of(equal);
    return sym_at(state, equal)->kind == KIND_STATIC && sym_at(state, test.b.sym)->kind == KIND_STATIC &&
           are_distinct(state, test);
}

// The difference of the test's two symbols, if any is known, with the test turned round to fit it.
static SymId find_difference(const State *state, Constraint *test) {
    SymId id = expression_find(state, IR_SUB, value_of(test->a.sym), value_of(test->b.sym), 0);
    if (id)
        return id;
    id = expression_find(state, IR_SUB, value_of(test->b.sym), value_of(test->a.sym), 0);
    if (id)
        *test = mirrored(*test);
    return id;
}

static Span difference_span(Constraint test) {
    return span_of(test.comparison, false,
                   value_add_offsets(test.b.offset, (int32_t)(0U - (uint32_t)test.a.offset)));
}

static Truth decide_relation(State *state, Constraint test) {
    const Sym *left = sym_at(state, test.a.sym);
    const Sym *right = sym_at(state, test.b.sym);
    Range zero = range_of(0);
    if (test.a.sym == test.b.sym || (left->kind == KIND_FUNCTION && right->kind == KIND_FUNCTION &&
                                     left->function->name == right->function->name))
        return decide_span(&zero, difference_span(test));
    Range a = value_range(state, test.a);
    Range b = value_range(state, test.b);
    if (ir_is_equality(test.comparison) &&
        (!range_overlap(&a, &b) || are_distinct(state, test) || is_another_global(state, test) ||
         is_another_global(state, mirrored(test))))
        return truth_if_distinct(test);
    if (!ir_is_equality(test.comparison) && (!test.is_unsigned || (a.low >= 0 && b.low >= 0))) {
        bool below = test.comparison == IR_LT || test.comparison == IR_LE;
        int64_t slack = test.comparison == IR_LT || test.comparison == IR_GE;
        if (a.high != INT32_MAX && a.high + slack <= b.low)
            return below ? TRUTH_TRUE : TRUTH_FALSE;
        if (b.high != INT32_MAX && a.low + slack > b.high)
            return below ? TRUTH_FALSE : TRUTH_TRUE;
    }
    SymId id = find_difference(state, &test);
    return id ? decide_span(&sym_at(state, id)->range, difference_span(test)) : TRUTH_EITHER;
}

// Error codes that travel as pointers lie at the top of the address space. No address here is negative, so
// a test for that region is one of the sign, which a range and a summary can hold.
static Constraint as_test_of_sign(const State *state, Constraint test) {
    if (!test.is_unsigned || ir_is_equality(test.comparison) || test.b.offset > -MIN_ERROR_CODES ||
        test.a.offset || !(sym_at(state, test.a.sym)->flags & SYM_POINTER))
        return test;
    bool is_error = test.comparison == IR_GT || test.comparison == IR_GE;
    return (Constraint){is_error ? IR_LT : IR_GE, false, test.a, value_constant(0)};
}

// Puts a constant on the right.
static Constraint normalised(const State *state, Constraint test) {
    test.b = expression_settled(state, test.b);
    if (test.b.sym == SYM_CONSTANT)
        return as_test_of_sign(state, test);
    test.a = expression_settled(state, test.a);
    return test.a.sym == SYM_CONSTANT ? as_test_of_sign(state, mirrored(test)) : test;
}

Truth constraint_decide(State *state, Constraint test) {
    if (test.a.sym == SYM_UNKNOWN || test.b.sym == SYM_UNKNOWN)
        return TRUTH_EITHER;
    test = normalised(state, test);
    return test.b.sym == SYM_CONSTANT ? decide_constant(state, test) : decide_relation(state, test);
}

static bool learn_bits(State *state, const Sym *masked) {
    uint32_t mask = (uint32_t)masked->b.offset;
    Range bits = range_any();
    if (masked->range.low == masked->range.high) {
        bits.ones = (uint32_t)masked->range.low;
        bits.zeros = mask & ~bits.ones;
    } else if (!(mask & (mask - 1)) && !range_meets(&masked->range, 0, 0)) {
        bits.ones = mask;
    }
    if (bits.ones)
        range_exclude(&bits, 0, 0);
    return !(bits.ones & ~mask) && range_intersect(&sym_at(state, masked->a.sym)->range, &bits);
}

// Passes what has just been learnt of a symbol on to what it was computed from.
static bool propagate(Domain *domain, State *state, SymId id) {
    Sym *sym = sym_at(state, id);
    if (ir_is_comparison(sym->op) && sym->range.low == sym->range.high)
        return constraint_assume(domain, state,
                                 sym->range.low ? test_of(sym) : constraint_negated(test_of(sym)));
    if (sym->op == IR_AND && sym->b.sym == SYM_CONSTANT && sym->a.sym >= SYM_FIRST && !sym->a.offset)
        return learn_bits(state, sym);
    if (sym->op == IR_OR && range_is(&sym->range, 0)) {
        Value b = sym->b;
        Range zero = range_of(0);
        return constraint_confine(domain, state, sym->a, &zero) &&
               constraint_confine(domain, state, b, &zero);
    }
    if (sym_is_nothing(sym) && (sym->flags & SYM_POINTER))
        heap_void(domain, state, id);
    return true;
}

bool constraint_confine(Domain *domain, State *state, Value value, const Range *range) {
    if (value.sym == SYM_CONSTANT)
        return range_meets(range, value.offset, value.offset);
    if (value.sym == SYM_UNKNOWN || range_is_any(range))
        return true;
    Range own = range_shift(*range, -(int64_t)value.offset);
    return range_intersect(&sym_at(state, value.sym)->range, &own) && propagate(domain, state, value.sym);
}

static bool assume_span(Domain *domain, State *state, Value value, Span span) {
    Range allowed = range_any();
    if (!(span.is_inside ? range_limit(&allowed, span.low, span.high)
                         : range_exclude(&allowed, span.low, span.high)))
        return false;
    return constraint_confine(domain, state, value, &allowed);
}

static bool assume_constant(Domain *domain, State *state, Constraint test) {
    Range before = value_range(state, test.a);
    if (!assume_span(domain, state, test.a, span_of(test.comparison, test.is_unsigned, test.b.offset)))
        return false;
    if (test.comparison != IR_NE || !range_has_gap(&before))
        return true;
    // A range has room for one gap. A second value that is ruled out is kept as "a ^ value is not 0".
    Range after = value_range(state, test.a);
    int32_t missed = range_meets(&after, test.b.offset, test.b.offset) ? test.b.offset : before.gap_low;
    if (missed && range_meets(&after, missed, missed)) {
        SymId other = expression_make(state, IR_XOR, test.a, value_constant(missed), 0);
        range_exclude(&sym_at(state, other)->range, 0, 0);
    }
    return true;
}

static bool share_bounds(Domain *domain, State *state, Constraint test) {
    Range a = value_range(state, test.a);
    Range b = value_range(state, test.b);
    if (test.comparison == IR_EQ)
        return constraint_confine(domain, state, test.a, &b) && constraint_confine(domain, state, test.b, &a);
    if (test.comparison == IR_GT || test.comparison == IR_GE)
        return share_bounds(domain, state, mirrored(test));
    bool is_pointer = (sym_at(state, test.a.sym)->flags | sym_at(state, test.b.sym)->flags) & SYM_POINTER;
    if (test.comparison == IR_NE || is_pointer || a.low == INT32_MIN || (test.is_unsigned && a.low < 0))
        return true;
    return assume_span(domain, state, test.b, span_of(mirrored(test).comparison, test.is_unsigned, a.low));
}

// A block that realloc has left in place: the old pointers point to the new block.
static void revive(Domain *domain, State *state, SymId dead, SymId fresh) {
    for (uint32_t reg = 0; reg < domain->pool->registers; reg++)
        if (state->regs[reg].sym == dead)
            state->regs[reg].sym = fresh;
    for (uint32_t i = 0; i < state->cells.count; i++)
        if (state->cells.at[i].value.sym == dead)
            state->cells.at[i].value.sym = fresh;
    const AccessPath access_path = *domain_path_of(domain, sym_at(state, dead));
    SymId owner = access_path.kind == PATH_LOAD
                      ? sym_of_access_path(state, &domain->access_paths, access_path.parent)
                      : 0;
    if (owner && !cell_find(state, owner, CELL_DATA, access_path.offset))
        heap_store(domain, state, (Value){owner, access_path.offset}, value_of(fresh), true);
    if (access_path.kind == PATH_PARAMETER) { // the caller's own pointer is alive again, too
        ownership_revive(&sym_at(state, dead)->ownership);
        sym_at(state, dead)->died = NULL;
        resource_maybe_kill(domain, state, value_of(dead), false);
        escape_value(domain, state, value_of(fresh));
    }
    EACH_SYM(id, state)
        if (sym_at(state, id)->op == OP_INSIDE && sym_at(state, id)->a.sym == dead)
            sym_at(state, id)->a.sym = fresh;
}

// From here on either name may be the one that is released.
static void equate(Domain *domain, State *state, SymId id, SymId other_id) {
    Sym *sym = sym_at(state, id);
    const Sym *other = sym_at(state, other_id);
    if (sym->kind == KIND_LOCAL && other->kind == KIND_VALUE) {
        heap_weaken_links(domain, state, id);
    } else if (may_reuse(sym, other)) {
        revive(domain, state, id, other_id);
    } else if (sym_may_be_owned(sym) && other->kind == KIND_VALUE && !sym_is_killed(other)) {
        ownership_weaken(&sym->ownership);
        domain_mark_released(domain, sym->born);
    } else if (!domain->at.call && (sym->flags & other->flags & SYM_POINTER) && !sym_is_killed(sym) &&
               !sym_is_killed(other)) {
        sym->flags |= SYM_EQUATED;
    }
}

SymId constraint_equal(const State *state, SymId id) {
    for (SymId each = SYM_FIRST; (sym_at(state, id)->flags & SYM_EQUATED) && each < state->syms.count;
         each++) {
        const Sym *sym = sym_at(state, each);
        if (sym->op == IR_SUB && range_is(&sym->range, 0) && (sym->a.sym == id || sym->b.sym == id) &&
            !sym->a.offset && !sym->b.offset)
            return sym->a.sym == id ? sym->b.sym : sym->a.sym;
    }
    return 0;
}

static bool assume_relation(Domain *domain, State *state, Constraint test) {
    if (!share_bounds(domain, state, test))
        return false;
    if (test.comparison == IR_EQ && are_distinct_objects(state, test)) {
        Range nothing = nothing_like(state, test.a);
        return constraint_confine(domain, state, test.a, &nothing) &&
               constraint_confine(domain, state, test.b, &nothing);
    }
    if (test.comparison == IR_EQ && value_object(state, test.a) != value_object(state, test.b)) {
        equate(domain, state, test.a.sym, test.b.sym);
        equate(domain, state, test.b.sym, test.a.sym);
    }
    SymId id = find_difference(state, &test);
    if (!id)
        id = expression_make(state, IR_SUB, value_of(test.a.sym), value_of(test.b.sym), 0);
    return assume_span(domain, state, value_of(id), difference_span(test));
}

bool constraint_assume(Domain *domain, State *state, Constraint test) {
    if (test.a.sym == SYM_UNKNOWN || test.b.sym == SYM_UNKNOWN)
        return true;
    test = normalised(state, test);
    bool is_constant = test.b.sym == SYM_CONSTANT;
    Truth truth = is_constant ? decide_constant(state, test) : decide_relation(state, test);
    if (truth != TRUTH_EITHER)
        return truth == TRUTH_TRUE;
    return is_constant ? assume_constant(domain, state, test) : assume_relation(domain, state, test);
}
