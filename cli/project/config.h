// The project's top folder, and its .capstate.yml. docs/commands.md lists the keys.
#pragma once
#include "analysis/base/rule.h"
#include "cli/support/words.h"

#define CONFIG_NAME ".capstate.yml"
#define CONFIG_OTHER_NAME ".capstate.yaml"

// Paths are absolute. What the file does not give is NULL.
typedef struct Config {
    Atom root; // the file's folder, else the top of the git work tree, else the current folder
    Atom path;
    WordList flags; // as written, for a compiler that runs in 'root'
    WordList models;
    WordList exclude; // patterns
    Atom baseline;
    Atom database;
    bool is_disabled[RULE_COUNT];
    bool possible, strict;
} Config;

// Looks upwards from the current folder and then from 'inputs', the folder that holds all of the named
// inputs. Neither search leaves its git work tree.
bool config_load(Config *config, Atom inputs);

bool config_load_at(Config *config, Atom folder); // as if that were the current folder

// The nearest folder from 'folder' up that has a configuration or is the top of a git work tree, or NULL.
Atom config_find_top(Atom folder);

bool config_excludes(const Config *config, const char *path);

// Takes "leak" or "capstate-leak". Returns what is wrong with the name, or NULL.
const char *config_read_rule(const char *name, Rule *rule);
