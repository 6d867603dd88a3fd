// Calls, their arguments, and the function pointers that they go through.
#include "plugin/lowering/lowering.h"
#include "plugin/support/syntax.h"

namespace capstate {

// Notes that a function pointer, 'source', is put into 'holder' (which may be null) as a value of 'type'.
void Lowering::note_function_pointer(const ValueDecl *holder, QualType type, const Expr *source,
                                     Value value) {
    unit.facts.add_store(holder, source);
    IrDeclId decl = unit.decls.callback(holder, type);
    if (!decl || (value.plain.kind != IR_ADDRESS && value.plain.kind != IR_REGISTER))
        return;
    // What has these clauses already was checked when it got them.
    const Expr *written = source->IgnoreParenImpCasts();
    bool is_function = written->getType()->isFunctionType() || operand_of(written, UO_AddrOf);
    if (!is_function && unit.decls.callback(holder_of(written), written->getType()) == decl)
        return;
    if (scopes.empty()) {
        if (value.plain.kind == IR_ADDRESS)
            conversions.push_back({value.plain, decl, source});
        return;
    }
    IrString words = text(source);
    code.add(IR_CALLBACK, span(source), value.plain, {}, static_cast<int32_t>(decl)).text = words;
}

void Lowering::describe_pointer(IrArg &argument, const Expr *expr) {
    const Expr *pointer = unconverted_pointer(expr);
    if (!code.is_reachable() || !pointer->getType()->isPointerType())
        return;
    argument.pointee = unit.types.of(pointer->getType()->getPointeeType());
    const Expr *object = addressed_object(pointer);
    if (const ValueDecl *holder = object ? holder_of(object) : nullptr) {
        argument.slot = unit.facts.slot(holder);
        argument.extent =
            isa<DeclRefExpr, MemberExpr>(unwrapped(object)) ? layout(object->getType()).size : 0;
    }
}

// 'parameter_type' is null where there is no parameter.
IrArg Lowering::argument(const Expr *expr, const ValueDecl *parameter, QualType parameter_type) {
    QualType passed = passed_type(expr->getType());
    bool is_transparent = passed != expr->getType();
    expr = is_transparent ? transparent_argument(expr) : expr;
    Layout type = layout(passed);
    IrArg argument{};
    argument.flags = type.pointer_flag();
    Value given;
    if (expr->isGLValue()) { // a builtin takes it by reference
        given = address_of(expr, true);
        argument.flags = IR_POINTER;
    } else if (type.shape == Shape::Aggregate) {
        Place object = temporary_object(expr);
        initialise(object, nullptr, expr);
        given = object.base;
        argument.flags = IR_AGGREGATE;
        argument.pointee = unit.types.of(passed);
    } else if (is_transparent && expr->getType()->isUnionType()) {
        Place first = place(expr);
        first.type = passed;
        given = read(first);
    } else {
        given = value(expr);
    }
    if (type.shape == Shape::Pointer) {
        describe_pointer(argument, expr);
        QualType declared = parameter_type.isNull() ? passed : passed_type(parameter_type);
        argument.flags |= points_to_const(declared) ? IR_TO_CONST : 0;
        if (type.is_function_pointer)
            note_function_pointer(parameter, parameter ? parameter->getType() : declared, expr, given);
    }
    argument.value = operand(given);
    argument.text = text(expr);
    argument.span = span(expr);
    return argument;
}

IrInstr &Lowering::add_call(IrOperand callee, IrCall call, ArrayRef<IrArg> arguments, IrSpanId span) {
    uint32_t index = 0;
    if (code.is_reachable()) {
        call.args = push_all(tables.args, arguments);
        index = push(tables.calls, call);
    }
    return code.add(IR_CALL, span, callee, {}, static_cast<int32_t>(index));
}

// A function's definition may name the parameters that the declaration in force left out.
static const FunctionDecl *fullest_declaration(const FunctionDecl *function) {
    if (!function || function->hasPrototype())
        return function;
    return function->getDefinition() ? function->getDefinition() : function->getMostRecentDecl();
}

// An aggregate result goes to 'destination', if there is one.
Value Lowering::call(const CallExpr *call, bool is_discarded, const Place *destination) {
    const Expr *callee = call->getCallee();
    const FunctionDecl *function = fullest_declaration(named_function(callee));
    if (std::optional<Value> result = function ? builtin(call, function) : std::nullopt)
        return *result;
    Layout result = layout(call->getType());
    Place object;
    if (result.shape == Shape::Aggregate)
        object = destination ? *destination : temporary_object(call);
    size_t first_object = objects.size();

    IrCall details{};
    IrOperand target = function ? IrOperand{IR_ADDRESS, static_cast<int32_t>(unit.symbols.of(function))}
                                : operand(value(callee));
    const Expr *source = function_source(callee);
    if (!function) {
        details.slot = unit.facts.source_slot(callee);
        details.decl = unit.decls.callback(holder_of(source), source->getType());
        details.decl = details.decl ? details.decl : unit.decls.callback(nullptr, callee->getType());
    }
    QualType pointee = callee->getType()->getPointeeType();
    const auto *type = (function ? function->getType() : pointee)->castAs<FunctionType>();
    const auto *prototype = dyn_cast<FunctionProtoType>(type);
    unsigned declared = prototype ? prototype->getNumParams() : function ? function->getNumParams() : 0;
    bool starts_list = is_va_start(function);
    unsigned count = starts_list ? 1 : call->getNumArgs();
    details.fixed = std::min(declared, count);

    SmallVector<IrArg, 8> arguments;
    for (unsigned i = 0; i < count; i++) {
        const ParmVarDecl *parameter =
            function && i < function->getNumParams() ? function->getParamDecl(i) : nullptr;
        arguments.push_back(argument(call->getArg(i), parameter,
                                     prototype && i < declared ? prototype->getParamType(i) : QualType()));
    }
    Value received = result.shape == Shape::Aggregate ? address(object) : Value();
    IrOperand receiver = operand(received);
    IrString words = text(source);
    IrInstr &instr = add_call(target, details, arguments, span(call));
    instr.b = receiver;
    instr.text = words;
    instr.flags = (result.shape == Shape::Aggregate ? uint16_t{IR_AGGREGATE} : result.pointer_flag()) |
                  (is_discarded ? IR_DISCARDED : 0);
    if (result.is_followed()) {
        instr.dst = code.new_temporary();
        received = instr;
    }
    if (starts_list)
        code.add(IR_VARARGS, 0, arguments.front().value);
    if (type->getNoReturnAttr() || (function && is_noreturn(function)))
        code.end_block(IR_STOP, 0);
    end_temporaries(first_object);
    return received;
}

void Lowering::call_cleanup(const Object &object, SourceRange exit) {
    const VarDecl *variable = object.cleaned;
    const FunctionDecl *function = variable->getAttr<CleanupAttr>()->getFunctionDecl();
    uint32_t temporaries = code.temporaries;
    IrArg argument{};
    argument.value = object_place(object.reg, object.name, variable->getType(), exit).base.plain;
    argument.flags = IR_POINTER | (points_to_const(function->getParamDecl(0)->getType()) ? IR_TO_CONST : 0);
    argument.pointee = unit.types.of(variable->getType());
    argument.extent = layout(variable->getType()).size;
    argument.text = unit.printer.of_address(variable);
    argument.slot = unit.facts.slot(variable);
    argument.span = span(exit);
    IrCall details{};
    details.fixed = 1;
    IrOperand target{IR_ADDRESS, static_cast<int32_t>(unit.symbols.of(function))};
    IrInstr &instr = add_call(target, details, argument, argument.span);
    instr.flags = IR_IMPLICIT | IR_DISCARDED;
    instr.text = tables.name(function);
    if (is_noreturn(function))
        code.end_block(IR_STOP, 0);
    code.temporaries = temporaries;
}

} // namespace capstate
