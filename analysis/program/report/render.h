// Turns solutions and bad annotations into the report: placed, with their notes, sorted, and without repeats.
#pragma once
#include "analysis/program/data/entities.h"

void render_report(Program *program);
int render_compare_places(const FindingPlace *a, const FindingPlace *b);
