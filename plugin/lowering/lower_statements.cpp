// Statements, and a function as a whole.
#include <clang/Basic/Version.h>

#include "plugin/lowering/lowering.h"
#include "plugin/support/syntax.h"
#include "plugin/unit/folding.h"

namespace capstate {

void Lowering::lower_function(const FunctionDecl *function) {
    const Stmt *body = function->getBody();
    prescan.visit(body);
    if (function->isExternallyVisible())
        unit.facts.add_open_parameters(function);
    code.start(function->getNumParams());
    open_scope(body);
    for (unsigned i = 0; i < function->getNumParams(); i++)
        declare_parameter(function->getParamDecl(i), i);
    for (const Stmt *child : body->children())
        statement(child);

    run_cleanups(0, objects.size(), body->getEndLoc());
    code.end_block(IR_RETURN, span(body->getEndLoc()), function->isMain() ? integer(0) : IrOperand{}).flags =
        IR_IMPLICIT;
    if (dispatch) {
        SmallVector<IrEdge, 16> edges;
        for (const LabelDecl *label : prescan.addressed_labels)
            edges.push_back({label_of(label), 0, 0});
        code.place(*dispatch);
        code.end_block(edges.empty() ? IR_STOP : IR_CHOOSE, 0, {}, edges);
    }

    IrFunction lowered{};
    code.finish(lowered);
    lowered.symbol = symbol;
    lowered.parameters = unit.types.parameters(function->parameters());
    lowered.span = tables.symbols.at[symbol].span;
    push(tables.functions, lowered);
    unit.check_size(function->getName(), lowered);
}

void Lowering::statement(const Stmt *statement) {
    if (!statement)
        return;
    uint32_t temporaries = code.temporaries;
    size_t first_object = objects.size();
    dispatch_statement(statement);
    end_temporaries(first_object);
    code.temporaries = temporaries;
}

void Lowering::dispatch_statement(const Stmt *next) {
    if (const auto *expr = dyn_cast<Expr>(next))
        return discard(expr);
    switch (next->getStmtClass()) {
    case Stmt::CompoundStmtClass:
        return block(cast<CompoundStmt>(next));
    case Stmt::DeclStmtClass:
        return declarations(cast<DeclStmt>(next));
    case Stmt::IfStmtClass:
        return if_statement(cast<IfStmt>(next));
    case Stmt::WhileStmtClass:
        return while_statement(cast<WhileStmt>(next));
    case Stmt::DoStmtClass:
        return do_statement(cast<DoStmt>(next));
    case Stmt::ForStmtClass:
        return for_statement(cast<ForStmt>(next));
    case Stmt::SwitchStmtClass:
        return switch_statement(cast<SwitchStmt>(next));
    case Stmt::CaseStmtClass:
    case Stmt::DefaultStmtClass:
        return case_statement(cast<SwitchCase>(next));
    case Stmt::BreakStmtClass:
        return exit_statement(breaks, next);
    case Stmt::ContinueStmtClass:
        return exit_statement(continues, next);
    case Stmt::LabelStmtClass:
        place_label(cast<LabelStmt>(next)->getDecl());
        return statement(cast<LabelStmt>(next)->getSubStmt());
    case Stmt::GotoStmtClass:
        return goto_statement(cast<GotoStmt>(next));
    case Stmt::IndirectGotoStmtClass:
        return computed_goto(cast<IndirectGotoStmt>(next));
    case Stmt::ReturnStmtClass:
        return return_statement(cast<ReturnStmt>(next));
    case Stmt::GCCAsmStmtClass:
    case Stmt::MSAsmStmtClass:
        return asm_statement(cast<AsmStmt>(next));
#if CLANG_VERSION_MAJOR >= 22
    case Stmt::DeferStmtClass:
        return defer(cast<DeferStmt>(next)->getBody());
#endif
    case Stmt::CapturedStmtClass: // an OpenMP region, taken as run by one thread
        return statement(cast<CapturedStmt>(next)->getCapturedStmt());
    default:
        for (const Stmt *child : next->children())
            statement(child);
    }
}

void Lowering::block(const CompoundStmt *block, bool is_switch_body) {
    open_scope(block, is_switch_body);
    for (const Stmt *child : block->body())
        statement(child);
    close_scope(block->getRBracLoc());
}

void Lowering::declarations(const DeclStmt *statement) {
    for (const Decl *decl : statement->decls()) {
        if (const auto *type = dyn_cast<TypedefNameDecl>(decl))
            evaluate_array_sizes(type->getUnderlyingType());
        const auto *variable = dyn_cast<VarDecl>(decl);
        if (!variable || !variable->hasLocalStorage())
            continue;
        uint32_t temporaries = code.temporaries;
        size_t first_object = objects.size();
        declare(variable);
        end_temporaries(first_object);
        code.temporaries = temporaries;
    }
}

// The arms of an 'else if' chain share one end.
void Lowering::if_statement(const IfStmt *chain) {
    Label end = code.new_label();
    for (const IfStmt *link = chain; link;) {
        const Stmt *otherwise = link->getElse();
        Label yes = code.new_label();
        Label no = otherwise ? code.new_label() : end;
        branch(link->getCond(), yes, no);
        code.place(yes);
        statement(link->getThen());
        if (!otherwise)
            break;
        code.jump(end);
        code.place(no);
        link = dyn_cast<IfStmt>(otherwise);
        if (!link)
            statement(otherwise);
    }
    code.place(end);
}

void Lowering::loop_body(const Stmt *loop, const Stmt *body, Label on_break, Label on_continue) {
    breaks.push_back({on_break, scopes.size(), loop});
    continues.push_back({on_continue, scopes.size(), loop});
    statement(body);
    breaks.pop_back();
    continues.pop_back();
}

// A loop that control does not reach from above may still be entered at a label in its body.
void Lowering::place_loop_head(Label head) {
    if (code.is_reachable() || !prescan.label_numbers.empty() || !cases.empty())
        code.place_head(head);
}

static SourceLocation closing_brace(const Stmt *body, SourceLocation otherwise) {
    const auto *block = dyn_cast<CompoundStmt>(body);
    return block ? block->getRBracLoc() : otherwise;
}

void Lowering::while_statement(const WhileStmt *loop) {
    Label head = code.new_label(), body = code.new_label(), end = code.new_label();
    place_loop_head(head);
    branch(loop->getCond(), body, end, IR_IMPLICIT);
    code.place(body);
    loop_body(loop, loop->getBody(), end, head);
    code.jump(head, span(closing_brace(loop->getBody(), loop->getWhileLoc())));
    code.place(end);
}

void Lowering::do_statement(const DoStmt *loop) {
    Label head = code.new_label(), test = code.new_label(), end = code.new_label();
    const auto *literal = dyn_cast<IntegerLiteral>(uncast(loop->getCond()));
    bool runs_once = literal && literal->getValue() == 0;
    if (!runs_once)
        place_loop_head(head);
    loop_body(loop, loop->getBody(), end, test);
    code.place(test);
    if (!runs_once)
        branch(loop->getCond(), head, end, IR_IMPLICIT);
    code.place(end);
}

void Lowering::for_statement(const ForStmt *loop) {
    Label head = code.new_label(), body = code.new_label(), step = code.new_label(), end = code.new_label();
    SourceLocation last = closing_brace(loop->getBody(), loop->getForLoc());
    open_scope(loop);
    statement(loop->getInit());
    place_loop_head(head);
    if (loop->getCond())
        branch(loop->getCond(), body, end, IR_IMPLICIT);
    code.place(body);
    loop_body(loop, loop->getBody(), end, step);
    code.place(step);
    statement(loop->getInc());
    code.jump(head, span(last));
    code.place(end);
    close_scope(last);
}

// If the subject is a constant, the first edge is the one that it takes. If a case needs more than 32 bits,
// the subject becomes unknown.
SmallVector<IrEdge, 16> Lowering::case_edges(const SwitchStmt *statement, Label otherwise, Value &subject) {
    Layout type = layout(statement->getCond()->getType());
    auto bound = [&](const Expr *expr) { return constant(expr->EvaluateKnownConstInt(unit.context), type); };
    SmallVector<IrEdge, 16> edges;
    bool is_exact = true;
    for (const SwitchCase *each = statement->getSwitchCaseList(); each; each = each->getNextSwitchCase()) {
        Label label = cases[each] = code.new_label();
        const auto *match = dyn_cast<CaseStmt>(each);
        if (!match) {
            otherwise = label;
            continue;
        }
        Value low = bound(match->getLHS());
        Value high = match->getRHS() ? bound(match->getRHS()) : low;
        auto is_ordered = [&](Value a, Value b) {
            return *folded(IR_LE, a.constant, b.constant, type.is_signed);
        };
        if (!is_ordered(low, high) ||
            (subject.is_constant && !(is_ordered(low, subject) && is_ordered(subject, high))))
            continue;
        is_exact &= subject.is_constant || (low.plain.kind == IR_INTEGER && high.plain.kind == IR_INTEGER);
        bool wraps = low.plain.value > high.plain.value; // an unsigned range across the sign bit
        edges.push_back({label, low.plain.value, wraps ? INT32_MAX : high.plain.value});
        if (wraps)
            edges.push_back({label, INT32_MIN, high.plain.value});
    }
    std::reverse(edges.begin(), edges.end()); // Clang lists the cases last first
    edges.push_back({otherwise, 0, 0});
    subject = is_exact ? subject : Value();
    return edges;
}

void Lowering::switch_statement(const SwitchStmt *choice) {
    Label end = code.new_label();
    const Expr *condition = choice->getCond();
    Value subject = value(condition);
    SmallVector<IrEdge, 16> edges = case_edges(choice, end, subject);
    if (subject.is_constant) {
        code.jump(edges.front().block, span(condition));
    } else {
        IrString words = text(condition);
        // With a case for each enumerator and no default, one of the cases is taken.
        bool is_exhaustive = choice->isAllEnumCasesCovered() && edges.back().block == end;
        Label never = is_exhaustive ? code.new_label() : edges.back().block;
        edges.back().block = never;
        code.end_block(IR_SWITCH, span(condition), subject.plain, edges).text = words;
        if (is_exhaustive) {
            code.place(never);
            code.end_block(IR_STOP, span(condition));
        }
    }
    breaks.push_back({end, scopes.size(), choice});
    if (const auto *body = dyn_cast<CompoundStmt>(choice->getBody()))
        block(body, true);
    else
        statement(choice->getBody());
    breaks.pop_back();
    code.place(end);
}

void Lowering::case_statement(const SwitchCase *first) {
    const Stmt *next = first;
    for (const SwitchCase *each; (each = dyn_cast_or_null<SwitchCase>(next)); next = each->getSubStmt())
        if (auto known = cases.find(each); known != cases.end())
            code.place(known->second);
    statement(next);
}

// There is no loop to leave if the statement is in a statement expression in the loop's own head.
void Lowering::exit_statement(ArrayRef<Exit> exits, const Stmt *statement) {
#if CLANG_VERSION_MAJOR >= 22
    const Stmt *named = cast<LoopControlStmt>(statement)->getNamedLoopOrSwitch();
    while (named && !exits.empty() && exits.back().statement != named)
        exits = exits.drop_back();
#endif
    if (exits.empty()) {
        code.end_block(IR_STOP, span(statement->getBeginLoc()));
        return;
    }
    leave_scopes(exits.back().depth, statement->getBeginLoc());
    code.jump(exits.back().label, span(statement->getBeginLoc()));
}

Label Lowering::label_of(const LabelDecl *label) {
    auto [known, is_new] = labels.try_emplace(label);
    if (is_new)
        known->second = code.new_label();
    return known->second;
}

void Lowering::place_label(const LabelDecl *label) {
    code.place_head(label_of(label));
    labels_placed = prescan.label_numbers.lookup(label) + 1;
}

void Lowering::goto_statement(const GotoStmt *jump) {
    leave_for_label(jump->getLabel(), jump->getSourceRange());
    code.jump(label_of(jump->getLabel()), span(jump->getSourceRange()));
}

// Clang lets no computed goto leave a scope that has a cleanup.
void Lowering::computed_goto(const IndirectGotoStmt *jump) {
    value(jump->getTarget());
    if (!dispatch)
        dispatch = code.new_label();
    code.jump(*dispatch, span(jump->getGotoLoc()));
}

void Lowering::return_statement(const ReturnStmt *exit) {
    const Expr *expr = exit->getRetValue();
    SourceRange range(exit->getReturnLoc(), expr ? last_token(expr) : exit->getReturnLoc());
    Layout type = expr ? layout(expr->getType()) : Layout();
    bool is_aggregate = type.shape == Shape::Aggregate;
    Value result;
    if (is_aggregate && has_cleanups) {
        Place saved = temporary_object(expr);
        initialise(saved, nullptr, expr);
        result = saved.base;
    } else if (expr) {
        result = value(expr, type.shape == Shape::Void);
    }
    if (type.is_function_pointer)
        note_function_pointer(definition, cast<FunctionDecl>(definition)->getReturnType(), expr, result);
    IrOperand returned = operand(has_deferred && type.is_followed() ? copied(result, type) : result);
    run_cleanups(0, objects.size(), range);
    IrString words = type.shape == Shape::Void ? 0 : text(expr);
    IrInstr &instr = code.end_block(IR_RETURN, span(range), returned);
    instr.flags = is_aggregate ? uint16_t{IR_AGGREGATE} : type.pointer_flag();
    instr.type = is_aggregate ? unit.types.of(expr->getType()) : 0;
    instr.text = words;
}

void Lowering::asm_statement(const AsmStmt *assembly) {
    for (unsigned i = 0; i < assembly->getNumInputs(); i++)
        forget(value(assembly->getInputExpr(i)), assembly->getInputExpr(i));
    for (unsigned i = 0; i < assembly->getNumOutputs(); i++) {
        const Expr *output = assembly->getOutputExpr(i);
        Place target = place(output);
        if (assembly->isOutputPlusConstraint(i) || layout(target.type).shape == Shape::Aggregate)
            forget(read(target), output);
        write(target, {});
    }
    const auto *gnu = dyn_cast<GCCAsmStmt>(assembly);
    if (!gnu || !gnu->isAsmGoto())
        return;
    Label next = code.new_label();
    SmallVector<IrEdge, 4> edges{IrEdge{next, 0, 0}};
    for (const AddrLabelExpr *target : gnu->labels())
        edges.push_back({label_of(target->getLabel()), 0, 0});
    code.end_block(IR_CHOOSE, span(gnu->getAsmLoc()), {}, edges);
    code.place(next);
}

} // namespace capstate
