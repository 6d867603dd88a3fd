// Initialisers. A local object gets stores. A global gets a list of initial values, from the same walk with
// all code dropped.
#include <clang/Basic/Version.h>

#include "plugin/lowering/lowering.h"
#include "plugin/support/syntax.h"

namespace capstate {

// Tables of data say little about resources, and are the bulk of some files.
static constexpr unsigned MAX_LISTED_NUMBERS = 64;
static constexpr size_t MAX_INITIALS = 512;

void Lowering::lower_global(const VarDecl *variable) {
    Place home;
    home.kind = Place::Memory;
    home.type = variable->getType();
    fill(home, variable, variable->getInit(), true);
    llvm::sort(initials, [](const IrInitial &a, const IrInitial &b) { return a.offset < b.offset; });
    tables.symbols.at[symbol].initials = push_all(tables.initials, initials);
    tables.symbols.at[symbol].flags |= is_rest_zero ? IR_SYMBOL_REST_ZERO : 0;
    if (conversions.empty())
        return;

    code.start(0);
    for (const Conversion &each : conversions) {
        IrString words = text(each.source);
        code.add(IR_CALLBACK, span(each.source), each.function, {}, static_cast<int32_t>(each.decl)).text =
            words;
    }
    code.end_block(IR_RETURN, 0).flags = IR_IMPLICIT;
    IrFunction lowered{};
    code.finish(lowered);
    lowered.symbol = symbol;
    lowered.span = tables.symbols.at[symbol].span;
    push(tables.functions, lowered);
}

void Lowering::add_initial(const Place &place, const Expr *initialiser, Value value) {
    if (!value.is_constant && layout(place.type).shape == Shape::Integer)
        value = evaluated(initialiser);
    if (value.is_zero() || place.kind != Place::Memory)
        return;
    if (initials.size() == MAX_INITIALS || !fits_32_bits(place.offset)) {
        is_rest_zero = false;
        return;
    }
    IrInitial initial{static_cast<int32_t>(place.offset), value.plain};
    if (place.bit >= 0 || value.plain.kind == IR_REGISTER)
        initial.value = {};
    if (initials.empty() || initials.back().offset != initial.offset)
        initials.push_back(initial);
}

void Lowering::initialise(const Place &place, const ValueDecl *holder, const Expr *initialiser) {
    bool is_listed = isa<InitListExpr, StringLiteral>(unwrapped(initialiser));
    Layout type = layout(place.type);
    bool needs_zeroing = is_listed && type.shape == Shape::Aggregate;
    if (needs_zeroing) {
        IrOperand object = operand(address(place));
        code.add(IR_ZERO, span(place.range), object, {}, type.size).text = place.text;
    }
    fill(place, holder, initialiser, needs_zeroing);
}

void Lowering::fill(Place place, const ValueDecl *holder, const Expr *initialiser, bool is_zeroed) {
    const Expr *inner = unwrapped(initialiser);
    if (isa<NoInitExpr>(inner) || (is_zeroed && isa<ImplicitValueInitExpr>(inner)))
        return;
    const auto *list = dyn_cast<InitListExpr>(inner);
    if (layout(place.type).shape != Shape::Aggregate) {
        if (!list)
            return fill_scalar(place, holder, initialiser, is_zeroed);
        for (const Expr *element : list->inits())
            fill(place, holder, element, is_zeroed);
        if (list->getNumInits() == 0 && !is_zeroed)
            write(place, constant(0, layout(place.type)));
        return;
    }
    if (list && list->getNumInits() == 1 && (list->isStringLiteralInit() || list->isTransparent()))
        return fill(place, holder, list->getInit(0), is_zeroed);
    if (list)
        return list->getType()->isArrayType() ? fill_array(place, holder, list, is_zeroed)
                                              : fill_record(place, list, is_zeroed);
    if (const auto *update = dyn_cast<DesignatedInitUpdateExpr>(inner)) {
        fill(place, holder, update->getBase(), is_zeroed);
        return fill(place, holder, update->getUpdater(), false);
    }
    if (const auto *invocation = dyn_cast<CallExpr>(inner)) {
        call(invocation, false, &place);
        return;
    }
    const auto *literal = dyn_cast<CompoundLiteralExpr>(uncast(inner));
    if (literal && literal->getType()->getAsRecordDecl() == place.type->getAsRecordDecl())
        return is_zeroed ? fill(place, holder, literal->getInitializer(), true)
                         : initialise(place, holder, literal->getInitializer());
    is_rest_zero = false;
    copy(place, value(initialiser), initialiser);
}

void Lowering::fill_scalar(const Place &place, const ValueDecl *holder, const Expr *initialiser,
                           bool is_zeroed) {
    uint32_t temporaries = code.temporaries;
    Value initial = value(initialiser);
    if (IrInstr *call = holder ? code.call_that_gave(initial.plain) : nullptr)
        call->member = tables.name(holder);
    if (layout(place.type).is_function_pointer)
        note_function_pointer(holder, place.type, initialiser, initial);
    if (scopes.empty())
        add_initial(place, initialiser, initial);
    else if (!is_zeroed || !initial.is_zero())
        write(place, initial, initialiser);
    code.temporaries = temporaries;
}

void Lowering::fill_record(const Place &place, const InitListExpr *list, bool is_zeroed) {
    const RecordDecl *record = list->getType()->getAsRecordDecl();
    unsigned next = 0;
    for (const FieldDecl *field :
         record ? record->getDefinition()->fields() : RecordDecl::field_range({}, {})) {
        bool is_padding = field->isBitField() && !field->getIdentifier();
        if (is_padding || (record->isUnion() && field != list->getInitializedFieldInUnion()))
            continue;
        if (next == list->getNumInits())
            return;
        const Expr *element = list->getInit(next++);
        if (!element || (is_zeroed && isa<ImplicitValueInitExpr>(element)))
            continue;
        Place member = place;
        enter_member(member, field);
        member.range = {first_token(element), last_token(element)};
        fill(member, field, element, is_zeroed);
    }
}

// #embed stands for many elements.
static bool embeds_data([[maybe_unused]] const InitListExpr *list) {
#if CLANG_VERSION_MAJOR >= 19
    return llvm::any_of(list->inits(), [](const Expr *each) { return each && isa<EmbedExpr>(uncast(each)); });
#else
    return false;
#endif
}

void Lowering::fill_array(const Place &place, const ValueDecl *holder, const InitListExpr *list,
                          bool is_zeroed) {
    QualType type = unit.context.getAsArrayType(list->getType())->getElementType();
    bool is_data = scopes.empty() && list->getNumInits() > MAX_LISTED_NUMBERS && type->isArithmeticType();
    if (is_data || embeds_data(list)) {
        is_rest_zero = false;
        return copy(place, {}, list);
    }
    const Expr *previous = nullptr;
    for (unsigned i = 0; i < list->getNumInits(); i++) {
        const Expr *initialiser = list->getInit(i);
        if (!initialiser || (is_zeroed && isa<ImplicitValueInitExpr>(initialiser)))
            continue;
        Place element = place;
        enter_element(element, i, type);
        element.range = {first_token(initialiser), last_token(initialiser)};
        // The elements of a range [a ... b] share one expression, which GNU C evaluates once.
        if (initialiser == previous && !scopes.empty() && initialiser->HasSideEffects(unit.context))
            write(element, {});
        else
            fill(element, holder, initialiser, is_zeroed);
        previous = initialiser;
    }
}

} // namespace capstate
