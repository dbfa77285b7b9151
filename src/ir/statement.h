/* The statements of the IR. A program is a flat sequence of them, in which structure is marked by
 * opening and closing statements. So one pass serves a program in memory and one that streams. */
#ifndef PARTC_IR_STATEMENT_H
#define PARTC_IR_STATEMENT_H

#include <string.h>

#include "ir/action.h"
#include "ir/cycle.h"
#include "ir/expr/pair.h"

enum statement_kind {
    STATEMENT_COMMENT,
    STATEMENT_ASSIGN,
    STATEMENT_IF,
    STATEMENT_ELSE,
    STATEMENT_END_IF,
    STATEMENT_WHILE,
    STATEMENT_END_WHILE,
    /* Jumps, routines and blocks come only from input programs. */
    STATEMENT_LABEL,
    STATEMENT_JUMP,
    STATEMENT_ROUTINE,
    STATEMENT_END_ROUTINE,
    STATEMENT_CALL,
    STATEMENT_RETURN,
    STATEMENT_BLOCK,
    /* Actions. */
    STATEMENT_MOVE,
    STATEMENT_CURVE,
    STATEMENT_HOLE,
    STATEMENT_CYCLE, /* only from a part or a translation, for a control that has it */
    STATEMENT_ROUGH,
    STATEMENT_END_ROUGH,
    STATEMENT_DWELL,
    STATEMENT_FEED,
    STATEMENT_SPINDLE,
    STATEMENT_COOLANT,
    STATEMENT_TOOL,
    STATEMENT_COMPENSATION,
    STATEMENT_WORK_OFFSET,
    STATEMENT_WORK_ORIGIN,
    STATEMENT_FRAME,
    STATEMENT_SET_POSITION, /* the tool is declared to stand at `target`; no axes undo that */
    STATEMENT_HOME,         /* the given axes go to their reference point, by way of `target` */
    STATEMENT_TIP_CONTROL,  /* RTCP: X, Y and Z mean the tool's tip on the part */
    STATEMENT_RAW,          /* words that move nothing, passed through */
    STATEMENT_STOP,
    STATEMENT_KIND_COUNT
};

struct statement;
struct batch;
typedef LIST(struct statement) statement_list;

struct assignment {
    expr place; /* a variable, or an indirect or array reference */
    expr value;
};

struct label {
    const char *name; /* NULL for a block number */
    expr number;
};

static inline bool labels_match(struct label a, struct label b) {
    return a.name && b.name ? strcmp(a.name, b.name) == 0
                            : a.name == b.name && expr_same(a.number, b.number);
}

enum jump_search { SEARCH_BOTH_WAYS, SEARCH_FORWARD, SEARCH_BACKWARD };

struct jump {
    expr condition; /* the constant 1 for always */
    struct label target;
    enum jump_search search;
};

/* A modal call (G66, MCALL) is made after each later move, until it is cancelled. */
enum call_timing { TIMING_AT_ONCE, TIMING_AFTER_MOVES, TIMING_CANCEL };

struct call {
    enum call_timing timing;
    struct label routine;
    expr repeats;
    bool own_locals;
    bool restores_modes;                /* the caller gets its modal G codes back */
    const struct assignment *arguments; /* to the routine's variables, from the caller's */
    size_t argument_count;
};

struct raw {
    const char *text;
    const char *dialect;           /* the only one that it is meant for; NULL for all */
    const statement_list *actions; /* of a shop's sequence: what the control does for it */
    bool loses_position;           /* only the machine knows where they leave the tool */
    unsigned axes;                 /* AXIS_BIT of each that goes with a code of unknown meaning */
};

enum fit { FIT_LINES, FIT_ARCS };
enum feed_law_kind { FEED_LAW_CONSTANT, FEED_LAW_CURVATURE, FEED_LAW_LOAD };

struct feed_law {
    enum feed_law_kind kind;
    expr exponent, minimum;
    expr cutter_radius; /* for the load on a mill, where the path is the cutter's centre */
    enum side side;     /* where the cutter stands, seen along the path */
};

/* Of a curve that runs beside another, but for a shift. Proofs go by that one's shorter formula. */
struct beside {
    pair base;
    expr distance; /* to the left; 0 if there is none */
};

/* An exact path, which the step pass replaces by moves. The tool stands at its start. */
struct curve {
    struct variable *parameter;
    expr from, to;
    struct target point; /* in terms of the parameter */
    struct target start, end;
    enum plane plane; /* of its arcs, and of the feed law */
    double tolerance;
    enum fit fit;
    expr step;    /* the user's own, of the parameter; 0 if the step pass is to choose */
    pair tangent; /* along it, of any length, if that is shorter than the derivative; else 0 */
    struct beside beside;
    struct feed feed;
    struct feed_law law;
    /* If there is a `visit`, the curve does not move the tool. Each point after the start is put
     * into the `visited` variables, and those statements run. A loop may leave out the end. */
    const statement_list *visit;
    struct variable *visited[AXIS_COUNT];
    /* If there is a `cam` (geom/solvers/cam.h), C follows Z by its law, from the constant C of
     * `point`. The lag pass replaces such a curve, so the step pass never sees one. */
    const struct cam *cam;
};

/* A block's words, whose meaning depends on the modal state in which it runs: control/block.h. */
struct block;

/* What a cut is for. A link only takes the tool to the next cut, as a lead-in and any rapid do. */
enum role { ROLE_FINISH, ROLE_ROUGH, ROLE_LINK };

/* Origins of what no front-end has made: the safe sequences, the line of modes at a restart point,
 * and from ORIGIN_OF_SHOP on each sequence of the machine file. */
enum { ORIGIN_ADDED = 1 << 30, ORIGIN_RESTART, ORIGIN_OF_SHOP };

static inline bool origin_is_added(uint32_t origin) {
    return origin >= ORIGIN_ADDED;
}

struct statement {
    enum statement_kind kind;
    uint32_t origin; /* names the front-end's statement; whatever a pass makes of it keeps this */
    struct span span;
    const char *comment; /* beside the statement, or all of a STATEMENT_COMMENT; may be NULL */
    enum role role;      /* of a part's move, curve or hole, until a pass makes others of it */
    bool skippable;      /* under the block skip switch */
    bool is_head;        /* a comment about the whole program, such as a line of its tool list */
    /* Of a COMMENT: the operator may start here, so no mode, place or variable is sure to hold. */
    bool restarts;
    bool rides; /* of a coolant, spindle or work offset: it shares the next rapid's block */
    union {
        struct assignment assign;
        expr condition;     /* IF, WHILE */
        struct label label; /* LABEL, ROUTINE */
        struct jump jump;   /* also of a RETURN: with a condition of 1, where the caller goes on */
        struct call call;
        const struct block *block;
        struct move move;
        const struct curve *curve;
        const struct hole *hole;
        const struct cycle *cycle;
        const struct rough *rough;
        const struct frame *frame;
        enum feed_mode first_feed_mode; /* after a restart point */
        expr seconds;                   /* DWELL */
        struct {
            struct feed feed;
            bool feed_in_inches; /* as its input gave it, which scales a feed in degrees too */
        };
        struct spindle spindle;
        enum coolant coolant;
        struct tool tool;
        struct compensation compensation;
        expr work_offset; /* 54 to 59, and on from 60 for further ones; 0 for none */
        struct work_origin work_origin;
        struct {
            struct target target; /* SET_POSITION, HOME */
            bool second_home;     /* G30, or Siemens' fixed point */
        };
        bool tip_control;
        struct {
            struct raw raw;
            bool joins_move; /* it acts on one block only: that of the move that follows */
        };
        struct stop stop;
    };
};

/* Where statements go. A statement, and all that it points to but expressions, is valid only
 * during the call. `take` returns false to stop the sender, after a diagnostic. `finish` follows
 * the last statement, and passes the news on. */
struct sink {
    bool (*take)(struct sink *sink, const struct statement *statement);
    bool (*finish)(struct sink *sink);
    /* May be NULL. Returns how many of the first records it has taken: ir/path/batch.h. */
    size_t (*take_batch)(struct sink *sink, const struct batch *batch);
};

static inline bool sink_take(struct sink *sink, const struct statement *statement) {
    return sink->take(sink, statement);
}

static inline bool sink_finish(struct sink *sink) {
    return !sink->finish || sink->finish(sink);
}

/* The `take` of a sink that drops everything. */
bool sink_discard(struct sink *sink, const struct statement *statement);

/* Sends them all, and leaves the sink open. */
bool statements_send(const statement_list *list, struct sink *sink);

/* Room for what a statement points to, so that it can be copied without allocating. */
union statement_details {
    struct curve curve;
    struct hole hole;
    struct cycle cycle;
    struct rough rough;
    struct frame frame;
};

/* Copies a statement with each expression that it reads replaced by change(data, expression).
 * A block's words, a call's arguments and a curve's visit are left as they are. */
typedef expr expr_changer(void *data, expr value);
void statement_map(const struct statement *statement, struct statement *copy,
                   union statement_details *details, expr_changer *change, void *data);
/* Appends a copy that outlives the original. A block and a curve's visit are not copied. */
void statement_keep(struct arena *arena, statement_list *list, const struct statement *statement);
/* For each IF, ELSE, WHILE, ROUGH and ROUTINE the index of the statement that closes it, and for
 * each END the index of its opener. The list must be well nested. */
size_t *statement_partners(struct arena *arena, const statement_list *list);

/* A guard is an IF, an alarm and an END_IF. */
enum { GUARD_LENGTH = 3 };
bool statements_hold_guard(const statement_list *list, size_t index);
/* How many statements at the start set a part's parameters and test them. */
size_t statements_head_length(const statement_list *list);

/* Whether it has a skip mark that is lost when the program is run into plain moves. */
static inline bool statement_is_skippable_flow(const struct statement *statement) {
    enum statement_kind kind = statement->kind;
    return statement->skippable && (kind == STATEMENT_ASSIGN || kind == STATEMENT_JUMP ||
                                    kind == STATEMENT_CALL || kind == STATEMENT_RETURN);
}

#endif
