// Conditions become jumps, so that each branch tests one value.
#include <clang/Basic/Builtins.h>

#include "plugin/lowering/lowering.h"
#include "plugin/support/syntax.h"

namespace capstate {

// The operand of a conversion or a branch hint, if it is zero exactly when 'expr' is.
static const Expr *same_truth(const Expr *expr, TypeTable &types) {
    if (const auto *call = dyn_cast<CallExpr>(expr)) {
        unsigned id = call->getBuiltinCallee();
        bool is_hint = id == Builtin::BI__builtin_expect ||
                       id == Builtin::BI__builtin_expect_with_probability ||
                       id == Builtin::BI__builtin_unpredictable;
        return is_hint ? call->getArg(0) : nullptr;
    }
    const auto *conversion = dyn_cast<CastExpr>(expr);
    if (!conversion)
        return nullptr;
    const Expr *operand = conversion->getSubExpr();
    switch (conversion->getCastKind()) {
    case CK_IntegralCast:
        return types.layout(expr->getType()).width >= types.layout(operand->getType()).width ? operand
                                                                                             : nullptr;
    case CK_NoOp:
    case CK_IntegralToBoolean:
    case CK_PointerToBoolean:
        return operand;
    default:
        return nullptr;
    }
}

// Whether the value is made by jumps, or hidden in a hint, so that a test of it is better done by jumps too.
static bool is_jumping(const Expr *expr, TypeTable &types) {
    expr = uncast(expr);
    const auto *binary = dyn_cast<BinaryOperator>(expr);
    return (binary && binary->isLogicalOp()) || operand_of(expr, UO_LNot) || same_truth(expr, types);
}

bool Lowering::branch_on_binary(const BinaryOperator *binary, Label yes, Label no, uint16_t flags) {
    if (binary->isLogicalOp()) {
        Label second = code.new_label();
        bool is_and = binary->getOpcode() == BO_LAnd;
        branch(binary->getLHS(), is_and ? second : yes, is_and ? no : second, flags);
        code.place(second);
        branch(binary->getRHS(), yes, no, flags);
        return true;
    }
    if (binary->isCommaOp()) {
        discard(binary->getLHS());
        branch(binary->getRHS(), yes, no, flags);
        return true;
    }
    const auto *zero = binary->isEqualityOp() ? dyn_cast<IntegerLiteral>(uncast(binary->getRHS())) : nullptr;
    if (!zero || zero->getValue() != 0 || !is_jumping(binary->getLHS(), unit.types))
        return false;
    bool is_negated = binary->getOpcode() == BO_EQ;
    branch(binary->getLHS(), is_negated ? no : yes, is_negated ? yes : no, flags);
    return true;
}

void Lowering::branch(const Expr *condition, Label yes, Label no, uint16_t flags) {
    const Expr *expr = unwrapped(condition);
    if (const Expr *operand = same_truth(expr, unit.types))
        return branch(operand, yes, no, flags);
    if (const Expr *operand = operand_of(expr, UO_LNot))
        return branch(operand, no, yes, flags);
    const auto *binary = dyn_cast<BinaryOperator>(expr);
    if (binary && branch_on_binary(binary, yes, no, flags))
        return;
    if (const auto *choice = dyn_cast<ConditionalOperator>(expr)) {
        Label first = code.new_label(), second = code.new_label();
        branch(choice->getCond(), first, second, flags);
        code.place(first);
        branch(choice->getTrueExpr(), yes, no, flags);
        code.place(second);
        return branch(choice->getFalseExpr(), yes, no, flags);
    }
    uint32_t temporaries = code.temporaries;
    branch_on_value(value(expr), condition, yes, no, flags);
    code.temporaries = temporaries;
}

void Lowering::branch_on_value(Value value, const Expr *condition, Label yes, Label no, uint16_t flags) {
    if (value.is_constant || value.plain.kind == IR_LITERAL)
        return code.jump(value.is_zero() ? no : yes);
    IrString words = text(condition);
    IrInstr &instr = code.end_block(IR_BRANCH, span(condition), value.plain, {{yes, 0, 0}, {no, 0, 0}});
    instr.text = words;
    instr.flags = flags;
}

Value Lowering::logical(const BinaryOperator *binary, bool is_discarded) {
    Label yes = code.new_label(), no = code.new_label(), end = code.new_label();
    Layout type = layout(binary->getType());
    if (is_discarded) {
        bool is_and = binary->getOpcode() == BO_LAnd;
        branch(binary->getLHS(), is_and ? yes : end, is_and ? end : yes);
        code.place(yes);
        discard(binary->getRHS());
        code.place(end);
        return {};
    }
    branch(binary, yes, no);
    if (code.is_jumped_to(yes) != code.is_jumped_to(no)) {
        bool holds = code.is_jumped_to(yes);
        code.place(holds ? yes : no);
        return constant(holds, type);
    }
    IrReg result = code.new_temporary();
    code.place(yes);
    code.add(IR_MOVE, 0, integer(1)).dst = result;
    code.jump(end);
    code.place(no);
    code.add(IR_MOVE, 0, integer(0)).dst = result;
    code.place(end);
    return type.has_value() ? in_register(result) : Value();
}

void Lowering::merge(IrReg result, Value value, const Expr *arm) {
    Shape shape = layout(arm->getType()).shape;
    IrOperand moved = operand(value);
    IrInstr &move = code.add(IR_MOVE, span(arm), moved);
    move.dst = result;
    move.flags = shape == Shape::Pointer || shape == Shape::Aggregate ? IR_POINTER : 0;
}

// The arms of a chain share one result and one join. With a join for each link, the value of every arm would
// pass through all the joins around it.
void Lowering::arm(const Expr *expr, Label start, Join join) {
    code.place(start);
    if (!code.is_jumped_to(start))
        return;
    if (const auto *choice = dyn_cast<ConditionalOperator>(unwrapped(expr))) {
        Label yes = code.new_label(), no = code.new_label();
        branch(choice->getCond(), yes, no);
        arm(choice->getTrueExpr(), yes, join);
        return arm(choice->getFalseExpr(), no, join);
    }
    uint32_t temporaries = code.temporaries;
    Value chosen = value(expr, join.is_discarded);
    if (join.result != IR_NO_REG)
        merge(join.result, chosen, expr);
    code.temporaries = temporaries;
    code.jump(join.end);
}

Value Lowering::conditional(const ConditionalOperator *choice, bool is_discarded) {
    Label yes = code.new_label(), no = code.new_label(), end = code.new_label();
    branch(choice->getCond(), yes, no);
    if (code.is_jumped_to(yes) != code.is_jumped_to(no)) {
        bool holds = code.is_jumped_to(yes);
        code.place(holds ? yes : no);
        return value(holds ? choice->getTrueExpr() : choice->getFalseExpr(), is_discarded);
    }
    Shape shape = layout(choice->getType()).shape;
    bool has_result = !is_discarded && shape != Shape::Void && shape != Shape::Inexact;
    IrReg result = has_result ? code.new_temporary() : IR_NO_REG;
    arm(choice->getTrueExpr(), yes, {result, end, is_discarded});
    arm(choice->getFalseExpr(), no, {result, end, is_discarded});
    code.place(end);
    return has_result ? in_register(result) : Value();
}

// a ?: b
Value Lowering::fallback(const BinaryConditionalOperator *choice) {
    const Expr *first = choice->getCommon();
    Layout type = layout(choice->getType());
    Value tested = value(first);
    if (tested.is_constant)
        return tested.is_zero() ? value(choice->getFalseExpr())
                                : convert(tested, layout(first->getType()), type);
    Label yes = code.new_label(), no = code.new_label(), end = code.new_label();
    IrReg result = code.new_temporary();
    branch_on_value(tested, first, yes, no);
    code.place(yes);
    merge(result, tested, first);
    code.jump(end);
    code.place(no);
    merge(result, value(choice->getFalseExpr()), choice->getFalseExpr());
    code.place(end);
    return type.has_value() ? in_register(result) : Value();
}

} // namespace capstate
