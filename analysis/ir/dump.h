// The IR as text, for tests and for debugging. The format is not stable.
#pragma once
#include "analysis/base/buffer.h"
#include "analysis/ir/ir.h"

void ir_dump_unit(const IrUnit *unit, Buffer *out);
void ir_dump_function(const IrUnit *unit, const IrFunction *function, Buffer *out);
// One line, without its newline.
void ir_dump_instr(const IrUnit *unit, const IrInstr *instr, Buffer *out);
