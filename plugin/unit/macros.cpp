#include "plugin/unit/macros.h"

#include <clang/Basic/OperatorPrecedence.h>
#include <clang/Lex/LiteralSupport.h>

#include "plugin/unit/folding.h"

namespace capstate {

static constexpr size_t MAX_MACRO_STEPS = 1024;

namespace {

using Number = std::optional<int64_t>;

class MacroEvaluator {
public:
    MacroEvaluator(Preprocessor &preprocessor, const ASTContext &context)
        : preprocessor(preprocessor), context(context) {}

    Number evaluate(const Token &name);

private:
    bool expand(const Token &token);
    bool accept(tok::TokenKind kind);
    template <class Kind> const Kind *find(const Token &token) const;
    Number conditional();
    Number binary(prec::Level lowest);
    Number unary();
    Number cast_operand();
    Number literal(const Token &token);

    Preprocessor &preprocessor;
    const ASTContext &context;
    llvm::SmallPtrSet<const MacroInfo *, 8> expanding;
    SmallVector<Token, 16> tokens;
    size_t steps = 0;
    size_t next = 0;
};

} // namespace

bool MacroEvaluator::expand(const Token &token) {
    if (++steps > MAX_MACRO_STEPS)
        return false;
    const IdentifierInfo *name = token.isLiteral() ? nullptr : token.getIdentifierInfo();
    const MacroInfo *macro = name ? preprocessor.getMacroInfo(name) : nullptr;
    if (!macro || macro->isFunctionLike() || !expanding.insert(macro).second) {
        tokens.push_back(token);
        return true;
    }
    bool is_whole = llvm::all_of(macro->tokens(), [&](const Token &inner) { return expand(inner); });
    expanding.erase(macro);
    return is_whole;
}

bool MacroEvaluator::accept(tok::TokenKind kind) {
    bool is_there = tokens[next].is(kind);
    next += is_there;
    return is_there;
}

template <class Kind> const Kind *MacroEvaluator::find(const Token &token) const {
    if (token.isNot(tok::identifier))
        return nullptr;
    for (const NamedDecl *decl : context.getTranslationUnitDecl()->lookup(token.getIdentifierInfo()))
        if (const auto *wanted = dyn_cast<Kind>(decl))
            return wanted;
    return nullptr;
}

Number MacroEvaluator::literal(const Token &token) {
    if (token.isOneOf(tok::kw_true, tok::kw_false, tok::kw_nullptr))
        return token.is(tok::kw_true);
    if (const auto *enumerator = find<EnumConstantDecl>(token))
        return bits_of(enumerator->getInitVal());
    if (!token.isOneOf(tok::numeric_constant, tok::char_constant))
        return {};
    std::string spelling = preprocessor.getSpelling(token);
    if (token.is(tok::char_constant)) {
        CharLiteralParser character(spelling.data(), spelling.data() + spelling.size(), token.getLocation(),
                                    preprocessor, token.getKind());
        return character.hadError() ? Number() : static_cast<int64_t>(character.getValue());
    }
    NumericLiteralParser number(spelling, token.getLocation(), preprocessor.getSourceManager(),
                                preprocessor.getLangOpts(), preprocessor.getTargetInfo(),
                                preprocessor.getDiagnostics());
    llvm::APInt value(64, 0);
    if (number.hadError || !number.isIntegerLiteral() || number.GetIntegerValue(value))
        return {};
    return value.getSExtValue();
}

// cast-operand: type-name ')' unary
// Only a type narrower than 32 bits changes a value in the IR.
Number MacroEvaluator::cast_operand() {
    Layout type{Shape::Integer};
    type.is_signed = true;
    type.width = 64;
    for (; !accept(tok::r_paren); next++) {
        const Token &word = tokens[next];
        const auto *name = find<TypedefNameDecl>(word);
        if (word.isOneOf(tok::eof, tok::l_paren, tok::kw_float, tok::kw_double))
            return {};
        if (name && name->getUnderlyingType()->isIntegerType()) {
            type.width = context.getIntWidth(name->getUnderlyingType());
            type.is_signed = name->getUnderlyingType()->isSignedIntegerOrEnumerationType();
        }
        type.is_signed &= word.isNot(tok::kw_unsigned);
        type.width = word.is(tok::kw_char)    ? 8
                     : word.is(tok::kw_short) ? 16
                     : word.is(tok::star)     ? 64
                                              : type.width;
    }
    Number operand = unary();
    return operand ? wrapped(*operand, type) : operand;
}

// unary: ('+' | '-' | '~' | '!') unary | '(' cast-operand | '(' conditional ')' | literal
Number MacroEvaluator::unary() {
    const Token &token = tokens[next];
    if (token.is(tok::eof))
        return {};
    next++;
    if (token.isOneOf(tok::plus, tok::minus, tok::tilde, tok::exclaim)) {
        Number operand = unary();
        if (!operand || token.is(tok::plus))
            return operand;
        return token.is(tok::minus)   ? static_cast<int64_t>(0 - static_cast<uint64_t>(*operand))
               : token.is(tok::tilde) ? ~*operand
                                      : !*operand;
    }
    if (token.isNot(tok::l_paren))
        return literal(token);
    if (tokens[next].isOneOf(tok::kw_void, tok::kw_char, tok::kw_short, tok::kw_int, tok::kw_long,
                             tok::kw_signed, tok::kw_unsigned, tok::kw_const, tok::kw_struct, tok::kw_union,
                             tok::kw_enum) ||
        find<TypedefNameDecl>(tokens[next]))
        return cast_operand();
    Number inner = conditional();
    return accept(tok::r_paren) ? inner : Number();
}

static Number apply_operator(tok::TokenKind token, int64_t a, int64_t b) {
    static constexpr std::pair<tok::TokenKind, IrBinary> operations[] = {
        {tok::equalequal, IR_EQ}, {tok::exclaimequal, IR_NE},
        {tok::less, IR_LT},       {tok::lessequal, IR_LE},
        {tok::greater, IR_GT},    {tok::greaterequal, IR_GE},
        {tok::plus, IR_ADD},      {tok::minus, IR_SUB},
        {tok::star, IR_MUL},      {tok::slash, IR_DIV},
        {tok::percent, IR_REM},   {tok::amp, IR_AND},
        {tok::pipe, IR_OR},       {tok::caret, IR_XOR},
        {tok::lessless, IR_SHL},  {tok::greatergreater, IR_SHR},
    };
    for (auto [spelled, operation] : operations)
        if (spelled == token)
            return folded(operation, a, b, true);
    return token == tok::ampamp ? Number(a && b) : token == tok::pipepipe ? Number(a || b) : Number();
}

// binary: unary (operator unary)*
Number MacroEvaluator::binary(prec::Level lowest) {
    Number left = unary();
    for (prec::Level level;
         left && (level = getBinOpPrecedence(tokens[next].getKind(), true, false)) >= lowest;) {
        tok::TokenKind token = tokens[next++].getKind();
        Number right = binary(static_cast<prec::Level>(level + 1));
        left = right ? apply_operator(token, *left, *right) : right;
    }
    return left;
}

// conditional: binary ('?' conditional ':' conditional)?
Number MacroEvaluator::conditional() {
    Number condition = binary(prec::LogicalOr);
    if (!condition || !accept(tok::question))
        return condition;
    Number yes = conditional();
    Number no = yes && accept(tok::colon) ? conditional() : Number();
    return no && *condition ? yes : no;
}

Number MacroEvaluator::evaluate(const Token &name) {
    if (!expand(name))
        return {};
    tokens.emplace_back().startToken();
    tokens.back().setKind(tok::eof);
    Number value = conditional();
    return tokens[next].is(tok::eof) ? value : Number();
}

std::optional<int64_t> macros_constant_named(IdentifierInfo &name, Preprocessor &preprocessor,
                                             const ASTContext &context) {
    Token token;
    token.startToken();
    token.setKind(name.getTokenID());
    token.setIdentifierInfo(&name);
    return MacroEvaluator(preprocessor, context).evaluate(token);
}

} // namespace capstate
