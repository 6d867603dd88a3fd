// The builtins that are not calls: hints, questions to the compiler, va_arg and atomic operations.
#include <clang/Basic/Builtins.h>
#include <llvm/ADT/StringSwitch.h>

#include "plugin/lowering/lowering.h"
#include "plugin/support/syntax.h"

namespace capstate {

std::optional<Value> Lowering::builtin(const CallExpr *call, const FunctionDecl *callee) {
    unsigned id = callee->getBuiltinID();
    switch (id) {
    case 0:
        return {};
    case Builtin::BI__builtin_expect:
    case Builtin::BI__builtin_expect_with_probability:
    case Builtin::BI__builtin_unpredictable:
    case Builtin::BI__builtin_assume_aligned:
    case Builtin::BI__builtin_annotation:
        return value(call->getArg(0));
    case Builtin::BI__builtin_addressof:
        return address_of(call->getArg(0), true);
    case Builtin::BI__builtin_assume:
    case Builtin::BI__builtin_object_size: // its answer depends on the optimiser
    case Builtin::BI__builtin_dynamic_object_size:
        return Value();
    default:
        break;
    }
    const Builtin::Context &builtins = unit.context.BuiltinInfo;
    if (builtins.isUnevaluated(id))
        return evaluated(call);
    StringRef name = callee->getName();
    if (name.consume_front("__sync_"))
        return sync_builtin(call, name);
    if (name.contains("__builtin_") && name.contains("_overflow") && call->getNumArgs() == 3)
        return checked_arithmetic(call);
    bool is_fence = name.take_front(2) == "__" && name.contains("atomic_") &&
                    name.take_back(strlen("_fence")) == "_fence";
    if (!is_fence && !(builtins.isConst(id) && name.consume_front("__builtin_")))
        return {};
    bool is_constant = true;
    for (const Expr *argument : call->arguments()) {
        Value given = value(argument);
        is_constant &= given.is_constant;
        if (call->getType()->isPointerType()) // the result may stand for it
            forget(given, argument);
    }
    return is_constant ? evaluated(call) : Value();
}

// __builtin_add_overflow(a, b, &result) and its like.
Value Lowering::checked_arithmetic(const CallExpr *call) {
    value(call->getArg(0));
    value(call->getArg(1));
    write(operand_place(call->getArg(2)), {});
    return {};
}

// A va_list is an array on some targets, and then it has decayed already.
Value Lowering::va_list_address(const Expr *list) {
    return list->isGLValue() ? address_of(list, true) : value(list);
}

Value Lowering::variadic_argument(const VAArgExpr *expr) {
    Place next;
    next.kind = Place::Memory;
    next.is_variadic = true;
    next.base = va_list_address(expr->getSubExpr());
    next.text = text(expr->getSubExpr());
    next.range = expr->getSourceRange();
    bool is_aggregate = layout(expr->getType()).shape == Shape::Aggregate;
    next.type = is_aggregate ? unit.context.LongDoubleTy : expr->getType();
    return read(next);
}

Place Lowering::operand_place(const Expr *pointer) {
    Place target = pointee_place(pointer, Use::Access);
    target.type = pointer->getType()->getPointeeType().getAtomicUnqualifiedType();
    target.range = {first_token(pointer), last_token(pointer)};
    return target;
}

Place Lowering::atomic_place(const Expr *pointer) {
    Place target = operand_place(pointer);
    target.type.addVolatile();
    if (layout(target.type).is_function_pointer && addressed_object(pointer))
        unit.facts.add_open(holder_of(addressed_object(pointer)));
    return target;
}

// 'name' is like fetch_add or add_fetch, or with __sync's words, fetch_and_add or add_and_fetch.
Value Lowering::atomic_update(StringRef name, const Place &target, Value operand, bool counts_elements) {
    bool gives_old = name.consume_front("fetch_and_") || name.consume_front("fetch_");
    Layout type = layout(target.type);
    StringRef verb = name.split('_').first;
    auto operation = llvm::StringSwitch<std::optional<IrBinary>>(verb)
                         .Case("add", IR_ADD)
                         .Case("sub", IR_SUB)
                         .Case("and", IR_AND)
                         .Case("or", IR_OR)
                         .Case("xor", IR_XOR)
                         .Default(std::nullopt);
    Value before = read(target);
    Value after;
    if (type.shape == Shape::Pointer && (verb == "add" || verb == "sub")) {
        int32_t step = counts_elements ? stride(target.type) : 1;
        IrOperand count = this->operand(operand);
        after = code.compute(IR_INDEX, 0, before.plain, count, operation == IR_SUB ? -step : step);
    } else if (operation) {
        Layout promoted = type.has_value() && type.width < 32 ? layout(unit.context.IntTy) : type;
        after = convert(arithmetic(*operation, before, operand, promoted), promoted, type);
    }
    write(target, after);
    return gives_old ? before : after;
}

// Gives whether it swapped. If it did not, what it found goes to 'report'.
Value Lowering::compare_and_swap(const Place &target, Value found, Value expected, Value desired,
                                 const Expr *expr, const Place *report) {
    Label same = code.new_label(), different = code.new_label(), end = code.new_label();
    IrReg swapped = code.new_temporary();
    branch_on_value(arithmetic(IR_EQ, found, expected, layout(target.type)), expr, same, different);
    code.place(same);
    store_whole(target, desired, expr);
    code.add(IR_MOVE, 0, integer(1)).dst = swapped;
    code.jump(end);
    code.place(different);
    if (report)
        store_whole(*report, found, expr);
    code.add(IR_MOVE, 0, integer(0)).dst = swapped;
    code.place(end);
    return in_register(swapped);
}

// 'name' has lost its prefix, and Clang has put the operand's size after it.
Value Lowering::sync_builtin(const CallExpr *call, StringRef name) {
    if (call->getNumArgs() == 0)
        return {};
    Place target = atomic_place(call->getArg(0));
    if (name.consume_front("lock_release") || call->getNumArgs() < 2) {
        write(target, constant(0, layout(target.type)));
        return {};
    }
    Value first = value(call->getArg(1));
    if (name.contains("fetch"))
        return atomic_update(name, target, first, false);
    Value second = call->getNumArgs() > 2 ? value(call->getArg(2)) : Value();
    Value found = read(target);
    if (!name.contains("compare")) {
        write(target, first);
        return found;
    }
    Value swapped = compare_and_swap(target, found, first, second, call, nullptr);
    return name.consume_front("bool") ? swapped : found;
}

// The GNU forms whose names lack "_n" pass every value by pointer.
Value Lowering::atomic(const AtomicExpr *expr) {
    StringRef name = unit.locations.token_text(expr->getBuiltinLoc());
    bool is_c11 = name.consume_front("__c11_atomic_");
    if (!is_c11 && !name.consume_front("__atomic_"))
        return not_understood(expr);
    bool is_by_pointer = !is_c11 && !name.consume_back("_n");
    auto given = [&](const Expr *argument) {
        return is_by_pointer ? read(operand_place(argument)) : value(argument);
    };
    auto deliver = [&](Value result, const Expr *pointer) {
        store_whole(operand_place(pointer), result, expr);
        return Value();
    };

    Place target = atomic_place(expr->getPtr());
    if (name.contains("fetch"))
        return atomic_update(name, target, value(expr->getVal1()), is_c11);
    if (name == "load")
        return is_by_pointer ? deliver(read(target), expr->getVal1()) : read(target);
    if (name == "store" || name == "init") {
        store_whole(target, given(expr->getVal1()), expr);
        return {};
    }
    if (name == "exchange") {
        Value desired = given(expr->getVal1());
        Value found = read(target);
        store_whole(target, desired, expr);
        found = layout(target.type).has_value() ? found : Value();
        return is_by_pointer ? deliver(found, expr->getVal2()) : found;
    }
    if (!name.consume_front("compare_exchange")) { // test_and_set and clear
        write(target, {});
        return {};
    }
    Place expected = operand_place(expr->getVal1());
    Value wanted = read(expected);
    Value desired = given(expr->getVal2());
    return compare_and_swap(target, read(target), wanted, desired, expr, &expected);
}

} // namespace capstate
