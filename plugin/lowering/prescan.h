// What lowering must know of a function's body before it gets there.
#pragma once
#include <clang/AST/Expr.h>
#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/SetVector.h>
#include <llvm/ADT/SmallPtrSet.h>

namespace capstate {

using namespace clang;

class Prescan {
public:
    // The labels inside a statement, which are numbered in source order.
    struct LabelRange {
        unsigned first = 0, end = 0;
    };

    void visit(const Stmt *statement);

    llvm::SmallPtrSet<const Decl *, 16> addressed_variables;
    llvm::SetVector<const LabelDecl *> addressed_labels;
    llvm::DenseMap<const LabelDecl *, unsigned> label_numbers;
    llvm::DenseMap<const Stmt *, LabelRange> scopes_with_labels;

private:
    void visit_children(const Stmt *statement);
    void visit_scope(const Stmt *scope);
    void note_address(const Expr *operand);
    void note_references(const CallExpr *call);
};

} // namespace capstate
