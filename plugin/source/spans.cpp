#include "plugin/source/spans.h"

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

Spans::Spans(Locations &locations, Tables &tables, StringRef root)
    : manager(locations.manager), locations(locations), tables(tables),
      root(root.empty() ? "" : real_directory(root)) {}

std::string Spans::rooted_path(StringRef spelled) {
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

IrString Spans::path(FileID file) {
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

static uint16_t short_column(unsigned column) {
    return static_cast<uint16_t>(std::min<unsigned>(column, UINT16_MAX));
}

IrSpanId Spans::span(SourceRange range) {
    if (range.getBegin().isInvalid())
        return 0;
    SourceLocation begin = locations.written_at(range.getBegin(), false);
    SourceLocation end = range.getEnd().isValid() ? locations.written_at(range.getEnd(), true) : begin;
    if (SourceRange(begin, end) == last_range)
        return last_span;
    Locations::Position first = locations.position(begin);
    Locations::Position last = begin < end ? locations.position(end) : first;
    last = last.file == first.file ? last : first;
    if (first.file != last_file.id)
        last_file = {first.file, path(first.file)};
    IrSpan span{last_file.path, first.line, last.line, short_column(first.column), short_column(last.column)};
    last_range = {begin, end};
    return last_span = span.file ? push(tables.spans, span) : 0;
}

} // namespace capstate
