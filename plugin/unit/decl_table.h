// Lists the declarations that carry clauses, and finds them again for lowering.
#pragma once
#include "plugin/source/clauses.h"
#include "plugin/unit/symbol_table.h"

namespace capstate {

// The record whose members include the field's siblings: an anonymous struct or union does not count.
const RecordDecl *named_parent(const FieldDecl *field);

class DeclTable {
public:
    DeclTable(Tables &tables, Spans &spans, TypeTable &types, SymbolTable &symbols)
        : tables(tables), spans(spans), types(types), symbols(symbols) {}

    void add(const AnnotatedDecl &annotated);

    // Each returns 0 if there is none.
    IrDeclId guard(const ValueDecl *member_or_global) const {
        return guards.empty() ? 0 : guards.lookup(member_or_global->getCanonicalDecl());
    }
    // The clauses on a function pointer: those of its holder, which may be null, or else of its type.
    IrDeclId callback(const ValueDecl *holder, QualType type) const;

private:
    // A parameter is known by its function and its position, so that all declarations share its clauses.
    using Key = std::pair<const Decl *, unsigned>;
    static Key key_of(const Decl *decl);

    void classify(const NamedDecl *decl, IrDecl &entry);
    bool classify_callback(const NamedDecl *decl, IrDecl &entry);

    Tables &tables;
    Spans &spans;
    TypeTable &types;
    SymbolTable &symbols;
    llvm::DenseMap<const Decl *, IrDeclId> guards;
    llvm::DenseMap<Key, IrDeclId> callbacks;
};

} // namespace capstate
