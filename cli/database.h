// Compile databases: compile_commands.json.
#pragma once
#include "analysis/store/store.h"
#include "cli/compile.h"

#define DATABASE_NAME "compile_commands.json"
#define DATABASE_OF_BUILD ".capstate/" DATABASE_NAME // what `capstate build` has recorded

typedef struct Database {
    Atom path;
    Compiles compiles; // of C files that exist, with clean flags; sorted
    Words others;      // the files that are C++, assembly or anything else
    Words gone;
    Failures failures;
} Database;

// 'store' may be NULL. With it, a database that has not changed is read without libclang.
bool database_read(Database *database, Atom path, Store *store);
void database_free(Database *database);

bool database_write(const Compiles *compiles, const char *path, Buffer *error);
