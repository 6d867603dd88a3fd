// The join of one symbol: its ownership, typestate and range, and what is lost.
#pragma once
#include "analysis/domain/join/join.h"

// One symbol from two. The sides are copies whose ranges are in the result's terms.
typedef struct JoinedSym {
    Sym sym;
    Cost cost;
    bool differs, is_exact, changed[2];
    bool releases; // the sites of both sides can no longer be told from what is released
    bool wants_exact;
} JoinedSym;

void join_sym(const Domain *domain, const Sym *sides, const bool *is_void, JoinOptions options,
              JoinedSym *joined);
