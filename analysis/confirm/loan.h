// Notices a local whose address is stored only for a call to use, as in 'z->next_out = buffer; inflate(z);'.
#pragma once
#include "analysis/ir/cfg.h"

// Returns that call for the store at this instruction, or UINT32_MAX.
uint32_t loan_borrower(const Cfg *cfg, uint32_t store);
