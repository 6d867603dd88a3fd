// The cache of files' IR and functions' results, in SQLite. docs/store.md has the schema.
//
// The command's way through it, where each function takes a NULL store and then finds and keeps nothing:
//
//     store_open
//     store_find_file for each command
//     if all were found and store_find_report has the answer: print it, without reading any IR
//     else store_read_file for those found; compile the others and store_put_file them; store_run
//     store_close
//
// The store never fails a check: trouble makes it find nothing, and is told in one line through 'notice'.
// One thread at a time may use a Store.
#pragma once
#include "analysis/base/buffer.h"
#include "analysis/program/program.h"

#define STORE_DEFAULT_PATH ".capstate/cache.db"

typedef struct Store Store;

typedef struct StoreOptions {
    const char *path;
    const char *root; // the absolute folder that the units' relative paths start from
    void (*notice)(void *context, const char *line); // without a prefix or a newline
    void *context;
} StoreOptions;

// Creates the file and its folder if need be. Returns NULL, with the cause in 'error', only if the path holds
// something that is not our cache; that is left untouched.
Store *store_open(const StoreOptions *options, Buffer *error);
// Writes the files that are still queued.
void store_close(Store *store);

typedef struct StoreCommand {
    uint64_t key;
    const char *source; // absolute
    const char *remark; // the caller may set it, to have it kept with the IR
} StoreCommand;

// 'arguments' ends with NULL and starts with the compiler's path. It holds all that decides the IR, with
// response files expanded, and nothing that varies between runs (leave out emit=). The key also covers the
// compiler's binary, the environment variables that it reads, and the models.
StoreCommand store_command(Store *store, const char *source, const char *directory,
                           const char *const *arguments, const Models *models);

// Whether the command's IR is there, and each file that it read or missed is as it was.
bool store_find_file(Store *store, const StoreCommand *command, uint64_t *checksum);
// The unit with a checksum that store_find_file gave. Its tables last until store_close. On false, compile.
bool store_read_file(Store *store, uint64_t checksum, IrUnit *unit);
// Queues the plugin's whole output, image and inputs. The image must stay in place until store_close.
void store_put_file(Store *store, const StoreCommand *command, const void *output, size_t size);

// Appends the list of inputs of a command that store_find_file found.
bool store_file_inputs(Store *store, const StoreCommand *command, Buffer *list);

const char *store_file_remark(Store *store, const StoreCommand *command); // of such a command, or ""

// Small values of the command's own. The 16 that were put last are kept. Finding one appends it.
bool store_find_blob(Store *store, uint64_t key, Buffer *out);
void store_put_blob(Store *store, uint64_t key, const void *bytes, size_t size);

// What store_run gave for just these units and options, with all counted as reused; or NULL. Only the
// checksum and variant of each unit are read. The report lasts until store_close.
const ProgramReport *store_find_report(Store *store, const ProgramOptions *options, const ProgramUnit *units,
                                       uint32_t count);
// As program_run, but it solves only what changed, and then saves the results.
const ProgramReport *store_run(Store *store, Program *program);
// The same without saving, for units that are not what their checksums say.
const ProgramReport *store_run_unsaved(Store *store, Program *program);

// For the plugin, in place of program_run: checks the program's one unit, compiled from the absolute path
// 'source', knowing the other files in the store at 'path'. Writes nothing. If the store cannot be used, the
// unit is checked alone and 'notice' says why. Only this and store_open load the SQLite library.
const ProgramReport *store_run_beside(const char *path, const char *source, Program *program, Buffer *notice);
