// The IR of a translation unit, and the parts that build it.
#pragma once
#include <clang/Lex/Preprocessor.h>

#include "plugin/source/expr_printer.h"
#include "plugin/unit/decl_table.h"
#include "plugin/unit/fact_table.h"

namespace capstate {

class Unit {
public:
    Unit(ASTContext &context, Preprocessor &preprocessor, StringRef root);

    // Asks for the symbols from which lowering starts. 'names' are those that the user's models use.
    void add_roots(ArrayRef<AnnotatedDecl> annotated, ArrayRef<const char *> names);
    IrUnit finish(); // the view lasts as long as this object

    ASTContext &context;
    Tables tables;
    Locations locations;
    Spans spans;
    ExprPrinter printer;
    TypeTable types;
    SymbolTable symbols;
    FactTable facts;
    DeclTable decls;
    std::string refusal; // why the unit must not be solved, or ""

    void check_size(StringRef name, const IrFunction &function);

private:
    bool is_always_lowered(const Decl *decl) const;
    void export_names_in(StringRef clause);
    void export_name(StringRef name);

    Preprocessor &preprocessor;
    llvm::DenseSet<const IdentifierInfo *> exported;
};

} // namespace capstate
