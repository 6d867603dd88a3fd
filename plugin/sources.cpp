#include "plugin/sources.h"

#include <clang/Basic/FileManager.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>

namespace capstate {

static constexpr int MAX_EDGE_DEPTH = 64;

static const Expr *leftmost_operand(const Expr *expr) {
    if (const auto *conversion = dyn_cast<ImplicitCastExpr>(expr))
        return conversion->getSubExpr();
    if (const auto *member = dyn_cast<MemberExpr>(expr))
        return member->getBase();
    if (const auto *binary = dyn_cast<BinaryOperator>(expr))
        return binary->getLHS();
    if (const auto *subscript = dyn_cast<ArraySubscriptExpr>(expr))
        return subscript->getLHS();
    if (const auto *call = dyn_cast<CallExpr>(expr))
        return call->getCallee();
    if (const auto *choice = dyn_cast<ConditionalOperator>(expr))
        return choice->getCond();
    return nullptr;
}

static const Expr *rightmost_operand(const Expr *expr) {
    if (const auto *conversion = dyn_cast<CastExpr>(expr))
        return conversion->getSubExpr();
    if (const auto *binary = dyn_cast<BinaryOperator>(expr))
        return binary->getRHS();
    if (const auto *unary = dyn_cast<UnaryOperator>(expr))
        return unary->isPostfix() ? nullptr : unary->getSubExpr();
    if (const auto *choice = dyn_cast<ConditionalOperator>(expr))
        return choice->getFalseExpr();
    return nullptr;
}

SourceLocation first_token(const Expr *expr) {
    for (int depth = 0; depth < MAX_EDGE_DEPTH; depth++) {
        if (const auto *name = dyn_cast<DeclRefExpr>(expr))
            return name->getLocation();
        const Expr *operand = leftmost_operand(expr);
        if (!operand)
            return expr->getBeginLoc();
        expr = operand;
    }
    return expr->getExprLoc();
}

SourceLocation last_token(const Expr *expr) {
    for (int depth = 0; depth < MAX_EDGE_DEPTH; depth++) {
        if (const auto *name = dyn_cast<DeclRefExpr>(expr))
            return name->getLocation();
        const Expr *operand = rightmost_operand(expr);
        if (!operand)
            return expr->getEndLoc();
        expr = operand;
    }
    return expr->getExprLoc();
}

static std::string real_directory(StringRef directory) {
    SmallString<256> real;
    if (llvm::sys::fs::real_path(directory, real))
        real = directory;
    if (real.empty() || real.back() != '/')
        real += '/';
    return std::string(real);
}

Sources::Sources(const SourceManager &manager, Tables &tables, StringRef root)
    : manager(manager), tables(tables), root(root.empty() ? "" : real_directory(root)) {}

std::string Sources::rooted_path(StringRef spelled) {
    SmallString<256> absolute(spelled);
    manager.getFileManager().makeAbsolutePath(absolute);
    StringRef directory = llvm::sys::path::parent_path(absolute);
    std::string &real = real_directories[directory];
    if (real.empty())
        real = real_directory(directory);
    StringRef below(real);
    below.consume_front(root);
    return (below + llvm::sys::path::filename(absolute)).str();
}

IrString Sources::path(FileID file) {
    auto [known, is_new] = paths.try_emplace(file, 0);
    if (!is_new)
        return known->second;
    auto spelled = manager.getNonBuiltinFilenameForID(file);
    if (!spelled)
        return 0;
    known->second = root.empty() ? tables.string(*spelled) : tables.string(rooted_path(*spelled));
    if (used_paths.insert(known->second).second)
        used_files.push_back({file, known->second});
    return known->second;
}

// A macro's argument leads to where it was written, and its body to where the macro was used.
Sources::Position Sources::written_at(SourceLocation location, bool is_end) const {
    for (;;) {
        auto [file, offset] = manager.getDecomposedLoc(location);
        if (location.isFileID())
            return {file, offset};
        const SrcMgr::ExpansionInfo &expansion = manager.getSLocEntry(file).getExpansion();
        if (expansion.isMacroArgExpansion())
            location = expansion.getSpellingLoc().getLocWithOffset(static_cast<int>(offset));
        else
            location = is_end ? expansion.getExpansionLocEnd() : expansion.getExpansionLocStart();
    }
}

IrSpanId Sources::span(SourceRange range) {
    if (range.getBegin().isInvalid())
        return 0;
    Position first = written_at(range.getBegin(), false);
    Position last = range.getEnd().isValid() ? written_at(range.getEnd(), true) : first;
    if (last.file != first.file || last.offset < first.offset)
        last = first;
    auto column = [&](Position at) {
        return static_cast<uint16_t>(
            std::min<unsigned>(manager.getColumnNumber(at.file, at.offset), UINT16_MAX));
    };
    IrSpan span{};
    span.file = path(first.file);
    if (!span.file)
        return 0;
    span.line = manager.getLineNumber(first.file, first.offset);
    span.column = column(first);
    span.end_line = manager.getLineNumber(last.file, last.offset);
    span.end_column = column(last);
    IrSpanId previous = tables.spans.count - 1;
    return memcmp(&span, &tables.spans.at[previous], sizeof span) == 0 ? previous : push(tables.spans, span);
}

} // namespace capstate
