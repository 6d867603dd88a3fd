#include "cli/driver/ir_loader.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/ir/image.h"
#include "analysis/ir/inputs.h"
#include "cli/support/atom_set.h"
#include "cli/support/message.h"
#include "cli/support/path.h"

typedef struct LoadedSource {
    Parse parse;
    StoreCommand command;
    uint64_t checksum;
    uint64_t variant; // its rank among the compiles of its file
    bool is_stored;
} LoadedSource;

// A .ir file has an image for each way in which its source is compiled.
static const char *add_images(IrLoader *loader, const Buffer *content) {
    size_t offset = 0;
    for (uint64_t variant = 0; offset < content->size || variant == 0; variant++) {
        const char *image = buffer_text(content) + offset;
        size_t rest = content->size - offset, size = ir_image_size(image, rest);
        ProgramUnit unit = {.variant = variant};
        const char *problem = ir_image_read(image, size ? size : rest, &unit.ir);
        if (problem)
            return variant ? "it is damaged after its first part" : problem;
        unit.checksum = ir_image_checksum(image);
        VEC_PUSH(loader->extracted, unit);
        offset += size;
    }
    return NULL;
}

static void read_ir_file(IrLoader *loader, Plan *plan, Atom path) {
    Buffer content = {0};
    uint32_t earlier = loader->extracted.count;
    const char *problem = path_read(path, &content) ? add_images(loader, &content) : strerror(errno);
    if (!problem) {
        VEC_PUSH(loader->ir_files, content);
        return;
    }
    loader->extracted.count = earlier;
    failures_add(&plan->failures, path, problem, NULL);
    buffer_free(&content);
}

static void list_inputs(const IrLoader *loader, const LoadedSource *source, Buffer *list) {
    const Parse *parse = &source->parse;
    if (source->is_stored)
        store_file_inputs(loader->store, &source->command, list);
    else
        buffer_append(list, parse->output.bytes + parse->image_size, parse->output.size - parse->image_size);
}

// The store describes the work tree, so it neither gives nor takes what depends on other, staged content.
static bool reads_staged_copy(const IrLoader *loader, const LoadedSource *source) {
    const Staged *staged = loader->frontend->staged;
    if (!staged->copies)
        return false;
    Buffer list = {0};
    list_inputs(loader, source, &list);
    bool reads = !list.size;
    IrInput input;
    for (const char *at = list.bytes; !reads && ir_inputs_next(&at, list.bytes + list.size, &input);)
        reads = staged_differs(staged, input.path);
    buffer_free(&list);
    return reads;
}

static bool is_missing(const LoadedSource *source) {
    return !source->is_stored && !source->parse.output.size && !source->parse.reason;
}

static void keep_parsed(void *context, Parse *parse) {
    IrLoader *loader = context;
    LoadedSource *source = (LoadedSource *)parse; // its first member
    loader->parsed++;
    source->checksum = ir_image_checksum(parse->output.bytes);
    source->command.remark = parse->refused;
    if (!reads_staged_copy(loader, source))
        store_put_file(loader->store, &source->command, parse->output.bytes, parse->output.size);
}

static void parse_missing(IrLoader *loader) {
    VEC(Parse *) missing = {0};
    for (uint32_t i = 0; i < loader->source_count; i++)
        if (is_missing(&loader->sources[i]))
            VEC_PUSH(missing, &loader->sources[i].parse);
    frontend_run(loader->frontend, missing.at, missing.count, keep_parsed, loader);
    free(missing.at);
}

static void look_up(IrLoader *loader, LoadedSource *source, const Models *models) {
    const Compile *compile = &source->parse.compile;
    Words arguments = {0};
    words_add_all(&arguments, frontend_arguments(loader->frontend, compile));
    words_add(&arguments, clang_driver_identity(&loader->driver, &loader->frontend->toolchain, compile));
    source->command =
        store_command(loader->store, compile->source, compile->directory, words_finish(&arguments), models);
    source->is_stored = store_find_file(loader->store, &source->command, &source->checksum);
    if (source->is_stored && reads_staged_copy(loader, source))
        source->is_stored = false;
    if (source->is_stored)
        source->parse.refused = atom_of(store_file_remark(loader->store, &source->command));
    loader->reused += source->is_stored;
}

void ir_loader_load(IrLoader *loader, Plan *plan, const Models *models) {
    for (uint32_t i = 0; i < plan->ir_files.count; i++)
        read_ir_file(loader, plan, plan->ir_files.at[i]);
    loader->source_count = plan->compiles.count;
    loader->sources = memory_zeroed(loader->source_count, sizeof *loader->sources);
    for (uint32_t i = 0; i < loader->source_count; i++) {
        LoadedSource *source = &loader->sources[i];
        source->parse.compile = plan->compiles.at[i];
        if (i && plan->compiles.at[i - 1].source == plan->compiles.at[i].source)
            source->variant = source[-1].variant + 1;
        if (loader->store)
            look_up(loader, source, models);
    }
    parse_missing(loader);
}

void ir_loader_read_stored(IrLoader *loader) {
    for (uint32_t i = 0; i < loader->source_count; i++) {
        LoadedSource *source = &loader->sources[i];
        if (source->is_stored && !store_read_file(loader->store, source->checksum, &source->parse.unit)) {
            source->is_stored = false;
            loader->reused--;
        }
    }
    parse_missing(loader);
}

const Parse *ir_loader_parse(const IrLoader *loader, uint32_t compile) {
    return &loader->sources[compile].parse;
}

ProgramUnit *ir_loader_list(const IrLoader *loader, uint32_t *count) {
    ProgramUnit *list = memory_zeroed(loader->source_count + loader->extracted.count, sizeof *list);
    *count = 0;
    for (uint32_t i = 0; i < loader->source_count; i++) {
        const LoadedSource *source = &loader->sources[i];
        if (!source->parse.reason)
            list[(*count)++] = (ProgramUnit){source->parse.unit, source->checksum, source->variant};
    }
    for (uint32_t i = 0; i < loader->extracted.count; i++)
        list[(*count)++] = loader->extracted.at[i];
    return list;
}

static void add_read(const IrLoader *loader, const LoadedSource *source, Words *files) {
    if (source->parse.reason) {
        words_add(files, source->parse.compile.source);
        frontend_list_headers(frontend_trace_headers(loader->frontend, &source->parse.compile),
                              source->parse.compile.directory, files);
        return;
    }
    Buffer list = {0};
    list_inputs(loader, source, &list);
    const char *at = buffer_text(&list), *end = at + list.size;
    for (IrInput input; ir_inputs_next(&at, end, &input);)
        if (input.kind == IR_INPUT_FILE)
            words_add(files, input.path);
    buffer_free(&list);
}

AtomSet ir_loader_list_read(const IrLoader *loader) {
    AtomSet spelt = {0}, real = {0};
    for (uint32_t i = 0; i < loader->source_count; i++) {
        Words files = {0};
        add_read(loader, &loader->sources[i], &files);
        for (uint32_t n = 0; n < files.count; n++)
            if (atom_set_add(&spelt, files.at[n]))
                atom_set_add(&real, path_real("/", files.at[n]));
        free(files.at);
    }
    names_free(&spelt);
    return real;
}

void ir_loader_list_inputs(const IrLoader *loader, uint32_t compile, Buffer *list) {
    list_inputs(loader, &loader->sources[compile], list);
}

void ir_loader_free(IrLoader *loader) {
    for (uint32_t i = 0; i < loader->source_count; i++)
        buffer_free(&loader->sources[i].parse.output);
    for (uint32_t i = 0; i < loader->ir_files.count; i++)
        buffer_free(&loader->ir_files.at[i]);
    clang_driver_free(&loader->driver);
    free(loader->sources);
    free(loader->ir_files.at);
    free(loader->extracted.at);
    *loader = (IrLoader){0};
}
