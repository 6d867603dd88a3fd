#include "plugin/unit/fact_table.h"

#include "plugin/support/syntax.h"

namespace capstate {

// A record with no name goes by the one around it, or else by its first member.
static std::string slot_prefix(const RecordDecl *record) {
    StringRef name = record_name(record);
    if (!name.empty())
        return name.str();
    const auto *outer = dyn_cast<RecordDecl>(record->getLexicalDeclContext());
    if (outer && record->isAnonymousStructOrUnion())
        return slot_prefix(outer);
    return (outer ? slot_prefix(outer) : "") + "{" + record->field_begin()->getName().str() + "}";
}

static std::string slot_prefix(const NamedDecl *global) {
    return (global->isExternallyVisible() ? "" : "@") + global->getName().str();
}

std::string FactTable::slot_name(const ValueDecl *holder) const {
    if (const auto *field = dyn_cast<FieldDecl>(holder))
        return slot_prefix(field->getParent()) + "." + field->getName().str();
    if (isa<FunctionDecl>(holder))
        return slot_prefix(holder) + "#return";
    const auto *variable = cast<VarDecl>(holder);
    const auto *function = dyn_cast_or_null<FunctionDecl>(variable->getParentFunctionOrMethod());
    if (!function || variable->hasExternalStorage())
        return slot_prefix(variable);
    if (const auto *parameter = dyn_cast<ParmVarDecl>(variable))
        return slot_prefix(function) + "#" + std::to_string(parameter->getFunctionScopeIndex());
    return slot_prefix(function) + ":" + variable->getName().str();
}

IrString FactTable::slot(const ValueDecl *holder) {
    if (!holder)
        return 0;
    IrString &name = slots[holder];
    if (!name)
        name = tables.string(slot_name(holder));
    return name;
}

IrString FactTable::source_slot(const Expr *expr) {
    expr = function_source(expr);
    if (!pointed_function(expr->getType()))
        return 0;
    if (const auto *call = dyn_cast<CallExpr>(expr)) {
        const FunctionDecl *callee = named_function(call->getCallee());
        return callee && (callee->hasBody() || !symbols.is_system(callee)) ? slot(callee) : 0;
    }
    const auto *binary = dyn_cast<BinaryOperator>(expr);
    if (binary && (binary->isCommaOp() || binary->isAssignmentOp()))
        return source_slot(binary->isCommaOp() ? binary->getRHS() : binary->getLHS());
    return slot(holder_of(expr));
}

void FactTable::add(IrFact fact) {
    if (known.insert({fact.kind, fact.slot, fact.other, fact.symbol}).second)
        push(tables.facts, fact);
}

void FactTable::add_store(const ValueDecl *holder, const Expr *function_pointer) {
    const Expr *source = function_source(function_pointer);
    if (!holder || isa<IntegerLiteral, ImplicitValueInitExpr>(source) || source->getType()->isNullPtrType())
        return;
    if (const FunctionDecl *target = named_function(source))
        return add({IR_FACT_TARGET, slot(holder), 0, symbols.of(target)});
    if (const auto *choice = dyn_cast<AbstractConditionalOperator>(source)) {
        const auto *fallback = dyn_cast<BinaryConditionalOperator>(choice);
        add_store(holder, fallback ? fallback->getCommon() : choice->getTrueExpr());
        return add_store(holder, choice->getFalseExpr());
    }
    const auto *comma = dyn_cast<BinaryOperator>(source);
    if (comma && comma->isCommaOp())
        return add_store(holder, comma->getRHS());
    IrString from = source_slot(source);
    if (from != slot(holder))
        add({from ? IR_FACT_COPY : IR_FACT_OPEN, slot(holder), from, 0});
}

void FactTable::add_open(const ValueDecl *holder) {
    if (holder && pointed_function(holder->getType()))
        add({IR_FACT_OPEN, slot(holder), 0, 0});
}

void FactTable::add_open_parameters(const FunctionDecl *function) {
    for (const ParmVarDecl *parameter : function->parameters())
        add_open(parameter);
}

void FactTable::add_mention(IrSymbolId by, const EnumConstantDecl *enumerator) {
    auto [entry, is_new] = is_system.try_emplace(enumerator);
    if (is_new)
        entry->second = symbols.is_system(enumerator);
    if (entry->second)
        add({IR_FACT_MENTIONS, 0, tables.name(enumerator), by});
}

} // namespace capstate
