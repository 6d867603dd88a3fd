// Lowers one function, or one global's initialiser, straight from the AST.
//
// It recurses as deep as the source nests, so it runs on the large stack of crash_guard.h. The methods are
// spread over the files that the headings below name.
#pragma once
#include <optional>

#include "plugin/lowering/code_builder.h"
#include "plugin/lowering/prescan.h"
#include "plugin/unit/unit.h"

namespace capstate {

// An operand. A constant keeps all its 64 bits until an instruction needs it, so that folding is exact.
struct Value {
    Value() = default;
    Value(IrOperand operand) : plain(operand) {}
    Value(const IrInstr &computed) : plain(in_register(computed.dst)) {}

    bool is_unknown() const {
        return plain.kind == IR_UNKNOWN && !is_constant;
    }
    bool is_zero() const {
        return is_constant && constant == 0;
    }

    IrOperand plain{}; // unknown for a constant beyond 32 bits
    bool is_constant = false;
    int64_t constant = 0;
};

// What an lvalue names.
struct Place {
    enum Kind : uint8_t {
        Nowhere, // reads give an unknown value and writes are lost
        Register,
        Memory,
    };

    Kind kind = Nowhere;
    bool is_variadic = false; // the next argument of a va_list
    int8_t bit = -1;          // where a bit-field starts in its first byte
    uint8_t width = 0;        // of a bit-field whose bits are followed
    IrReg reg = IR_NO_REG;
    Value base;
    int64_t offset = 0;
    IrString text = 0; // the variable's name, or the text of 'base'
    IrString member = 0;
    IrSymbolId global = 0; // the one that it lies in, if that is plain from the source
    QualType type;
    SourceRange range;
};

class Lowering {
public:
    Lowering(Unit &unit, const DeclaratorDecl *definition)
        : unit(unit), tables(unit.tables), code(unit.tables), definition(definition),
          symbol(unit.symbols.of(definition)) {}

    void lower_function(const FunctionDecl *function);
    void lower_global(const VarDecl *variable);

private:
    // Whether an lvalue's guards apply. Taking an address is not an access.
    enum class Use {
        Access,
        Address
    };

    struct Variable {
        enum Kind : uint8_t {
            Scalar,
            Object,
            Argument, // a struct parameter: the register holds the address of the caller's copy
        };
        Kind kind;
        IrReg reg;
    };

    struct Object {
        IrReg reg;
        IrString name;
        bool is_temporary; // ends with its statement
        bool is_private;
        const VarDecl *cleaned = nullptr; // its variable, once that needs a cleanup call
        unsigned labels_before = 0;
        const Stmt *deferred = nullptr; // if set, this is no object but a statement to run at the end
    };

    struct Scope {
        size_t first_object, first_scalar;
        Prescan::LabelRange labels;
        bool is_switch_body;
    };

    // Where a 'break' or a 'continue' goes, and how many scopes stay open.
    struct Exit {
        Label label;
        size_t depth;
        const Stmt *statement;
    };

    struct Conversion {
        IrOperand function;
        IrDeclId decl;
        const Expr *source;
    };

    // Dropped code needs no span and no text, and asking for them is most of the cost of lowering.
    template <class Where> IrSpanId span(Where where) {
        return code.is_reachable() ? unit.spans.span(where) : 0;
    }
    IrString text(const Expr *expr) {
        return code.is_reachable() ? unit.printer.of(expr) : 0;
    }
    Layout layout(QualType type) {
        return unit.types.layout(type);
    }

    // lower_scopes.cpp
    void open_scope(const Stmt *statement, bool is_switch_body = false);
    void close_scope(SourceLocation end);
    void leave_scopes(size_t depth, SourceRange exit);
    void leave_for_label(const LabelDecl *label, SourceRange exit);
    void run_cleanups(size_t first, size_t end, SourceRange exit);
    void defer(const Stmt *statement);
    void end_temporaries(size_t first);
    bool may_skip_declaration() const;
    IrReg new_object(IrString name, bool is_temporary);
    Place object_place(IrReg reg, IrString name, QualType type, SourceRange range);
    Place temporary_object(const Expr *expr);
    void declare_parameter(const ParmVarDecl *parameter, IrReg arrival);
    void declare(const VarDecl *variable);
    void evaluate_array_sizes(QualType type);

    // lower_statements.cpp
    void statement(const Stmt *statement);
    void dispatch_statement(const Stmt *next);
    void block(const CompoundStmt *block, bool is_switch_body = false);
    void declarations(const DeclStmt *statement);
    void if_statement(const IfStmt *chain);
    void loop_body(const Stmt *loop, const Stmt *body, Label on_break, Label on_continue);
    void place_loop_head(Label head);
    void while_statement(const WhileStmt *loop);
    void do_statement(const DoStmt *loop);
    void for_statement(const ForStmt *loop);
    SmallVector<IrEdge, 16> case_edges(const SwitchStmt *statement, Label otherwise, Value &subject);
    void switch_statement(const SwitchStmt *choice);
    void case_statement(const SwitchCase *first);
    void exit_statement(ArrayRef<Exit> exits, const Stmt *statement);
    Label label_of(const LabelDecl *label);
    void place_label(const LabelDecl *label);
    void goto_statement(const GotoStmt *jump);
    void computed_goto(const IndirectGotoStmt *jump);
    void return_statement(const ReturnStmt *exit);
    void asm_statement(const AsmStmt *assembly);

    // lower_conditions.cpp
    void branch(const Expr *condition, Label yes, Label no, uint16_t flags = 0);
    bool branch_on_binary(const BinaryOperator *binary, Label yes, Label no, uint16_t flags);
    void branch_on_value(Value value, const Expr *condition, Label yes, Label no, uint16_t flags = 0);
    Value logical(const BinaryOperator *binary, bool is_discarded);
    struct Join {
        IrReg result; // or IR_NO_REG
        Label end;
        bool is_discarded;
    };
    void arm(const Expr *expr, Label start, Join join);
    Value conditional(const ConditionalOperator *choice, bool is_discarded);
    Value fallback(const BinaryConditionalOperator *choice);
    void merge(IrReg result, Value value, const Expr *arm);

    // lower_expressions.cpp
    Value value(const Expr *expr, bool is_discarded = false);
    void discard(const Expr *expr);
    Value name(const DeclRefExpr *name);
    Value conversion(const CastExpr *conversion, bool is_discarded);
    Value unary(const UnaryOperator *unary, bool is_discarded);
    Value increment(const UnaryOperator *unary, bool is_discarded);
    Value binary(const BinaryOperator *binary, bool is_discarded);
    Value assignment(const BinaryOperator *assignment);
    Value compound_assignment(const CompoundAssignOperator *assignment);
    Value statement_expression(const StmtExpr *expr, bool is_discarded);
    Value evaluated(const Expr *expr);
    Value not_understood(const Expr *expr);
    void forget(Value value, const Expr *expr);
    Value copied(Value value, Layout type);

    // lower_arithmetic.cpp
    Value constant(int64_t number, Layout type);
    Value constant(const llvm::APSInt &number, Layout type);
    Value real_constant(double number);
    IrOperand operand(Value value);
    Value negated(Value value, Layout type);
    Value compare_reals(const BinaryOperator *comparison, Value a, Value b);
    Value convert_to_real(Value value, Layout from, Layout to);
    Value arithmetic(IrBinary operation, Value a, Value b, Layout type);
    Value operate(BinaryOperatorKind operation, Value a, QualType a_type, Value b, QualType b_type,
                  const BinaryOperator *expr);
    Value convert(Value value, Layout from, Layout to);
    int32_t stride(QualType pointer);
    Value advance(Value pointer, Value count, int32_t step, const Expr *expr, uint32_t extent = 0);
    uint32_t array_extent(const Expr *pointer);

    // lower_places.cpp
    Place place(const Expr *expr, Use use = Use::Access);
    Place variable_place(const VarDecl *variable, const Expr *expr, Use use);
    Place pointee_place(const Expr *pointer, Use use);
    Place member_place(const MemberExpr *member, Use use);
    Place element_place(const ArraySubscriptExpr *subscript, Use use);
    Place literal_place(const StringLiteral *literal);
    Place compound_literal_place(const CompoundLiteralExpr *literal);
    void enter_member(Place &place, const FieldDecl *field);
    void enter_element(Place &place, int64_t index, QualType element);
    void guard_member(const MemberExpr *member, Place record);
    void settle(Place &place);
    Value address(Place place);
    Value address_of(const Expr *object, bool may_write);
    uint16_t access_flags(const Place &place, Layout type);
    Value bit_operation(IrBinary op, Value value, IrOperand other);
    Value read(Place place);
    void write(Place place, Value value, const Expr *source = nullptr);
    void copy(const Place &to, Value from, const Expr *source);
    void store_whole(const Place &to, Value value, const Expr *source);

    // lower_initialisers.cpp
    void initialise(const Place &place, const ValueDecl *holder, const Expr *initialiser);
    void fill(Place place, const ValueDecl *holder, const Expr *initialiser, bool is_zeroed);
    void fill_scalar(const Place &place, const ValueDecl *holder, const Expr *initialiser, bool is_zeroed);
    void fill_record(const Place &place, const InitListExpr *list, bool is_zeroed);
    void fill_array(const Place &place, const ValueDecl *holder, const InitListExpr *list, bool is_zeroed);
    void add_initial(const Place &place, const Expr *initialiser, Value value);

    // lower_calls.cpp
    Value call(const CallExpr *call, bool is_discarded, const Place *destination = nullptr);
    IrArg argument(const Expr *expr, const ValueDecl *parameter, QualType parameter_type);
    void describe_pointer(IrArg &argument, const Expr *expr);
    IrInstr &add_call(IrOperand callee, IrCall call, ArrayRef<IrArg> arguments, IrSpanId span);
    void call_cleanup(const Object &object, SourceRange exit);
    void note_function_pointer(const ValueDecl *holder, QualType type, const Expr *source, Value value);

    // lower_builtins.cpp
    std::optional<Value> builtin(const CallExpr *call, const FunctionDecl *callee);
    Value va_list_address(const Expr *list);
    Value variadic_argument(const VAArgExpr *expr);
    Value checked_arithmetic(const CallExpr *call);
    Place operand_place(const Expr *pointer);
    Place atomic_place(const Expr *pointer);
    Value atomic(const AtomicExpr *expr);
    Value sync_builtin(const CallExpr *call, StringRef name);
    Value atomic_update(StringRef name, const Place &target, Value operand, bool counts_elements);
    Value compare_and_swap(const Place &target, Value found, Value expected, Value desired, const Expr *expr,
                           const Place *report);

    Unit &unit;
    Tables &tables;
    CodeBuilder code;
    const DeclaratorDecl *definition;
    IrSymbolId symbol;
    Prescan prescan;

    llvm::SmallDenseMap<const VarDecl *, Variable, 32> variables;
    SmallVector<Scope, 16> scopes;
    SmallVector<Object, 16> objects; // of the open scopes, oldest first
    SmallVector<IrReg, 32> scalars;  // the same, but for private ones
    bool has_cleanups = false, has_deferred = false;

    SmallVector<Exit, 8> breaks, continues;
    llvm::DenseMap<const SwitchCase *, Label> cases;
    llvm::DenseMap<const LabelDecl *, Label> labels; // those that have been placed or jumped to
    unsigned labels_placed = 0;
    std::optional<Label> dispatch; // the one block that all computed gotos go through

    // Of a global.
    SmallVector<IrInitial, 0> initials;
    bool is_rest_zero = true;
    SmallVector<Conversion, 0> conversions;
};

} // namespace capstate
