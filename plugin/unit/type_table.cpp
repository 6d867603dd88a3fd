#include "plugin/unit/type_table.h"

#include <clang/AST/Attr.h>
#include <clang/AST/RecordLayout.h>

namespace capstate {

QualType passed_type(QualType type) {
    const RecordDecl *record = type->isUnionType() ? type->getAsRecordDecl()->getDefinition() : nullptr;
    bool is_transparent = record && record->hasAttr<TransparentUnionAttr>() && !record->field_empty();
    return is_transparent ? record->field_begin()->getType() : type;
}

StringRef record_name(const TagDecl *record) {
    const TypedefNameDecl *name = record->getTypedefNameForAnonDecl();
    return name && !record->getIdentifier() ? name->getName() : record->getName();
}

bool points_to_const(QualType type) {
    if (!type->isPointerType())
        return false;
    QualType pointee = type->getPointeeType();
    while (!pointee.isConstQualified() && pointee->isArrayType())
        pointee = pointee->castAsArrayTypeUnsafe()->getElementType();
    return pointee.isConstQualified();
}

static Shape shape_of(const Type *type) {
    if (type->isVoidType())
        return Shape::Void;
    if (type->isFunctionType())
        return Shape::Function;
    if (type->isPointerType() || type->isBlockPointerType() || type->isNullPtrType())
        return Shape::Pointer;
    if (type->isRecordType() || type->isArrayType())
        return Shape::Aggregate;
    if (type->isSpecificBuiltinType(BuiltinType::Float) || type->isSpecificBuiltinType(BuiltinType::Double))
        return Shape::Real;
    return type->isIntegerType() ? Shape::Integer : Shape::Inexact;
}

Layout TypeTable::check_size(const Type *type) const {
    Layout layout;
    if (const auto *atomic = dyn_cast<AtomicType>(type)) {
        layout = check_size(atomic->getValueType().getCanonicalType().getTypePtr());
        layout.is_atomic = true;
        return layout;
    }
    layout.shape = shape_of(type);
    bool has_size = layout.shape != Shape::Function && !type->isIncompleteType() &&
                    !type->isPlaceholderType() && !type->isSizelessType() && type->isConstantSizeType();
    int64_t size = has_size ? context.getTypeSizeInChars(type).getQuantity() : 0;
    layout.size = fits_32_bits(size) ? static_cast<int32_t>(size) : 0;
    layout.width = layout.shape == Shape::Integer   ? context.getIntWidth(QualType(type, 0))
                   : layout.shape == Shape::Pointer ? layout.size * 8
                                                    : 0;
    layout.is_signed = type->isSignedIntegerOrEnumerationType();
    layout.is_bool = type->isBooleanType();
    layout.is_function_pointer = type->isFunctionPointerType();
    return layout;
}

Layout TypeTable::layout(QualType type) {
    const Type *canonical = type->getCanonicalTypeInternal().getTypePtr();
    auto [known, is_new] = layouts.try_emplace(canonical);
    if (is_new)
        known->second = check_size(canonical);
    return known->second;
}

uint64_t TypeTable::bit_offset(const FieldDecl *field) {
    auto [known, is_new] = bit_offsets.try_emplace(field);
    if (is_new)
        known->second = context.getASTRecordLayout(field->getParent()).getFieldOffset(field->getFieldIndex());
    return known->second;
}

IrTypeId TypeTable::of(QualType type) {
    const Type *plain = type.getTypePtr();
    auto known = ids.find(plain);
    if (known != ids.end())
        return known->second;
    IrTypeId id = add(plain);
    ids[plain] = id;
    return id;
}

IrTypeId TypeTable::of_typedef(const TypedefNameDecl *name) {
    name = name->getCanonicalDecl();
    if (IrTypeId known = ids.lookup(name))
        return known;
    IrType type{};
    type.kind = IR_TYPE_TYPEDEF;
    type.name = tables.name(name);
    type.target = of(name->getUnderlyingType());
    type.size = tables.types.at[type.target].size;
    return ids[name] = push(tables.types, type);
}

IrTypeId TypeTable::of_record(const RecordDecl *record) {
    const Decl *key = record->getCanonicalDecl();
    if (IrTypeId known = ids.lookup(key))
        return known;
    IrType type{};
    type.kind = record->isUnion() ? IR_TYPE_UNION : IR_TYPE_STRUCT;
    type.name = tables.string(record_name(record));
    const RecordDecl *definition = record->getDefinition();
    if (!definition) {
        type.flags = IR_TYPE_INCOMPLETE;
        return ids[key] = push(tables.types, type);
    }
    const ASTRecordLayout &fields = context.getASTRecordLayout(definition);
    SmallVector<IrMember, 16> members;
    for (const FieldDecl *field : definition->fields()) {
        auto offset = static_cast<int64_t>(fields.getFieldOffset(field->getFieldIndex()) / 8);
        if (!field->isBitField() && fits_32_bits(offset))
            members.push_back({tables.name(field), of(field->getType()), static_cast<int32_t>(offset)});
    }
    type.size = fits_32_bits(fields.getSize().getQuantity()) ? fields.getSize().getQuantity() : 0;
    type.members = push_all(tables.members, members);
    return ids[key] = push(tables.types, type);
}

// Only a pointer to a record can close a cycle, so only its target waits.
IrTypeId TypeTable::add_pointer(QualType type) {
    QualType pointee = type->getPointeeType();
    bool must_wait =
        pointee->getBaseElementTypeUnsafe()->getAs<AtomicType>()
            ? pointee->getBaseElementTypeUnsafe()->castAs<AtomicType>()->getValueType()->isRecordType()
            : pointee->getBaseElementTypeUnsafe()->isRecordType();
    IrType pointer{};
    pointer.kind = IR_TYPE_POINTER;
    pointer.flags = points_to_const(type) ? IR_TYPE_TO_CONST : 0;
    pointer.size = layout(type).size;
    pointer.target = must_wait ? 0 : of(pointee);
    IrTypeId id = push(tables.types, pointer);
    if (must_wait)
        pointers_ahead.emplace_back(id, pointee);
    return id;
}

IrTypeId TypeTable::add_function(const FunctionType *function) {
    const auto *prototype = dyn_cast<FunctionProtoType>(function);
    SmallVector<IrMember, 8> members;
    for (QualType parameter : prototype ? prototype->getParamTypes() : ArrayRef<QualType>())
        members.push_back({0, of(passed_type(parameter)), 0});
    IrType type{};
    type.kind = IR_TYPE_FUNCTION;
    type.flags = !prototype || prototype->isVariadic() ? IR_TYPE_VARIADIC : 0;
    type.target = of(function->getReturnType());
    type.members = push_all(tables.members, members);
    return push(tables.types, type);
}

IrTypeId TypeTable::add(const Type *type) {
    if (const auto *name = dyn_cast<TypedefType>(type))
        return of_typedef(name->getDecl());
    QualType plainer = type->getLocallyUnqualifiedSingleStepDesugaredType();
    if (plainer.getTypePtr() != type)
        return of(plainer);
    if (const auto *atomic = dyn_cast<AtomicType>(type))
        return of(atomic->getValueType());
    if (const auto *function = dyn_cast<FunctionType>(type))
        return add_function(function);
    if (type->isRecordType())
        return of_record(type->getAsRecordDecl());
    if (type->isPointerType())
        return add_pointer(plainer);
    if (type->isVoidType())
        return 0;
    IrType simple{};
    simple.kind = type->isIntegerType() ? IR_TYPE_INTEGER : IR_TYPE_OTHER;
    simple.size = layout(plainer).size;
    if (const auto *array = dyn_cast<ArrayType>(type)) {
        simple.kind = IR_TYPE_ARRAY;
        simple.flags = isa<IncompleteArrayType>(array) ? IR_TYPE_INCOMPLETE : 0;
        simple.target = of(array->getElementType());
    } else if (const TagDecl *enumeration = type->getAsTagDecl()) {
        simple.name = tables.string(record_name(enumeration));
    }
    return push(tables.types, simple);
}

IrSlice TypeTable::parameters(ArrayRef<ParmVarDecl *> declared) {
    SmallVector<IrMember, 8> members;
    for (const ParmVarDecl *parameter : declared)
        members.push_back({tables.name(parameter), of(passed_type(parameter->getType())), 0});
    return push_all(tables.members, members);
}

void TypeTable::finish() {
    while (!pointers_ahead.empty()) {
        auto [pointer, pointee] = pointers_ahead.back();
        pointers_ahead.pop_back();
        IrTypeId target = of(pointee);
        tables.types.at[pointer].target = target;
    }
}

} // namespace capstate
