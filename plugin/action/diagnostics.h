// Prints through Clang's diagnostics.
#pragma once
#include <clang/Basic/Diagnostic.h>

#include "plugin/source/spans.h"

extern "C" {
#include "analysis/diagnostics/finding.h"
}

namespace capstate {

// A message with no place in the source. -Werror does not change its level.
void diagnostics_report(DiagnosticsEngine &engine, DiagnosticsEngine::Level level, const Twine &message);

class FindingPrinter {
public:
    FindingPrinter(DiagnosticsEngine &engine, const Spans &spans, const Tables &tables);

    void print(const Finding &finding);

private:
    FileID file_named(StringRef path);
    void print_at(const FindingPlace &place, DiagnosticsEngine::Level level, const Twine &message);

    DiagnosticsEngine &engine;
    llvm::StringMap<FileID> files;
};

} // namespace capstate
