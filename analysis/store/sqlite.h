// SQLite's functions, loaded on demand: a compile that uses no store does not pay for the library.
#pragma once
#include <sqlite3.h>

#define SQLITE_FUNCTIONS(FUNCTION)                                                                           \
    FUNCTION(open_v2)                                                                                        \
    FUNCTION(close)                                                                                          \
    FUNCTION(busy_timeout)                                                                                   \
    FUNCTION(exec)                                                                                           \
    FUNCTION(prepare_v2)                                                                                     \
    FUNCTION(next_stmt)                                                                                      \
    FUNCTION(finalize)                                                                                       \
    FUNCTION(bind_int64)                                                                                     \
    FUNCTION(bind_text)                                                                                      \
    FUNCTION(bind_blob64)                                                                                    \
    FUNCTION(step)                                                                                           \
    FUNCTION(reset)                                                                                          \
    FUNCTION(column_int64)                                                                                   \
    FUNCTION(column_text)                                                                                    \
    FUNCTION(column_blob)                                                                                    \
    FUNCTION(column_bytes)                                                                                   \
    FUNCTION(extended_errcode)                                                                               \
    FUNCTION(errstr)

typedef struct Sqlite {
#define SQLITE_DECLARE(name) __typeof__(sqlite3_##name) *name;
    SQLITE_FUNCTIONS(SQLITE_DECLARE)
#undef SQLITE_DECLARE
} Sqlite;

#define SQLITE_LIBRARY "libsqlite3.so.0"

const Sqlite *sqlite_load(void); // NULL if the library is not installed
