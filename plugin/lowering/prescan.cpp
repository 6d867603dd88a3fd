#include "plugin/lowering/prescan.h"

#include "plugin/support/syntax.h"

namespace capstate {

void Prescan::note_address(const Expr *operand) {
    if (const auto *name = dyn_cast<DeclRefExpr>(unwrapped(operand)))
        addressed_variables.insert(name->getDecl());
}

// On some targets the builtins take a va_list by reference.
void Prescan::note_references(const CallExpr *call) {
    for (const Expr *argument : call->arguments())
        if (argument->isGLValue() && (argument == call->getArg(0) || !is_va_start(call->getDirectCallee())))
            note_address(argument);
}

void Prescan::visit_children(const Stmt *statement) {
    for (const Stmt *child : statement->children())
        if (child)
            visit(child);
}

void Prescan::visit_scope(const Stmt *scope) {
    unsigned first = label_numbers.size();
    visit_children(scope);
    if (label_numbers.size() > first)
        scopes_with_labels[scope] = {first, label_numbers.size()};
}

// The commonest nodes come first and avoid Clang's general, slower way to their children.
void Prescan::visit(const Stmt *statement) {
    switch (statement->getStmtClass()) {
    case Stmt::DeclRefExprClass:
    case Stmt::IntegerLiteralClass:
        return;
    case Stmt::ImplicitCastExprClass:
    case Stmt::CStyleCastExprClass:
        return visit(cast<CastExpr>(statement)->getSubExpr());
    case Stmt::ParenExprClass:
        return visit(cast<ParenExpr>(statement)->getSubExpr());
    case Stmt::MemberExprClass:
        return visit(cast<MemberExpr>(statement)->getBase());
    case Stmt::BinaryOperatorClass:
        visit(cast<BinaryOperator>(statement)->getLHS());
        return visit(cast<BinaryOperator>(statement)->getRHS());
    case Stmt::CompoundStmtClass:
    case Stmt::ForStmtClass:
        return visit_scope(statement);
    case Stmt::CapturedStmtClass:
        return visit(cast<CapturedStmt>(statement)->getCapturedStmt());
    case Stmt::UnaryOperatorClass:
        if (cast<UnaryOperator>(statement)->getOpcode() == UO_AddrOf)
            note_address(cast<UnaryOperator>(statement)->getSubExpr());
        break;
    case Stmt::CallExprClass:
        note_references(cast<CallExpr>(statement));
        break;
    case Stmt::VAArgExprClass:
        note_address(cast<VAArgExpr>(statement)->getSubExpr());
        break;
    case Stmt::AddrLabelExprClass:
        addressed_labels.insert(cast<AddrLabelExpr>(statement)->getLabel());
        break;
    case Stmt::LabelStmtClass:
        label_numbers.try_emplace(cast<LabelStmt>(statement)->getDecl(), label_numbers.size());
        break;
    default:
        break;
    }
    visit_children(statement);
}

} // namespace capstate
