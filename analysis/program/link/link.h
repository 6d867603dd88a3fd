// Decides what a call of each function symbol means. From the strongest to the weakest:
// an annotation, a user's model, the project's own body, a built-in model, GNU attributes.
#pragma once
#include "analysis/program/data/entities.h"

void link_program(Program *program);
