// Slots, and the facts that hold across the program: above all, which functions a pointer may hold.
#pragma once
#include <tuple>

#include "plugin/unit/symbol_table.h"

namespace capstate {

class FactTable {
public:
    FactTable(Tables &tables, SymbolTable &symbols) : tables(tables), symbols(symbols) {}

    // Of a variable, a member or a parameter; a function stands for its result. Null gives 0.
    IrString slot(const ValueDecl *holder);
    // Where the function pointer 'expr' is read from, or 0.
    IrString source_slot(const Expr *expr);

    void add_store(const ValueDecl *holder, const Expr *function_pointer);
    // Does nothing unless it holds function pointers.
    void add_open(const ValueDecl *holder);
    // For a function that has callers that no unit shows.
    void add_open_parameters(const FunctionDecl *function);
    void add_mention(IrSymbolId by, const EnumConstantDecl *enumerator);

private:
    std::string slot_name(const ValueDecl *holder) const;
    void add(IrFact fact);

    Tables &tables;
    SymbolTable &symbols;
    llvm::DenseMap<const ValueDecl *, IrString> slots;
    llvm::DenseMap<const EnumConstantDecl *, bool> is_system;
    llvm::DenseSet<std::tuple<uint32_t, IrString, IrString, IrSymbolId>> known;
};

} // namespace capstate
