// The connection to the store's file: its schema, its transactions, and what to do when it fails.
//
// Nothing here returns an error. After a fault, queries give no rows and writes do nothing, and the fault is
// told once. A damaged file is replaced when it is next written.
#pragma once
#include <sys/types.h>

#include "analysis/base/memory.h"
#include "analysis/base/table.h"
#include "analysis/base/wire.h"
#include "analysis/store/sqlite.h"

// Raise it with any change to the tables or to a record's layout, and update docs/store.md.
#define DATABASE_VERSION 1

typedef struct Database {
    const char *path;
    void (*notice)(void *context, const char *line);
    void *context;
    bool is_read_only;

    const Sqlite *sqlite;
    sqlite3 *connection; // NULL once it has been given up
    ino_t inode;
    Table statements;
    uint32_t generation; // how often the file has been replaced
    bool is_damaged, is_writing, has_told;
} Database;

// Set the first four members. Returns false only if the file is not ours.
bool database_open(Database *database);
void database_close(Database *database);

void database_found_damage(Database *database);

typedef struct Value {
    enum {
        VALUE_END,
        VALUE_NUMBER,
        VALUE_TEXT,
        VALUE_BLOB
    } kind;
    uint64_t number; // or a blob's size
    const void *bytes;
} Value;

#define NUMBER(value) ((Value){VALUE_NUMBER, (value), NULL})
#define TEXT(text) ((Value){VALUE_TEXT, 0, (text)})
#define BLOB(bytes, size) ((Value){VALUE_BLOB, (size), (bytes)})
#define VALUES(...) ((const Value[]){__VA_ARGS__, {VALUE_END, 0, NULL}})

typedef struct Query {
    Database *database;
    sqlite3_stmt *statement;
} Query;

// 'sql' is a literal. The values, if any, must outlive the query. Step until false, or else end it.
Query database_query(Database *database, const char *sql, const Value *values);
bool query_step(Query *query);
void query_end(Query *query);
void database_run(Database *database, const char *sql, const Value *values);

// These last until the next step.
uint64_t query_number(const Query *query, int column);
const char *query_text(const Query *query, int column); // never NULL
Wire query_blob(const Query *query, int column);

// SQLite does not notice damage inside a value, so a record ends with a hash of itself and of its row's key.
void database_seal(Buffer *record, uint64_t key);
// A copy of the record without its seal. If the seal is broken, the result has failed and the file is
// damaged.
Wire query_unseal(const Query *query, int column, uint64_t key, Arena *arena);

// Queries between these see one state of the file, and do not each take its lock.
void database_begin_reading(Database *database);
void database_end_reading(Database *database);

// If the first returns true, call the second. That returns whether all was written; if not, nothing was.
bool database_begin_writing(Database *database);
bool database_end_writing(Database *database);
