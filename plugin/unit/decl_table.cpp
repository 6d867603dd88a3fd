#include "plugin/unit/decl_table.h"

#include <clang/AST/TypeLoc.h>

#include "plugin/support/syntax.h"

namespace capstate {

const RecordDecl *named_parent(const FieldDecl *field) {
    const RecordDecl *record = field->getParent();
    while (record->isAnonymousStructOrUnion() && isa<RecordDecl>(record->getLexicalDeclContext()))
        record = cast<RecordDecl>(record->getLexicalDeclContext());
    return record;
}

DeclTable::Key DeclTable::key_of(const Decl *decl) {
    const auto *parameter = dyn_cast<ParmVarDecl>(decl);
    const auto *function = parameter ? dyn_cast<FunctionDecl>(parameter->getDeclContext()) : nullptr;
    if (function)
        return {function->getCanonicalDecl(), parameter->getFunctionScopeIndex() + 1};
    return {decl->getCanonicalDecl(), 0};
}

// The parameters as the declarator names them, or as the typedef does that it uses.
static ArrayRef<ParmVarDecl *> written_parameters(const TypeSourceInfo *written) {
    for (TypeLoc part = written ? written->getTypeLoc() : TypeLoc(); part; part = part.getNextTypeLoc()) {
        if (auto function = part.getAs<FunctionTypeLoc>())
            return llvm::is_contained(function.getParams(), nullptr) ? ArrayRef<ParmVarDecl *>()
                                                                     : function.getParams();
        if (auto name = part.getAs<TypedefTypeLoc>())
            return written_parameters(name.getTypePtr()->getDecl()->getTypeSourceInfo());
    }
    return {};
}

bool DeclTable::classify_callback(const NamedDecl *decl, IrDecl &entry) {
    const auto *name = dyn_cast<TypedefNameDecl>(decl);
    const auto *holder = dyn_cast<DeclaratorDecl>(decl);
    if (!name && !holder)
        return false;
    QualType type = name ? name->getUnderlyingType() : holder->getType();
    const FunctionType *function =
        type->isFunctionType() ? type->getAs<FunctionType>() : pointed_function(type);
    if (!function)
        return false;
    entry.kind = IR_DECL_CALLBACK;
    entry.type = types.of(QualType(function, 0));
    entry.parameters =
        types.parameters(written_parameters(name ? name->getTypeSourceInfo() : holder->getTypeSourceInfo()));
    callbacks.try_emplace(key_of(decl), tables.decls.count);
    return true;
}

void DeclTable::classify(const NamedDecl *decl, IrDecl &entry) {
    if (const auto *function = dyn_cast<FunctionDecl>(decl)) {
        entry.kind = IR_DECL_FUNCTION;
        entry.symbol = symbols.of_named(function);
        entry.type = types.of(function->getType());
        entry.parameters = types.parameters(function->parameters());
        return;
    }
    if (classify_callback(decl, entry))
        return;
    const auto *variable = dyn_cast<VarDecl>(decl);
    if (const auto *record = dyn_cast<RecordDecl>(decl)) {
        entry.kind = IR_DECL_TYPE;
        entry.name = tables.string(record_name(record));
        entry.type = types.of_record(record);
    } else if (const auto *name = dyn_cast<TypedefNameDecl>(decl)) {
        entry.kind = IR_DECL_TYPE;
        entry.type = types.of_typedef(name);
    } else if (const auto *field = dyn_cast<FieldDecl>(decl)) {
        entry.kind = IR_DECL_MEMBER;
        entry.type = types.of_record(named_parent(field));
        guards.try_emplace(field, tables.decls.count);
    } else if (variable && variable->hasGlobalStorage()) {
        entry.kind = IR_DECL_GLOBAL;
        entry.symbol = symbols.of(variable);
        entry.type = types.of(variable->getType());
        guards.try_emplace(variable->getCanonicalDecl(), tables.decls.count);
    }
}

void DeclTable::add(const AnnotatedDecl &annotated) {
    const auto *named = dyn_cast_or_null<NamedDecl>(annotated.decl);
    IrDecl entry{};
    entry.kind = IR_DECL_MISPLACED;
    entry.name = named ? tables.name(named) : 0;
    entry.span = spans.span(named ? named->getLocation() : annotated.clauses.front().range);
    SmallVector<IrAnnotation, 4> annotations;
    for (const Clause &clause : annotated.clauses)
        annotations.push_back({tables.string(clause.text), spans.span(clause.range)});
    entry.annotations = push_all(tables.annotations, annotations);
    if (llvm::isa_and_nonnull<RecordDecl>(named) &&
        annotated.clauses.front().text.split('(').first == "PROTOCOL")
        entry.kind = IR_DECL_PROTOCOL;
    else if (named)
        classify(named, entry);
    push(tables.decls, entry);
}

IrDeclId DeclTable::callback(const ValueDecl *holder, QualType type) const {
    if (callbacks.empty())
        return 0;
    if (IrDeclId own = holder ? callbacks.lookup(key_of(holder)) : 0)
        return own;
    for (;;) {
        if (const auto *name = type->getAs<TypedefType>()) {
            if (IrDeclId named = callbacks.lookup(key_of(name->getDecl())))
                return named;
            type = name->desugar();
        } else if (const auto *atomic = type->getAs<AtomicType>()) {
            type = atomic->getValueType();
        } else if (type->isPointerType()) {
            type = type->getPointeeType();
        } else {
            return 0;
        }
    }
}

} // namespace capstate
