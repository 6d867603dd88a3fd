// Turns Clang's source locations into the IR's spans and paths.
#pragma once
#include <clang/AST/Expr.h>
#include <clang/Basic/SourceManager.h>
#include <llvm/ADT/StringMap.h>

#include "plugin/source/locations.h"
#include "plugin/support/tables.h"

namespace capstate {

// Unlike getBeginLoc and getEndLoc, these take a bounded time however deep the expression is.
SourceLocation first_token(const Expr *expr);
SourceLocation last_token(const Expr *expr);

class Spans {
public:
    struct File {
        FileID id;
        IrString path;
    };

    // 'root' is as PLUGIN_ROOT describes it, or empty.
    Spans(Locations &locations, Tables &tables, StringRef root);

    IrSpanId span(SourceRange range);
    IrSpanId span(const Expr *expr) {
        return span(SourceRange(first_token(expr), last_token(expr)));
    }
    IrString path(FileID file);

    // Those that a path was asked for, each once however often it was included.
    ArrayRef<File> files() const {
        return used_files;
    }

    const SourceManager &manager;

private:
    std::string rooted_path(StringRef spelled);

    Locations &locations;
    Tables &tables;
    std::string root; // ends with a slash
    llvm::StringMap<std::string> real_directories;
    llvm::DenseMap<FileID, IrString> paths;
    llvm::DenseSet<IrString> used_paths;
    std::vector<File> used_files;
    File last_file{};
    SourceRange last_range; // of the last span, outside any macro
    IrSpanId last_span = 0;
};

} // namespace capstate
