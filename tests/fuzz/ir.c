// Whatever the IR reader accepts must be safe to print and to check.
//
// Random bytes never pass the checksum, so the input is also taken as edits to a valid unit: three bytes
// each, for a place and the value to put there. The result is written out with a true checksum.
#include <stdlib.h>

#include "analysis/ir/dump.h"
#include "analysis/ir/image.h"
#include "analysis/ir/inputs.h"
#include "analysis/program/program.h"
#include "tests/unit/ir_sample.h"

static void edit(IrBuilder *builder, size_t place, uint8_t value) {
    size_t total = 0;
#define ADD_TABLE(type, name) total += builder->name.count * sizeof(type);
    IR_TABLES(ADD_TABLE)
    place %= total;
#define EDIT_TABLE(type, name)                                                                               \
    if (place < builder->name.count * sizeof(type)) {                                                        \
        ((uint8_t *)builder->name.at)[place] = value;                                                        \
        return;                                                                                              \
    }                                                                                                        \
    place -= builder->name.count * sizeof(type);
    IR_TABLES(EDIT_TABLE)
    (void)place;
}

static void use(const Buffer *image) {
    static Models *models;
    ProgramUnit unit = {0};
    if (ir_image_read(image->bytes, image->size, &unit.ir))
        return;
    Buffer text = {0};
    ir_dump_unit(&unit.ir, &text);
    buffer_free(&text);

    models = models ? models : models_create();
    Program *program = program_new(&(ProgramOptions){.models = models, .strict = true});
    program_add(program, &unit);
    program_run(program);
    program_free(program);
}

static void use_as_it_is(const uint8_t *data, size_t size) {
    Buffer image = {0};
    buffer_append(&image, data, size);
    use(&image);
    buffer_free(&image);
    const char *cursor = (const char *)data, *end = cursor + size;
    for (IrInput input; ir_inputs_next(&cursor, end, &input);)
        if (input.path + strlen(input.path) >= end)
            abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    use_as_it_is(data, size);

    IrBuilder builder;
    ir_builder_init(&builder);
    sample_build(&builder);
    IrUnit unit = ir_builder_finish(&builder);
    for (size_t i = 0; i + 3 <= size; i += 3)
        edit(&builder, data[i] | (size_t)data[i + 1] << 8, data[i + 2]);
    Buffer image = {0};
    ir_image_write(&unit, &image);
    use(&image);
    buffer_free(&image);
    ir_builder_free(&builder);
    return 0;
}
