// Ways of looking through what does not matter in an expression.
#pragma once
#include <clang/AST/ExprCXX.h>

namespace capstate {

using namespace clang;

// Through parentheses, __extension__, _Generic, __builtin_choose_expr and Clang's own wrappers.
inline const Expr *unwrapped(const Expr *expr) {
    for (;;) {
        switch (expr->getStmtClass()) {
        case Stmt::ParenExprClass:
            expr = cast<ParenExpr>(expr)->getSubExpr();
            break;
        case Stmt::ConstantExprClass:
        case Stmt::ExprWithCleanupsClass:
            expr = cast<FullExpr>(expr)->getSubExpr();
            break;
        case Stmt::MaterializeTemporaryExprClass:
            expr = cast<MaterializeTemporaryExpr>(expr)->getSubExpr();
            break;
        case Stmt::GenericSelectionExprClass:
            expr = cast<GenericSelectionExpr>(expr)->getResultExpr();
            break;
        case Stmt::ChooseExprClass:
            expr = cast<ChooseExpr>(expr)->getChosenSubExpr();
            break;
        case Stmt::UnaryOperatorClass:
            if (cast<UnaryOperator>(expr)->getOpcode() != UO_Extension)
                return expr;
            expr = cast<UnaryOperator>(expr)->getSubExpr();
            break;
        default:
            return expr;
        }
    }
}

// Through casts too.
inline const Expr *uncast(const Expr *expr) {
    for (expr = unwrapped(expr); isa<CastExpr>(expr);)
        expr = unwrapped(cast<CastExpr>(expr)->getSubExpr());
    return expr;
}

// The operand, if 'expr' applies this operator.
inline const Expr *operand_of(const Expr *expr, UnaryOperatorKind kind) {
    const auto *unary = dyn_cast<UnaryOperator>(unwrapped(expr));
    return unary && unary->getOpcode() == kind ? unary->getSubExpr() : nullptr;
}

// The array, if 'expr' is its decay to a pointer.
inline const Expr *decayed_array(const Expr *expr) {
    const auto *conversion = dyn_cast<CastExpr>(unwrapped(expr));
    return conversion && conversion->getCastKind() == CK_ArrayToPointerDecay ? conversion->getSubExpr()
                                                                             : nullptr;
}

// x, if 'expr' is &x or the array x as a pointer.
inline const Expr *addressed_object(const Expr *expr) {
    const Expr *object = operand_of(expr, UO_AddrOf);
    return object ? object : decayed_array(expr);
}

// Through conversions from one pointer type to another.
inline const Expr *unconverted_pointer(const Expr *expr) {
    for (;;) {
        expr = unwrapped(expr);
        const auto *conversion = dyn_cast<CastExpr>(expr);
        if (!conversion || (conversion->getCastKind() != CK_BitCast && conversion->getCastKind() != CK_NoOp))
            return expr;
        expr = conversion->getSubExpr();
    }
}

// What a call or a function pointer comes down to: f for (*f), &f and (void (*)(int))f.
inline const Expr *function_source(const Expr *expr) {
    for (;;) {
        expr = uncast(expr);
        const auto *unary = dyn_cast<UnaryOperator>(expr);
        if (!unary ||
            !(unary->getType()->isFunctionType() || unary->getSubExpr()->getType()->isFunctionType()))
            return expr;
        expr = unary->getSubExpr();
    }
}

inline const FunctionDecl *named_function(const Expr *expr) {
    const auto *name = dyn_cast<DeclRefExpr>(function_source(expr));
    return name ? dyn_cast<FunctionDecl>(name->getDecl()) : nullptr;
}

// Clang wraps the argument for a transparent union in a compound literal.
inline const Expr *transparent_argument(const Expr *expr) {
    const auto *literal =
        expr->getType()->isUnionType() ? dyn_cast<CompoundLiteralExpr>(uncast(expr)) : nullptr;
    const auto *list = literal ? dyn_cast<InitListExpr>(literal->getInitializer()) : nullptr;
    return list && list->getNumInits() == 1 ? list->getInit(0) : expr;
}

// It has several spellings. Only its first argument is evaluated.
inline bool is_va_start(const FunctionDecl *function) {
    StringRef name = function && function->getBuiltinID() ? function->getName() : "";
    return name.take_back(strlen("va_start")) == "va_start";
}

// The variable or member that the lvalue is, or is an element of.
inline const ValueDecl *holder_of(const Expr *expr) {
    while (expr) {
        expr = unwrapped(expr);
        if (const auto *name = dyn_cast<DeclRefExpr>(expr))
            return dyn_cast<VarDecl>(name->getDecl());
        if (const auto *member = dyn_cast<MemberExpr>(expr))
            return member->getMemberDecl();
        const auto *subscript = dyn_cast<ArraySubscriptExpr>(expr);
        const Expr *pointer = subscript ? subscript->getBase() : operand_of(expr, UO_Deref);
        expr = pointer ? decayed_array(pointer) : nullptr;
    }
    return nullptr;
}

// The function type behind a function pointer, or behind an array of them.
inline const FunctionType *pointed_function(QualType type) {
    const Type *element = type->getBaseElementTypeUnsafe();
    if (const auto *atomic = element->getAs<AtomicType>())
        element = atomic->getValueType().getTypePtr();
    return element->isFunctionPointerType() ? element->getPointeeType()->getAs<FunctionType>() : nullptr;
}

} // namespace capstate
