#include "plugin/source/locations.h"

#include <clang/Lex/Lexer.h>

namespace capstate {

// The last index below 'count' whose start is at most 'wanted', in a time that grows with its distance from
// 'near'. Index 0 always qualifies.
template <class Start>
static unsigned search_near(unsigned near, unsigned count, unsigned wanted, Start start) {
    unsigned low = near, high = near + 1;
    for (unsigned step = 1; start(low) > wanted; step *= 2) {
        high = low;
        low -= std::min(low, step);
    }
    for (unsigned step = 1; high < count && start(high) <= wanted; step *= 2) {
        low = high;
        high = std::min(count, high + step);
    }
    while (high - low > 1) {
        unsigned middle = low + (high - low) / 2;
        (start(middle) <= wanted ? low : high) = middle;
    }
    return low;
}

Locations::InMacro Locations::in_macro(SourceLocation token) {
    if (!manager.isLocalSourceLocation(token)) { // from a precompiled header
        auto [id, offset] = manager.getDecomposedLoc(token);
        return {&manager.getSLocEntry(id).getExpansion(), offset, manager.getFileIDSize(id)};
    }
    constexpr auto without_macro_bit = std::numeric_limits<SourceLocation::UIntTy>::max() >> 1;
    unsigned wanted = token.getRawEncoding() & without_macro_bit;
    unsigned count = manager.local_sloc_entry_size();
    auto start = [&](unsigned index) { return manager.getLocalSLocEntry(index).getOffset(); };
    last_macro = search_near(last_macro, count, wanted, start);
    unsigned end = last_macro + 1 < count ? start(last_macro + 1) : manager.getNextLocalOffset();
    return {&manager.getLocalSLocEntry(last_macro).getExpansion(), wanted - start(last_macro),
            end - start(last_macro) - 1};
}

SourceLocation Locations::written_at(SourceLocation token, bool is_end) {
    while (token.isMacroID()) {
        InMacro macro = in_macro(token);
        if (macro.expansion->isMacroArgExpansion())
            token = macro.spelling();
        else
            token = is_end ? macro.expansion->getExpansionLocEnd() : macro.expansion->getExpansionLocStart();
    }
    return token;
}

void Locations::enter_file(SourceLocation in_file) {
    static constexpr unsigned one_line[] = {0};
    file = manager.getFileID(in_file);
    file_start = manager.getLocForStartOfFile(file).getRawEncoding();
    file_size = manager.getFileIDSize(file);
    manager.getLineNumber(file, 0); // builds the table
    const SrcMgr::LineOffsetMapping &lines =
        manager.getSLocEntry(file).getFile().getContentCache().SourceLineCache;
    line_starts = lines ? lines.getLines() : ArrayRef<unsigned>(one_line);
    last_line = 0;
}

Locations::Position Locations::position(SourceLocation in_file) {
    if (in_file.getRawEncoding() - file_start >= file_size)
        enter_file(in_file);
    unsigned offset = in_file.getRawEncoding() - file_start;
    last_line =
        search_near(last_line, line_starts.size(), offset, [&](unsigned line) { return line_starts[line]; });
    return {file, last_line + 1, offset - line_starts[last_line] + 1};
}

StringRef Locations::token_text(SourceLocation token) {
    while (token.isMacroID())
        token = in_macro(token).spelling();
    StringRef &text = tokens[token.getRawEncoding()];
    if (text.empty())
        text = {manager.getCharacterData(token), Lexer::MeasureTokenLength(token, manager, language)};
    return text;
}

} // namespace capstate
