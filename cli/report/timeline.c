#include "cli/report/timeline.h"

Story story_of(const Finding *finding) {
    uint32_t before =
        finding->notes_before < finding->note_count ? finding->notes_before : finding->note_count;
    // A leak is reported at the acquisition, so its notes follow it.
    return (Story){finding, finding->note_count + 1, finding->rule == RULE_LEAK ? 0 : before};
}

FindingNote story_step(const Story *story, uint32_t index) {
    const Finding *finding = story->finding;
    if (index == story->climax)
        return (FindingNote){
            .place = finding->place, .message = finding->message, .function = finding->function};
    return finding->notes[index - (index > story->climax)];
}
