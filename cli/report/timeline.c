#include "cli/report/timeline.h"

Timeline timeline_of(const Finding *finding) {
    uint32_t before =
        finding->notes_before < finding->note_count ? finding->notes_before : finding->note_count;
    // A leak is reported at the acquisition, so its notes follow it.
    return (Timeline){finding, finding->note_count + 1, finding->rule == RULE_LEAK ? 0 : before};
}

FindingNote timeline_step(const Timeline *timeline, uint32_t index) {
    const Finding *finding = timeline->finding;
    if (index == timeline->finding_step)
        return (FindingNote){
            .place = finding->place, .message = finding->message, .function = finding->function};
    return finding->notes[index - (index > timeline->finding_step)];
}
