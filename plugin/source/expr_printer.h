// Words an expression for messages. It is printed from the AST, so reformatting does not change it and a
// macro's arguments appear in place of its parameters. An expression that is all of a macro's use stays as
// the user wrote it: NULL, not 0.
#pragma once

#include <clang/AST/Expr.h>

#include "plugin/source/locations.h"
#include "plugin/support/tables.h"

namespace capstate {

class ExprPrinter {
public:
    ExprPrinter(Locations &locations, Tables &tables) : locations(locations), tables(tables) {}

    IrString of(const Expr *expr);
    // The pointer that an access starts from: p for p + 1 and for p++.
    IrString of_pointer(const Expr *expr);
    IrString of_address(const NamedDecl *variable);

private:
    // How tightly the context binds, and so what needs parentheses in it.
    enum class Binding {
        None,
        Infix,
        Prefix,
        Postfix
    };

    void print(const Expr *expr, Binding binding, int depth);
    void print_operation(const Expr *expr, int depth);
    void print_unary(const UnaryOperator *unary, int depth);
    void print_member(const MemberExpr *member, int depth);
    void print_call(const CallExpr *call, int depth);
    void print_literal(const Expr *expr);
    SourceRange macro_use(const Expr *expr);
    bool print_macro_use(const Expr *expr);
    bool print_source(StringRef source);

    Locations &locations;
    Tables &tables;
    SmallString<128> out;
    llvm::DenseMap<const NamedDecl *, IrString> addresses;
};

} // namespace capstate
