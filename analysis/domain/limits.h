// Every budget and cap of the solver, with its reason. None decides what is true: past a limit the solver
// forgets, which may add a doubt and never a claim. They count steps and things, never seconds, so a result
// does not depend on the machine.
#pragma once

// Sizes of functions, as in Cfg.weight. Callers pay for a summary's detail, and small helpers have most
// callers.
enum {
    TINY_FUNCTION = 60,   // a predicate or a wrapper, whose outcomes are worth keeping apart by their inputs
    SMALL_FUNCTION = 120, // keeps its facts about numbers even in the quick pass
    LARGE_FUNCTION = 400, // the exact pass would seldom finish, so it is not tried
    HUGE_FUNCTION = 4000, // with loops: an interpreter's dispatch, where states multiply fastest
};

// Budgets of the passes. A step is one instruction on one state, or one pair of symbols in a join.
enum {
    MAX_STEPS = 200000000,                 // of any pass: some seconds, after which the function is named
    BASE_BUDGET = 40000,                   // lets any ordinary function finish the quick pass
    BUDGET_PER_INSTR = 100,                // keeps the cost linear in the size
    BUDGET_PER_INSTR_WITHOUT_LOOPS = 2000, // such a pass visits each block once, so it will end
    PRODUCER_BUDGET = 24000,   // exact pass: to check candidates, or tell callers when they get a resource
    SUSPICION_BUDGET = 6000,   // exact pass: to look for what a join may hide
    DETAIL_BUDGET = 2000,      // exact pass: only to sharpen a summary
    EXACT_STEPS_PER_QUICK = 5, // at the least, in most functions; so a hopeless one is not begun
    INERT_DISCOUNT = 16,       // so that logging does not use up a budget
};

// States that are kept apart at a join point, and at a loop's head. Each costs a run of all that follows.
enum {
    QUICK_STATES = 8, // a few resources, each held or not
    QUICK_LOOP_STATES = 5,
    LARGE_STATES = 4, // the quick pass, in a large function
    LARGE_LOOP_STATES = 3,
    EXACT_STATES = 24, // room for the facts that go with each
    EXACT_LOOP_STATES = 20,
    COARSE_STATES = 2,         // with the resource, and without
    FORKED_STATES = 3,         // within a block: a call's failure, zero and success
    IDLE_STATES = 3,           // that have no resource yet, and so differ only in facts
    FORCED_BEFORE_COARSE = 40, // lossy joins after which keeping states apart buys nothing
    UNROLLED_ITERATIONS = 5,   // enough for a loop over a short array
    VISITS_BEFORE_CUT = 12,    // of a loop's head: then the heap may grow no more, so that widening ends
    MAX_VISITS = 80,           // of a loop's head: the backstop, should widening not end
};

// The size of one state. Copying and joining it cost as much as it is large.
enum {
    MAX_ACCESS_PATH_DEPTH = 4,    // loads from a parameter: lists and trees would unfold for ever
    PARAMETERS_WITH_BITS = 12,    // of the 63 bits of Roots, so that some are left for members and globals
    MAX_EXPRESSION_DEPTH = 3,     // deeper ones are seldom tested twice
    MAX_COPIED = 48,              // cells that a struct copy carries over
    EDGES_PER_INSTR = 8,          // so that a loop adds a bounded number
    VARIABLES_PER_TYPESTATE = 64, // each place has its own range of numbers for them
    MANY_CELLS = 24,              // past which the quick pass drops stores of plain numbers
    MAX_UNKNOWN_CELLS = 16,       // in one object: more say no more than a havoc of it
    MAX_GLOBALS = 128,            // stores to them: an initialiser of thousands must stay linear
    COARSE_GLOBALS = 8,           // the same, in the last resort
    MAX_SYMS = 256,               // past which the inputs that have been killed are no longer listed
    SYMS_BEFORE_COLLECTING = 96,  // of garbage in a long block: collecting sooner costs more than it saves
    MAX_PAIRS_PER_SYM = 4,        // in a join: two cycles of different length would pair off for long
    MAX_NEW_DEPTH = 3,            // of new objects within new objects, so that a recursion's summary settles
};

// Forks at one instruction. Each multiplies the states.
enum {
    FLOW_MAX_TARGETS = 8,   // of a function pointer: more seldom agree on anything
    MAX_SPLITS = 6,         // WHEN groups that are tried both ways: 64 states at most
    MAX_INDEX_SPLIT = 4,    // values of an index that are tried one by one, as for a pipe's two ends
    MAX_PICKS = 8,          // members that are tried as what comes out of a container
    MAX_EXCLUDED_CASES = 8, // that the default of a switch remembers one by one
    MAX_CALL_DEPTH = 6,     // of calls that contracts make: a callback may be passed to itself
    MAX_INNER_CALLS = 48,   // the same, in all, for one call in the source
};

// Searches within one state, which may have cycles.
enum {
    MAX_DEPENDENCY_STEPS = 256, // from a value to what it depends on
    MAX_OWNER_STEPS = 64,       // the same, for FROM
    MAX_ESCAPE_DEPTH = 64,      // from a result or an input to a local; it bounds the C stack
    MAX_QUALIFIERS = 64,        // of one argument of SEPARATE; they are kept on the C stack
    MAX_FOOTPRINT = 64,         // regions that one PARALLEL call touches; likewise
    MAX_LOCK_EXITS = 96,        // that are compared pair by pair
    MAX_LOOK_AHEAD = 12,        // instructions from a call to the use of its result: about one statement
    READ_TO_WRITE = 6,          // instructions from the read of 'x++' to its write
};

// The size of a summary. Each caller pays for every clause.
enum {
    MANY_MODREF_ENTRIES = 16,  // past which members are widened to their parameter
    MAX_MODREF_ENTRIES = 32,   // past which parts of parameters are too
    MAX_USES = 64,             // that are recorded one by one
    MAX_USE_DEPTH = 2,         // callers seldom hold what lies deeper
    MAX_ORDERED_USES = 10,     // USES_AFTER clauses, which grow with the square of the parameters
    MAX_GUARDS = 3,            // conditions on one use; confirmation sees the rest
    MAX_LISTED_USES = 8,       // of members
    MAX_GUARDED_USES = 4,      // of those; each needs a group
    MAX_LISTED_GLOBALS = 6,    // that are read; past it, READS_GLOBALS says enough
    MAX_CALLED = 4,            // calls of functions that the caller supplies
    MAX_CALLED_ARGUMENTS = 8,  // of each
    MAX_WAITING_OUTCOMES = 16, // exits that are held before some are joined
    MAX_OUTCOMES = 6,          // each forks the caller's state
    FEW_OUTCOMES = 2,          // a success and a failure, which are kept as they are
    MAX_PLAIN_OUTCOMES = 3,    // where no resource is at stake
    MAX_STORES = 12,           // that involve no resource, in the outcome of a small function
    MAX_STORES_OF_LARGE = 6,   // the same, in others
    MAX_ITEMS = 40,            // stores and kills, in all outcomes together
    MAX_CLAUSES = 96,          // of one outcome; what is left escapes
    MAX_TESTED_INPUTS = 6,     // in the conditions of one outcome
    MAX_CONDITIONS = 12,       // two bounds for each of those
    MAX_LISTED_GAP = 4,        // values that a condition rules out one by one, as for a short switch
    MAX_FRESH_DEPTH = 2,       // of new objects that are described within a new one
    MAX_FRESH_NUMBERS = 8,     // constants that are listed in each
    MAX_VARIABLES = 256,       // in the terms of one contract
    MAX_TERM_GROWTH = 2,       // a recursion that wraps a state more often than this is widened
};

// Cycles of calls. An interpreter is one huge cycle, and may never settle. docs/store.md lists these.
enum {
    MAX_FEEDBACK_SOLVES = 6,       // of a feedback vertex; few summaries still change after that
    MAX_SOLVES = 12,               // of another member, which follows several of those
    BASE_CYCLE_STEPS = 100000,     // lets any small recursion settle
    STEPS_PER_MEMBER = 300,        // keeps the cost linear in the cycle's size
    STEPS_TO_SETTLE_AN_INSTR = 20, // two sweeps, at the least; so a hopeless cycle is widened at once
    LARGE_CYCLE = 16,              // members: more than a recursive-descent parser or a tree walk has
    LARGE_CYCLE_MEMBER = 1000,     // instructions: its summary says little, and costs the most
};

// Confirmation. It runs for some hundred candidates in a project, so it can afford more than a pass.
enum {
    LIKELY_BUDGET = 20000,          // steps for a candidate that holds on all the paths of some state
    SUSPECTED_BUDGET = 6000,        // for one that rests on something inexact: most of those have no path
    BUDGET_PER_SOLVER_STEP = 2,     // added, so that a large function can be walked a few times
    BUDGET_PER_INSTR_ON_A_PATH = 8, // in its place, where loops make the solver's steps many
    FUNCTION_BUDGET = 600000,       // for all its candidates; past it, each gets no more than a suspected one
    WASTE_BUDGET = 60000,           // the same, for its searches that end undecided
    RIVAL_STEPS = 12000,            // a rival follows a known path, so it needs few
    MIXED_SHARE = 4,                // of a budget: once nothing new turns up, a path is unlikely
    MAX_ROUNDS = 10,                // each learns what barred the last; few need more than three
    MAX_PATHS = 4,                  // that are weighed, in the hope of one that assumes nothing
    MAX_CALLERS = 8,         // that are run to learn a function's arguments; more seldom rule anything out
    MAX_CONTEXTS = 6,        // of those arguments, each of which gets a search of its own
    MAX_BODIES = 4096,       // that are entered for one function; their numbers have 16 bits
    MAX_WAITING_RUNS = 2048, // each has a state of its own
    MAX_FRAME_DEPTH = 6,     // calls within calls; a bit of Run.passed_leads for each
    CALLEE_REGISTERS = 512,  // of all the frames that are open; every state has room for them
    MAX_QUESTION = 40,       // instructions in a callee that is entered only for its answer
    OPTIONAL_ITERATIONS = 3, // of a loop that the path could leave: a mistake seldom needs more
    FORCED_ITERATIONS = 9,   // of one that it cannot, before its counters are forgotten
    ITERATIONS_AFTER_FORGETTING = 2, // to leave it then
    MAX_REMEMBERED = 200,            // answers that a new one is held against
    MAX_SOURCE_DEPTH = 4,            // of an expression, in finding where a value came from
    MAX_SLICE_DEPTH = 24,            // of a backward slice; it bounds the C stack
    MAX_TEMPORARY_SPAN = 64,         // instructions from where a temporary is set to where it is read
    TERM_DEPTH = 4,                  // to which states are compared
};

// What a reader can take in.
enum {
    MAX_NOTES = 16,      // in the function itself
    MAX_NOTE_DEPTH = 16, // calls that one note is followed into
    MANY_ALIKE = 4,      // findings that blame one helper, and become one
    MAX_BRANCHES = 3,    // that get a note between two events
    MAX_LEAK_EXITS = 6,  // that are listed for one leak
    MAX_SUSPICIONS = 4,  // that start from one kill: one mistake gets one report anyway
    MAX_TEXT = 1024,     // bytes of a message
};
