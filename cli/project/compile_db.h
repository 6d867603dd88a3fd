// Compile databases: compile_commands.json.
#pragma once
#include "analysis/store/store.h"
#include "cli/compiler/compile.h"
#include "cli/compiler/failures.h"
#include "cli/compiler/flags.h"
#include "cli/project/input_log.h"

#define COMPILE_DB_NAME "compile_commands.json"
#define COMPILE_DB_OF_BUILD ".capstate/" COMPILE_DB_NAME // what `capstate build` has recorded

typedef struct CompileDb {
    Atom path;
    Compiles compiles; // of C files that exist, with clean flags; sorted
    Words others;      // the files that are C++, assembly or anything else
    Words ungenerated; // C files that a build has yet to write into its folder
    InputLog log;      // what else is skipped
    Failures failures;
} CompileDb;

// 'store' may be NULL. With it, a database that has not changed is read without libclang.
bool compile_db_read(CompileDb *database, Atom path, Store *store);
// Adds one source of a command. After the last, call compile_db_finish.
void compile_db_add(CompileDb *database, Atom source, Atom directory, const Flags *flags);
void compile_db_finish(CompileDb *database);
bool compile_db_is_probe(Atom source, Atom directory); // with which a build system tries the compiler out

// If the database describes another copy of the tree that it lies in, that copy's top. Otherwise NULL.
Atom compile_db_find_other_copy(const CompileDb *database, Atom root);

void compile_db_free(CompileDb *database);

bool compile_db_write(const Compiles *compiles, const char *path, Buffer *error);
