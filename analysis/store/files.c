// Each command's IR, with the list of what its compile saw of the file system.
#include <stdlib.h>
#include <string.h>

#include "analysis/base/hash.h"
#include "analysis/ir/image.h"
#include "analysis/store/internal.h"

// A run that is interrupted keeps the batches that it has written.
enum {
    BATCH_FILES = 128,
    BATCH_BYTES = 32 << 20
};

// One entry of a list of inputs. Files share most of theirs, so they refer to them by id.
typedef struct {
    Wire entry;
    enum {
        NOT_LOOKED_AT,
        HOLDS,
        HAS_CHANGED
    } state;
} Input;

typedef struct File {
    StoreCommand command;
    uint64_t checksum;
    Wire inputs;       // their ids
    uint32_t saved_in; // 1 + the generation of the database that has it, or 0
} File;

StoreCommand store_command(Store *store, const char *source, const char *directory,
                           const char *const *arguments, const Models *models) {
    static const char *const variables[] = {"CPATH", "C_INCLUDE_PATH", "CCC_OVERRIDE_OPTIONS", "SDKROOT"};
    uint64_t key = hash_text(hash_text(0, source), directory);
    for (const char *const *argument = arguments; *argument; argument++)
        key = hash_text(hash_mix(key, 0), *argument);
    for (size_t i = 0; i < COUNT_OF(variables); i++)
        key = hash_text(hash_mix(key, 1), getenv(variables[i]));
    // Only the names in a model reach the IR.
    uint32_t count = 0;
    const Atom *names = models ? models_identifiers(models, &count) : NULL;
    for (uint32_t i = 0; i < count; i++)
        key = hash_text(hash_mix(key, 2), names[i]);
    return (StoreCommand){store ? hash_mix(key, disk_program_identity(&store->disk, arguments[0])) : key,
                          source, NULL};
}

static uint64_t add_input(Store *store, const char *entry, size_t size) {
    uint64_t id = hash_bytes(0, entry, size);
    void **place = table_place(&store->inputs, id);
    if (!*place) {
        Input input = {wire_over(arena_copy(&store->arena, entry, size), size), NOT_LOOKED_AT};
        *place = arena_copy(&store->arena, &input, sizeof input);
    }
    return id;
}

static void read_inputs(Store *store) {
    store->has_read_inputs = true;
    Query query = database_query(&store->database, "SELECT id, entry FROM inputs", NULL);
    while (query_step(&query)) {
        Wire entry = query_blob(&query, 1);
        if (add_input(store, entry.at, wire_left(&entry)) != query_number(&query, 0))
            database_found_damage(&store->database);
    }
}

// An id that is not known was added by another run since this one read the inputs.
static bool input_holds(Store *store, uint64_t id) {
    Input *input = table_get(&store->inputs, id);
    if (input && input->state == NOT_LOOKED_AT) {
        const char *cursor = input->entry.at;
        IrInput seen;
        bool holds = ir_inputs_next(&cursor, input->entry.end, &seen) && disk_is_as_seen(&store->disk, &seen);
        input->state = holds ? HOLDS : HAS_CHANGED;
    }
    return input && input->state == HOLDS;
}

static bool inputs_hold(Store *store, Wire ids) {
    while (wire_left(&ids))
        if (!input_holds(store, wire_get64(&ids)))
            return false;
    return !ids.failed;
}

static void add_file(Store *store, File file) {
    file.command.source = arena_string(&store->arena, file.command.source, strlen(file.command.source));
    file.command.remark = arena_format(&store->arena, "%s", file.command.remark ? file.command.remark : "");
    VEC_PUSH(store->files, arena_copy(&store->arena, &file, sizeof file));
    *table_place(&store->file_keyed, file.command.key) = store->files.at[store->files.count - 1];
    table_add(&store->used, file.command.key);
    table_add(&store->used, hash_text(0, file.command.source));
}

static uint64_t seal_of(const File *file) {
    return hash_text(hash_mix(file->command.key, file->checksum), file->command.remark);
}

bool store_find_file(Store *store, const StoreCommand *command, uint64_t *checksum) {
    if (!store)
        return false;
    if (!store->has_read_inputs)
        read_inputs(store);
    Query query = database_query(&store->database, "SELECT checksum, inputs, remark FROM files WHERE key = ?",
                                 VALUES(NUMBER(command->key)));
    if (!query_step(&query))
        return false;
    File file = {*command, query_number(&query, 0), .saved_in = store->database.generation + 1};
    Wire remark = query_blob(&query, 2);
    file.command.remark = arena_string(&store->arena, remark.at, wire_left(&remark));
    file.inputs = query_unseal(&query, 1, seal_of(&file), &store->arena);
    query_end(&query);
    if (!inputs_hold(store, file.inputs))
        return false;
    add_file(store, file);
    *checksum = file.checksum;
    return true;
}

bool store_file_inputs(Store *store, const StoreCommand *command, Buffer *list) {
    const File *file = store ? table_get(&store->file_keyed, command->key) : NULL;
    if (!file)
        return false;
    for (Wire ids = file->inputs; wire_left(&ids);) {
        const Input *input = table_get(&store->inputs, wire_get64(&ids));
        buffer_append(list, input->entry.at, wire_left(&input->entry));
    }
    return true;
}

const char *store_file_remark(Store *store, const StoreCommand *command) {
    const File *file = store ? table_get(&store->file_keyed, command->key) : NULL;
    return file ? file->command.remark : "";
}

static void add_image(Store *store, uint64_t checksum, const void *bytes, size_t size) {
    Wire image = wire_over(bytes, size);
    *table_place(&store->images, checksum) = arena_copy(&store->arena, &image, sizeof image);
}

bool store_read_file(Store *store, uint64_t checksum, IrUnit *unit) {
    if (!store)
        return false;
    Query query = database_query(&store->database, "SELECT image FROM images WHERE checksum = ?",
                                 VALUES(NUMBER(checksum)));
    if (!query_step(&query))
        return false;
    Wire blob = query_blob(&query, 0);
    size_t size = wire_left(&blob);
    void *image = memcpy(memory_alloc(size), blob.at, size);
    VEC_PUSH(store->blocks, image);
    query_end(&query);
    if (ir_image_read(image, size, unit) || ir_image_checksum(image) != checksum) {
        database_found_damage(&store->database);
        return false;
    }
    add_image(store, checksum, image, size);
    return true;
}

void store_put_file(Store *store, const StoreCommand *command, const void *output, size_t size) {
    size_t image_size = store ? ir_image_size(output, size) : 0;
    if (!image_size)
        return;
    Buffer ids = {0};
    const char *cursor = (const char *)output + image_size, *end = (const char *)output + size;
    IrInput input;
    for (const char *entry = cursor; ir_inputs_next(&cursor, end, &input); entry = cursor)
        wire_put64(&ids, add_input(store, entry, (size_t)(cursor - entry)));
    // Without the whole list, nothing would tell when the IR goes out of date.
    if (cursor == end && ids.size) {
        uint64_t checksum = ir_image_checksum(output);
        add_image(store, checksum, output, image_size);
        add_file(store, (File){*command, checksum,
                               wire_over(arena_copy(&store->arena, ids.bytes, ids.size), ids.size), 0});
        store->queued_bytes += image_size;
        if (++store->queued_files == BATCH_FILES || store->queued_bytes >= BATCH_BYTES)
            store_save(store, NULL, NULL);
    }
    buffer_free(&ids);
}

static void write_inputs(Store *store, Wire ids, Table *written) {
    while (wire_left(&ids)) {
        uint64_t id = wire_get64(&ids);
        const Input *input = table_get(&store->inputs, id);
        if (table_add(written, id))
            database_run(&store->database, "INSERT OR IGNORE INTO inputs VALUES(?, ?)",
                         VALUES(NUMBER(id), BLOB(input->entry.at, wire_left(&input->entry))));
    }
}

static void write_file(Store *store, const File *file, const Wire *image, uint64_t moment) {
    database_run(&store->database, "INSERT OR IGNORE INTO images VALUES(?, ?)",
                 VALUES(NUMBER(file->checksum), BLOB(image->at, wire_left(image))));
    Buffer inputs = {0};
    buffer_append(&inputs, file->inputs.at, wire_left(&file->inputs));
    database_seal(&inputs, seal_of(file));
    database_run(&store->database, "REPLACE INTO files VALUES(?, ?, ?, ?, ?, ?)",
                 VALUES(NUMBER(file->command.key), TEXT(file->command.source), NUMBER(moment),
                        NUMBER(file->checksum), BLOB(inputs.bytes, inputs.size),
                        BLOB(file->command.remark, strlen(file->command.remark))));
    buffer_free(&inputs);
}

// After a rebuild, the files that this run found in the old database are written again too.
static const Wire *image_to_write(const Store *store, const File *file) {
    return file->saved_in == store->database.generation + 1 ? NULL
                                                            : table_get(&store->images, file->checksum);
}

void files_write_queue(Store *store) {
    Table written = {0};
    uint64_t moment = store_moment();
    for (uint32_t i = 0; i < store->files.count; i++) {
        const File *file = store->files.at[i];
        const Wire *image = image_to_write(store, file);
        if (!image)
            continue;
        write_inputs(store, file->inputs, &written);
        write_file(store, file, image, moment);
    }
    table_free(&written);
}

void files_mark_saved(Store *store) {
    for (uint32_t i = 0; i < store->files.count; i++)
        if (image_to_write(store, store->files.at[i]))
            store->files.at[i]->saved_in = store->database.generation + 1;
}
