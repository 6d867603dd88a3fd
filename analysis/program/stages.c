#include "analysis/program/stages.h"

#include "analysis/program/data/units.h"
#include "analysis/program/data/workers.h"
#include "analysis/program/link/call_targets.h"
#include "analysis/program/link/depend.h"
#include "analysis/program/link/link.h"
#include "analysis/program/link/reentrant.h"
#include "analysis/program/report/render.h"
#include "analysis/program/solve/confirmation.h"
#include "analysis/program/solve/schedule.h"

void stages_link(Program *program) {
    units_sort(program);
    workers_for_units(program, units_bind);
    link_program(program);
    call_targets_link(program);
    reentrant_link(program);
    workers_for_units(program, depend_scan);
}

const ProgramReport *stages_solve(Program *program) {
    schedule_solve(program);
    confirmation_run(program);
    render_report(program);
    return &program->report;
}
