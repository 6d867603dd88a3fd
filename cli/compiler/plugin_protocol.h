// How the command drives the plugin. To get one file's IR it runs
//
//     clang -fsyntax-only -w -fplugin=DIR/capstate-14.so -fplugin-arg-capstate-emit=OUT
//           -fplugin-arg-capstate-root=ROOT [-fplugin-arg-capstate-model=FILE]... -I DIR_OF_CAPSTATE_H FLAGS
//           FILE
//
// The plugin then checks nothing. It writes to OUT, in one pass so that a pipe (/dev/fd/N) will do:
//
//     the unit's image (analysis/ir/image.h), whose length ir_image_size gives; alone, this is a .ir file
//     the list of inputs (analysis/ir/inputs.h), up to the end
//
// OUT is whole only if clang exits with 0 and OUT is not empty. A file that has errors, is not C or could not
// be lowered gets an error on standard error and a failing status. A plugin for another version of Clang says
// so there and writes nothing.
#pragma once

// The plugin's file name, given Clang's major version. The build puts it in lib/capstate/.
#define PLUGIN_FILE_FORMAT "capstate-%d.so"

#define PLUGIN_NAME "capstate"
#define PLUGIN_ARGUMENT "-fplugin-arg-" PLUGIN_NAME "-"

// For users.
#define PLUGIN_POSSIBLE "possible"
#define PLUGIN_STRICT "strict" // implies it
#define PLUGIN_MODEL "model="  // may be repeated. With emit=, it only says which names the unit must export
#define PLUGIN_DB "db="
#define PLUGIN_PROJECT "project="
#define PLUGIN_BASELINE "baseline=" // implies project=.

// For the command.
#define PLUGIN_EMIT "emit="
// In the unit, a file's path has the links of its directory resolved. It is relative to ROOT if it lies below
// ROOT and absolute otherwise, so the IR does not depend on where the checkout is. Without root=, each path
// is as the compiler spelled it.
#define PLUGIN_ROOT "root="

// In the error for a file that compiles and is not lowered, this stands between its quoted name and the
// cause.
#define PLUGIN_NOT_CHECKED "' was not checked: "

// For tests: validates the IR and prints it to standard output, and checks nothing.
#define PLUGIN_DUMP "dump"
