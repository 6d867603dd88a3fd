// Compile databases: compile_commands.json.
#pragma once
#include "analysis/store/store.h"
#include "cli/compiler/compile.h"
#include "cli/compiler/failures.h"
#include "cli/compiler/flags.h"
#include "cli/project/input_log.h"

#define DATABASE_NAME "compile_commands.json"
#define DATABASE_OF_BUILD ".capstate/" DATABASE_NAME // what `capstate build` has recorded

typedef struct Database {
    Atom path;
    Compiles compiles; // of C files that exist, with clean flags; sorted
    Words others;      // the files that are C++, assembly or anything else
    Words ungenerated; // C files that a build has yet to write into its folder
    Ledger ledger;     // what else is skipped
    Failures failures;
} Database;

// 'store' may be NULL. With it, a database that has not changed is read without libclang.
bool database_read(Database *database, Atom path, Store *store);
// Adds one source of a command. After the last, call database_finish.
void database_add(Database *database, Atom source, Atom directory, const Flags *flags);
void database_finish(Database *database);
bool database_is_probe(Atom source, Atom directory); // with which a build system tries the compiler out

// If the database describes another copy of the tree that it lies in, that copy's top. Otherwise NULL.
Atom database_find_other_copy(const Database *database, Atom root);

void database_free(Database *database);

bool database_write(const Compiles *compiles, const char *path, Buffer *error);
