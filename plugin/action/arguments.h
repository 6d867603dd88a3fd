// The plugin's arguments, which plugin_protocol.h lists.
#pragma once
#include <llvm/ADT/ArrayRef.h>

#include <string>
#include <vector>

namespace capstate {

struct Arguments {
    bool shows_possible = false;
    bool is_strict = false;
    bool dumps = false;
    std::vector<std::string> models;
    std::string db, project, baseline, emit, root;

    bool checks() const {
        return emit.empty() && !dumps;
    }

    // Returns what is wrong with them, or "".
    std::string parse(llvm::ArrayRef<std::string> words);
};

} // namespace capstate
