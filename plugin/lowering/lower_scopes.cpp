// Variables, local objects, and what happens when their scopes end.
#include "plugin/lowering/lowering.h"

namespace capstate {

void Lowering::open_scope(const Stmt *statement, bool is_switch_body) {
    scopes.push_back(
        {objects.size(), scalars.size(), prescan.scopes_with_labels.lookup(statement), is_switch_body});
}

void Lowering::close_scope(SourceLocation end) {
    leave_scopes(scopes.size() - 1, end);
    Scope scope = scopes.pop_back_val();
    while (objects.size() > scope.first_object)
        if (Object object = objects.pop_back_val(); !object.is_private)
            code.free_variable(object.reg, true);
    while (scalars.size() > scope.first_scalar)
        code.free_variable(scalars.pop_back_val(), false);
}

void Lowering::run_cleanups(size_t first, size_t end, SourceRange exit) {
    for (size_t i = end; has_cleanups && i > first; i--) {
        if (objects[i - 1].cleaned)
            call_cleanup(objects[i - 1], exit);
        statement(objects[i - 1].deferred);
    }
}

void Lowering::defer(const Stmt *statement) {
    objects.push_back({IR_NO_REG, 0, false, true, nullptr, labels_placed, statement});
    has_cleanups = has_deferred = true;
}

// Leaves all but the outermost 'depth'. A cleanup function may still use any object of its own block.
void Lowering::leave_scopes(size_t depth, SourceRange exit) {
    size_t end = objects.size();
    for (size_t i = scopes.size(); i > depth && end > scopes[depth].first_object; i--) {
        size_t first = scopes[i - 1].first_object;
        run_cleanups(first, end, exit);
        for (; end > first; end--) {
            const Object &object = objects[end - 1];
            if (!object.deferred)
                code.add(IR_SCOPE_END, span(exit), {}, {}, static_cast<int32_t>(object.reg)).text =
                    object.name;
        }
    }
}

// A jump back over a declaration runs its cleanup too, though the object lasts until its block ends.
void Lowering::leave_for_label(const LabelDecl *label, SourceRange exit) {
    unsigned number = prescan.label_numbers.lookup(label);
    auto holds_label = [&](const Scope &scope) {
        return scope.labels.first <= number && number < scope.labels.end;
    };
    size_t depth = std::max<size_t>(llvm::partition_point(scopes, holds_label) - scopes.begin(), 1);
    leave_scopes(depth, exit);
    size_t end = depth < scopes.size() ? scopes[depth].first_object : objects.size();
    size_t first = end;
    while (has_cleanups && first > 0 && objects[first - 1].labels_before > number)
        first--;
    run_cleanups(first, end, exit);
}

void Lowering::end_temporaries(size_t first) {
    while (objects.size() > first && objects.back().is_temporary) {
        Object object = objects.pop_back_val();
        code.add(IR_SCOPE_END, 0, {}, {}, static_cast<int32_t>(object.reg)).text = object.name;
        code.free_variable(object.reg, true);
    }
}

bool Lowering::may_skip_declaration() const {
    const Scope &scope = scopes.back();
    bool has_labels = scope.labels.first < scope.labels.end;
    return scope.is_switch_body || (has_labels && (scopes.size() > 1 || !labels.empty() || dispatch));
}

IrReg Lowering::new_object(IrString name, bool is_temporary) {
    bool is_private = !is_temporary && may_skip_declaration();
    IrReg reg = is_private ? code.new_private_variable(true) : code.new_variable(true);
    objects.push_back({reg, name, is_temporary, is_private, nullptr, labels_placed});
    return reg;
}

Place Lowering::object_place(IrReg reg, IrString name, QualType type, SourceRange range) {
    IrInstr &local = code.compute(IR_LOCAL, span(range), {}, {}, static_cast<int32_t>(reg));
    local.text = name;
    Place place;
    place.kind = Place::Memory;
    place.base = local;
    place.text = name;
    place.type = type;
    place.range = range;
    return place;
}

Place Lowering::temporary_object(const Expr *expr) {
    IrString name = text(expr);
    return object_place(new_object(name, true), name, expr->getType(), {first_token(expr), last_token(expr)});
}

void Lowering::declare_parameter(const ParmVarDecl *parameter, IrReg arrival) {
    QualType passed = passed_type(parameter->getType());
    bool is_aggregate = layout(passed).shape == Shape::Aggregate;
    if (is_aggregate ||
        (passed == parameter->getType() && !prescan.addressed_variables.contains(parameter))) {
        variables[parameter] = {is_aggregate ? Variable::Argument : Variable::Scalar, arrival};
        return;
    }
    IrString name = tables.name(parameter);
    IrReg reg = new_object(name, false);
    variables[parameter] = {Variable::Object, reg};
    Place home = object_place(reg, name, passed, parameter->getLocation());
    home.text = unit.printer.of_address(parameter);
    write(home, in_register(arrival));
    code.temporaries = 0;
}

void Lowering::evaluate_array_sizes(QualType type) {
    while (type->isVariablyModifiedType() && !type->getAs<TypedefType>()) {
        const ArrayType *array = type->getAsArrayTypeUnsafe();
        const auto *variable = dyn_cast_or_null<VariableArrayType>(array);
        if (variable && variable->getSizeExpr())
            value(variable->getSizeExpr());
        if (!array && !type->isPointerType())
            return;
        type = array ? array->getElementType() : type->getPointeeType();
    }
}

void Lowering::declare(const VarDecl *variable) {
    QualType type = variable->getType();
    evaluate_array_sizes(type);
    IrString name = tables.name(variable);
    bool is_cleaned = variable->hasAttr<CleanupAttr>();
    if (is_cleaned || layout(type).shape == Shape::Aggregate ||
        prescan.addressed_variables.contains(variable)) {
        size_t index = objects.size();
        IrReg reg = new_object(name, false);
        variables[variable] = {Variable::Object, reg};
        if (variable->hasInit()) {
            Place home = object_place(reg, name, type, variable->getLocation());
            home.text = unit.printer.of_address(variable);
            initialise(home, variable, variable->getInit());
        }
        objects[index].cleaned = is_cleaned ? variable : nullptr;
        has_cleanups |= is_cleaned;
        return;
    }
    Place home;
    home.kind = Place::Register;
    home.reg = may_skip_declaration() ? code.new_private_variable(false)
                                      : scalars.emplace_back(code.new_variable(false));
    home.text = name;
    home.type = type;
    home.range = variable->getLocation();
    // The variable is not known while its initialiser is lowered, so 'int x = x' reads no register.
    if (variable->hasInit())
        initialise(home, variable, variable->getInit());
    else
        write(home, {});
    variables[variable] = {Variable::Scalar, home.reg};
}

} // namespace capstate
