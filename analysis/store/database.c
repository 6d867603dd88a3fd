#include "analysis/store/database.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "analysis/base/hash.h"
#include "analysis/store/location.h"

extern const unsigned long long database_build_id; // see build_id.cmake

enum {
    BUSY_MILLISECONDS = 10000,
    MAX_GENERATIONS = 2
};

static const char schema[] = LOCATION_SIGNATURE
    "id INTEGER NOT NULL);"
    "CREATE TABLE inputs(id INTEGER PRIMARY KEY, entry BLOB NOT NULL);"
    "CREATE TABLE images(checksum INTEGER PRIMARY KEY, image BLOB NOT NULL);"
    "CREATE TABLE files(key INTEGER PRIMARY KEY, source TEXT NOT NULL, written INTEGER NOT NULL,"
    " checksum INTEGER NOT NULL, inputs BLOB NOT NULL, remark BLOB NOT NULL);"
    "CREATE TABLE units(id INTEGER PRIMARY KEY, source TEXT NOT NULL, root TEXT NOT NULL, name TEXT NOT NULL,"
    " source_hash INTEGER NOT NULL, checksum INTEGER NOT NULL, record BLOB NOT NULL);"
    "CREATE INDEX units_by_source ON units(source, checksum);"
    "CREATE TABLE marks(mark INTEGER, unit INTEGER, PRIMARY KEY(mark, unit)) WITHOUT ROWID;"
    "CREATE TABLE blobs(key INTEGER PRIMARY KEY, written INTEGER NOT NULL, record BLOB NOT NULL);"
    "CREATE TABLE reports(key INTEGER PRIMARY KEY, written INTEGER NOT NULL, record BLOB NOT NULL);";

static void tell(Database *database, const char *state, const char *cause, const char *outcome) {
    if (database->has_told || !database->notice)
        return;
    database->has_told = true;
    Buffer line = {0};
    buffer_format(&line, "the cache '%s' %s", database->path, state);
    if (cause)
        buffer_format(&line, " (%s)", cause);
    buffer_format(&line, "; %s", outcome);
    database->notice(database->context, line.bytes);
    buffer_free(&line);
}

void database_close(Database *database) {
    if (database->connection) {
        for (sqlite3_stmt *open; (open = database->sqlite->next_stmt(database->connection, NULL));)
            database->sqlite->finalize(open);
        database->sqlite->close(database->connection);
    }
    table_free(&database->statements);
    database->connection = NULL;
    database->is_writing = false;
}

static void condemn(Database *database, const char *state) {
    tell(database, state, NULL, database->is_read_only ? "checking without it" : "rebuilding it");
    database->is_damaged = true;
}

void database_found_damage(Database *database) {
    condemn(database, "is damaged");
}

static void stop_using(Database *database, const char *cause) {
    tell(database, "cannot be used", cause, "checking without it");
    database->is_damaged = database->is_read_only = true;
}

static bool succeeded(Database *database, int status) {
    if (status == SQLITE_OK || status == SQLITE_ROW || status == SQLITE_DONE)
        return true;
    const char *cause = database->sqlite->errstr(status);
    // Our statements are sound, so a plain error or a failed constraint means that the tables are not.
    if (status == SQLITE_CORRUPT || status == SQLITE_NOTADB || status == SQLITE_ERROR ||
        status == SQLITE_CONSTRAINT || status == SQLITE_MISMATCH) {
        database_found_damage(database);
    } else if (!database->is_writing) {
        stop_using(database, cause);
    } else {
        if (database->sqlite->extended_errcode(database->connection) != SQLITE_READONLY_DBMOVED)
            tell(database, "cannot be written", cause, "this run is not saved");
        database->is_read_only = true;
    }
    return false;
}

static bool is_usable(const Database *database) {
    return database->connection && !database->is_damaged && !(database->is_writing && database->is_read_only);
}

static bool execute(Database *database, const char *sql) {
    return is_usable(database) &&
           succeeded(database, database->sqlite->exec(database->connection, sql, NULL, NULL, NULL));
}

static int bind(const Sqlite *sqlite, sqlite3_stmt *statement, int index, const Value *value) {
    if (value->kind == VALUE_NUMBER)
        return sqlite->bind_int64(statement, index, (sqlite3_int64)value->number);
    if (value->kind == VALUE_TEXT)
        return sqlite->bind_text(statement, index, value->bytes, -1, SQLITE_STATIC);
    return sqlite->bind_blob64(statement, index, value->bytes ? value->bytes : "", value->number,
                               SQLITE_STATIC);
}

Query database_query(Database *database, const char *sql, const Value *values) {
    Query none = {database, NULL};
    if (!is_usable(database))
        return none;
    sqlite3_stmt *statement = table_get(&database->statements, (uintptr_t)sql);
    if (!statement) {
        if (!succeeded(database,
                       database->sqlite->prepare_v2(database->connection, sql, -1, &statement, NULL)))
            return none;
        *table_place(&database->statements, (uintptr_t)sql) = statement;
    }
    for (int i = 0; values && values[i].kind != VALUE_END; i++)
        if (!succeeded(database, bind(database->sqlite, statement, i + 1, &values[i])))
            return none;
    return (Query){database, statement};
}

void query_end(Query *query) {
    if (query->statement)
        query->database->sqlite->reset(query->statement);
    query->statement = NULL;
}

bool query_step(Query *query) {
    if (query->statement && is_usable(query->database)) {
        int status = query->database->sqlite->step(query->statement);
        if (succeeded(query->database, status) && status == SQLITE_ROW)
            return true;
    }
    query_end(query);
    return false;
}

void database_run(Database *database, const char *sql, const Value *values) {
    Query query = database_query(database, sql, values);
    query_step(&query);
    query_end(&query);
}

uint64_t query_number(const Query *query, int column) {
    return (uint64_t)query->database->sqlite->column_int64(query->statement, column);
}

const char *query_text(const Query *query, int column) {
    const unsigned char *text = query->database->sqlite->column_text(query->statement, column);
    return text ? (const char *)text : "";
}

Wire query_blob(const Query *query, int column) {
    const void *bytes = query->database->sqlite->column_blob(query->statement, column);
    return wire_over(bytes,
                     bytes ? (size_t)query->database->sqlite->column_bytes(query->statement, column) : 0);
}

void database_seal(Buffer *record, uint64_t key) {
    wire_put64(record, hash_bytes(key, buffer_text(record), record->size));
}

Wire query_unseal(const Query *query, int column, uint64_t key, Arena *arena) {
    Wire blob = query_blob(query, column);
    size_t size = wire_left(&blob) < sizeof key ? 0 : wire_left(&blob) - sizeof key;
    Wire seal = {blob.at + size, blob.end, false};
    if (wire_get64(&seal) == hash_bytes(key, blob.at, size))
        return wire_over(arena_copy(arena, blob.at, size), size);
    database_found_damage(query->database);
    return (Wire){seal.end, seal.end, true};
}

static uint64_t number_from(Database *database, const char *sql) {
    Query query = database_query(database, sql, NULL);
    uint64_t number = query_step(&query) ? query_number(&query, 0) : 0;
    query_end(&query);
    return number;
}

static bool is_blank(Database *database) {
    return !number_from(database, "SELECT count(*) FROM sqlite_master") && is_usable(database);
}

static bool start_transaction(Database *database) {
    if (!is_usable(database) || database->is_read_only)
        return false;
    database->is_writing = true;
    database->is_writing = execute(database, "BEGIN IMMEDIATE");
    return database->is_writing;
}

bool database_end_writing(Database *database) {
    bool is_written = execute(database, "COMMIT");
    if (!is_written)
        database->sqlite->exec(database->connection, "ROLLBACK", NULL, NULL, NULL);
    database->is_writing = false;
    return is_written;
}

static void create_tables(Database *database) {
    Buffer sql = {0};
    buffer_format(&sql, "PRAGMA page_size = %d; PRAGMA auto_vacuum = FULL", LOCATION_PAGE_SIZE);
    if (execute(database, sql.bytes) && start_transaction(database)) {
        sql.size = 0;
        buffer_format(&sql, "PRAGMA application_id = %d; PRAGMA user_version = %d; %s",
                      LOCATION_APPLICATION_ID, DATABASE_VERSION, schema);
        if (is_blank(database) && execute(database, sql.bytes)) // unless another run was quicker
            database_run(database, "INSERT INTO capstate_build VALUES(?)", VALUES(NUMBER(database_build_id)));
        database->is_damaged |= !database_end_writing(database);
    } else {
        database->is_damaged = true;
    }
    buffer_free(&sql);
}

static void check_version(Database *database) {
    bool is_current = number_from(database, "PRAGMA user_version") == DATABASE_VERSION &&
                      number_from(database, "SELECT id FROM capstate_build") == database_build_id;
    if (!is_current && is_usable(database))
        condemn(database, "is from another version of capstate");
}

static void connect_to_file(Database *database) {
    // SQLite gives names such as ":memory:" and "file:x" a meaning of their own.
    Buffer path = {0};
    buffer_format(&path, "%s%s", database->path[0] == '/' ? "" : "./", database->path);
    int mode = database->is_read_only ? SQLITE_OPEN_READONLY : SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE;
    int status =
        database->sqlite->open_v2(path.bytes, &database->connection, mode | SQLITE_OPEN_NOMUTEX, NULL);
    buffer_free(&path);
    struct stat file;
    database->inode = stat(database->path, &file) == 0 ? file.st_ino : 0;
    if (!succeeded(database, status))
        return;
    database->sqlite->busy_timeout(database->connection, BUSY_MILLISECONDS);
    // A kill cannot undo a write, and the seals catch what a power cut does, so there is no need to sync.
    execute(database, "PRAGMA trusted_schema = OFF; PRAGMA synchronous = OFF; PRAGMA secure_delete = OFF;"
                      "PRAGMA temp_store = MEMORY; PRAGMA cell_size_check = ON");
    if (!database->is_read_only && is_blank(database))
        create_tables(database);
    check_version(database);
}

// Runs that have the old file open go on reading it. If another has replaced it already, that one is kept.
static bool remove_file(const Database *database) {
    char *path = realpath(database->path, NULL);
    struct stat file;
    bool is_removed = true;
    if (path && stat(path, &file) == 0 && file.st_ino == database->inode) {
        Buffer journal = {0};
        buffer_format(&journal, "%s-journal", path);
        unlink(journal.bytes);
        buffer_free(&journal);
        is_removed = unlink(path) == 0 || errno == ENOENT;
    }
    free(path);
    return is_removed;
}

static void replace_if_damaged(Database *database) {
    if (!database->is_damaged || database->is_read_only || database->generation == MAX_GENERATIONS)
        return;
    bool is_removed = remove_file(database);
    database_close(database);
    database->generation++;
    database->is_damaged = !is_removed;
    if (is_removed)
        connect_to_file(database);
}

static bool may_write(const char *path) {
    return access(path, W_OK) == 0 || errno == ENOENT;
}

bool database_open(Database *database) {
    LocationKind kind = location_examine(database->path);
    if (kind == LOCATION_FOREIGN)
        return false;
    if (kind == LOCATION_UNREADABLE || (!database->is_read_only && !location_prepare(database->path)))
        stop_using(database, strerror(errno));
    else if (kind == LOCATION_EMPTY && database->is_read_only)
        stop_using(database, "'capstate check' has not filled it yet");
    else if (!(database->sqlite = sqlite_load()))
        stop_using(database, SQLITE_LIBRARY " is not installed");
    if (database->is_damaged)
        return true;
    bool is_protected = !database->is_read_only && !may_write(database->path);
    database->is_read_only |= is_protected;
    connect_to_file(database);
    if (is_protected)
        tell(database, "is read-only", NULL, "this run is not saved");
    replace_if_damaged(database);
    return true;
}

void database_begin_reading(Database *database) {
    execute(database, "BEGIN");
}

void database_end_reading(Database *database) {
    if (database->connection)
        database->sqlite->exec(database->connection, "ROLLBACK", NULL, NULL, NULL);
}

bool database_begin_writing(Database *database) {
    replace_if_damaged(database);
    return start_transaction(database);
}
