#include "plugin/unit/unit.h"

#include <clang/Basic/CharInfo.h>

#include "plugin/source/ignores.h"
#include "plugin/unit/macros.h"

namespace capstate {

static constexpr uint64_t MOST_VARIABLES_BY_BLOCKS = 1000000000;

Unit::Unit(ASTContext &context, Preprocessor &preprocessor, StringRef root)
    : context(context), locations(context.getSourceManager(), context.getLangOpts()),
      spans(locations, tables, root), printer(locations, tables), types(context, tables),
      symbols(tables, spans, types), facts(tables, symbols), decls(tables, spans, types, symbols),
      preprocessor(preprocessor) {}

// What a header offers to every file that includes it is lowered only where it is used.
bool Unit::is_always_lowered(const Decl *decl) const {
    const SourceManager &manager = spans.manager;
    if (const auto *variable = dyn_cast<VarDecl>(decl))
        return variable->isThisDeclarationADefinition() != VarDecl::DeclarationOnly &&
               (variable->isExternallyVisible() || manager.isInMainFile(variable->getLocation()));
    const auto *function = dyn_cast<FunctionDecl>(decl);
    if (!function || !function->doesThisDeclarationHaveABody())
        return false;
    if (manager.isInMainFile(function->getLocation()))
        return true;
    if (function->isExternallyVisible())
        return !function->isInlined() || function->isInlineDefinitionExternallyVisible();
    return !function->isInlined() && !manager.isInSystemHeader(function->getLocation());
}

void Unit::export_name(StringRef name) {
    IdentifierInfo &identifier = context.Idents.get(name);
    if (!exported.insert(&identifier).second)
        return;
    std::optional<int64_t> value = macros_constant_named(identifier, preprocessor, context);
    if (value && (fits_32_bits(*value) || llvm::isUInt<32>(*value)))
        push(tables.constants, IrConstant{tables.string(name), static_cast<int32_t>(*value)});
    for (const NamedDecl *decl : context.getTranslationUnitDecl()->lookup(&identifier)) {
        if (isa<FunctionDecl, VarDecl>(decl))
            symbols.of_named(cast<DeclaratorDecl>(decl));
        else if (const auto *record = dyn_cast<RecordDecl>(decl))
            types.of_record(record);
        else if (const auto *type = dyn_cast<TypedefNameDecl>(decl))
            types.of_typedef(type);
    }
}

void Unit::export_names_in(StringRef clause) {
    auto is_in_word = [](char next) { return isAsciiIdentifierContinue(next, true) || !isASCII(next); };
    while (!(clause = clause.drop_until(is_in_word)).empty()) {
        StringRef word = clause.take_while(is_in_word);
        if (!isDigit(word.front()))
            export_name(word);
        clause = clause.drop_front(word.size());
    }
}

// The solver keeps something for each variable at each block.
void Unit::check_size(StringRef name, const IrFunction &function) {
    if (refusal.empty() && uint64_t{function.registers} * function.blocks.count > MOST_VARIABLES_BY_BLOCKS)
        refusal = ("the function '" + name + "' is too large: its " + Twine(function.registers) +
                   " variables times its " + Twine(function.blocks.count) + " blocks exceed " +
                   Twine(MOST_VARIABLES_BY_BLOCKS))
                      .str();
}

void Unit::add_roots(ArrayRef<AnnotatedDecl> annotated, ArrayRef<const char *> names) {
    tables.source = spans.path(spans.manager.getMainFileID());
    for (const Decl *decl : context.getTranslationUnitDecl()->decls())
        if (is_always_lowered(decl))
            symbols.of(cast<DeclaratorDecl>(decl));
    for (const AnnotatedDecl &each : annotated) {
        decls.add(each);
        for (const Clause &clause : each.clauses)
            export_names_in(clause.text);
    }
    for (const char *name : names)
        export_name(name);
}

IrUnit Unit::finish() {
    types.finish();
    ignores_collect(spans, context.getLangOpts(), tables);
    return ir_builder_finish(&tables);
}

} // namespace capstate
