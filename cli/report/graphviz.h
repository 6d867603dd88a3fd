// `capstate graph TYPE`: a type's states, and the functions that move it between them.
#pragma once
#include "analysis/base/buffer.h"
#include "analysis/program/program.h"

// Writes the graph of a type of a program that has run. 'format' is "dot", or a format that Graphviz's dot
// draws, such as "svg", "png" or "pdf"; NULL takes it from the ending of 'path', and else is "dot". 'path'
// is as for report_write. The error for an unknown type lists those that have states.
bool graphviz_write(Program *program, const char *type, const char *format, const char *path, Buffer *error);
