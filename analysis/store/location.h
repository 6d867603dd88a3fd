// The store's file and folder, seen without SQLite, which may write to a file merely by opening it.
#pragma once
#include <stdbool.h>

enum {
    LOCATION_APPLICATION_ID = 0x63617073, // "caps"
    LOCATION_PAGE_SIZE = 16384
};

// How the first table is declared. It tells our file even when the header is damaged.
#define LOCATION_SIGNATURE "CREATE TABLE capstate_build("

typedef enum LocationKind {
    LOCATION_EMPTY, // no file, or one with nothing to lose
    LOCATION_OURS,  // though it may be damaged or out of date
    LOCATION_FOREIGN,
    LOCATION_UNREADABLE, // see errno
} LocationKind;

LocationKind location_examine(const char *path);

// Makes the folders above 'path'. One that it makes, or one named .capstate, gets a .gitignore for all in it.
bool location_prepare(const char *path);
