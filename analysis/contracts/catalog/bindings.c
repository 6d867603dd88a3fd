// Goes through a unit's declarations and users' models, and keeps what each means.
#include "analysis/contracts/catalog/bindings.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/contracts/bind/bind_clause.h"
#include "analysis/contracts/bind/bind_finish.h"
#include "analysis/contracts/bind/bind_model.h"
#include "analysis/contracts/bind/bind_states.h"
#include "analysis/contracts/bind/scope.h"
#include "analysis/contracts/bind/type.h"
#include "analysis/contracts/models/models_index.h"
#include "analysis/contracts/print/contract_print.h"
#include "analysis/contracts/syntax/parser.h"

static void report(Bindings *bindings, const IrDecl *decl, IrSpanId span, const char *text) {
    if (decl->kind != IR_DECL_ATTRIBUTES)
        problem_add(
            bindings,
            (BindProblem){.text = text, .subject = ir_string(bindings->unit, decl->name), .span = span});
}

static void parse_annotation(Bindings *bindings, const IrDecl *decl, IrAnnotation annotation, Node *list) {
    const char *text = ir_string(bindings->unit, annotation.text);
    IrSpanId span = annotation.span ? annotation.span : decl->span;
    Parser parser;
    Node parsed = {0};
    parser_start(&parser, text, strlen(text), &bindings->scratch);
    parser_clauses(&parser, &parsed);
    if (parser.error) {
        report(bindings, decl, span, parser.error);
        list->number = true; // so that the clauses which lean on this one add no findings
    } else if (decl->kind == IR_DECL_MISPLACED) {
        report(bindings, decl, span,
               arena_format(&bindings->scratch,
                            "%s does not go here: clauses go on functions, function pointers, structs and "
                            "typedefs, and CAP also on members and globals",
                            parsed.first->form->name));
    }
    for (Node *clause = parsed.first; clause && !parser.error; clause = clause->next) {
        clause->span = span;
        node_add(list, clause);
    }
}

static void parse_decls(Bindings *bindings) {
    const IrUnit *unit = bindings->unit;
    for (IrDeclId id = 1; id < unit->decls_count; id++) {
        const IrDecl *decl = &unit->decls[id];
        bindings->clauses[id] = arena_alloc(&bindings->scratch, sizeof(Node));
        for (uint32_t i = 0; i < decl->annotations.count; i++)
            parse_annotation(bindings, decl, unit->annotations[decl->annotations.first + i],
                             bindings->clauses[id]);
    }
}

static void take_signature(Binder *binder, const IrDecl *decl) {
    const IrUnit *unit = binder->bindings->unit;
    IrTypeId type = decl->type;
    if (type_class(unit, type) != CLASS_FUNCTION)
        type = unit->symbols[decl->symbol].type;
    bool is_function = type_class(unit, type) == CLASS_FUNCTION;
    binder->result = is_function ? ir_type(unit, type)->target : NO_TYPE;
    binder->is_variadic = !is_function || (ir_type(unit, type)->flags & IR_TYPE_VARIADIC);
    for (uint32_t i = 0; i < decl->parameters.count; i++) {
        const IrMember *member = &unit->members[decl->parameters.first + i];
        VEC_PUSH(binder->parameters, (Parameter){atom_of(ir_string(unit, member->name)), member->type});
    }
}

static void bind_decl(Binder *binder, IrDeclId id) {
    const IrDecl *decl = &binder->bindings->unit->decls[id];
    binder->parameters.count = 0;
    binder->had_error = binder->bindings->clauses[id]->number;
    binder->is_callback = decl->kind == IR_DECL_CALLBACK;
    binder->is_guard = decl->kind == IR_DECL_MEMBER || decl->kind == IR_DECL_GLOBAL;
    if (decl->kind == IR_DECL_MEMBER)
        binder->record = decl->type;
    if (binder->is_guard)
        VEC_PUSH(binder->parameters, (Parameter){atom_of(""), NO_TYPE});
    else
        take_signature(binder, decl);
    bind_clause_list(binder, binder->bindings->clauses[id]);
}

// 'next' leads from each declaration of a function to the one after it.
static const Contract *bind_chain(Bindings *bindings, IrDeclId first, const IrDeclId *next) {
    const IrDecl *decl = &bindings->unit->decls[first];
    Binder binder;
    binder_start(&binder, bindings, decl->kind == IR_DECL_ATTRIBUTES ? SOURCE_ATTRIBUTES : SOURCE_ANNOTATION,
                 ir_string(bindings->unit, decl->name));
    for (IrDeclId id = first; id; id = next[id])
        bind_decl(&binder, id);
    const Contract *contract = bind_finish(&binder);
    binder_free(&binder);
    return contract;
}

// The first declaration of each kind that one function has.
typedef struct ChainHeads {
    IrDeclId annotated, attributes;
} ChainHeads;

static IrDeclId *head_of(ChainHeads *heads, const IrDecl *decl) {
    return decl->kind == IR_DECL_ATTRIBUTES ? &heads[decl->symbol].attributes
                                            : &heads[decl->symbol].annotated;
}

static void bind_decls(Bindings *bindings) {
    const IrUnit *unit = bindings->unit;
    IrDeclId *next = memory_zeroed(unit->decls_count, sizeof *next);
    ChainHeads *heads = memory_zeroed(unit->symbols_count, sizeof *heads);
    for (IrDeclId id = unit->decls_count; id-- > 1;) {
        const IrDecl *decl = &unit->decls[id];
        if (decl->kind == IR_DECL_FUNCTION || decl->kind == IR_DECL_ATTRIBUTES) {
            next[id] = *head_of(heads, decl);
            *head_of(heads, decl) = id;
        }
    }
    for (IrDeclId id = 1; id < unit->decls_count; id++) {
        const IrDecl *decl = &unit->decls[id];
        SymbolContracts *contracts = &bindings->symbols[decl->symbol];
        if (decl->kind == IR_DECL_CALLBACK || decl->kind == IR_DECL_MEMBER || decl->kind == IR_DECL_GLOBAL)
            bindings->decls[id] = bind_chain(bindings, id, next);
        else if (decl->kind == IR_DECL_FUNCTION && *head_of(heads, decl) == id)
            contracts->annotated = bind_chain(bindings, id, next);
        else if (decl->kind == IR_DECL_ATTRIBUTES && *head_of(heads, decl) == id)
            contracts->attributes = bind_chain(bindings, id, next);
    }
    free(heads);
    free(next);
}

static void bind_user_models(Bindings *bindings) {
    const IrUnit *unit = bindings->unit;
    for (IrSymbolId id = 1; bindings->models->functions.count && id < unit->symbols_count; id++) {
        const IrSymbol *symbol = &unit->symbols[id];
        if (!(symbol->flags & IR_SYMBOL_FUNCTION))
            continue;
        const Entry *entry = NULL;
        if ((symbol->flags & IR_SYMBOL_STATIC) && bindings->namer.name)
            entry = models_index_find(bindings->models, bindings->namer.name(bindings->namer.context, id));
        if (!entry)
            entry = models_index_find(bindings->models, ir_string(unit, symbol->name));
        if (entry)
            bindings->symbols[id].user_model = bind_model_entry(bindings, entry, id);
    }
}

// Only now is it known which structs come from a constructor. Nobody else has seen the contracts yet.
static void settle_embeddable(Bindings *bindings) {
    if (!bindings->embeddable.count)
        return;
    NameTable constructed = {0};
    for (uint32_t i = 0; i < bindings->fresh_records.count; i++)
        names_put(&constructed, bindings->fresh_records.at[i], strlen(bindings->fresh_records.at[i]), 1);
    for (uint32_t i = 0; i < bindings->embeddable.count; i++) {
        const Contract *contract = bindings->embeddable.at[i];
        for (uint32_t j = 0; j < contract->clause_count; j++) {
            Clause *clause = (Clause *)&contract->clauses[j];
            if (clause->kind == CLAUSE_KILL && (clause->flags & CLAUSE_EMBEDDABLE) &&
                !(clause->flags & CLAUSE_IN_PLACE) && clause->dimension &&
                names_get(&constructed, clause->dimension, strlen(clause->dimension))) {
                clause->flags &= ~CLAUSE_EMBEDDABLE;
                clause->dimension = NULL;
            }
        }
    }
    bindings->embeddable.count = 0;
    names_free(&constructed);
}

Bindings *bindings_create(const Models *models, const IrUnit *unit, SymbolNamer namer, Arena *arena) {
    Bindings *bindings = memory_zeroed(1, sizeof *bindings);
    *bindings = (Bindings){.models = models, .unit = unit, .namer = namer, .arena = arena};
    if (unit) {
        bindings->clauses = arena_alloc(&bindings->scratch, unit->decls_count * sizeof(Node *));
        bindings->decls = arena_alloc(&bindings->scratch, unit->decls_count * sizeof(const Contract *));
        bindings->symbols = arena_alloc(&bindings->scratch, unit->symbols_count * sizeof(SymbolContracts));
        parse_decls(bindings);
    }
    bind_states(bindings);
    if (unit) {
        bind_decls(bindings);
        bind_user_models(bindings);
        settle_embeddable(bindings);
    }
    return bindings;
}

void bindings_free(Bindings *bindings) {
    if (!bindings)
        return;
    for (uint32_t i = 0; i < bindings->protocols.count; i++)
        free(bindings->protocols.at[i].references.at);
    free(bindings->dimensions.at);
    free(bindings->duals.at);
    free(bindings->protocols.at);
    free(bindings->fresh_records.at);
    free(bindings->embeddable.at);
    free(bindings->problems.at);
    free(bindings->releasers.at);
    names_free(&bindings->symbol_names);
    names_free(&bindings->constant_names);
    arena_free(&bindings->scratch);
    free(bindings);
}

const Contract *bindings_annotated(const Bindings *bindings, IrSymbolId function) {
    return bindings->symbols[function].annotated;
}

const Contract *bindings_user_model(const Bindings *bindings, IrSymbolId function) {
    return bindings->symbols[function].user_model;
}

const Contract *bindings_builtin(Bindings *bindings, IrSymbolId function) {
    SymbolContracts *contracts = &bindings->symbols[function];
    if (!contracts->tried_builtin && (bindings->unit->symbols[function].flags & IR_SYMBOL_FUNCTION)) {
        contracts->tried_builtin = true;
        contracts->builtin = bind_model_builtin(bindings, function);
    }
    return contracts->builtin;
}

const Contract *bindings_attributes(const Bindings *bindings, IrSymbolId function) {
    return bindings->symbols[function].attributes;
}

const Contract *bindings_decl(const Bindings *bindings, IrDeclId decl) {
    return bindings->decls[decl];
}

const BindProblem *bindings_problems(const Bindings *bindings, uint32_t *count) {
    *count = bindings->problems.count;
    return arena_copy(bindings->arena, bindings->problems.at, *count * sizeof(BindProblem));
}

const Atom *bindings_releasers(const Bindings *bindings, uint32_t *count) {
    *count = bindings->releasers.count;
    return bindings->releasers.at;
}

static bool reads_back(Bindings *bindings, const Buffer *text, IrSymbolId function,
                       const Contract *contract) {
    Arena trial = {0};
    Arena *kept = bindings->arena;
    uint32_t problems = bindings->problems.count;
    uint32_t fresh_records = bindings->fresh_records.count;
    bindings->arena = &trial;
    Parser parser;
    Entry entry;
    parser_start(&parser, buffer_text(text), text->size, &trial);
    const Contract *read = NULL;
    if (parser_entry(&parser, &entry)) {
        entry.path = "";
        read = bind_model_entry(bindings, &entry, function);
    }
    settle_embeddable(bindings);
    bool is_same = read && contract_prints_alike(read, contract);
    bindings->arena = kept;
    bindings->problems.count = problems;
    bindings->fresh_records.count = fresh_records;
    arena_free(&trial);
    return is_same;
}

void bindings_print_model(Bindings *bindings, Buffer *out, const char *name, IrSymbolId function,
                          const Contract *contract) {
    Buffer text = {0};
    contract_print_model(&text, name, contract, PRINT_PORTABLE);
    if (reads_back(bindings, &text, function, contract))
        buffer_puts(out, buffer_text(&text));
    else
        contract_print_model(out, name, contract, PRINT_EXACT);
    buffer_free(&text);
}
