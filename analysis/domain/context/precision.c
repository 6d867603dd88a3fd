// What the domain has lost sight of. It reports nothing itself: the checkers take the losses, and the engine
// reads the rest to choose the next pass.
#include "analysis/domain/context/precision.h"

#include "analysis/domain/context/trace.h"

void precision_lose(Domain *domain, PrecisionLoss loss) {
    loss.event = trace_event(domain, &(State){0}, EVENT_OFFENCE);
    loss.witness = domain->at.witness;
    VEC_PUSH(domain->precision.losses, loss);
}

void precision_doubt(Domain *domain, PrecisionLoss loss) {
    if (domain->pass == PASS_REPLAY || bit_test(domain->precision.doubted, domain->at.place.instr))
        return;
    bit_set(domain->precision.doubted, domain->at.place.instr);
    domain->precision.doubts++;
    if (domain->task->strict)
        precision_lose(domain, loss);
}
