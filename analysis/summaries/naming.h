// Turns access paths and ranges into a contract's paths and conditions.
#pragma once
#include "analysis/summaries/exporter.h"

Typed naming_load(Exporter *exporter, Typed base, int32_t offset, bool is_pointer, Atom hint);
PathId naming_offset(Exporter *exporter, Typed base, int32_t offset);
PathId naming_part(Exporter *exporter, Typed base, int32_t offset); // named even at offset 0
Typed naming_access_path(Exporter *exporter, AccessPathId id);
Typed naming_result(Exporter *exporter);
// Adds conditions that hold for all of the range, as far as there is room.
void naming_range(Conditions *conditions, PathId left, PathId right, const Range *range);
