// The subcommands. Each returns the exit status.
#pragma once
#include "cli/commands/command_line.h"

int command_check(const Options *options);
int command_build(const Options *options);
int command_extract(const Options *options);
int command_summary(const Options *options);
int command_infer(const Options *options);
int command_graph(const Options *options);
