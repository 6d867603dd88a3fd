// Settles what became of each input, once the files are parsed.
#pragma once
#include "cli/driver/ir_loader.h"

// Tells the focus what each source includes. What is in focus and was not simply checked joins the plan's
// failures or its ledger. Returns how many files in focus there are to check.
uint32_t account_for_inputs(const Harvest *harvest, const Config *config, Plan *plan, Focus *focus);

void account_for_flags(const Parse *parse, Ledger *ledger); // those that the parse had to do without
