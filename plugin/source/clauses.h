// Takes the clauses off the declarations as they are parsed. Code generation must not see them: an
// 'annotate' attribute changes the object file.
#pragma once
#include <clang/AST/Attr.h>
#include <clang/AST/Decl.h>
#include <clang/Lex/Preprocessor.h>

namespace capstate {

using namespace clang;

struct Clause {
    StringRef text; // without its prefix
    SourceRange range;
};

struct AnnotatedDecl {
    const Decl *decl; // null for a clause that reached no declaration
    SmallVector<Clause, 2> clauses;
};

class ClauseCollector {
public:
    // A precompiled header has to keep its clauses for the files that use it.
    ClauseCollector(Preprocessor &preprocessor, bool leaves_attributes);

    // Visits the declarations that the unit has gained since the last call.
    void catch_up(const TranslationUnitDecl *unit);

    // Call it once, at the end. Clang drops an attribute that stands before 'struct' or on a declaration
    // that follows the definition; such clauses are listed last.
    ArrayRef<AnnotatedDecl> finish(const TranslationUnitDecl *unit);

private:
    class MacroWatcher;

    void visit(Decl *decl);
    void take_clauses(Decl *decl);

    bool leaves_attributes;
    Decl *last_visited = nullptr;
    std::vector<AnnotatedDecl> found;
    MacroWatcher *watcher; // the preprocessor owns it
};

} // namespace capstate
