// Splits a state by the WHEN groups of a contract.
#pragma once
#include "analysis/domain/context/call.h"

// It owns the fork's state.
typedef void GroupsNext(void *context, const Call *call, Fork *fork);

void groups_copy_fork(Domain *domain, Fork *to, const Fork *from);
// Whether the group only guards uses, so that nothing need be split for it.
bool groups_only_uses(const Contract *contract, uint32_t group);
// Calls 'next' once for each way in which the conditions of the WHEN groups can come out.
void groups_split(Domain *domain, const Call *call, Fork *fork, GroupsNext *next, void *context);
