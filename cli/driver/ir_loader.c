#include "cli/driver/ir_loader.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/ir/image.h"
#include "analysis/ir/inputs.h"
#include "cli/support/atom_set.h"
#include "cli/support/message.h"
#include "cli/support/path.h"

typedef struct HarvestSource {
    Parse parse;
    StoreCommand command;
    uint64_t checksum;
    uint64_t variant; // its rank among the compiles of its file
    bool is_stored;
} HarvestSource;

// A .ir file has an image for each way in which its source is compiled.
static const char *add_images(Harvest *harvest, const Buffer *content) {
    size_t offset = 0;
    for (uint64_t variant = 0; offset < content->size || variant == 0; variant++) {
        const char *image = buffer_text(content) + offset;
        size_t rest = content->size - offset, size = ir_image_size(image, rest);
        ProgramUnit unit = {.variant = variant};
        const char *problem = ir_image_read(image, size ? size : rest, &unit.ir);
        if (problem)
            return variant ? "it is damaged after its first part" : problem;
        unit.checksum = ir_image_checksum(image);
        VEC_PUSH(harvest->extracted, unit);
        offset += size;
    }
    return NULL;
}

static void read_ir_file(Harvest *harvest, Plan *plan, Atom path) {
    Buffer content = {0};
    uint32_t earlier = harvest->extracted.count;
    const char *problem = path_read(path, &content) ? add_images(harvest, &content) : strerror(errno);
    if (!problem) {
        VEC_PUSH(harvest->ir_files, content);
        return;
    }
    harvest->extracted.count = earlier;
    failures_add(&plan->failures, path, problem, NULL);
    buffer_free(&content);
}

static void list_inputs(const Harvest *harvest, const HarvestSource *source, Buffer *list) {
    const Parse *parse = &source->parse;
    if (source->is_stored)
        store_file_inputs(harvest->store, &source->command, list);
    else
        buffer_append(list, parse->output.bytes + parse->image_size, parse->output.size - parse->image_size);
}

// The store describes the work tree, so it neither gives nor takes what depends on other, staged content.
static bool reads_staged_copy(const Harvest *harvest, const HarvestSource *source) {
    const Staged *staged = harvest->frontend->staged;
    if (!staged->copies)
        return false;
    Buffer list = {0};
    list_inputs(harvest, source, &list);
    bool reads = !list.size;
    IrInput input;
    for (const char *at = list.bytes; !reads && ir_inputs_next(&at, list.bytes + list.size, &input);)
        reads = staged_differs(staged, input.path);
    buffer_free(&list);
    return reads;
}

static bool is_missing(const HarvestSource *source) {
    return !source->is_stored && !source->parse.output.size && !source->parse.reason;
}

static void keep_parsed(void *context, Parse *parse) {
    Harvest *harvest = context;
    HarvestSource *source = (HarvestSource *)parse; // its first member
    harvest->parsed++;
    source->checksum = ir_image_checksum(parse->output.bytes);
    source->command.remark = parse->refused;
    if (!reads_staged_copy(harvest, source))
        store_put_file(harvest->store, &source->command, parse->output.bytes, parse->output.size);
}

static void parse_missing(Harvest *harvest) {
    VEC(Parse *) missing = {0};
    for (uint32_t i = 0; i < harvest->source_count; i++)
        if (is_missing(&harvest->sources[i]))
            VEC_PUSH(missing, &harvest->sources[i].parse);
    frontend_run(harvest->frontend, missing.at, missing.count, keep_parsed, harvest);
    free(missing.at);
}

static void look_up(Harvest *harvest, HarvestSource *source, const Models *models) {
    const Compile *compile = &source->parse.compile;
    Words arguments = {0};
    words_add_all(&arguments, frontend_arguments(harvest->frontend, compile));
    words_add(&arguments, driver_identity(&harvest->driver, &harvest->frontend->toolchain, compile));
    source->command =
        store_command(harvest->store, compile->source, compile->directory, words_finish(&arguments), models);
    source->is_stored = store_find_file(harvest->store, &source->command, &source->checksum);
    if (source->is_stored && reads_staged_copy(harvest, source))
        source->is_stored = false;
    if (source->is_stored)
        source->parse.refused = atom_of(store_file_remark(harvest->store, &source->command));
    harvest->reused += source->is_stored;
}

void harvest_gather(Harvest *harvest, Plan *plan, const Models *models) {
    for (uint32_t i = 0; i < plan->ir_files.count; i++)
        read_ir_file(harvest, plan, plan->ir_files.at[i]);
    harvest->source_count = plan->compiles.count;
    harvest->sources = memory_zeroed(harvest->source_count, sizeof *harvest->sources);
    for (uint32_t i = 0; i < harvest->source_count; i++) {
        HarvestSource *source = &harvest->sources[i];
        source->parse.compile = plan->compiles.at[i];
        if (i && plan->compiles.at[i - 1].source == plan->compiles.at[i].source)
            source->variant = source[-1].variant + 1;
        if (harvest->store)
            look_up(harvest, source, models);
    }
    parse_missing(harvest);
}

void harvest_read_stored(Harvest *harvest) {
    for (uint32_t i = 0; i < harvest->source_count; i++) {
        HarvestSource *source = &harvest->sources[i];
        if (source->is_stored && !store_read_file(harvest->store, source->checksum, &source->parse.unit)) {
            source->is_stored = false;
            harvest->reused--;
        }
    }
    parse_missing(harvest);
}

const Parse *harvest_parse(const Harvest *harvest, uint32_t compile) {
    return &harvest->sources[compile].parse;
}

ProgramUnit *harvest_list(const Harvest *harvest, uint32_t *count) {
    ProgramUnit *list = memory_zeroed(harvest->source_count + harvest->extracted.count, sizeof *list);
    *count = 0;
    for (uint32_t i = 0; i < harvest->source_count; i++) {
        const HarvestSource *source = &harvest->sources[i];
        if (!source->parse.reason)
            list[(*count)++] = (ProgramUnit){source->parse.unit, source->checksum, source->variant};
    }
    for (uint32_t i = 0; i < harvest->extracted.count; i++)
        list[(*count)++] = harvest->extracted.at[i];
    return list;
}

static void add_read(const Harvest *harvest, const HarvestSource *source, Words *files) {
    if (source->parse.reason) {
        words_add(files, source->parse.compile.source);
        frontend_list_headers(frontend_trace_headers(harvest->frontend, &source->parse.compile),
                              source->parse.compile.directory, files);
        return;
    }
    Buffer list = {0};
    list_inputs(harvest, source, &list);
    const char *at = buffer_text(&list), *end = at + list.size;
    for (IrInput input; ir_inputs_next(&at, end, &input);)
        if (input.kind == IR_INPUT_FILE)
            words_add(files, input.path);
    buffer_free(&list);
}

AtomSet harvest_list_read(const Harvest *harvest) {
    AtomSet spelt = {0}, real = {0};
    for (uint32_t i = 0; i < harvest->source_count; i++) {
        Words files = {0};
        add_read(harvest, &harvest->sources[i], &files);
        for (uint32_t n = 0; n < files.count; n++)
            if (atom_set_add(&spelt, files.at[n]))
                atom_set_add(&real, path_real("/", files.at[n]));
        free(files.at);
    }
    names_free(&spelt);
    return real;
}

void harvest_list_inputs(const Harvest *harvest, uint32_t compile, Buffer *list) {
    list_inputs(harvest, &harvest->sources[compile], list);
}

void harvest_free(Harvest *harvest) {
    for (uint32_t i = 0; i < harvest->source_count; i++)
        buffer_free(&harvest->sources[i].parse.output);
    for (uint32_t i = 0; i < harvest->ir_files.count; i++)
        buffer_free(&harvest->ir_files.at[i]);
    driver_free(&harvest->driver);
    free(harvest->sources);
    free(harvest->ir_files.at);
    free(harvest->extracted.at);
    *harvest = (Harvest){0};
}
