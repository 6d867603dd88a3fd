// Arithmetic on constants. A constant is held in 64 bits, extended as its type says.
#pragma once
#include <optional>

#include "plugin/unit/type_table.h"

namespace capstate {

inline std::optional<int64_t> bits_of(const llvm::APSInt &number) {
    if (number.isSigned() ? !number.isSignedIntN(64) : !number.isIntN(64))
        return {};
    return number.isSigned() ? number.getSExtValue() : static_cast<int64_t>(number.getZExtValue());
}

inline int64_t wrapped(int64_t number, Layout type) {
    if (type.width == 0 || type.width >= 64)
        return number;
    uint64_t bits = static_cast<uint64_t>(number) & llvm::maskTrailingOnes<uint64_t>(type.width);
    return type.is_signed ? llvm::SignExtend64(bits, type.width) : static_cast<int64_t>(bits);
}

// Gives nothing where C leaves the result undefined.
inline std::optional<int64_t> folded(IrBinary operation, int64_t a, int64_t b, bool is_signed) {
    auto ua = static_cast<uint64_t>(a);
    auto ub = static_cast<uint64_t>(b);
    bool is_less = is_signed ? a < b : ua < ub;
    bool is_division = operation == IR_DIV || operation == IR_REM;
    if (is_division && (b == 0 || (is_signed && a == INT64_MIN && b == -1)))
        return {};
    if ((operation == IR_SHL || operation == IR_SHR) && ub >= 64)
        return {};
    switch (operation) {
    case IR_EQ:
        return a == b;
    case IR_NE:
        return a != b;
    case IR_LT:
        return is_less;
    case IR_LE:
        return is_less || a == b;
    case IR_GT:
        return !is_less && a != b;
    case IR_GE:
        return !is_less;
    case IR_ADD:
        return ua + ub;
    case IR_SUB:
        return ua - ub;
    case IR_MUL:
        return ua * ub;
    case IR_DIV:
        return is_signed ? a / b : ua / ub;
    case IR_REM:
        return is_signed ? a % b : ua % ub;
    case IR_AND:
        return a & b;
    case IR_OR:
        return a | b;
    case IR_XOR:
        return a ^ b;
    case IR_SHL:
        return ua << ub;
    case IR_SHR:
        return is_signed ? a >> ub : ua >> ub;
    default:
        return {};
    }
}

} // namespace capstate
