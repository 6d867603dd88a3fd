// The IR's builder, for C++.
#pragma once
#include <clang/AST/Decl.h>
#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/SmallString.h>

extern "C" {
#include "analysis/ir/build.h"
}

namespace capstate {

using namespace clang;

// Appends to a VEC and returns the new item's index.
template <class Vec, class Item> uint32_t push(Vec &vec, const Item &item) {
    if (vec.count == vec.room)
        vec.at = static_cast<Item *>(vec_grow(vec.at, &vec.room, vec.count + 1, sizeof item));
    vec.at[vec.count] = item;
    return vec.count++;
}

template <class Vec, class Items> IrSlice push_all(Vec &vec, const Items &items) {
    IrSlice slice{vec.count, static_cast<uint32_t>(items.size())};
    for (const auto &item : items)
        push(vec, item);
    return slice;
}

inline bool fits_32_bits(int64_t number) {
    return number == static_cast<int32_t>(number);
}

class Tables : public IrBuilder {
public:
    Tables() : IrBuilder() {
        ir_builder_init(this);
    }
    ~Tables() {
        ir_builder_free(this);
    }
    Tables(const Tables &) = delete;
    Tables &operator=(const Tables &) = delete;

    IrString string(StringRef text) {
        return ir_builder_string(this, text.data(), text.size());
    }

    // The parts may lie in the table itself.
    IrString join(const Twine &parts) {
        SmallString<128> text;
        parts.toVector(text);
        return string(text);
    }

    IrString name(const NamedDecl *decl) {
        const IdentifierInfo *identifier = decl->getIdentifier();
        if (!identifier)
            return 0;
        IrString &known = names[identifier];
        if (!known)
            known = string(identifier->getName());
        return known;
    }

    // Lasts until the next string is added.
    StringRef text(IrString string) const {
        return strings.at + string;
    }

private:
    llvm::DenseMap<const IdentifierInfo *, IrString> names;
};

} // namespace capstate
