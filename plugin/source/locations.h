// Answers the questions that lowering asks of every expression: which macro is this token from, where was it
// written, on which line? The SourceManager can, but it remembers only its last answer and the questions
// alternate between a file and the macros in it. Searching outwards from the last macro and the last line is
// several times faster.
#pragma once
#include <clang/Basic/LangOptions.h>
#include <clang/Basic/SourceManager.h>

namespace capstate {

using namespace clang;

class Locations {
public:
    // A token's place in one expansion of a macro's body or argument.
    struct InMacro {
        const SrcMgr::ExpansionInfo *expansion;
        unsigned offset, size;

        SourceLocation spelling() const {
            return expansion->getSpellingLoc().getLocWithOffset(static_cast<int>(offset));
        }
    };

    struct Position {
        FileID file;
        unsigned line, column;
    };

    Locations(const SourceManager &manager, const LangOptions &language)
        : manager(manager), language(language) {}

    InMacro in_macro(SourceLocation token);
    // A macro's argument leads to where it was written, and its body to the start or the end of its use.
    SourceLocation written_at(SourceLocation token, bool is_end);
    Position position(SourceLocation in_file);
    StringRef token_text(SourceLocation token);

    const SourceManager &manager;

private:
    void enter_file(SourceLocation in_file);

    const LangOptions &language;
    unsigned last_macro = 1; // an index among the manager's entries
    FileID file;
    SourceLocation::UIntTy file_start = 0, file_size = 0;
    ArrayRef<unsigned> line_starts;
    unsigned last_line = 0;
    llvm::DenseMap<SourceLocation::UIntTy, StringRef> tokens;
};

} // namespace capstate
