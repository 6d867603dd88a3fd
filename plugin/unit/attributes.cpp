#include "plugin/unit/attributes.h"

#include <clang/Basic/Version.h>

#include "plugin/support/syntax.h"

namespace capstate {

namespace {

struct Deallocator {
    const FunctionDecl *function = nullptr;
    unsigned parameter = 0;
};

class AttributeReader {
public:
    explicit AttributeReader(Unit &unit);
    void describe(const FunctionDecl *function, IrSymbolId symbol);

private:
    void describe_result(const FunctionDecl *function);
    void describe_parameters(const FunctionDecl *function);
    void add(const Twine &clause);

    Unit &unit;
    llvm::DenseMap<const IdentifierInfo *, SmallVector<const FunctionDecl *, 2>>
        takers; // by ownership module
    llvm::DenseMap<const Decl *, unsigned> deallocated_parameters;
    SmallVector<IrString, 4> clauses;
};

} // namespace

// Older versions of Clang reject malloc(deallocator).
static Deallocator deallocator_of([[maybe_unused]] const FunctionDecl *allocator) {
#if CLANG_VERSION_MAJOR >= 21
    for (const auto *attribute : allocator->specific_attrs<RestrictAttr>()) {
        ParamIdx index = attribute->getDeallocatorPtrArgIndex();
        if (attribute->getDeallocator())
            return {named_function(attribute->getDeallocator()), index.isValid() ? index.getASTIndex() : 0};
    }
#endif
    return {};
}

// The names of the declaration may be missing, or be words of the clause language.
static std::string parameter_name(unsigned index) {
    return "arg" + std::to_string(index + 1);
}

AttributeReader::AttributeReader(Unit &unit) : unit(unit) {
    for (const Decl *decl : unit.context.getTranslationUnitDecl()->decls()) {
        const auto *function = dyn_cast<FunctionDecl>(decl);
        if (!function || !function->hasAttrs() || function != function->getMostRecentDecl())
            continue;
        // The module "malloc" means the C library's heap, which has releasers that carry no attribute.
        for (const auto *ownership : function->specific_attrs<OwnershipAttr>())
            if (ownership->getOwnKind() == OwnershipAttr::Takes && !ownership->getModule()->isStr("malloc"))
                takers[ownership->getModule()].push_back(function);
        if (Deallocator deallocator = deallocator_of(function); deallocator.function)
            deallocated_parameters[deallocator.function->getCanonicalDecl()] = deallocator.parameter;
    }
}

void AttributeReader::add(const Twine &clause) {
    IrString text = unit.tables.join(clause);
    if (!llvm::is_contained(clauses, text))
        clauses.push_back(text);
}

void AttributeReader::describe_result(const FunctionDecl *function) {
    bool is_fresh = function->hasAttr<RestrictAttr>();
    SmallVector<const FunctionDecl *, 2> releasers;
    if (const FunctionDecl *deallocator = deallocator_of(function).function)
        releasers.push_back(deallocator);
    for (const auto *ownership : function->specific_attrs<OwnershipAttr>()) {
        if (ownership->getOwnKind() == OwnershipAttr::Returns) {
            is_fresh = true;
            releasers.append(takers.lookup(ownership->getModule()));
        }
    }
    if (!is_fresh || !function->getReturnType()->isPointerType())
        return;
    add("FRESH(return)");
    std::string names;
    for (const FunctionDecl *releaser : releasers) {
        unit.symbols.of_named(releaser);
        names += ", " + releaser->getName().str();
    }
    if (!names.empty())
        add("KILLED_BY(return" + names + ")");
}

void AttributeReader::describe_parameters(const FunctionDecl *function) {
    for (const auto *ownership : function->specific_attrs<OwnershipAttr>()) {
        if (ownership->getOwnKind() == OwnershipAttr::Returns)
            continue;
        const char *form = ownership->getOwnKind() == OwnershipAttr::Takes ? "KILL(" : "KEEPS(";
        for (ParamIdx parameter : ownership->args())
            add(form + parameter_name(parameter.getASTIndex()) + ")");
    }
    auto deallocated = deallocated_parameters.find(function->getCanonicalDecl());
    if (deallocated != deallocated_parameters.end())
        add("KILL(" + parameter_name(deallocated->second) + ")");
    const auto *prototype = function->getType()->getAs<FunctionProtoType>();
    for (unsigned i = 0; prototype && i < prototype->getNumParams(); i++)
        if (prototype->getExtParameterInfo(i).isNoEscape())
            add("SCOPED(" + parameter_name(i) + ")");
}

void AttributeReader::describe(const FunctionDecl *function, IrSymbolId symbol) {
    clauses.clear();
    describe_result(function);
    describe_parameters(function);
    if (function->hasAttr<ReturnsTwiceAttr>())
        add("RETURNS_TWICE");
    if (clauses.empty())
        return;
    Tables &tables = unit.tables;
    IrDecl decl{};
    decl.kind = IR_DECL_ATTRIBUTES;
    decl.name = tables.name(function);
    decl.symbol = symbol;
    decl.type = tables.symbols.at[symbol].type;
    decl.span = tables.symbols.at[symbol].span;
    decl.parameters = unit.types.parameters(function->parameters());
    for (uint32_t i = 0; i < decl.parameters.count; i++)
        tables.members.at[decl.parameters.first + i].name = tables.string(parameter_name(i));
    decl.annotations = {tables.annotations.count, static_cast<uint32_t>(clauses.size())};
    for (IrString clause : clauses)
        push(tables.annotations, IrAnnotation{clause, decl.span});
    push(tables.decls, decl);
}

void attributes_describe(Unit &unit) {
    AttributeReader reader(unit);
    for (IrSymbolId symbol = 1; symbol < unit.tables.symbols.count; symbol++)
        if (const auto *function = dyn_cast<FunctionDecl>(unit.symbols.declarations()[symbol - 1]))
            reader.describe(function->getMostRecentDecl(), symbol);
}

} // namespace capstate
