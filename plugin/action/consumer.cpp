#include "plugin/action/consumer.h"

#include <clang/Frontend/FrontendOptions.h>
#include <llvm/Support/FileSystem.h>

#include <optional>

#include "cli/compiler/plugin_protocol.h"
#include "plugin/action/diagnostics.h"
#include "plugin/lowering/lower_unit.h"
#include "plugin/source/input_recorder.h"

extern "C" {
#include "analysis/ir/dump.h"
#include "analysis/ir/image.h"
#include "analysis/ir/verify.h"
#include "analysis/store/store.h"
#include "plugin/action/project_settings.h"
#include "plugin/support/crash_guard.h"
#include "plugin/support/heap_tracker.h"
}

namespace capstate {

namespace {

// All that is made under the guard. After a crash it may be half made, so it is then never destroyed.
struct Job {
    Job() = default;
    Job(const Job &) = delete;
    Job &operator=(const Job &) = delete;
    ~Job() {
        if (program)
            program_free(program);
        if (models)
            models_free(models);
        project_settings_close(&project);
        free(is_shown);
        for (Buffer *buffer : {&output, &error, &notice})
            buffer_free(buffer);
    }

    ProjectSettings project{};
    Models *models = nullptr;
    std::optional<Unit> unit;
    Program *program = nullptr;
    const ProgramReport *report = nullptr;
    bool *is_shown = nullptr; // for each finding, if there is a project
    bool is_lowered = false;
    Buffer output{}, error{}, notice{};
};

class Consumer : public ASTConsumer {
public:
    Consumer(CompilerInstance &compiler, const Arguments &options)
        : compiler(compiler), engine(compiler.getDiagnostics()), options(options),
          clauses(compiler.getPreprocessor(), is_precompiling()),
          inputs(options.emit.empty() ? nullptr : InputRecorder::install(compiler)) {}

    bool HandleTopLevelDecl(DeclGroupRef) override {
        clauses.catch_up(compiler.getASTContext().getTranslationUnitDecl());
        return true;
    }

    void HandleTranslationUnit(ASTContext &context) override;

private:
    bool is_precompiling() const {
        return compiler.getFrontendOpts().ProgramAction == frontend::GeneratePCH;
    }
    std::string source() const;
    bool load_project();
    bool load_models();
    void depend_on_settings();
    void give_up(const char *failure);
    void solve(const IrUnit &ir);
    void work();
    void check(const IrUnit &ir);
    void print_report();
    void write_output();

    CompilerInstance &compiler;
    DiagnosticsEngine &engine;
    Arguments options;
    ClauseCollector clauses;
    InputRecorder *inputs;
    Job *job = nullptr;
};

} // namespace

std::string Consumer::source() const {
    const SourceManager &manager = compiler.getSourceManager();
    auto name = manager.getNonBuiltinFilenameForID(manager.getMainFileID());
    return name ? name->str() : "<stdin>";
}

bool Consumer::load_project() {
    if (options.project.empty() || !options.checks())
        return true;
    const char *baseline = options.baseline.empty() ? nullptr : options.baseline.c_str();
    if (!project_settings_open(&job->project, options.project.c_str(), baseline, &job->error))
        return false;
    const Config &config = job->project.config;
    options.is_strict |= config.strict;
    options.shows_possible |= config.strict || config.possible;
    size_t count = 0;
    while (config.models && config.models[count])
        count++;
    options.models.insert(options.models.begin(), config.models, config.models + count);
    return true;
}

// They join the file of -MD as headers would, so that Make and ccache see them change.
void Consumer::depend_on_settings() {
    PPCallbacks *listeners = compiler.getPreprocessor().getPPCallbacks();
    if (!listeners || compiler.getDependencyOutputOpts().OutputFile.empty())
        return;
    std::vector<std::string> paths = options.models;
    for (const char *path : {job->project.config.path, job->project.baseline_path})
        if (path)
            paths.emplace_back(path);
    for (const std::string &path : paths)
        if (auto file = compiler.getFileManager().getOptionalFileRef(path))
            listeners->HasInclude(SourceLocation(), path, false, *file, SrcMgr::C_User);
}

bool Consumer::load_models() {
    if (options.checks() || !options.models.empty())
        job->models = models_create();
    return llvm::all_of(options.models, [&](const std::string &path) {
        return models_add_file(job->models, path.c_str(), &job->error);
    });
}

void Consumer::solve(const IrUnit &ir) {
    ProgramOptions settings{};
    settings.models = job->models;
    settings.strict = options.is_strict;
    SmallString<256> absolute(source());
    compiler.getFileManager().makeAbsolutePath(absolute);
    const char *path = absolute.c_str();
    heap_tracker_start();
    job->program = program_new(&settings);
    ProgramUnit only{};
    only.ir = ir;
    program_add(job->program, &only);
    job->report = options.db.empty() ? program_run(job->program)
                                     : store_run_beside(options.db.c_str(), path, job->program, &job->notice);
    heap_tracker_forget();
}

void Consumer::check(const IrUnit &ir) {
    job->is_lowered = true;
    solve(ir);
    if (options.project.empty())
        return;
    job->is_shown = static_cast<bool *>(memory_zeroed(job->report->finding_count, sizeof(bool)));
    project_settings_filter(&job->project, job->report, job->is_shown);
}

void Consumer::work() {
    if (!load_project() || !load_models())
        return;
    uint32_t count = 0;
    const Atom *names = job->models ? models_identifiers(job->models, &count) : nullptr;
    job->unit.emplace(compiler.getASTContext(), compiler.getPreprocessor(), options.root);
    IrUnit ir = lower_unit(*job->unit, clauses.finish(compiler.getASTContext().getTranslationUnitDecl()),
                           {names, count});
    if (!job->unit->refusal.empty() && !options.dumps)
        return;
    if (options.checks()) {
        check(ir);
    } else if (!options.dumps) {
        ir_image_write(&ir, &job->output);
        inputs->write(compiler, &job->output);
    } else if (const char *fault = ir_verify(&ir)) {
        buffer_puts(&job->error, fault);
    } else {
        ir_dump_unit(&ir, &job->output);
    }
}

// The analysis words its errors as "place: error: cause", and Clang adds an "error:" of its own.
static void report_error(DiagnosticsEngine &engine, StringRef message) {
    auto [place, cause] = message.split(": error: ");
    diagnostics_report(engine, DiagnosticsEngine::Error,
                       cause.empty() ? place.str() : (place + ": " + cause).str());
}

void Consumer::print_report() {
    if (job->notice.size)
        diagnostics_report(engine, DiagnosticsEngine::Warning, job->notice.bytes);
    FindingPrinter printer(engine, job->unit->spans, job->unit->tables);
    for (uint32_t i = 0; i < job->report->finding_count; i++) {
        const Finding &finding = job->report->findings[i];
        if ((!job->is_shown || job->is_shown[i]) &&
            (options.shows_possible || !finding_is_possible(&finding)))
            printer.print(finding);
    }
    for (const ProgramFunctionName &function :
         ArrayRef<ProgramFunctionName>(job->report->over_budget, job->report->over_budget_count))
        if (function.is_partial)
            diagnostics_report(engine, DiagnosticsEngine::Warning,
                               std::string("only a part of '") + function.name +
                                   "' was checked: it has too many paths");
    depend_on_settings();
    for (const char *error : ArrayRef<const char *>(job->report->errors, job->report->error_count))
        report_error(engine, error);
}

void Consumer::write_output() {
    std::error_code error;
    llvm::raw_fd_ostream out(options.dumps ? "-" : options.emit, error);
    if (!error) {
        out.write(job->output.bytes, job->output.size);
        out.flush();
        error = out.error();
        out.clear_error();
    }
    if (error)
        return report_error(engine, "cannot write '" + options.emit + "': " + error.message());
    // Unless Clang has a file of its own to write, all that is left is to free memory.
    if (compiler.getFrontendOpts().ProgramAction == frontend::ParseSyntaxOnly && !engine.hasErrorOccurred() &&
        compiler.getFrontendOpts().DisableFree && compiler.getDependencyOutputOpts().OutputFile.empty() &&
        !options.dumps)
        _Exit(0);
}

// After a crash the heap may be damaged, so only work that ran out of memory gives it back.
void Consumer::give_up(const char *failure) {
    if (job && job->is_lowered && StringRef(failure) == CRASH_GUARD_OUT_OF_MEMORY) {
        heap_tracker_release();
        job->unit.reset();
    }
    heap_tracker_forget();
    diagnostics_report(engine, options.checks() ? DiagnosticsEngine::Warning : DiagnosticsEngine::Error,
                       "'" + source() + PLUGIN_NOT_CHECKED + failure);
}

void Consumer::HandleTranslationUnit(ASTContext &context) {
    clauses.catch_up(context.getTranslationUnitDecl());
    bool is_unheard = options.checks() && engine.getIgnoreAllWarnings();
    if (engine.hasUncompilableErrorOccurred() || engine.hasFatalErrorOccurred() || is_unheard ||
        is_precompiling())
        return;

    if (heap_tracker_has_released())
        return give_up(CRASH_GUARD_OUT_OF_MEMORY);

    // Laying out a struct or evaluating a constant can warn, and the compile would not have done so.
    bool was_suppressed = engine.getSuppressAllDiagnostics();
    engine.setSuppressAllDiagnostics(true);
    job = new Job;
    const char *failure = crash_guard_run([](void *self) { static_cast<Consumer *>(self)->work(); }, this);
    engine.setSuppressAllDiagnostics(was_suppressed);
    if (failure)
        return give_up(failure);

    if (job->error.size)
        report_error(engine, job->error.bytes);
    else if (!job->unit->refusal.empty() && !options.dumps)
        give_up(job->unit->refusal.c_str());
    else if (options.checks())
        print_report();
    else
        write_output();
    delete job;
}

std::unique_ptr<ASTConsumer> consumer_create(CompilerInstance &compiler, const Arguments &options) {
    const LangOptions &language = compiler.getLangOpts();
    if (language.CPlusPlus || language.ObjC || language.OpenCL || language.AsmPreprocessor ||
        !compiler.hasPreprocessor()) {
        if (!options.checks())
            report_error(compiler.getDiagnostics(),
                         "only C can be checked, and this file is in another language");
        return std::make_unique<ASTConsumer>();
    }
    Preprocessor &preprocessor = compiler.getPreprocessor();
    preprocessor.setPredefines("#define __CAPSTATE__ 1\n" + preprocessor.getPredefines());
    return std::make_unique<Consumer>(compiler, options);
}

} // namespace capstate
