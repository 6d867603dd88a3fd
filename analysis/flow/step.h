// Runs one instruction on one state.
#pragma once
#include "analysis/flow/solver.h"

// The state on entry to a function with these parameters. 'names' may give them other names.
State *step_enter(Solver *solver, IrSlice parameters, IrSlice names);

// Returns whether the state goes on. If not, it has been taken over. Further states are added to 'forks'.
bool step_run(Solver *solver, State *state, const IrInstr *instr, States *forks);

Value step_operand(Solver *solver, State *state, IrOperand operand);
// What an IR_RETURN gives. A struct is copied to an object of its own.
Value step_result(Solver *solver, State *state, const IrInstr *instr);
