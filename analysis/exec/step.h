// The transfer function: runs one instruction on one state.
#pragma once
#include "analysis/exec/executor.h"

// The state on entry to a function with these parameters. 'names' may give them other names.
State *step_enter(Checking *checking, IrSlice parameters, IrSlice names);
Value step_operand(Domain *domain, State *state, IrOperand operand);
// Returns whether the state goes on. If not, it has been taken over. Further states are added to 'forks'.
bool step_run(Executor *exec, State *state, const IrInstr *instr, States *forks);
// What an IR_RETURN gives. A struct is copied to an object of its own.
Value step_result(Checking *checking, State *state, const IrInstr *instr);
