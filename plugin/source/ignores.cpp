#include "plugin/source/ignores.h"

#include <clang/Lex/Lexer.h>

namespace capstate {

static constexpr llvm::StringLiteral IGNORE_MARKER("capstate-ignore(");

namespace {

class IgnoreScanner {
public:
    IgnoreScanner(const SourceManager &manager, Spans::File file, Tables &tables)
        : manager(manager), file(file), text(manager.getBufferData(file.id)), tables(tables) {}

    void scan(const LangOptions &language);

private:
    void read_rules(StringRef comment);
    void silence(unsigned line);

    const SourceManager &manager;
    Spans::File file;
    StringRef text;
    Tables &tables;
    SmallVector<IrString, 4> waiting; // rules that are yet to be given their line
};

} // namespace

// capstate-ignore(RULE, ...)
void IgnoreScanner::read_rules(StringRef comment) {
    for (size_t at; (at = comment.find(IGNORE_MARKER)) != StringRef::npos;) {
        comment = comment.drop_front(at + IGNORE_MARKER.size());
        size_t end = comment.find_first_of(StringRef(")\n\0", 3));
        if (end == StringRef::npos || comment[end] != ')')
            continue;
        SmallVector<StringRef, 4> rules;
        comment.take_front(end).split(rules, ',');
        for (StringRef rule : rules) {
            rule = rule.trim();
            rule.consume_front("capstate-");
            waiting.push_back(tables.string(rule));
        }
    }
}

void IgnoreScanner::silence(unsigned line) {
    for (IrString rule : waiting)
        push(tables.ignores, IrIgnore{rule, push(tables.spans, IrSpan{file.path, line, line, 1, 1})});
    waiting.clear();
}

// A comment that stands alone reaches over the comment lines right below it.
void IgnoreScanner::scan(const LangOptions &language) {
    // Few files have one, and searching is far cheaper than lexing.
    if (!memmem(text.data(), text.size(), IGNORE_MARKER.data(), IGNORE_MARKER.size()))
        return;
    Lexer lexer(manager.getLocForStartOfFile(file.id), language, text.begin(), text.begin(), text.end());
    lexer.SetCommentRetentionState(true);
    unsigned last_code_line = 0;
    unsigned last_comment_line = 0;
    Token token;
    for (lexer.LexFromRawLexer(token); token.isNot(tok::eof); lexer.LexFromRawLexer(token)) {
        unsigned offset = manager.getFileOffset(token.getLocation());
        unsigned line = manager.getLineNumber(file.id, offset);
        if (token.isNot(tok::comment) || line > last_comment_line + 1)
            silence(std::min(line, last_comment_line + 1));
        if (token.isNot(tok::comment)) {
            last_code_line = line;
            continue;
        }
        read_rules(text.substr(offset, token.getLength()));
        last_comment_line = manager.getLineNumber(file.id, offset + token.getLength() - 1);
        if (line == last_code_line)
            silence(line);
    }
    silence(last_comment_line + 1);
}

void ignores_collect(const Spans &spans, const LangOptions &language, Tables &tables) {
    for (Spans::File file : spans.files())
        IgnoreScanner(spans.manager, file, tables).scan(language);
}

} // namespace capstate
