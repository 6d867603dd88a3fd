// Takes the clauses off the declarations as they are parsed. Code generation must not see them: an
// 'annotate' attribute changes the object file.
#pragma once
#include <clang/AST/Attr.h>
#include <clang/AST/Decl.h>

namespace capstate {

using namespace clang;

struct Clause {
    StringRef text; // without its prefix
    SourceRange range;
};

struct AnnotatedDecl {
    const Decl *decl;
    SmallVector<Clause, 2> clauses;
};

class ClauseCollector {
public:
    // A precompiled header has to keep its clauses for the files that use it.
    explicit ClauseCollector(bool leaves_attributes) : leaves_attributes(leaves_attributes) {}

    // Visits the declarations that the unit has gained since the last call.
    void catch_up(const TranslationUnitDecl *unit);

    ArrayRef<AnnotatedDecl> annotated() const {
        return found;
    }

private:
    void visit(Decl *decl);
    void take_clauses(Decl *decl);

    bool leaves_attributes;
    Decl *last_visited = nullptr;
    std::vector<AnnotatedDecl> found;
};

} // namespace capstate
