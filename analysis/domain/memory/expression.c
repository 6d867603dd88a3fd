// Values that are computed from values.
//
// Equal expressions get one symbol (value numbering), so a test of one is remembered. Invariant: operands
// form no cycle, so every walk over them ends. A number that is nested too deeply gets a symbol with no
// operands.
#include "analysis/domain/memory/expression.h"

#include "analysis/domain/context/policy.h"
#include "analysis/domain/memory/constraint.h"
#include "analysis/domain/memory/escape.h"

enum {
    TAG_BITS = 15 // blocks are aligned, so these bits of a pointer are free for tags
};

Value expression_named(State *state, Value value) {
    return value.sym == SYM_UNKNOWN ? value_of(sym_new(state, KIND_VALUE, 0)) : value;
}

Value expression_settled(const State *state, Value value) {
    const Range *range = &sym_at(state, value.sym)->range;
    return range->low == range->high ? value_constant(value_add_offsets(range->low, value.offset)) : value;
}

SymId expression_find(const State *state, uint8_t op, Value a, Value b, int32_t number) {
    EACH_SYM(id, state) {
        const Sym *sym = sym_at(state, id);
        if (sym->op == op && value_equal(sym->a, a) && value_equal(sym->b, b) && sym->number == number)
            return id;
    }
    return 0;
}

static uint8_t depth_over(const State *state, Value a, Value b) {
    uint8_t left = sym_at(state, a.sym)->depth;
    uint8_t right = sym_at(state, b.sym)->depth;
    return (left > right ? left : right) + 1;
}

SymId expression_make(State *state, uint8_t op, Value a, Value b, int32_t number) {
    SymId id = sym_new(state, KIND_VALUE, 0);
    Sym *sym = sym_at(state, id);
    sym->op = op;
    sym->depth = depth_over(state, a, b);
    sym->a = a;
    sym->b = b;
    sym->number = number;
    return id;
}

static Value make_inside(State *state, Value base, Value index, int32_t size, uint32_t extent) {
    SymId id = expression_make(state, OP_INSIDE, base, index, size);
    Sym *object = sym_at(state, value_object(state, base));
    Sym *sym = sym_at(state, id);
    object->flags |= SYM_INDEXED;
    sym->extent = extent;
    sym->flags = SYM_POINTER;
    if (!range_meets(&object->range, 0, 0))
        range_exclude(&sym->range, -1, 0);
    return value_of(id);
}

Value expression_somewhere_in(State *state, Value base) {
    if (base.sym < SYM_FIRST)
        return VALUE_UNKNOWN;
    bool is_direct = sym_at(state, base.sym)->op != OP_INSIDE;
    return make_inside(state, is_direct ? base : value_of(value_object(state, base)), VALUE_UNKNOWN, 0, 0);
}

static bool is_moved(const Sym *object) {
    return sym_is_killed(object) && object->died->is_move;
}

Value expression_element(State *state, Value base, Value index, int32_t size, uint32_t extent) {
    index = expression_settled(state, index);
    // After realloc, a pointer into the old block is moved by the distance to the new one.
    if ((sym_at(state, index.sym)->flags & SYM_DISTANCE) &&
        is_moved(sym_at(state, value_object(state, base))))
        return VALUE_UNKNOWN;
    int64_t bytes = (int64_t)index.offset * size;
    bool is_small = bytes > INT32_MIN / 2 && bytes < INT32_MAX / 2;
    if (index.sym == SYM_CONSTANT && size && is_small)
        return value_plus(base, (int32_t)bytes);
    if (base.sym < SYM_FIRST || index.sym < SYM_FIRST || !size || !is_small ||
        depth_over(state, base, index) > MAX_EXPRESSION_DEPTH + 1)
        return expression_somewhere_in(state, base);
    SymId known = expression_find(state, OP_INSIDE, base, value_of(index.sym), size);
    if (known && !sym_at(state, known)->extent)
        sym_at(state, known)->extent = extent;
    Value element = known ? value_of(known) : make_inside(state, base, value_of(index.sym), size, extent);
    return value_plus(element, (int32_t)bytes);
}

static Value fold(IrBinary op, bool is_unsigned, int64_t a, int64_t b) {
    int64_t result = INT64_MAX;
    bool is_plain = a >= 0 && b >= 0;
    if (op == IR_ADD || op == IR_SUB || op == IR_DISTANCE)
        result = op == IR_ADD ? a + b : a - b;
    else if (op == IR_MUL)
        result = a * b;
    else if ((op == IR_DIV || op == IR_REM) && b && (is_plain || !is_unsigned))
        result = op == IR_DIV ? a / b : a % b;
    else if (op == IR_AND || op == IR_OR)
        result = op == IR_AND ? a & b : a | b;
    else if (op == IR_XOR)
        result = a ^ b;
    else if ((op == IR_SHL || op == IR_SHR) && is_plain && b < 32)
        result = op == IR_SHL ? a << b : a >> b;
    return result < INT32_MIN || result > INT32_MAX ? VALUE_UNKNOWN : value_constant((int32_t)result);
}

static bool is_address(const State *state, Value value) {
    return sym_at(state, value.sym)->flags & SYM_POINTER;
}

// Setting, clearing and testing a tag, and aligning.
static Value mask_address(State *state, IrBinary op, Value address, int32_t mask) {
    bool is_aligned = sym_at(state, address.sym)->kind == KIND_FRESH;
    bool is_tag = mask >= 0 && mask <= TAG_BITS;
    if (op == IR_AND && mask >= 0)
        return is_aligned && is_tag ? value_constant(address.offset & mask) : VALUE_UNKNOWN;
    if (is_aligned && (op == IR_AND ? ~mask <= TAG_BITS : is_tag))
        return (Value){address.sym, fold(op, false, address.offset, mask).offset};
    SymId known = expression_find(state, OP_INSIDE, address, value_constant(mask), 0);
    return known ? value_of(known) : make_inside(state, address, value_constant(mask), 0, 0);
}

static Range result_range(IrBinary op, bool is_unsigned, const Range *a, const Range *b) {
    Range range = range_any();
    bool both_natural = a->low >= 0 && b->low >= 0;
    if (op == IR_AND && (a->low >= 0 || b->low >= 0))
        range = range_between(0, b->low >= 0 ? b->high : a->high);
    else if (op == IR_REM && b->low > 0 && (a->low >= 0 || is_unsigned))
        range = range_between(0, b->high == INT32_MAX ? INT32_MAX : b->high - 1);
    else if ((op == IR_ADD || op == IR_OR) && both_natural)
        range = range_between(a->low > 0 || b->low > 0, INT32_MAX);
    else if (op == IR_ADD && is_unsigned && !(range_meets(a, 0, 0) && range_meets(b, 0, 0)) && a->high >= 0 &&
             b->high >= 0)
        range_exclude(&range, 0, 0); // sizes do not wrap round
    else if (op == IR_MUL && both_natural)
        range = range_between(a->low > 0 && b->low > 0, INT32_MAX);
    else if ((op == IR_DIV || op == IR_SHR) && both_natural)
        range = range_between(0, a->high);
    else if (op == IR_SUB && range_is(a, 0))
        range = range_negate(*b);
    else if (op == IR_SUB && b->low == b->high)
        range = range_shift(*a, -(int64_t)b->low);
    else if (op == IR_SUB && a->low == a->high)
        range = range_shift(range_negate(*b), a->low);
    else if (op == IR_XOR && both_natural && a->high <= 1 && b->high <= 1)
        range = range_between(0, 1);
    if (op == IR_AND || op == IR_OR) {
        range.ones = op == IR_AND ? a->ones & b->ones : a->ones | b->ones;
        range.zeros = op == IR_AND ? a->zeros | b->zeros : a->zeros & b->zeros;
    }
    if (range.ones)
        range_exclude(&range, 0, 0);
    return range.ones == ~range.zeros ? range_of((int32_t)range.ones) : range;
}

static Value expression(State *state, IrBinary op, bool is_unsigned, Value a, Value b) {
    Range left = value_range(state, a);
    Range right = value_range(state, b);
    Range range = result_range(op, is_unsigned, &left, &right);
    if (op == IR_ADD && is_unsigned && (a.offset > 0 || b.offset > 0))
        range_exclude(&range, 0, 0); // as in 'length + 1 + more'
    if (range.low == range.high)
        return value_constant(range.low);
    SymId id = expression_find(state, op, a, b, 0);
    if (id) {
        Range both = sym_at(state, id)->range;
        if (range_intersect(&both, &range))
            sym_at(state, id)->range = both;
        return value_of(id);
    }
    bool is_named = depth_over(state, a, b) <= MAX_EXPRESSION_DEPTH;
    id = is_named ? expression_make(state, op, a, b, 0) : sym_new(state, KIND_VALUE, 0);
    sym_at(state, id)->range = range;
    bool is_distance = op == IR_DISTANCE || (op == IR_SUB && is_address(state, b)) ||
                       (sym_at(state, a.sym)->flags & SYM_DISTANCE);
    sym_at(state, id)->flags |= is_distance ? SYM_DISTANCE : 0;
    return value_of(id);
}

static Value compare(State *state, Constraint test) {
    Truth truth = constraint_decide(state, test);
    if (truth != TRUTH_EITHER)
        return value_constant(truth == TRUTH_TRUE);
    bool is_named = depth_over(state, test.a, test.b) <= 2 * MAX_EXPRESSION_DEPTH;
    SymId id = is_named ? expression_make(state, test.comparison, test.a, test.b, test.is_unsigned)
                        : sym_new(state, KIND_VALUE, 0);
    sym_at(state, id)->range = range_between(0, 1);
    return value_of(id);
}

// The low bits of an input that is no pointer by its type may still be the tag of one.
static bool may_be_tagged(const Domain *domain, const State *state, Value value, int32_t mask) {
    const Sym *sym = sym_at(state, value.sym);
    return mask < 0 && ~mask <= TAG_BITS && (domain_path_of(domain, sym)->flags & INPUT_NO_HANDLE) &&
           !domain_path_of(domain, sym)->depth;
}

Value expression_binary(Domain *domain, State *state, IrBinary op, bool is_unsigned, Value a, Value b) {
    if (ir_is_comparison(op))
        return compare(state, (Constraint){op, is_unsigned, a, b});
    if (policy_encodes_a_handle(state, op, a))
        escape_value(domain, state, a);
    bool commutes = op == IR_ADD || op == IR_MUL || ir_is_bitwise(op);
    if (commutes && (a.sym == SYM_CONSTANT || (is_address(state, b) && !is_address(state, a))))
        if (b.sym != SYM_CONSTANT)
            return expression_binary(domain, state, op, is_unsigned, b, a);
    b = expression_settled(state, b);
    if (b.sym == SYM_CONSTANT && a.sym != SYM_CONSTANT && (op == IR_ADD || op == IR_SUB)) {
        Value offset = fold(op, false, a.offset, b.offset);
        return offset.sym == SYM_CONSTANT ? (Value){a.sym, offset.offset} : VALUE_UNKNOWN;
    }
    a = expression_settled(state, a);
    bool same_symbol = a.sym == b.sym && (a.sym == SYM_CONSTANT || op == IR_SUB || op == IR_DISTANCE);
    Value folded = same_symbol ? fold(op, is_unsigned, a.offset, b.offset) : VALUE_UNKNOWN;
    if (folded.sym == SYM_CONSTANT)
        return folded;
    if ((op == IR_ADD || op == IR_SUB) && is_address(state, a) && !is_address(state, b))
        return expression_element(state, a, b, op == IR_ADD ? 1 : -1, 0);
    if (ir_is_bitwise(op) && b.sym == SYM_CONSTANT &&
        (is_address(state, a) || (op == IR_AND && may_be_tagged(domain, state, a, b.offset))))
        folded = mask_address(state, op, a, b.offset);
    else if ((op == IR_OR || op == IR_AND) && is_address(state, a))
        folded = expression_somewhere_in(state, a);
    return folded.sym != SYM_UNKNOWN ? folded : expression(state, op, is_unsigned, a, b);
}

Value expression_narrow(State *state, Value value, int bits, bool is_unsigned) {
    int32_t span = 1 << (bits == 8 ? 8 : 16);
    Range room = is_unsigned ? range_between(0, span - 1) : range_between(-span / 2, span / 2 - 1);
    Range range = value_range(state, value);
    if (range_within(&range, &room) || sym_is_owned_or_killed(sym_at(state, value.sym)))
        return value;
    if (range.low == range.high)
        return value_constant((int32_t)(((uint32_t)range.low - (uint32_t)room.low) % (uint32_t)span) +
                              room.low);
    Value kind = value_constant(room.high);
    SymId id = expression_find(state, IR_WIDE, value, kind, bits);
    if (id)
        return value_of(id);
    bool is_named = depth_over(state, value, kind) <= MAX_EXPRESSION_DEPTH;
    id = is_named ? expression_make(state, IR_WIDE, value, kind, bits) : sym_new(state, KIND_VALUE, 0);
    room.ones = range.ones & (uint32_t)room.high;
    room.zeros = range.zeros & (uint32_t)room.high;
    sym_at(state, id)->range = room;
    return value_of(id);
}
