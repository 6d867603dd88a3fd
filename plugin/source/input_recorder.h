// Records what the compile sees of the file system, as analysis/ir/inputs.h describes it.
#pragma once
#include <clang/Basic/FileSystemStatCache.h>
#include <clang/Frontend/CompilerInstance.h>

extern "C" {
#include "analysis/ir/inputs.h"
}

namespace capstate {

using namespace clang;

// Clang asks its stat cache about each path once, whatever it wants the file for.
class InputRecorder : public FileSystemStatCache {
public:
    // The compiler owns the result.
    static InputRecorder *install(CompilerInstance &compiler);

    void write(CompilerInstance &compiler, Buffer *list) const;

private:
    struct Lookup {
        std::string path;
        IrInputKind kind;
        llvm::sys::fs::UniqueID file;
    };

    std::error_code getStat(StringRef path, llvm::vfs::Status &status, bool is_file,
                            std::unique_ptr<llvm::vfs::File> *opened, llvm::vfs::FileSystem &files) override;

    std::vector<Lookup> lookups;
};

} // namespace capstate
