#include "plugin/source/expr_printer.h"

#include <clang/Basic/CharInfo.h>

#include "plugin/support/syntax.h"

namespace capstate {

static constexpr size_t MAX_TEXT = 60; // operands that start beyond it become "..."
static constexpr size_t MAX_CALL_TEXT = 40;
static constexpr size_t MAX_LITERAL_TEXT = 24;
static constexpr int MAX_TEXT_DEPTH = 12;

IrString ExprPrinter::of(const Expr *expr) {
    const auto *conversion = dyn_cast<ImplicitCastExpr>(expr);
    if (const auto *name = dyn_cast<DeclRefExpr>(conversion ? conversion->getSubExpr() : expr))
        return tables.name(name->getDecl());
    out.clear();
    print(expr, Binding::None, 0);
    return tables.string(out);
}

IrString ExprPrinter::of_pointer(const Expr *expr) {
    for (int depth = 0; depth < MAX_TEXT_DEPTH; depth++) {
        const Expr *inner = uncast(expr);
        if (const auto *name = dyn_cast<DeclRefExpr>(inner))
            return tables.name(name->getDecl());
        const auto *unary = dyn_cast<UnaryOperator>(inner);
        const auto *binary = dyn_cast<BinaryOperator>(inner);
        if (unary && unary->isIncrementDecrementOp())
            expr = unary->getSubExpr();
        else if (binary && binary->isAdditiveOp() && binary->getLHS()->getType()->isPointerType())
            expr = binary->getLHS();
        else
            break;
    }
    return of(expr);
}

IrString ExprPrinter::of_address(const NamedDecl *variable) {
    IrString &known = addresses[variable];
    if (!known)
        known = tables.join("&" + variable->getName());
    return known;
}

// Keeps a space only between words and after a comma.
bool ExprPrinter::print_source(StringRef source) {
    if (source.size() > 4 * MAX_TEXT)
        return false;
    SmallString<64> text;
    bool follows_space = false;
    for (char next : source) {
        if (isWhitespace(next)) {
            follows_space = true;
            continue;
        }
        if (!isPrintable(next) || next == '\\')
            return false;
        char previous = text.empty() ? ' ' : text.back();
        if (previous == ',' ||
            (follows_space && isAsciiIdentifierContinue(previous) && isAsciiIdentifierContinue(next)))
            text += ' ';
        text += next;
        follows_space = false;
    }
    if (text.size() > MAX_TEXT)
        return false;
    out += text;
    return true;
}

// The first and last token of the kinds of expression that tend to be a macro's whole body.
static SourceRange macro_candidate(const Expr *expr) {
    if (const auto *parens = dyn_cast<ParenExpr>(expr))
        return {parens->getLParen(), parens->getRParen()};
    if (const auto *literal = dyn_cast<IntegerLiteral>(expr))
        return literal->getLocation();
    if (const auto *block = dyn_cast<StmtExpr>(expr))
        return {block->getLParenLoc(), block->getRParenLoc()};
    const auto *unary = dyn_cast<UnaryOperator>(expr);
    if (unary && unary->getOpcode() == UO_Minus && isa<IntegerLiteral>(unary->getSubExpr()))
        return unary->getSourceRange();
    return {};
}

// The outermost use of a macro that expands to just this expression and can be shown, if any.
SourceRange ExprPrinter::macro_use(const Expr *expr) {
    SourceRange range = macro_candidate(expr);
    SourceRange use;
    bool ends_in_parenthesis = isa<ParenExpr, StmtExpr>(expr);
    while (range.getBegin().isMacroID() && range.getEnd().isMacroID()) {
        Locations::InMacro macro = locations.in_macro(range.getBegin());
        unsigned distance = range.getEnd().getRawEncoding() - range.getBegin().getRawEncoding();
        if (distance >= macro.size - macro.offset)
            break;
        if (macro.expansion->isMacroArgExpansion()) {
            range = {macro.spelling(), macro.spelling().getLocWithOffset(static_cast<int>(distance))};
            continue;
        }
        if (macro.offset ||
            distance + (ends_in_parenthesis ? 1 : locations.token_text(range.getEnd()).size()) < macro.size)
            break;
        range = {macro.expansion->getExpansionLocStart(), macro.expansion->getExpansionLocEnd()};
        ends_in_parenthesis = range.getBegin() != range.getEnd();
        // A use inside another macro's body would show that macro's parameters.
        if (!ends_in_parenthesis || (range.getBegin().isFileID() && range.getEnd().isFileID()))
            use = range;
    }
    return use;
}

bool ExprPrinter::print_macro_use(const Expr *expr) {
    SourceRange use = macro_use(expr);
    if (use.isInvalid())
        return false;
    if (use.getBegin() == use.getEnd())
        return print_source(locations.token_text(use.getBegin()));
    if (locations.position(use.getBegin()).file != locations.position(use.getEnd()).file)
        return false;
    size_t size = use.getEnd().getRawEncoding() - use.getBegin().getRawEncoding();
    return print_source({locations.manager.getCharacterData(use.getBegin()), size + 1});
}

// What stands for 'expr' in a message: casts are noise, and an assignment is known by its target.
static const Expr *spoken_operand(const Expr *expr) {
    if (const auto *parens = dyn_cast<ParenExpr>(expr))
        return parens->getSubExpr();
    if (const auto *conversion = dyn_cast<CastExpr>(expr))
        return conversion->getSubExpr();
    const auto *binary = dyn_cast<BinaryOperator>(expr);
    if (binary && (binary->isAssignmentOp() || binary->isCommaOp()))
        return binary->isCommaOp() ? binary->getRHS() : binary->getLHS();
    const Expr *inner = unwrapped(expr);
    return inner == expr ? nullptr : inner;
}

void ExprPrinter::print(const Expr *expr, Binding binding, int depth) {
    bool had_parentheses = false;
    for (int step = 0;; step++) {
        if (out.size() > MAX_TEXT || depth > MAX_TEXT_DEPTH || step > 4 * MAX_TEXT_DEPTH) {
            out += "...";
            return;
        }
        if (print_macro_use(expr))
            return;
        const Expr *operand = spoken_operand(expr);
        if (!operand)
            break;
        had_parentheses |= isa<ParenExpr>(expr);
        expr = operand;
    }
    bool is_infix = isa<BinaryOperator, AbstractConditionalOperator>(expr);
    bool is_prefix = isa<UnaryOperator>(expr) && !cast<UnaryOperator>(expr)->isPostfix();
    bool needs_parentheses =
        is_infix ? binding != Binding::None && had_parentheses : is_prefix && binding == Binding::Postfix;
    out += needs_parentheses ? "(" : "";
    print_operation(expr, depth + 1);
    out += needs_parentheses ? ")" : "";
}

void ExprPrinter::print_unary(const UnaryOperator *unary, int depth) {
    StringRef symbol = UnaryOperator::getOpcodeStr(unary->getOpcode());
    out += unary->isPostfix() ? "" : symbol;
    print(unary->getSubExpr(), unary->isPostfix() ? Binding::Postfix : Binding::Prefix, depth);
    out += unary->isPostfix() ? symbol : "";
}

void ExprPrinter::print_member(const MemberExpr *member, int depth) {
    const MemberExpr *access = member;
    for (const MemberExpr *outer;
         (outer = dyn_cast<MemberExpr>(access->getBase())) && !outer->getMemberDecl()->getIdentifier();)
        access = outer;
    // A macro that takes a pointer often gets &x.
    const Expr *object = access->isArrow() ? operand_of(access->getBase(), UO_AddrOf) : nullptr;
    print(object ? object : access->getBase(), Binding::Postfix, depth);
    out += access->isArrow() && !object ? "->" : ".";
    out += member->getMemberDecl()->getName();
}

void ExprPrinter::print_call(const CallExpr *call, int depth) {
    size_t start = out.size();
    print(call->getCallee(), Binding::Postfix, depth);
    out += '(';
    size_t arguments = out.size();
    for (const Expr *argument : call->arguments()) {
        out += out.size() > arguments ? ", " : "";
        print(transparent_argument(argument), Binding::None, depth);
        if (out.size() - start > MAX_CALL_TEXT) {
            out.resize(arguments);
            out += "...";
            break;
        }
    }
    out += ')';
}

void ExprPrinter::print_literal(const Expr *expr) {
    llvm::raw_svector_ostream stream(out);
    const auto *character = dyn_cast<CharacterLiteral>(expr);
    const auto *string = dyn_cast<StringLiteral>(expr);
    if (const auto *integer = dyn_cast<IntegerLiteral>(expr)) {
        stream << integer->getValue().getLimitedValue();
    } else if (character && character->getValue() >= ' ' && character->getValue() <= '~') {
        stream << '\'' << static_cast<char>(character->getValue()) << '\'';
    } else if (character) {
        stream << character->getValue();
    } else if (string && string->getCharByteWidth() == 1) {
        stream << '"';
        stream.write_escaped(string->getString().take_front(MAX_LITERAL_TEXT));
        stream << (string->getLength() > MAX_LITERAL_TEXT ? "...\"" : "\"");
    } else if (isa<FloatingLiteral>(expr)) {
        out += print_source(locations.token_text(expr->getBeginLoc())) ? "" : "...";
    } else if (isa<VAArgExpr>(expr)) {
        out += "va_arg(...)";
    } else if (const auto *predefined = dyn_cast<PredefinedExpr>(expr)) {
        out += PredefinedExpr::getIdentKindName(predefined->getIdentKind());
    } else {
        out += isa<UnaryExprOrTypeTraitExpr>(expr)            ? "sizeof(...)"
               : isa<CompoundLiteralExpr, InitListExpr>(expr) ? "{...}"
                                                              : "...";
    }
}

void ExprPrinter::print_operation(const Expr *expr, int depth) {
    if (const auto *name = dyn_cast<DeclRefExpr>(expr)) {
        out += name->getDecl()->getName();
    } else if (const auto *member = dyn_cast<MemberExpr>(expr)) {
        print_member(member, depth);
    } else if (const auto *unary = dyn_cast<UnaryOperator>(expr)) {
        print_unary(unary, depth);
    } else if (const auto *call = dyn_cast<CallExpr>(expr)) {
        print_call(call, depth);
    } else if (const auto *binary = dyn_cast<BinaryOperator>(expr)) {
        print(binary->getLHS(), Binding::Infix, depth);
        out.append({" ", binary->getOpcodeStr(), " "});
        print(binary->getRHS(), Binding::Infix, depth);
    } else if (const auto *subscript = dyn_cast<ArraySubscriptExpr>(expr)) {
        print(subscript->getBase(), Binding::Postfix, depth);
        out += '[';
        print(subscript->getIdx(), Binding::None, depth);
        out += ']';
    } else if (const auto *choice = dyn_cast<ConditionalOperator>(expr)) {
        print(choice->getCond(), Binding::Infix, depth);
        out += " ? ";
        print(choice->getTrueExpr(), Binding::Infix, depth);
        out += " : ";
        print(choice->getFalseExpr(), Binding::Infix, depth);
    } else if (const auto *fallback = dyn_cast<BinaryConditionalOperator>(expr)) {
        print(fallback->getCommon(), Binding::Infix, depth);
        out += " ?: ";
        print(fallback->getFalseExpr(), Binding::Infix, depth);
    } else {
        print_literal(expr);
    }
}

} // namespace capstate
