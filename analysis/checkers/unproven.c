// The rule unproven: under --strict, each place where the domain gave the benefit of the doubt.
#include "analysis/checkers/checker.h"

// The candidate's 'problem' is the LossKind.
static void on_loss(Checking *checking, const PrecisionLoss *loss) {
    if (loss->kind != LOSS_SCOPED_VALUE)
        candidate_raise_at_loss(checking,
                                (Candidate){RULE_UNPROVEN, loss->kind,
                                            .names = {loss->event->subject, loss->name},
                                            .needed = loss->term},
                                loss);
}

const Checker unproven_checker = {.loss = on_loss};
