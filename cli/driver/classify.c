#include "cli/driver/classify.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/ir/inputs.h"
#include "cli/support/atom_set.h"
#include "cli/support/path.h"
#include "cli/support/text.h"

static void record_includes(const IrLoader *loader, uint32_t index, Changes *changes) {
    const Parse *parse = ir_loader_parse(loader, index);
    const Compile *compile = &parse->compile;
    Buffer inputs = {0};
    if (parse->reason) {
        changes_add_broken_source(changes, compile->source, compile->directory,
                                  frontend_trace_headers(loader->frontend, compile));
    } else {
        ir_loader_list_inputs(loader, index, &inputs);
        changes_add_source(changes, compile->source, buffer_text(&inputs), inputs.size);
    }
    buffer_free(&inputs);
}

static void add_included(const IrLoader *loader, uint32_t index, const AtomSet *names, AtomSet *included) {
    Buffer list = {0};
    ir_loader_list_inputs(loader, index, &list);
    const char *at = buffer_text(&list), *end = at + list.size;
    for (IrInput input; ir_inputs_next(&at, end, &input);) {
        if (input.kind != IR_INPUT_FILE || !atom_set_has(names, path_name(input.path)))
            continue;
        Atom file = path_of_file("/", input.path);
        if (file != ir_loader_parse(loader, index)->compile.source)
            atom_set_add(included, file);
    }
    buffer_free(&list);
}

// What a build compiles by itself is no fragment, and neither is a file that only lacks a header.
static bool may_be_fragment(const Plan *plan, const Parse *parse) {
    return parse->reason && atom_set_has(&plan->unlisted, parse->compile.source) &&
           !strstr(parse->messages, "' file not found");
}

static AtomSet find_included(const IrLoader *loader, const Plan *plan) {
    AtomSet names = {0}, included = {0};
    for (uint32_t i = 0; i < loader->source_count; i++)
        if (may_be_fragment(plan, ir_loader_parse(loader, i)))
            atom_set_add(&names, atom_of(path_name(ir_loader_parse(loader, i)->compile.source)));
    for (uint32_t i = 0; names.count && i < loader->source_count; i++)
        if (!ir_loader_parse(loader, i)->reason)
            add_included(loader, i, &names, &included);
    names_free(&names);
    return included;
}

void classify_dropped_flags(const Parse *parse, InputLog *log) {
    Words flags = {0};
    words_add_all(&flags, parse->compile.ignored);
    words_add_split(&flags, parse->refused ? parse->refused : "");
    for (uint32_t i = 0; i < flags.count; i++)
        input_log_warn(log, parse->compile.source,
                       text_format("read without '%s', which may change what the code means", flags.at[i]));
    free(flags.at);
}

static bool is_setting(const IrLoader *loader, const Config *config, Atom file) {
    for (WordList model = loader->frontend->models; *model; model++)
        if (path_real("/", *model) == path_real("/", file))
            return true;
    return file == config->path || (config->baseline && path_real("/", config->baseline) == file);
}

static void classify_changes(const IrLoader *loader, const Config *config, Plan *plan,
                             const Changes *changes) {
    AtomSet named = {0};
    for (uint32_t i = 0; i < plan->log.skipped.count; i++)
        atom_set_add(&named, plan->log.skipped.at[i].file);
    for (uint32_t i = 0; i < changes->files.count; i++) {
        Atom file = changes->files.at[i];
        if (changes_is_read(changes, file) || atom_set_has(&changes->is_deleted, file) ||
            atom_set_has(&named, file) || failures_have(&plan->failures, file))
            continue;
        input_log_skip(&plan->log, file,
                       config_excludes(config, file)      ? INPUT_LOG_EXCLUDED
                       : is_setting(loader, config, file) ? "a setting, whose effect only a full check shows"
                       : !path_below(config->root, file)  ? "outside the project"
                                                          : "read by no compile");
    }
    names_free(&named);
}

static void add_headers(const IrLoader *loader, uint32_t index, const AtomSet *except, AtomSet *spelt,
                        AtomSet *files) {
    Buffer list = {0};
    if (!ir_loader_parse(loader, index)->reason)
        ir_loader_list_inputs(loader, index, &list);
    const char *at = buffer_text(&list), *end = at + list.size;
    for (IrInput input; ir_inputs_next(&at, end, &input);) {
        if (input.kind != IR_INPUT_FILE || !atom_set_add(spelt, atom_of(input.path)))
            continue;
        Atom file = path_of_file("/", input.path);
        if (!atom_set_has(except, file))
            atom_set_add(files, file);
    }
    buffer_free(&list);
}

static void add_library_headers(const IrLoader *loader, Plan *plan) {
    AtomSet spelt = {0}, own = {0};
    for (uint32_t i = 0; i < loader->source_count; i++)
        if (!atom_set_has(&plan->library_files, ir_loader_parse(loader, i)->compile.source))
            add_headers(loader, i, &own, &spelt, &own);
    for (uint32_t i = 0; i < loader->source_count; i++)
        add_headers(loader, i, &own, &spelt, &plan->library_files);
    names_free(&spelt);
    names_free(&own);
}

uint32_t classify_inputs(const IrLoader *loader, const Config *config, Plan *plan, Changes *changes) {
    for (uint32_t i = 0; changes->kind != CHANGES_ALL && i < loader->source_count; i++)
        record_includes(loader, i, changes);
    uint32_t checked = loader->ir_files.count;
    AtomSet included = find_included(loader, plan);
    Atom counted = NULL;
    for (uint32_t i = 0; i < loader->source_count; i++) {
        const Parse *parse = ir_loader_parse(loader, i);
        Atom file = parse->compile.source;
        bool is_fragment = may_be_fragment(plan, parse) && atom_set_has(&included, file);
        bool has_failed = parse->reason && !is_fragment;
        bool is_library = atom_set_has(&plan->library_files, file);
        if (is_library || !changes_cover(changes, file)) {
            if (has_failed && (is_library || changes->affected.count))
                input_log_warn(&plan->log, file,
                               text_format("%s, so its functions are unknown", parse->reason));
            continue;
        }
        classify_dropped_flags(parse, &plan->log);
        if (is_fragment)
            input_log_warn(&plan->log, file,
                           "it does not compile alone, so it was checked only where it is included");
        if (has_failed)
            failures_add(&plan->failures, file, parse->reason, parse->messages);
        checked += !has_failed && file != counted;
        counted = has_failed ? counted : file;
    }
    names_free(&included);
    if (plan->library_files.count)
        add_library_headers(loader, plan);
    if (changes->kind == CHANGES_STAGED || changes->kind == CHANGES_NAMED)
        classify_changes(loader, config, plan, changes);
    input_log_sort(&plan->log);
    return checked;
}
