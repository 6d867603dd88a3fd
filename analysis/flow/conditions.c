// Deciding and assuming comparisons. A relation between two symbols is a range on their difference.
#include "analysis/flow/facts.h"
#include "analysis/flow/heap.h"
#include "analysis/flow/resource.h"

enum {
    MIN_ERROR_CODES = 100
};

// The values from low to high, or all the others.
typedef struct Span {
    int32_t low, high;
    bool is_inside;
} Span;

Test test_negated(Test test) {
    static const uint8_t opposite[] = {IR_NE, IR_EQ, IR_GE, IR_GT, IR_LE, IR_LT};
    test.comparison = opposite[test.comparison];
    return test;
}

static Test mirrored(Test test) {
    static const uint8_t mirror[] = {IR_EQ, IR_NE, IR_GT, IR_GE, IR_LT, IR_LE};
    return (Test){mirror[test.comparison], test.is_unsigned, test.b, test.a};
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

static Truth truth_if_distinct(Test test) {
    if (test.comparison > IR_NE)
        return TRUTH_EITHER;
    return test.comparison == IR_NE ? TRUTH_TRUE : TRUTH_FALSE;
}

static Test test_of(const Sym *sym) {
    return (Test){sym->op, sym->number != 0, sym->a, sym->b};
}

static Truth decide_constant(State *state, Test test) {
    const Sym *sym = sym_at(state, test.a.sym);
    Range range = value_range(state, test.a);
    if (sym->op <= IR_GE && range.low != range.high) {
        Truth inner = facts_decide(state, test_of(sym));
        if (inner != TRUTH_EITHER)
            range = range_of(offset_add(inner == TRUTH_TRUE, test.a.offset));
    }
    Truth truth = decide_span(&range, span_of(test.comparison, test.is_unsigned, test.b.offset));
    if (truth != TRUTH_EITHER || test.comparison > IR_NE)
        return truth;
    bool is_member =
        test.a.offset && (sym->flags & SYM_POINTER) && !(sym->inexact & (INEXACT_VALUE | INEXACT_OFFSET));
    if (!test.b.offset)
        return is_member ? truth_if_distinct(test) : truth;
    SymId other = range_has_gap(&range) ? facts_find(state, IR_XOR, test.a, test.b, 0) : 0;
    return other && !range_meets(&sym_at(state, other)->range, 0, 0) ? truth_if_distinct(test) : truth;
}

// The address of what has died may be given out again, but not to what existed before that.
static bool may_reuse(const Sym *dead, const Sym *other) {
    return sym_is_killed(dead) && other->kind == KIND_FRESH && other->born &&
           other->born->place.instr >= dead->died->place.instr;
}

// Nothing that existed before can be a new block or a local, and no two of those are the same.
static bool are_distinct_objects(const State *state, Test test) {
    SymId left = value_object(state, test.a);
    SymId right = value_object(state, test.b);
    const Sym *a = sym_at(state, left);
    const Sym *b = sym_at(state, right);
    if (left == right || ((a->inexact | b->inexact) & INEXACT_ALIASES) || may_reuse(a, b) || may_reuse(b, a))
        return false;
    if (a->kind == KIND_FUNCTION && b->kind == KIND_FUNCTION)
        return a->function->name != b->function->name;
    if (a->kind == KIND_STATIC && b->kind == KIND_STATIC)
        return a->origin && b->origin;
    if (a->kind != KIND_VALUE && b->kind != KIND_VALUE)
        return (a->flags & SYM_POINTER) || (!test.a.offset && !test.b.offset);
    const Sym *object = a->kind != KIND_VALUE ? a : b;
    const Sym *other = object == a ? b : a;
    bool is_new = sym_is_new_object(object) && (object->flags & SYM_POINTER);
    return is_new &&
           (other->origin || (sym_is_private(object) && other->roots && !(other->inexact & INEXACT_VALUE)));
}

// The values that mean "no object".
static Range nothing_like(const State *state, Value value) {
    return range_between(-1, sym_at(state, value.sym)->flags & SYM_POINTER ? 0 : -1);
}

static bool are_distinct(const State *state, Test test) {
    Range nothing = nothing_like(state, test.a);
    return are_distinct_objects(state, test) &&
           !(range_overlap(&sym_at(state, value_object(state, test.a))->range, &nothing) &&
             range_overlap(&sym_at(state, value_object(state, test.b))->range, &nothing));
}

// A pointer that has been found equal to one global's address is not another's.
static bool is_another_global(const State *state, Test test) {
    SymId equal = test.a.offset || test.b.offset ? 0 : facts_equal(state, test.a.sym);
    test.a = value_of(equal);
    return sym_at(state, equal)->kind == KIND_STATIC && sym_at(state, test.b.sym)->kind == KIND_STATIC &&
           are_distinct(state, test);
}

// The difference of the test's two symbols, if any is known, with the test turned round to fit it.
static SymId find_difference(const State *state, Test *test) {
    SymId id = facts_find(state, IR_SUB, value_of(test->a.sym), value_of(test->b.sym), 0);
    if (id)
        return id;
    id = facts_find(state, IR_SUB, value_of(test->b.sym), value_of(test->a.sym), 0);
    if (id)
        *test = mirrored(*test);
    return id;
}

static Span difference_span(Test test) {
    return span_of(test.comparison, false,
                   offset_add(test.b.offset, (int32_t)(0U - (uint32_t)test.a.offset)));
}

static Truth decide_relation(State *state, Test test) {
    const Sym *left = sym_at(state, test.a.sym);
    const Sym *right = sym_at(state, test.b.sym);
    Range zero = range_of(0);
    if (test.a.sym == test.b.sym || (left->kind == KIND_FUNCTION && right->kind == KIND_FUNCTION &&
                                     left->function->name == right->function->name))
        return decide_span(&zero, difference_span(test));
    Range a = value_range(state, test.a);
    Range b = value_range(state, test.b);
    if (test.comparison <= IR_NE &&
        (!range_overlap(&a, &b) || are_distinct(state, test) || is_another_global(state, test) ||
         is_another_global(state, mirrored(test))))
        return truth_if_distinct(test);
    if (test.comparison > IR_NE && (!test.is_unsigned || (a.low >= 0 && b.low >= 0))) {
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
static Test as_test_of_sign(const State *state, Test test) {
    if (!test.is_unsigned || test.comparison <= IR_NE || test.b.offset > -MIN_ERROR_CODES || test.a.offset ||
        !(sym_at(state, test.a.sym)->flags & SYM_POINTER))
        return test;
    bool is_error = test.comparison == IR_GT || test.comparison == IR_GE;
    return (Test){is_error ? IR_LT : IR_GE, false, test.a, value_constant(0)};
}

// Puts a constant on the right.
static Test normalised(const State *state, Test test) {
    test.b = facts_settled(state, test.b);
    if (test.b.sym == SYM_CONSTANT)
        return as_test_of_sign(state, test);
    test.a = facts_settled(state, test.a);
    return test.a.sym == SYM_CONSTANT ? as_test_of_sign(state, mirrored(test)) : test;
}

Truth facts_decide(State *state, Test test) {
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
static bool propagate(Solver *solver, State *state, SymId id) {
    Sym *sym = sym_at(state, id);
    if (sym->op <= IR_GE && sym->range.low == sym->range.high)
        return facts_assume(solver, state, sym->range.low ? test_of(sym) : test_negated(test_of(sym)));
    if (sym->op == IR_AND && sym->b.sym == SYM_CONSTANT && sym->a.sym >= SYM_FIRST && !sym->a.offset)
        return learn_bits(state, sym);
    if (sym->op == IR_OR && range_is(&sym->range, 0)) {
        Value b = sym->b;
        Range zero = range_of(0);
        return facts_confine(solver, state, sym->a, &zero) && facts_confine(solver, state, b, &zero);
    }
    if (sym_is_nothing(sym) && (sym->flags & SYM_POINTER))
        heap_void(solver, state, id);
    return true;
}

bool facts_confine(Solver *solver, State *state, Value value, const Range *range) {
    if (value.sym == SYM_CONSTANT)
        return range_meets(range, value.offset, value.offset);
    if (value.sym == SYM_UNKNOWN || range_is_any(range))
        return true;
    Range own = range_shift(*range, -(int64_t)value.offset);
    return range_intersect(&sym_at(state, value.sym)->range, &own) && propagate(solver, state, value.sym);
}

static bool assume_span(Solver *solver, State *state, Value value, Span span) {
    Range allowed = range_any();
    if (!(span.is_inside ? range_limit(&allowed, span.low, span.high)
                         : range_exclude(&allowed, span.low, span.high)))
        return false;
    return facts_confine(solver, state, value, &allowed);
}

static bool assume_constant(Solver *solver, State *state, Test test) {
    Range before = value_range(state, test.a);
    if (!assume_span(solver, state, test.a, span_of(test.comparison, test.is_unsigned, test.b.offset)))
        return false;
    if (test.comparison != IR_NE || !range_has_gap(&before))
        return true;
    // A range has room for one gap. A second value that is ruled out is kept as "a ^ value is not 0".
    Range after = value_range(state, test.a);
    int32_t missed = range_meets(&after, test.b.offset, test.b.offset) ? test.b.offset : before.gap_low;
    if (missed && range_meets(&after, missed, missed)) {
        SymId other = facts_make(state, IR_XOR, test.a, value_constant(missed), 0);
        range_exclude(&sym_at(state, other)->range, 0, 0);
    }
    return true;
}

static bool share_bounds(Solver *solver, State *state, Test test) {
    Range a = value_range(state, test.a);
    Range b = value_range(state, test.b);
    if (test.comparison == IR_EQ)
        return facts_confine(solver, state, test.a, &b) && facts_confine(solver, state, test.b, &a);
    if (test.comparison == IR_GT || test.comparison == IR_GE)
        return share_bounds(solver, state, mirrored(test));
    bool is_pointer = (sym_at(state, test.a.sym)->flags | sym_at(state, test.b.sym)->flags) & SYM_POINTER;
    if (test.comparison == IR_NE || is_pointer || a.low == INT32_MIN || (test.is_unsigned && a.low < 0))
        return true;
    return assume_span(solver, state, test.b, span_of(mirrored(test).comparison, test.is_unsigned, a.low));
}

// A block that realloc has left in place: the old pointers point to the new block.
static void revive(Solver *solver, State *state, SymId dead, SymId fresh) {
    for (uint32_t reg = 0; reg < solver->pool->registers; reg++)
        if (state->regs[reg].sym == dead)
            state->regs[reg].sym = fresh;
    for (uint32_t i = 0; i < state->cells.count; i++)
        if (state->cells.at[i].value.sym == dead)
            state->cells.at[i].value.sym = fresh;
    const Origin origin = *solver_origin(solver, sym_at(state, dead)->origin);
    SymId owner = origin.kind == PATH_LOAD ? sym_of_origin(state, &solver->origins, origin.parent) : 0;
    if (owner && !cell_find(state, owner, SLOT_DATA, origin.offset))
        heap_store(solver, state, (Value){owner, origin.offset}, value_of(fresh), true);
    if (origin.kind == PATH_PARAMETER) { // the caller's own pointer is alive again, too
        ownership_revive(&sym_at(state, dead)->ownership);
        sym_at(state, dead)->died = NULL;
        resource_maybe_kill(solver, state, value_of(dead), false);
        heap_hand_on(solver, state, value_of(fresh));
    }
    EACH_SYM(id, state)
        if (sym_at(state, id)->op == OP_INSIDE && sym_at(state, id)->a.sym == dead)
            sym_at(state, id)->a.sym = fresh;
}

// From here on either name may be the one that is released.
static void equate(Solver *solver, State *state, SymId id, SymId other_id) {
    Sym *sym = sym_at(state, id);
    const Sym *other = sym_at(state, other_id);
    if (sym->kind == KIND_LOCAL && other->kind == KIND_VALUE) {
        heap_shake_links(solver, state, id);
    } else if (may_reuse(sym, other)) {
        revive(solver, state, id, other_id);
    } else if (sym_may_be_owned(sym) && other->kind == KIND_VALUE && !sym_is_killed(other)) {
        ownership_weaken(&sym->ownership);
        solver_release_site(solver, sym->born);
    } else if (!solver->call && (sym->flags & other->flags & SYM_POINTER) && !sym_is_killed(sym) &&
               !sym_is_killed(other)) {
        sym->flags |= SYM_EQUATED;
    }
}

SymId facts_equal(const State *state, SymId id) {
    for (SymId each = SYM_FIRST; (sym_at(state, id)->flags & SYM_EQUATED) && each < state->syms.count;
         each++) {
        const Sym *sym = sym_at(state, each);
        if (sym->op == IR_SUB && range_is(&sym->range, 0) && (sym->a.sym == id || sym->b.sym == id) &&
            !sym->a.offset && !sym->b.offset)
            return sym->a.sym == id ? sym->b.sym : sym->a.sym;
    }
    return 0;
}

static bool assume_relation(Solver *solver, State *state, Test test) {
    if (!share_bounds(solver, state, test))
        return false;
    if (test.comparison == IR_EQ && are_distinct_objects(state, test)) {
        Range nothing = nothing_like(state, test.a);
        return facts_confine(solver, state, test.a, &nothing) &&
               facts_confine(solver, state, test.b, &nothing);
    }
    if (test.comparison == IR_EQ && value_object(state, test.a) != value_object(state, test.b)) {
        equate(solver, state, test.a.sym, test.b.sym);
        equate(solver, state, test.b.sym, test.a.sym);
    }
    SymId id = find_difference(state, &test);
    if (!id)
        id = facts_make(state, IR_SUB, value_of(test.a.sym), value_of(test.b.sym), 0);
    return assume_span(solver, state, value_of(id), difference_span(test));
}

bool facts_assume(Solver *solver, State *state, Test test) {
    if (test.a.sym == SYM_UNKNOWN || test.b.sym == SYM_UNKNOWN)
        return true;
    test = normalised(state, test);
    bool is_constant = test.b.sym == SYM_CONSTANT;
    Truth truth = is_constant ? decide_constant(state, test) : decide_relation(state, test);
    if (truth != TRUTH_EITHER)
        return truth == TRUTH_TRUE;
    return is_constant ? assume_constant(solver, state, test) : assume_relation(solver, state, test);
}
