// Where Clang enters. Nothing of Clang's may be touched before its version is known to be the right one, so
// no other file has a static constructor, and the build makes every reference to Clang weak: a symbol that
// another version lacks must not stop the plugin from loading and saying so.
#include <clang/Basic/Version.h>
#include <clang/Frontend/FrontendPluginRegistry.h>

#include <cstdio>

#include "cli/compiler/plugin_protocol.h"
#include "plugin/action/consumer.h"
#include "plugin/action/diagnostics.h"

namespace capstate {

namespace {

class Action : public PluginASTAction {
public:
    bool ParseArgs(const CompilerInstance &compiler, const std::vector<std::string> &arguments) override {
        std::string fault = options.parse(arguments);
        if (!fault.empty())
            diagnostics_report(compiler.getDiagnostics(), DiagnosticsEngine::Error, fault);
        return fault.empty();
    }

    std::unique_ptr<ASTConsumer> CreateASTConsumer(CompilerInstance &compiler, StringRef) override {
        return consumer_create(compiler, options);
    }

    ActionType getActionType() override {
        return AddBeforeMainAction;
    }

private:
    Arguments options;
};

} // namespace

// 0 if it cannot be told.
static long running_major_version() {
    std::string (*volatile describe)() = getClangFullVersion; // weak, so it may be null
    std::string description = describe ? describe() : "";
    size_t at = description.find("version ");
    return at == std::string::npos ? 0 : strtol(description.c_str() + at + strlen("version "), nullptr, 10);
}

__attribute__((constructor)) static void register_plugin() {
    long running = running_major_version();
    if (running == CLANG_VERSION_MAJOR) {
        static const FrontendPluginRegistry::Add<Action> entry(PLUGIN_NAME,
                                                               "check resources and their states");
        return;
    }
    std::string compiler = running ? "Clang " + std::to_string(running) : "of a version that it cannot tell";
    fprintf(stderr,
            "capstate: warning: this plugin was built for Clang %d but the compiler is %s, so nothing is "
            "checked; "
            "'capstate cflags --cc COMPILER' gives the right plugin\n",
            CLANG_VERSION_MAJOR, compiler.c_str());
}

} // namespace capstate
