#include "plugin/unit/symbol_table.h"

#include <clang/AST/Attr.h>

namespace capstate {

bool is_noreturn(const FunctionDecl *function) {
    function = function->getMostRecentDecl();
    return function->isNoReturn() || function->hasAttr<AnalyzerNoReturnAttr>();
}

bool SymbolTable::is_system(const Decl *decl) const {
    return llvm::any_of(decl->redecls(), [&](const Decl *each) {
        return each->getLocation().isValid() && spans.manager.isInSystemHeader(each->getLocation());
    });
}

// Each returns the declaration that says the most.
const DeclaratorDecl *SymbolTable::describe_function(const FunctionDecl *function, IrSymbol &symbol) {
    const FunctionDecl *latest = function->getMostRecentDecl();
    bool is_static = !function->isExternallyVisible();
    symbol.flags |= IR_SYMBOL_FUNCTION | (is_static ? IR_SYMBOL_STATIC : 0);
    symbol.flags |= is_noreturn(function) ? IR_SYMBOL_NORETURN : 0;
    symbol.flags |= function->getBuiltinID() ? IR_SYMBOL_SYSTEM : 0;
    const FunctionDecl *definition = nullptr;
    if (!function->hasBody(definition))
        return latest;
    bool is_inline = !is_static && definition->isInlined();
    // The C library's inline wrappers (_FORTIFY_SOURCE, -O2) would hide the functions that they stand for.
    if (is_inline && !definition->isInlineDefinitionExternallyVisible() &&
        spans.manager.isInSystemHeader(definition->getLocation()))
        return latest;
    symbol.flags |= IR_SYMBOL_DEFINED | (is_inline || latest->isWeak() ? IR_SYMBOL_WEAK : 0);
    return definition;
}

// Blocks of one function may each have a static variable of one name.
IrString SymbolTable::static_local_name(const VarDecl *variable) {
    const auto *function = dyn_cast_or_null<FunctionDecl>(variable->getParentFunctionOrMethod());
    IrString name = tables.join((function ? function->getName() : "") + "." + variable->getName());
    unsigned count = ++namesakes[name];
    return count == 1 ? name : tables.join(tables.text(name) + "." + Twine(count));
}

const DeclaratorDecl *SymbolTable::describe_global(const VarDecl *variable, IrSymbol &symbol) {
    const VarDecl *latest = variable->getMostRecentDecl();
    QualType element = variable->getASTContext().getBaseElementType(latest->getType());
    if (element.isVolatileQualified())
        symbol.flags |= IR_SYMBOL_WRITTEN;
    else if (element.isConstQualified())
        symbol.flags |= IR_SYMBOL_CONST;
    symbol.flags |= variable->isExternallyVisible() ? 0 : IR_SYMBOL_STATIC;
    if (variable->isStaticLocal())
        symbol.name = static_local_name(variable);
    const VarDecl *definition = latest->getDefinition();
    for (const VarDecl *each : latest->redecls())
        if (!definition && each->isThisDeclarationADefinition() == VarDecl::TentativeDefinition)
            definition = each;
    if (!definition || definition->hasAttr<AliasAttr>())
        return latest;
    symbol.flags |= IR_SYMBOL_DEFINED | (latest->isWeak() ? IR_SYMBOL_WEAK : 0);
    symbol.flags |= definition->hasInit() ? IR_SYMBOL_INITIALISED : IR_SYMBOL_REST_ZERO;
    return definition;
}

IrSymbolId SymbolTable::add(const DeclaratorDecl *decl) {
    const Decl *key = decl->getCanonicalDecl();
    IrSymbol symbol{};
    symbol.name = tables.name(decl);
    symbol.flags = is_system(decl) ? IR_SYMBOL_SYSTEM : 0;
    const auto *function = dyn_cast<FunctionDecl>(decl);
    decl = function ? describe_function(function, symbol) : describe_global(cast<VarDecl>(decl), symbol);
    symbol.type = types.of(decl->getType());
    symbol.span = spans.span(decl->getLocation());
    if (symbol.flags & IR_SYMBOL_INITIALISED)
        definitions.push_back(decl);
    if (function && symbol.flags & IR_SYMBOL_DEFINED) {
        symbol.flags &= ~IR_SYMBOL_DEFINED;
        dormant.insert(tables.symbols.count);
    }
    decls.push_back(decl);
    return ids[key] = push(tables.symbols, symbol);
}

void SymbolTable::wake(IrSymbolId id) {
    if (!dormant.erase(id))
        return;
    tables.symbols.at[id].flags |= IR_SYMBOL_DEFINED;
    definitions.push_back(decls[id - 1]);
}

IrSymbolId SymbolTable::of_named(const DeclaratorDecl *decl) {
    IrSymbolId id = ids.lookup(decl->getCanonicalDecl());
    id = id ? id : add(decl);
    if (dormant.contains(id) && !spans.manager.isInSystemHeader(decls[id - 1]->getLocation()))
        wake(id);
    return id;
}

IrSymbolId SymbolTable::of(const DeclaratorDecl *decl) {
    IrSymbolId id = ids.lookup(decl->getCanonicalDecl());
    id = id ? id : add(decl);
    wake(id);
    return id;
}

void SymbolTable::mark_written(IrSymbolId global) {
    uint32_t &flags = tables.symbols.at[global].flags;
    if (global && !(flags & IR_SYMBOL_CONST))
        flags |= IR_SYMBOL_WRITTEN;
}

const DeclaratorDecl *SymbolTable::next_definition() {
    if (definitions.empty())
        return nullptr;
    const DeclaratorDecl *next = definitions.front();
    definitions.pop_front();
    return next;
}

} // namespace capstate
