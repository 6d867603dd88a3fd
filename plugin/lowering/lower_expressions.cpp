// The values of expressions. That of a struct, union, array or function is its address.
#include "plugin/lowering/lowering.h"
#include "plugin/support/syntax.h"

namespace capstate {

Value Lowering::value(const Expr *expr, bool is_discarded) {
    expr = unwrapped(expr);
    switch (expr->getStmtClass()) {
    case Stmt::IntegerLiteralClass:
        return constant(llvm::APSInt(cast<IntegerLiteral>(expr)->getValue()), layout(expr->getType()));
    case Stmt::DeclRefExprClass:
        return name(cast<DeclRefExpr>(expr));
    case Stmt::ImplicitCastExprClass:
    case Stmt::CStyleCastExprClass:
        return conversion(cast<CastExpr>(expr), is_discarded);
    case Stmt::UnaryOperatorClass:
        return unary(cast<UnaryOperator>(expr), is_discarded);
    case Stmt::BinaryOperatorClass:
        return binary(cast<BinaryOperator>(expr), is_discarded);
    case Stmt::CompoundAssignOperatorClass:
        return compound_assignment(cast<CompoundAssignOperator>(expr));
    case Stmt::CallExprClass:
        return call(cast<CallExpr>(expr), is_discarded);
    case Stmt::ConditionalOperatorClass:
        return conditional(cast<ConditionalOperator>(expr), is_discarded);
    case Stmt::BinaryConditionalOperatorClass:
        return fallback(cast<BinaryConditionalOperator>(expr));
    case Stmt::StmtExprClass:
        return statement_expression(cast<StmtExpr>(expr), is_discarded);
    case Stmt::VAArgExprClass:
        return variadic_argument(cast<VAArgExpr>(expr));
    case Stmt::AtomicExprClass:
        return atomic(cast<AtomicExpr>(expr));

    case Stmt::MemberExprClass:
    case Stmt::ArraySubscriptExprClass:
    case Stmt::CompoundLiteralExprClass:
    case Stmt::StringLiteralClass:
    case Stmt::PredefinedExprClass:
        return read(place(expr));
    case Stmt::ImplicitValueInitExprClass:
    case Stmt::CXXNullPtrLiteralExprClass:
        return constant(0, layout(expr->getType()));
    case Stmt::CharacterLiteralClass:
    case Stmt::CXXBoolLiteralExprClass:
    case Stmt::UnaryExprOrTypeTraitExprClass:
    case Stmt::OffsetOfExprClass:
    case Stmt::SourceLocExprClass:
    case Stmt::TypeTraitExprClass:
        return evaluated(expr);
    case Stmt::FloatingLiteralClass:
        return layout(expr->getType()).shape == Shape::Real
                   ? real_constant(cast<FloatingLiteral>(expr)->getValueAsApproximateDouble())
                   : Value();
    case Stmt::AddrLabelExprClass:
    case Stmt::OpaqueValueExprClass:
    case Stmt::PseudoObjectExprClass:
        return {};
    default:
        return not_understood(expr);
    }
}

void Lowering::discard(const Expr *expr) {
    uint32_t temporaries = code.temporaries;
    value(expr, true);
    code.temporaries = temporaries;
}

// For what has no effect and no operand that is evaluated.
Value Lowering::evaluated(const Expr *expr) {
    Expr::EvalResult result;
    if (!expr->getType()->isIntegerType() || !expr->EvaluateAsInt(result, unit.context))
        return {};
    return constant(result.Val.getInt(), layout(expr->getType()));
}

void Lowering::forget(Value value, const Expr *expr) {
    if (value.plain.kind != IR_REGISTER && value.plain.kind != IR_ADDRESS)
        return;
    IrString words = text(expr);
    IrInstr &instr = code.add(IR_FORGET, span(expr), value.plain);
    instr.flags = layout(expr->getType()).shape == Shape::Aggregate ? uint16_t{IR_POINTER}
                                                                    : layout(expr->getType()).pointer_flag();
    instr.text = words;
}

Value Lowering::not_understood(const Expr *expr) {
    for (const Stmt *child : expr->children())
        if (const auto *operand = dyn_cast_or_null<Expr>(child))
            forget(value(operand), operand);
    const auto *closure = dyn_cast<BlockExpr>(expr);
    for (const BlockDecl::Capture &capture :
         closure ? closure->getBlockDecl()->captures() : ArrayRef<BlockDecl::Capture>()) {
        Place captured = variable_place(capture.getVariable(), expr, Use::Address);
        captured.type = capture.getVariable()->getType();
        forget(read(captured), expr);
        if (capture.isByRef())
            write(captured, {});
    }
    return {};
}

// Keeps a variable's value from its next assignment.
Value Lowering::copied(Value value, Layout type) {
    if (value.plain.kind != IR_REGISTER)
        return value;
    IrInstr &move = code.compute(IR_MOVE, 0, value.plain);
    move.flags = type.pointer_flag();
    return move;
}

Value Lowering::name(const DeclRefExpr *name) {
    if (const auto *enumerator = dyn_cast<EnumConstantDecl>(name->getDecl())) {
        unit.facts.add_mention(symbol, enumerator);
        return constant(enumerator->getInitVal(), layout(name->getType()));
    }
    if (const auto *function = dyn_cast<FunctionDecl>(name->getDecl())) {
        if (function->hasBody())
            unit.facts.add_open_parameters(function);
        return IrOperand{IR_ADDRESS, static_cast<int32_t>(unit.symbols.of(function))};
    }
    return read(place(name));
}

Value Lowering::conversion(const CastExpr *conversion, bool is_discarded) {
    const Expr *operand = conversion->getSubExpr();
    switch (conversion->getCastKind()) {
    case CK_LValueToRValue:
        return read(place(operand));
    case CK_ArrayToPointerDecay:
        return address_of(operand, true);
    case CK_ToVoid:
        discard(operand);
        return {};
    case CK_FunctionToPointerDecay:
    case CK_BuiltinFnToFnPtr:
    case CK_AtomicToNonAtomic:
    case CK_NonAtomicToAtomic:
        return value(operand, is_discarded);
    case CK_ToUnion: {
        Place object = temporary_object(conversion);
        object.type = operand->getType();
        initialise(object, nullptr, operand);
        return object.base;
    }
    default:
        break;
    }
    Layout to = layout(conversion->getType());
    const Expr *object =
        to.shape == Shape::Pointer && !to.is_function_pointer ? addressed_object(operand) : nullptr;
    if (object && points_to_const(conversion->getType()))
        return address_of(object, false);
    Value converted = value(operand, is_discarded);
    if (to.is_function_pointer && isa<CStyleCastExpr>(conversion))
        note_function_pointer(nullptr, conversion->getType(), operand, converted);
    if (to.shape == Shape::Aggregate)
        return converted;
    if (to.shape == Shape::Integer && isa<FloatingLiteral>(unwrapped(operand)))
        return evaluated(conversion);
    return convert(converted, layout(operand->getType()), to);
}

Value Lowering::unary(const UnaryOperator *unary, bool is_discarded) {
    if (unary->isIncrementDecrementOp())
        return increment(unary, is_discarded);
    const Expr *operand = unary->getSubExpr();
    Layout type = layout(operand->getType());
    switch (unary->getOpcode()) {
    case UO_AddrOf:
        return address_of(operand, true);
    case UO_Deref:
        return read(place(unary));
    case UO_Plus:
        return value(operand);
    case UO_Minus:
        return negated(value(operand), type);
    case UO_Not:
        return arithmetic(IR_XOR, value(operand), constant(-1, type), type);
    case UO_LNot:
        return arithmetic(IR_EQ, value(operand), constant(0, type), type);
    default:
        value(operand);
        return {};
    }
}

Value Lowering::increment(const UnaryOperator *unary, bool is_discarded) {
    Place target = place(unary->getSubExpr());
    Layout type = layout(target.type);
    Value before = read(target);
    if (unary->isPostfix() && !is_discarded && target.kind == Place::Register)
        before = copied(before, type);
    Layout promoted = type.has_value() && type.width < 32 ? layout(unit.context.IntTy) : type;
    Value one = constant(1, promoted);
    Value after;
    if (type.shape == Shape::Pointer)
        after =
            advance(before, one, unary->isIncrementOp() ? stride(target.type) : -stride(target.type), unary);
    else
        after = convert(arithmetic(unary->isIncrementOp() ? IR_ADD : IR_SUB, before, one, promoted), promoted,
                        type);
    write(target, after);
    return unary->isPostfix() ? before : after;
}

Value Lowering::binary(const BinaryOperator *binary, bool is_discarded) {
    if (binary->isLogicalOp())
        return logical(binary, is_discarded);
    if (binary->isAssignmentOp())
        return assignment(binary);
    if (binary->isCommaOp()) {
        discard(binary->getLHS());
        return value(binary->getRHS(), is_discarded);
    }
    Value left = value(binary->getLHS());
    Value right = value(binary->getRHS());
    return operate(binary->getOpcode(), left, binary->getLHS()->getType(), right, binary->getRHS()->getType(),
                   binary);
}

// The right side comes first, as in the code that Clang generates.
Value Lowering::assignment(const BinaryOperator *assignment) {
    const Expr *source = assignment->getRHS();
    Layout type = layout(assignment->getType());
    Value assigned = value(source);
    if (IrInstr *call = code.call_that_gave(assigned.plain))
        call->member = text(assignment->getLHS());
    if (type.is_function_pointer)
        note_function_pointer(holder_of(assignment->getLHS()), assignment->getLHS()->getType(), source,
                              assigned);
    Place target = place(assignment->getLHS());
    store_whole(target, assigned, source);
    bool is_in_variable = target.kind == Place::Register && type.is_followed() && !assigned.is_constant;
    return is_in_variable ? in_register(target.reg) : assigned;
}

Value Lowering::compound_assignment(const CompoundAssignOperator *assignment) {
    const Expr *source = assignment->getRHS();
    Value right = value(source);
    Place target = place(assignment->getLHS());
    Layout type = layout(target.type);
    QualType computed = assignment->getComputationLHSType();
    Value left = convert(read(target), type, layout(computed));
    BinaryOperatorKind operation = BinaryOperator::getOpForCompoundAssignment(assignment->getOpcode());
    Value result = operate(operation, left, computed, right, source->getType(), assignment);
    result = convert(result, layout(assignment->getComputationResultType()), type);
    write(target, result);
    return result;
}

// The value has to outlast the block's variables.
Value Lowering::statement_expression(const StmtExpr *expr, bool is_discarded) {
    const CompoundStmt *body = expr->getSubStmt();
    Layout type = layout(expr->getType());
    auto last =
        llvm::find_if(llvm::reverse(body->body()), [](const Stmt *each) { return !isa<NullStmt>(each); });
    if (is_discarded || type.shape == Shape::Void || last == body->body_rend()) {
        block(body);
        return {};
    }
    Place object = type.shape == Shape::Aggregate ? temporary_object(expr) : Place();
    open_scope(body);
    for (const Stmt *child : llvm::make_range(body->body_begin(), std::prev(last.base())))
        statement(child);
    const Stmt *tail = *last;
    while (isa<LabelStmt, AttributedStmt>(tail)) {
        if (const auto *label = dyn_cast<LabelStmt>(tail))
            place_label(label->getDecl());
        tail = *tail->child_begin();
    }
    Value result = object.base;
    if (!isa<Expr>(tail))
        statement(tail);
    else if (type.shape == Shape::Aggregate)
        initialise(object, nullptr, cast<Expr>(tail));
    else
        result = copied(value(cast<Expr>(tail)), type);
    close_scope(body->getRBracLoc());
    return result;
}

} // namespace capstate
