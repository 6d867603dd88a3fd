#include "cli/driver/classify.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/ir/inputs.h"
#include "cli/support/atom_set.h"
#include "cli/support/path.h"
#include "cli/support/text.h"

static void tell_focus(const Harvest *harvest, uint32_t index, Focus *focus) {
    const Parse *parse = harvest_parse(harvest, index);
    const Compile *compile = &parse->compile;
    Buffer inputs = {0};
    if (parse->reason) {
        focus_add_broken_source(focus, compile->source, compile->directory,
                                frontend_trace_headers(harvest->frontend, compile));
    } else {
        harvest_list_inputs(harvest, index, &inputs);
        focus_add_source(focus, compile->source, buffer_text(&inputs), inputs.size);
    }
    buffer_free(&inputs);
}

static void add_included(const Harvest *harvest, uint32_t index, const AtomSet *names, AtomSet *included) {
    Buffer list = {0};
    harvest_list_inputs(harvest, index, &list);
    const char *at = buffer_text(&list), *end = at + list.size;
    for (IrInput input; ir_inputs_next(&at, end, &input);) {
        if (input.kind != IR_INPUT_FILE || !atom_set_has(names, path_name(input.path)))
            continue;
        Atom file = path_of_file("/", input.path);
        if (file != harvest_parse(harvest, index)->compile.source)
            atom_set_add(included, file);
    }
    buffer_free(&list);
}

// What a build compiles by itself is no fragment, and neither is a file that only lacks a header.
static bool may_be_fragment(const Plan *plan, const Parse *parse) {
    return parse->reason && atom_set_has(&plan->unlisted, parse->compile.source) &&
           !strstr(parse->messages, "' file not found");
}

static AtomSet find_included(const Harvest *harvest, const Plan *plan) {
    AtomSet names = {0}, included = {0};
    for (uint32_t i = 0; i < harvest->source_count; i++)
        if (may_be_fragment(plan, harvest_parse(harvest, i)))
            atom_set_add(&names, atom_of(path_name(harvest_parse(harvest, i)->compile.source)));
    for (uint32_t i = 0; names.count && i < harvest->source_count; i++)
        if (!harvest_parse(harvest, i)->reason)
            add_included(harvest, i, &names, &included);
    names_free(&names);
    return included;
}

void account_for_flags(const Parse *parse, Ledger *ledger) {
    Words flags = {0};
    words_add_all(&flags, parse->compile.ignored);
    words_add_split(&flags, parse->refused ? parse->refused : "");
    for (uint32_t i = 0; i < flags.count; i++)
        ledger_warn(ledger, parse->compile.source,
                    text_format("read without '%s', which may change what the code means", flags.at[i]));
    free(flags.at);
}

static bool is_setting(const Harvest *harvest, const Config *config, Atom file) {
    for (WordList model = harvest->frontend->models; *model; model++)
        if (path_real("/", *model) == path_real("/", file))
            return true;
    return file == config->path || (config->baseline && path_real("/", config->baseline) == file);
}

static void account_for_changes(const Harvest *harvest, const Config *config, Plan *plan,
                                const Focus *focus) {
    AtomSet named = {0};
    for (uint32_t i = 0; i < plan->ledger.skipped.count; i++)
        atom_set_add(&named, plan->ledger.skipped.at[i].file);
    for (uint32_t i = 0; i < focus->changed.count; i++) {
        Atom file = focus->changed.at[i];
        if (focus_is_read(focus, file) || atom_set_has(&focus->is_deleted, file) ||
            atom_set_has(&named, file) || failures_have(&plan->failures, file))
            continue;
        ledger_skip(&plan->ledger, file,
                    config_excludes(config, file)       ? LEDGER_EXCLUDED
                    : is_setting(harvest, config, file) ? "a setting, whose effect only a full check shows"
                    : !path_below(config->root, file)   ? "outside the project"
                                                        : "read by no compile");
    }
    names_free(&named);
}

static void add_headers(const Harvest *harvest, uint32_t index, const AtomSet *except, AtomSet *spelt,
                        AtomSet *files) {
    Buffer list = {0};
    if (!harvest_parse(harvest, index)->reason)
        harvest_list_inputs(harvest, index, &list);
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

static void add_library_headers(const Harvest *harvest, Plan *plan) {
    AtomSet spelt = {0}, own = {0};
    for (uint32_t i = 0; i < harvest->source_count; i++)
        if (!atom_set_has(&plan->library_files, harvest_parse(harvest, i)->compile.source))
            add_headers(harvest, i, &own, &spelt, &own);
    for (uint32_t i = 0; i < harvest->source_count; i++)
        add_headers(harvest, i, &own, &spelt, &plan->library_files);
    names_free(&spelt);
    names_free(&own);
}

uint32_t account_for_inputs(const Harvest *harvest, const Config *config, Plan *plan, Focus *focus) {
    for (uint32_t i = 0; focus->kind != FOCUS_NONE && i < harvest->source_count; i++)
        tell_focus(harvest, i, focus);
    uint32_t checked = harvest->ir_files.count;
    AtomSet included = find_included(harvest, plan);
    Atom counted = NULL;
    for (uint32_t i = 0; i < harvest->source_count; i++) {
        const Parse *parse = harvest_parse(harvest, i);
        Atom file = parse->compile.source;
        bool is_fragment = may_be_fragment(plan, parse) && atom_set_has(&included, file);
        bool has_failed = parse->reason && !is_fragment;
        bool is_library = atom_set_has(&plan->library_files, file);
        if (is_library || !focus_covers(focus, file)) {
            if (has_failed && (is_library || focus->affected.count))
                ledger_warn(&plan->ledger, file,
                            text_format("%s, so its functions are unknown", parse->reason));
            continue;
        }
        account_for_flags(parse, &plan->ledger);
        if (is_fragment)
            ledger_warn(&plan->ledger, file,
                        "it does not compile alone, so it was checked only where it is included");
        if (has_failed)
            failures_add(&plan->failures, file, parse->reason, parse->messages);
        checked += !has_failed && file != counted;
        counted = has_failed ? counted : file;
    }
    names_free(&included);
    if (plan->library_files.count)
        add_library_headers(harvest, plan);
    if (focus->kind == FOCUS_STAGED || focus->kind == FOCUS_NAMED)
        account_for_changes(harvest, config, plan, focus);
    ledger_sort(&plan->ledger);
    return checked;
}
