// What a compile saw of the file system. While all of it still holds, the same command gives the same IR.
//
// A list is a run of entries: a kind byte, 8 bytes of hash, and an absolute path that ends with a NUL.
#pragma once
#include <stdbool.h>
#include <stdint.h>

#include "analysis/base/buffer.h"

typedef enum IrInputKind {
    IR_INPUT_FILE = 'F',         // a file whose content has this hash_bytes, with seed 0
    IR_INPUT_NO_FILE = 'N',      // looked for as a file: nothing is there, or a directory is
    IR_INPUT_NO_DIRECTORY = 'D', // looked for as a directory: nothing is there, or a file is
    IR_INPUT_PLACE = 'P',        // a path that has this ir_inputs_place
} IrInputKind;

typedef struct IrInput {
    IrInputKind kind;
    uint64_t hash;
    const char *path; // as it was opened: links and ".." are not resolved
} IrInput;

// A hash of where the path leads. Two paths have the same one exactly if they are one file or folder.
uint64_t ir_inputs_place(const char *path);

void ir_inputs_add(Buffer *list, IrInput input);

// Reads the entry at '*cursor' and steps past it. At the end of a whole list it returns false with
// '*cursor == end'; at a damaged entry it returns false short of the end.
bool ir_inputs_next(const char **cursor, const char *end, IrInput *input);
