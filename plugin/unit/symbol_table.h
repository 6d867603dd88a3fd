// The unit's functions and globals. A definition is lowered once its symbol is asked for.
#pragma once
#include <deque>

#include "plugin/source/spans.h"
#include "plugin/unit/type_table.h"

namespace capstate {

bool is_noreturn(const FunctionDecl *function);

class SymbolTable {
public:
    SymbolTable(Tables &tables, Spans &spans, TypeTable &types)
        : tables(tables), spans(spans), types(types) {}

    // Of a function, or of a variable with static or thread storage.
    IrSymbolId of(const DeclaratorDecl *decl);
    // The same for what a clause or a model merely names: that alone does not lower a system header's body.
    IrSymbolId of_named(const DeclaratorDecl *decl);
    void mark_written(IrSymbolId global);
    bool is_system(const Decl *decl) const;

    // The next function body or global definition that is yet to be lowered, or null.
    const DeclaratorDecl *next_definition();

    // Symbol i + 1 is declared by element i.
    const std::vector<const DeclaratorDecl *> &declarations() const {
        return decls;
    }

private:
    IrSymbolId add(const DeclaratorDecl *decl);
    void wake(IrSymbolId id);
    const DeclaratorDecl *describe_function(const FunctionDecl *function, IrSymbol &symbol);
    const DeclaratorDecl *describe_global(const VarDecl *variable, IrSymbol &symbol);
    IrString static_local_name(const VarDecl *variable);

    Tables &tables;
    Spans &spans;
    TypeTable &types;
    llvm::DenseMap<const Decl *, IrSymbolId> ids;
    llvm::DenseMap<IrString, unsigned> namesakes;
    std::vector<const DeclaratorDecl *> decls;
    llvm::DenseSet<IrSymbolId> dormant; // have a body that is not yet wanted
    std::deque<const DeclaratorDecl *> definitions;
};

} // namespace capstate
