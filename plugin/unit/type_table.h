// C's types: as the IR lists them, and as lowering needs to know them.
#pragma once
#include <clang/AST/ASTContext.h>

#include "plugin/support/tables.h"

namespace capstate {

enum class Shape : uint8_t {
    Void,
    Integer,
    Pointer,
    Real,    // float or double: copied and compared, but never computed
    Inexact, // other floating, complex or vector: no value is followed
    Aggregate,
    Function,
};

struct Layout {
    Shape shape = Shape::Void;
    bool is_signed = false;
    bool is_bool = false;
    bool is_atomic = false;
    bool is_function_pointer = false;
    uint32_t width = 0; // of an integer's or a pointer's value, in bits
    int32_t size = 0;   // 0 if unknown or too large

    bool has_value() const {
        return shape == Shape::Integer || shape == Shape::Pointer;
    }
    bool is_followed() const {
        return has_value() || shape == Shape::Real;
    }
    uint16_t pointer_flag() const {
        return shape == Shape::Pointer ? IR_POINTER : 0;
    }
};

// A transparent union is passed as its first member.
QualType passed_type(QualType type);

// The tag, or else the name of the typedef that declares it.
StringRef record_name(const TagDecl *record);

bool points_to_const(QualType type);

class TypeTable {
public:
    TypeTable(const ASTContext &context, Tables &tables) : context(context), tables(tables) {}

    IrTypeId of(QualType type);
    IrTypeId of_record(const RecordDecl *record);
    IrTypeId of_typedef(const TypedefNameDecl *name);
    IrSlice parameters(ArrayRef<ParmVarDecl *> declared);
    // Adds the records that so far are only pointed to.
    void finish();

    Layout layout(QualType type);
    uint64_t bit_offset(const FieldDecl *field);

private:
    IrTypeId add(const Type *type);
    IrTypeId add_pointer(QualType type);
    IrTypeId add_function(const FunctionType *function);
    Layout check_size(const Type *type) const;

    const ASTContext &context;
    Tables &tables;
    llvm::DenseMap<const void *, IrTypeId> ids; // by type, and by canonical declaration
    llvm::DenseMap<const Type *, Layout> layouts;
    llvm::DenseMap<const FieldDecl *, uint64_t> bit_offsets;
    std::vector<std::pair<IrTypeId, QualType>> pointers_ahead;
};

} // namespace capstate
