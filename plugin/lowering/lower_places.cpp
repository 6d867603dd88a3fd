// Lvalues. Members and constant subscripts add up in a Place, so that p->a.b[2] is one load.
#include <clang/Basic/Version.h>

#include "plugin/lowering/lowering.h"
#include "plugin/support/syntax.h"

namespace capstate {

static constexpr size_t MAX_LITERAL = 256;

static Place memory_at(Value address, IrString text) {
    Place place;
    place.kind = Place::Memory;
    place.base = address;
    place.text = text;
    return place;
}

Place Lowering::place(const Expr *expr, Use use) {
    const Expr *inner = unwrapped(expr);
    Place found;
    if (const auto *name = dyn_cast<DeclRefExpr>(inner); name && isa<VarDecl>(name->getDecl()))
        found = variable_place(cast<VarDecl>(name->getDecl()), inner, use);
    else if (const auto *member = dyn_cast<MemberExpr>(inner))
        found = member_place(member, use);
    else if (const auto *subscript = dyn_cast<ArraySubscriptExpr>(inner))
        found = element_place(subscript, use);
    else if (const Expr *pointer = operand_of(inner, UO_Deref))
        found = pointee_place(pointer, use);
    else if (const auto *string = dyn_cast<StringLiteral>(inner))
        found = literal_place(string);
    else if (const auto *predefined = dyn_cast<PredefinedExpr>(inner))
        found = literal_place(predefined->getFunctionName());
    else if (const auto *literal = dyn_cast<CompoundLiteralExpr>(inner))
        found = compound_literal_place(literal);
    else if (Shape shape = layout(inner->getType()).shape;
             shape == Shape::Aggregate || shape == Shape::Function)
        found = memory_at(value(inner), text(inner));
    else if (!name)
        value(inner);
    found.type = inner->getType();
    found.range = {first_token(inner), last_token(inner)};
    return found;
}

Place Lowering::variable_place(const VarDecl *variable, const Expr *expr, Use use) {
    if (variable->hasGlobalStorage()) {
        IrSymbolId global = unit.symbols.of(variable);
        Place place =
            memory_at(IrOperand{IR_ADDRESS, static_cast<int32_t>(global)}, unit.printer.of_address(variable));
        place.global = global;
        if (IrDeclId guard = use == Use::Access ? unit.decls.guard(variable) : 0)
            code.add(IR_GUARD, span(expr), place.base.plain, {}, static_cast<int32_t>(guard)).text =
                tables.name(variable);
        return place;
    }
    auto known = variables.find(variable);
    if (known == variables.end())
        return {};
    Variable home = known->second;
    Place place;
    if (home.kind == Variable::Scalar) {
        place.kind = Place::Register;
        place.reg = home.reg;
        place.text = tables.name(variable);
        return place;
    }
    if (home.kind == Variable::Argument)
        return memory_at(in_register(home.reg), unit.printer.of_address(variable));
    place = object_place(home.reg, tables.name(variable), variable->getType(), expr->getExprLoc());
    place.text = unit.printer.of_address(variable);
    return place;
}

// *&x is x, and it lets no address out.
Place Lowering::pointee_place(const Expr *pointer, Use use) {
    if (const Expr *object = addressed_object(pointer))
        return place(object, use);
    Value base = value(pointer);
    return memory_at(base, code.is_reachable() ? unit.printer.of_pointer(pointer) : 0);
}

void Lowering::enter_member(Place &place, const FieldDecl *field) {
    uint64_t bits = unit.types.bit_offset(field);
    place.offset += static_cast<int64_t>(bits / 8);
    place.bit = static_cast<int8_t>(field->isBitField() ? bits % 8 : -1);
    place.width = 0;
    if (field->isBitField()) {
#if CLANG_VERSION_MAJOR >= 20
        unsigned width = field->getBitWidthValue();
#else
        unsigned width = field->getBitWidthValue(field->getASTContext());
#endif
        // One that fills its first byte is a scalar of its own there.
        if (place.bit == 0 && width >= 8)
            place.bit = -1;
        else if (width < 24 && (width == 1 || !field->getType()->isSignedIntegerOrEnumerationType()))
            place.width = static_cast<uint8_t>(width);
    }
    place.type = field->getType();
    if (!field->getIdentifier() || !code.is_reachable())
        return;
    place.member = unit.facts.slot(field);
}

void Lowering::enter_element(Place &place, int64_t index, QualType element) {
    place.offset += index * layout(element).size;
    place.type = element;
}

// 'record' is the member's parent, which may be an anonymous part of the record that the guard speaks of.
void Lowering::guard_member(const MemberExpr *member, Place record) {
    IrDeclId guard = unit.decls.guard(member->getMemberDecl());
    if (!guard)
        return;
    for (const auto *outer = dyn_cast<MemberExpr>(member->getBase());
         outer && !outer->getMemberDecl()->getIdentifier(); outer = dyn_cast<MemberExpr>(outer->getBase()))
        record.offset -=
            static_cast<int64_t>(unit.types.bit_offset(cast<FieldDecl>(outer->getMemberDecl())) / 8);
    record.range = {first_token(member), last_token(member)};
    IrOperand parent = operand(address(record));
    IrString words = text(member);
    code.add(IR_GUARD, span(member), parent, {}, static_cast<int32_t>(guard)).text = words;
}

Place Lowering::member_place(const MemberExpr *member, Use use) {
    Place record = member->isArrow() ? pointee_place(member->getBase(), use) : place(member->getBase(), use);
    const auto *field = dyn_cast<FieldDecl>(member->getMemberDecl());
    if (!field || record.kind != Place::Memory)
        return {};
    if (use == Use::Access)
        guard_member(member, record);
    enter_member(record, field);
    return record;
}

Place Lowering::element_place(const ArraySubscriptExpr *subscript, Use use) {
    const Expr *pointer = subscript->getBase();
    if (!pointer->getType()->isPointerType()) { // a vector
        Place vector = place(pointer, use);
        value(subscript->getIdx());
        read(vector);
        return {};
    }
    Place array = pointee_place(pointer, use);
    Value index = value(subscript->getIdx());
    int32_t step = stride(pointer->getType());
    if (array.kind != Place::Memory)
        return index.is_zero() ? array : Place();
    if (step && index.is_constant && fits_32_bits(index.constant) && fits_32_bits(array.offset)) {
        enter_element(array, index.constant, subscript->getType());
        return array;
    }
    array.range = {first_token(pointer), last_token(pointer)};
    Place element =
        memory_at(advance(address(array), index, step, subscript, array_extent(pointer)), array.text);
    element.global = array.global;
    if (array.member && code.is_reachable())
        element.text = unit.printer.of_pointer(pointer);
    return element;
}

Place Lowering::literal_place(const StringLiteral *literal) {
    SmallString<MAX_LITERAL> bytes;
    if (literal && literal->getCharByteWidth() == 1)
        bytes = literal->getString().take_front(MAX_LITERAL).split('\0').first;
    for (unsigned i = 0;
         literal && literal->getCharByteWidth() > 1 && i < literal->getLength() && i < MAX_LITERAL; i++) {
        uint32_t unit = literal->getCodeUnit(i);
        if (!unit)
            break;
        bytes += unit <= '~' ? static_cast<char>(unit) : '?';
    }
    return memory_at(IrOperand{IR_LITERAL, static_cast<int32_t>(tables.string(bytes))}, 0);
}

Place Lowering::compound_literal_place(const CompoundLiteralExpr *literal) {
    Place object;
    object.type = literal->getType();
    if (!scopes.empty()) {
        IrString name = text(literal);
        object = object_place(new_object(name, false), name, literal->getType(), literal->getSourceRange());
    }
    initialise(object, nullptr, literal->getInitializer());
    return object;
}

// Brings the offset into the range of an instruction.
void Lowering::settle(Place &place) {
    if (fits_32_bits(place.offset))
        return;
    place.base = code.compute(IR_INDEX, span(place.range), operand(place.base));
    place.offset = 0;
}

Value Lowering::address(Place place) {
    if (place.kind == Place::Register) { // only a construct that the prescan does not know gets here
        code.add(IR_FORGET, span(place.range), in_register(place.reg));
        write(place, {});
    }
    if (place.kind != Place::Memory)
        return {};
    if (place.base.is_constant) // a hand-made offsetof
        return arithmetic(IR_ADD, place.base, constant(place.offset, layout(unit.context.LongLongTy)),
                          layout(unit.context.VoidPtrTy));
    settle(place);
    if (!place.offset && !place.member)
        return place.base;
    IrInstr &instr =
        code.compute(IR_OFFSET, span(place.range), place.base.plain, {}, static_cast<int32_t>(place.offset));
    instr.member = place.member;
    instr.text = place.text;
    return instr;
}

// An array is of no use but through its address, so there a guard applies.
Value Lowering::address_of(const Expr *object, bool may_write) {
    Place target = place(object, object->getType()->isArrayType() ? Use::Access : Use::Address);
    if (may_write && !unit.context.getBaseElementType(target.type).isConstQualified()) {
        unit.symbols.mark_written(target.global);
        if (pointed_function(target.type))
            unit.facts.add_open(holder_of(object));
    }
    return address(target);
}

uint16_t Lowering::access_flags(const Place &place, Layout type) {
    bool is_volatile = type.is_followed() && type.shape != Shape::Pointer &&
                       (type.is_atomic || place.type.isVolatileQualified());
    return (is_volatile || place.is_variadic ? IR_VOLATILE : 0) |
           (type.is_followed() ? type.pointer_flag() : uint16_t{IR_INEXACT});
}

Value Lowering::bit_operation(IrBinary op, Value value, IrOperand other) {
    IrInstr &result = code.compute(IR_BINARY, 0, operand(value), other);
    result.detail = op;
    result.flags = IR_UNSIGNED;
    return result;
}

static int32_t mask_of(const Place &place) {
    return ((1 << place.width) - 1) << place.bit;
}

Value Lowering::read(Place place) {
    Layout type = layout(place.type);
    if (type.shape == Shape::Aggregate || type.shape == Shape::Function)
        return address(place);
    if (place.kind == Place::Register && type.is_followed())
        return in_register(place.reg);
    if (place.kind != Place::Memory || type.shape == Shape::Void)
        return {};
    settle(place);
    IrOperand base = operand(place.base);
    IrInstr &load = code.compute(IR_LOAD, span(place.range), base, {}, static_cast<int32_t>(place.offset));
    load.flags = access_flags(place, type);
    load.text = place.text;
    load.member = place.member;
    if (place.bit < 0)
        return type.is_followed() ? Value(load) : Value();
    if (place.width) {
        Value masked = bit_operation(IR_AND, load, integer(mask_of(place)));
        return place.width == 1 ? bit_operation(IR_NE, masked, integer(0))
                                : bit_operation(IR_SHR, masked, integer(place.bit));
    }
    IrInstr &bits = code.compute(IR_BINARY, 0, in_register(load.dst), integer(place.bit));
    bits.detail = IR_BITS;
    return bits;
}

// A bit-field shares the scalar at its first byte with others.
void Lowering::write(Place place, Value value, const Expr *source) {
    Layout type = layout(place.type);
    unit.symbols.mark_written(place.global);
    if (place.kind == Place::Register && type.is_followed()) {
        IrOperand moved = operand(value);
        IrString words = source ? text(source) : 0;
        IrInstr &move = code.add(IR_MOVE, span(place.range), moved);
        move.dst = place.reg;
        move.flags = type.pointer_flag();
        move.text = place.text;
        move.member = words;
    }
    if (place.kind != Place::Memory || type.shape == Shape::Aggregate)
        return;
    settle(place);
    IrOperand base = operand(place.base);
    IrOperand stored = place.bit < 0 ? operand(value) : IrOperand{};
    if (place.width) {
        Value shifted =
            bit_operation(IR_AND, bit_operation(IR_SHL, value, integer(place.bit)), integer(mask_of(place)));
        Place scalar = place;
        scalar.bit = -1;
        Value others = bit_operation(IR_AND, read(scalar), integer(~mask_of(place)));
        stored = operand(bit_operation(IR_OR, others, operand(shifted)));
    }
    IrInstr &store = code.add(IR_STORE, span(place.range), base, stored, static_cast<int32_t>(place.offset));
    store.flags = access_flags(place, type);
    store.text = place.text;
    store.member = place.member;
}

void Lowering::copy(const Place &to, Value from, const Expr *source) {
    unit.symbols.mark_written(to.global);
    IrOperand destination = operand(address(to));
    IrOperand origin = operand(from);
    IrString words = text(source);
    IrTypeId type = unit.types.of(to.type);
    SourceRange range(to.range.getBegin(), last_token(source));
    IrInstr &instr = code.add(IR_COPY, span(range), destination, origin, layout(to.type).size);
    instr.type = type;
    instr.text = words;
}

void Lowering::store_whole(const Place &to, Value value, const Expr *source) {
    if (layout(to.type).shape == Shape::Aggregate)
        copy(to, value, source);
    else
        write(to, value, source);
}

} // namespace capstate
