#include "plugin/action/arguments.h"

#include <llvm/ADT/StringRef.h>

#include "cli/compiler/plugin_protocol.h"

namespace capstate {

std::string Arguments::parse(llvm::ArrayRef<std::string> words) {
    for (const std::string &argument : words) {
        llvm::StringRef rest = argument;
        if (rest == PLUGIN_POSSIBLE || rest == PLUGIN_STRICT) {
            shows_possible = true;
            is_strict |= rest == PLUGIN_STRICT;
            continue;
        }
        if (rest == PLUGIN_DUMP) {
            dumps = true;
            continue;
        }
        std::string *path = rest.consume_front(PLUGIN_MODEL)      ? &models.emplace_back()
                            : rest.consume_front(PLUGIN_DB)       ? &db
                            : rest.consume_front(PLUGIN_PROJECT)  ? &project
                            : rest.consume_front(PLUGIN_BASELINE) ? &baseline
                            : rest.consume_front(PLUGIN_EMIT)     ? &emit
                            : rest.consume_front(PLUGIN_ROOT)     ? &root
                                                                  : nullptr;
        if (!path)
            return "unknown plugin argument '" + argument +
                   "'; the arguments are 'possible', 'strict', 'model=FILE', 'db=PATH', 'project=DIR' and "
                   "'baseline=FILE'";
        if (rest.empty())
            return "the plugin argument '" + argument + "' needs a path after the '='";
        *path = rest.str();
    }
    if (project.empty() && !baseline.empty())
        project = ".";
    return "";
}

} // namespace capstate
