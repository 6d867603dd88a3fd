// Follows one file through the compiler, and at its end checks it, emits its IR or dumps it.
#pragma once
#include <clang/AST/ASTConsumer.h>
#include <clang/Frontend/CompilerInstance.h>

#include "plugin/action/arguments.h"

namespace capstate {

// Call it before the file is parsed. The consumer must come before code generation.
std::unique_ptr<clang::ASTConsumer> consumer_create(clang::CompilerInstance &compiler,
                                                    const Arguments &options);

} // namespace capstate
