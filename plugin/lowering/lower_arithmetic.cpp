// Operations on integers and pointers. Constants are folded on the way up, which keeps lowering linear:
// asking Clang about each subexpression would not.
#include <cmath>

#include "plugin/lowering/lowering.h"
#include "plugin/support/syntax.h"
#include "plugin/unit/folding.h"

namespace capstate {

Value Lowering::constant(int64_t number, Layout type) {
    if (!type.has_value())
        return {};
    Value value;
    value.is_constant = true;
    value.constant = wrapped(number, type);
    if (type.width <= 32 || fits_32_bits(value.constant))
        value.plain = integer(static_cast<int32_t>(value.constant));
    return value;
}

Value Lowering::constant(const llvm::APSInt &number, Layout type) {
    std::optional<int64_t> bits = bits_of(number);
    return bits ? constant(*bits, type) : Value();
}

// The integer that orders as the number does, so that comparisons of reals are those of integers.
Value Lowering::real_constant(double number) {
    auto magnitude = static_cast<int64_t>(llvm::APInt::doubleToBits(std::fabs(number)).getZExtValue());
    return constant(number < 0 ? -magnitude : magnitude, layout(unit.context.LongLongTy));
}

IrOperand Lowering::operand(Value value) {
    if (!value.is_constant || value.plain.kind == IR_INTEGER)
        return value.plain;
    IrInstr &wide = code.compute(IR_BINARY, 0, integer(static_cast<int32_t>(value.constant >> 32)),
                                 integer(static_cast<int32_t>(value.constant)));
    wide.detail = IR_WIDE;
    return in_register(wide.dst);
}

// 'type' is that of the left operand.
Value Lowering::arithmetic(IrBinary operation, Value a, Value b, Layout type) {
    if (!type.has_value() || (a.is_unknown() && b.is_unknown()))
        return {};
    if (a.is_constant && b.is_constant) {
        std::optional<int64_t> result = folded(operation, a.constant, b.constant, type.is_signed);
        if (!result || type.width > 64)
            return {};
        return constant(*result, operation <= IR_GE ? layout(unit.context.IntTy) : type);
    }
    IrOperand left = operand(a);
    IrOperand right = operand(b);
    IrInstr &instr = code.compute(IR_BINARY, 0, left, right);
    instr.detail = operation;
    bool is_pointer_equality = type.shape == Shape::Pointer && operation <= IR_NE;
    instr.flags = type.is_signed || is_pointer_equality ? 0 : IR_UNSIGNED;
    return instr;
}

static IrBinary operation_of(BinaryOperatorKind kind) {
    switch (kind) {
    case BO_EQ:
        return IR_EQ;
    case BO_NE:
        return IR_NE;
    case BO_LT:
        return IR_LT;
    case BO_LE:
        return IR_LE;
    case BO_GT:
        return IR_GT;
    case BO_GE:
        return IR_GE;
    case BO_Add:
        return IR_ADD;
    case BO_Sub:
        return IR_SUB;
    case BO_Mul:
        return IR_MUL;
    case BO_Div:
        return IR_DIV;
    case BO_Rem:
        return IR_REM;
    case BO_And:
        return IR_AND;
    case BO_Or:
        return IR_OR;
    case BO_Shl:
        return IR_SHL;
    case BO_Shr:
        return IR_SHR;
    default:
        return IR_XOR;
    }
}

Value Lowering::negated(Value value, Layout type) {
    if (type.shape == Shape::Real && value.is_constant)
        type = layout(unit.context.LongLongTy);
    return arithmetic(IR_SUB, constant(0, type), value, type);
}

// Comparing a real with itself is the way to ask whether it is a number at all.
Value Lowering::compare_reals(const BinaryOperator *comparison, Value a, Value b) {
    if (!comparison->isComparisonOp() || text(comparison->getLHS()) == text(comparison->getRHS()))
        return {};
    return arithmetic(operation_of(comparison->getOpcode()), a, b, layout(unit.context.LongLongTy));
}

// GNU C gives void and functions a size of 1.
int32_t Lowering::stride(QualType pointer) {
    QualType pointee = pointer.getAtomicUnqualifiedType()->getPointeeType();
    return pointee->isVoidType() || pointee->isFunctionType() ? 1 : layout(pointee).size;
}

Value Lowering::advance(Value pointer, Value count, int32_t step, const Expr *expr, uint32_t extent) {
    if (count.is_zero())
        return pointer;
    if (step && count.is_constant && fits_32_bits(count.constant) && fits_32_bits(count.constant * step)) {
        auto bytes = static_cast<int32_t>(count.constant * step);
        if (pointer.is_constant)
            return arithmetic(IR_ADD, pointer, constant(bytes, layout(unit.context.LongLongTy)),
                              layout(unit.context.VoidPtrTy));
        return code.compute(IR_OFFSET, span(expr), pointer.plain, {}, bytes);
    }
    IrOperand base = operand(pointer);
    IrOperand index = operand(count);
    IrInstr &instr = code.compute(IR_INDEX, span(expr), base, index, step);
    instr.extent = extent;
    return instr;
}

// A member array of at most one element is the old way to write a flexible member.
uint32_t Lowering::array_extent(const Expr *pointer) {
    const Expr *array = decayed_array(pointer);
    if (!array)
        return 0;
    int32_t size = layout(array->getType()).size;
    return isa<MemberExpr>(unwrapped(array)) && size <= stride(pointer->getType()) ? 0 : size;
}

Value Lowering::operate(BinaryOperatorKind operation, Value a, QualType a_type, Value b, QualType b_type,
                        const BinaryOperator *expr) {
    Layout left = layout(a_type), right = layout(b_type);
    if (left.shape == Shape::Real && right.shape == Shape::Real)
        return compare_reals(expr, a, b);
    if (!left.has_value() || !right.has_value())
        return {};
    if (!BinaryOperator::isAdditiveOp(operation) ||
        (left.shape != Shape::Pointer && right.shape != Shape::Pointer))
        return arithmetic(operation_of(operation), a, b, left);
    if (left.shape != Shape::Pointer)
        return advance(b, a, stride(b_type), expr, array_extent(expr->getRHS()));
    int32_t step = stride(a_type);
    if (right.shape != Shape::Pointer)
        return advance(a, b, operation == BO_Sub ? -step : step, expr, array_extent(expr->getLHS()));
    if (a.is_constant && b.is_constant) { // a hand-made offsetof
        Layout result = layout(expr->getType());
        return arithmetic(IR_DIV, arithmetic(IR_SUB, a, b, result), constant(step, result), result);
    }
    IrOperand to = operand(a);
    IrOperand from = operand(b);
    IrInstr &distance = code.compute(IR_BINARY, 0, to, from);
    distance.detail = IR_DISTANCE;
    return distance;
}

// Only what needs no rounding keeps its value.
Value Lowering::convert_to_real(Value value, Layout from, Layout to) {
    if (from.shape == Shape::Real)
        return from.size <= to.size || value.is_zero() ? value : Value();
    bool is_exact = from.shape == Shape::Integer && value.is_constant && llvm::isInt<24>(value.constant) &&
                    (from.is_signed || value.constant >= 0);
    return is_exact ? real_constant(static_cast<double>(value.constant)) : Value();
}

Value Lowering::convert(Value value, Layout from, Layout to) {
    if (to.shape == Shape::Real)
        return convert_to_real(value, from, to);
    if (!from.has_value() || !to.has_value() || value.is_unknown())
        return {};
    if (to.is_bool && !from.is_bool)
        return value.is_constant ? constant(!value.is_zero(), to)
                                 : arithmetic(IR_NE, value, constant(0, from), from);
    if (value.is_constant)
        return constant(value.constant, to);
    bool keeps_every_value =
        from.is_signed == to.is_signed ? from.width <= to.width : to.is_signed && from.width < to.width;
    if (to.width >= 32 || keeps_every_value)
        return value;
    if (to.width != 8 && to.width != 16)
        return {};
    IrInstr &narrow = code.compute(IR_NARROW, 0, value.plain, {}, static_cast<int32_t>(to.width));
    narrow.flags = to.is_signed ? 0 : IR_UNSIGNED;
    return narrow;
}

} // namespace capstate
