#include "plugin/source/clauses.h"

#include <clang/AST/ASTContext.h>
#include <clang/Basic/SourceManager.h>
#include <clang/Lex/LiteralSupport.h>
#include <clang/Lex/MacroArgs.h>

namespace capstate {

static constexpr llvm::StringLiteral CLAUSE_PREFIX("capstate:");

// Sees each clause that capstate.h's macros expand to.
class ClauseCollector::MacroWatcher : public PPCallbacks {
public:
    struct Expansion {
        SourceLocation place;
        SmallVector<Token, 3> literals;
    };

    explicit MacroWatcher(Preprocessor &preprocessor)
        : preprocessor(preprocessor), watched(preprocessor.getIdentifierInfo("CAPSTATE_CLAUSE")) {}

    void MacroExpands(const Token &name, const MacroDefinition &, SourceRange,
                      const MacroArgs *arguments) override {
        if (name.getIdentifierInfo() != watched || !arguments || arguments->getNumMacroArguments() != 1)
            return;
        const Token *first = arguments->getUnexpArgument(0);
        ArrayRef<Token> tokens(first, MacroArgs::getArgLength(first));
        if (!tokens.empty() &&
            llvm::all_of(tokens, [](const Token &token) { return token.is(tok::string_literal); }))
            expansions.push_back({name.getLocation(), {tokens.begin(), tokens.end()}});
    }

    StringRef text(const Expansion &expansion) {
        StringLiteralParser literal(expansion.literals, preprocessor.getSourceManager(),
                                    preprocessor.getLangOpts(), preprocessor.getTargetInfo());
        return literal.GetString().split('\0').first.copy(preprocessor.getPreprocessorAllocator());
    }

    std::vector<Expansion> expansions;

private:
    Preprocessor &preprocessor;
    const IdentifierInfo *watched;
};

ClauseCollector::ClauseCollector(Preprocessor &preprocessor, bool leaves_attributes)
    : leaves_attributes(leaves_attributes) {
    auto owned = std::make_unique<MacroWatcher>(preprocessor);
    watcher = owned.get();
    preprocessor.addPPCallbacks(std::move(owned));
}

static bool is_clause(const Attr *attribute) {
    const auto *annotation = dyn_cast<AnnotateAttr>(attribute);
    return annotation && annotation->getAnnotation().take_front(CLAUSE_PREFIX.size()) == CLAUSE_PREFIX;
}

void ClauseCollector::take_clauses(Decl *decl) {
    if (!decl->hasAttrs() || llvm::none_of(decl->attrs(), is_clause))
        return;
    AnnotatedDecl annotated{decl, {}};
    for (const Attr *attribute : decl->attrs()) {
        if (!is_clause(attribute) || attribute->isInherited())
            continue;
        StringRef text = cast<AnnotateAttr>(attribute)->getAnnotation().drop_front(CLAUSE_PREFIX.size());
        annotated.clauses.push_back({text.split('\0').first, attribute->getRange()});
    }
    const SourceManager &manager = decl->getASTContext().getSourceManager();
    llvm::sort(annotated.clauses, [&](const Clause &a, const Clause &b) {
        return manager.isBeforeInTranslationUnit(a.range.getBegin(), b.range.getBegin());
    });
    if (!annotated.clauses.empty())
        found.push_back(std::move(annotated));
    if (leaves_attributes)
        return;
    llvm::erase_if(decl->getAttrs(), is_clause);
    if (decl->getAttrs().empty())
        decl->dropAttrs();
}

void ClauseCollector::visit(Decl *decl) {
    take_clauses(decl);
    if (auto *function = dyn_cast<FunctionDecl>(decl))
        for (ParmVarDecl *parameter : function->parameters())
            take_clauses(parameter);
    if (auto *context = dyn_cast<DeclContext>(decl))
        for (Decl *inner : context->decls())
            if (!isa<ParmVarDecl, IndirectFieldDecl>(inner)) // the second is a copy of a member
                visit(inner);
}

void ClauseCollector::catch_up(const TranslationUnitDecl *unit) {
    Decl *next = last_visited ? last_visited->getNextDeclInContext() : *unit->decls_begin();
    for (; next; next = next->getNextDeclInContext()) {
        visit(next);
        last_visited = next;
    }
}

ArrayRef<AnnotatedDecl> ClauseCollector::finish(const TranslationUnitDecl *unit) {
    catch_up(unit);
    const SourceManager &manager = unit->getASTContext().getSourceManager();
    llvm::DenseSet<SourceLocation> placed;
    for (const AnnotatedDecl &annotated : found)
        for (const Clause &clause : annotated.clauses)
            placed.insert(manager.getFileLoc(clause.range.getBegin()));
    for (const MacroWatcher::Expansion &expansion : watcher->expansions)
        if (placed.insert(manager.getFileLoc(expansion.place)).second)
            found.push_back({nullptr, {Clause{watcher->text(expansion), expansion.place}}});
    return found;
}

} // namespace capstate
