// The HTML report's source listings, with a finding's numbered steps between their lines.
#pragma once
#include "cli/report/source.h"
#include "cli/report/timeline.h"

// A listing for each run of steps in one function. Step 2 of finding 7 gets the id "f7-2".
void listing_render(Buffer *out, const Timeline *timeline, uint32_t finding_number, Sources *sources);
