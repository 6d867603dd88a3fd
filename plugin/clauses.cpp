#include "plugin/clauses.h"

#include <clang/AST/ASTContext.h>
#include <clang/Basic/SourceManager.h>

namespace capstate {

static constexpr llvm::StringLiteral CLAUSE_PREFIX("capstate:");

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
            if (!isa<ParmVarDecl>(inner))
                visit(inner);
}

void ClauseCollector::catch_up(const TranslationUnitDecl *unit) {
    Decl *next = last_visited ? last_visited->getNextDeclInContext() : *unit->decls_begin();
    for (; next; next = next->getNextDeclInContext()) {
        visit(next);
        last_visited = next;
    }
}

} // namespace capstate
