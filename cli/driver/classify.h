// Classifies each input as checked, skipped or failed, once the files are parsed.
#pragma once
#include "cli/driver/ir_loader.h"

// Tells 'changes' what each source includes. What they cover and was not simply checked joins the plan's
// failures or its log. Returns how many of the files that they cover were checked.
uint32_t classify_inputs(const IrLoader *loader, const Config *config, Plan *plan, Changes *changes);

void classify_dropped_flags(const Parse *parse, InputLog *log); // those that the parse had to do without
