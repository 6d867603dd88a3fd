// Makes the Contract of the staged clauses: in order, and with only the paths and groups that it uses.
#pragma once
#include "analysis/contracts/bind/binder.h"

const Contract *bind_finish(Binder *binder); // NULL if all its clauses were bad
