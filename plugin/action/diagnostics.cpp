#include "plugin/action/diagnostics.h"

#include <clang/Basic/FileManager.h>

namespace capstate {

// Users' text must not steer the terminal.
static std::string printable(const Twine &message) {
    std::string text = message.str();
    for (char &next : text)
        if (static_cast<unsigned char>(next) < ' ' || next == '\x7f')
            next = '?';
    return text;
}

static unsigned diagnostic_id(DiagnosticsEngine &engine, DiagnosticsEngine::Level level) {
    return engine.getCustomDiagID(level, "%0");
}

void diagnostics_report(DiagnosticsEngine &engine, DiagnosticsEngine::Level level, const Twine &message) {
    bool were_errors = engine.getWarningsAsErrors();
    engine.setWarningsAsErrors(false);
    engine.Report(diagnostic_id(engine, level)) << printable("capstate: " + message);
    engine.setWarningsAsErrors(were_errors);
}

FindingPrinter::FindingPrinter(DiagnosticsEngine &engine, const Spans &spans, const Tables &tables)
    : engine(engine) {
    for (Spans::File file : spans.files())
        files[tables.text(file.path)] = file.id;
}

// With a store, a note may be in a file that this compile never read.
FileID FindingPrinter::file_named(StringRef path) {
    auto [known, is_new] = files.try_emplace(path);
    SourceManager &manager = engine.getSourceManager();
    if (is_new && !path.empty())
        if (auto file = manager.getFileManager().getOptionalFileRef(path))
            known->second = manager.createFileID(*file, SourceLocation(), SrcMgr::C_User);
    return known->second;
}

void FindingPrinter::print_at(const FindingPlace &place, DiagnosticsEngine::Level level,
                              const Twine &message) {
    FileID file = place.line && place.column ? file_named(place.file) : FileID();
    unsigned id = diagnostic_id(engine, level);
    if (file.isInvalid()) {
        std::string where = place.line ? (place.file + Twine(":") + Twine(place.line) + ": ").str() : "";
        engine.Report(id) << printable(where + message);
        return;
    }
    const SourceManager &manager = engine.getSourceManager();
    SourceLocation first = manager.translateLineCol(file, place.line, place.column);
    SourceLocation last = place.end_line && place.end_column
                              ? manager.translateLineCol(file, place.end_line, place.end_column)
                              : first;
    engine.Report(first, id) << printable(message) << SourceRange(first, last);
}

// Clang 14 and 19 do not apply -Werror to a plugin's warnings.
void FindingPrinter::print(const Finding &finding) {
    auto level = engine.getWarningsAsErrors() ? DiagnosticsEngine::Error : DiagnosticsEngine::Warning;
    print_at(finding.place, level, finding.message + Twine(" [capstate-") + rule_name(finding.rule) + "]");
    for (const FindingNote &note : ArrayRef<FindingNote>(finding.notes, finding.note_count))
        print_at(note.place, DiagnosticsEngine::Note, note.message);
}

} // namespace capstate
