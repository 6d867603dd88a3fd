// Compares what two units' annotations say of one function.
#pragma once
#include "analysis/program/data/entities.h"

// Each takes symbols that are annotated.
bool annotations_include(const Symbol *whole, const Symbol *part);
bool annotations_conflict(const Symbol *a, const Symbol *b);
FindingPlace annotations_place(const Symbol *symbol);
