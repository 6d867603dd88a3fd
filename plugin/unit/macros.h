// The values of object-like macros. Clauses are quoted before any macro in them is expanded.
#pragma once
#include <clang/AST/ASTContext.h>
#include <clang/Lex/Preprocessor.h>

#include <optional>

namespace capstate {

using namespace clang;

// Of the macro or else the enumerator that has this name at the end of the unit. A macro may use literals,
// enumerators, other object-like macros, casts and the integer operators.
std::optional<int64_t> macros_constant_named(IdentifierInfo &name, Preprocessor &preprocessor,
                                             const ASTContext &context);

} // namespace capstate
