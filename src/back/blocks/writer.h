/* Turns actions into blocks of words. The writer knows the control's modal state, so that it says
 * nothing twice, and where the tool stands, so far as the program shows it. */
#ifndef PARTC_BACK_BLOCKS_WRITER_H
#define PARTC_BACK_BLOCKS_WRITER_H

#include "back/blocks/held.h"
#include "back/gcode/syntax.h"

enum { MOST_FIELDS = 28 };

/* A block in the making. Only `count` needs a first value. */
struct words {
    size_t count;
    struct field fields[MOST_FIELDS];
};

/* A contour that a finishing cut may name again. The label after its first is its last. */
struct written_contour {
    uint32_t contour;
    size_t first_label;
    bool is_reusable;
};

/* A roughing cycle whose contour is being written. */
struct rough_cycle {
    bool is_open, has_move;
    int depth; /* of the flow within it */
    struct statement statement;
    const struct template *template; /* NULL for a finishing cut */
    struct cycle values;
    struct state start;
    struct written_contour record;
    size_t first_move, last_move; /* their instructions */
    statement_list actions;       /* for those that are written late, or again */
};

/* The edge or offset that is written for a tool with these offsets of the input. */
struct edge_use {
    double tool, length, radius;
    int written;
};

struct writer {
    struct sink sink;
    struct listing listing;
    struct printer printer;
    uint32_t restated_origin;          /* the last line whose modes have been stated again */
    bool awaits_tool_move;             /* a tool has been changed, and has not cut yet */
    bool has_ended_cycle;              /* since that line */
    const struct dialect *source;      /* NULL for a part */
    const struct statement *statement; /* the one being written */
    const char *comment;               /* until an instruction has taken it */
    struct statement comment_place;    /* its origin and span */
    struct buffer comment_text;        /* where a flat program keeps it */
    struct buffer raw_text;
    struct buffer move_codes; /* that act on the next move alone */
    LIST(struct edge_use) edges;
    bool flat, has_begun, has_moved, has_work_offset, has_ended, failed;
    bool has_restart_points, has_retracted, has_warned_of_plane;
    double resolution; /* the machine's; 0 for the dialect's */
    bool inch;
    bool in_diameter;
    bool prefers_radius;
    double scale[AXIS_COUNT]; /* from the IR's lengths to those of an axis word */
    double length_scale;      /* for all other lengths */
    double feed_scale;
    int decimals, angle_decimals;
    const char *tool_axis[LINEAR_AXIS_COUNT]; /* addresses */
    struct state state;
    struct words riders; /* wait for the next rapid, to share its block */
    struct rough_cycle roughing;
    LIST(struct written_contour) contours;
    bool has_returned; /* a finishing cycle has made the rapid that comes next */
    bool has_tapered;  /* a single pass */
    bool may_pass;     /* no move has followed the last single pass */
    enum meaning first_feed_mode, restart_feed_mode;
    unsigned frames_used; /* 1 << kind of each */
    statement_list held;
};

static inline const char *writer_spelling(const struct writer *writer, enum meaning meaning) {
    return writer->listing.variant->spelling[meaning];
}

static inline const struct syntax *writer_syntax(const struct writer *writer) {
    return writer->printer.syntax;
}

static inline int writer_decimals(const struct writer *writer, enum axis axis) {
    return axis <= AXIS_Z ? writer->decimals : writer->angle_decimals;
}

/* Enough for four significant digits, within what controls take. */
static inline int feed_decimals(const struct writer *writer, enum feed_mode mode, double rate) {
    int fine = writer->feed_scale != 1;
    if (mode == FEED_PER_TURN)
        return 4 + 2 * fine;
    if (writer->listing.variant->words.fine_feeds && rate > 0 && rate < 1)
        return rate < 0.1 ? 6 : 4;
    if (mode == FEED_INVERSE_TIME && writer->listing.variant->words.short_inverse_time)
        return 3;
    return (mode == FEED_INVERSE_TIME || rate < 10 ? 3 : 2) + fine;
}

/* Where the words so far have sent an axis whose position is a known number, in their units. */
static inline double writer_position(const struct writer *writer, enum axis axis) {
    return writer->state.value[axis].number * writer->scale[axis] -
           writer->state.value[HELD_SHORTFALL + axis].number;
}

/* Keeps the waiting comment from the next instructions. The caller puts it back, or on an
 * instruction. */
static inline const char *writer_take_comment(struct writer *writer) {
    const char *comment = writer->comment;
    writer->comment = NULL;
    return comment;
}

static inline bool writer_is_lathe(const struct writer *writer) {
    return writer->listing.program->kind == MACHINE_LATHE;
}

/* What the input's control has; for a part, this one. */
static inline const struct dialect_variant *writer_source(const struct writer *writer) {
    return writer->source ? dialect_variant(writer->source, writer->listing.program->kind)
                          : writer->listing.variant;
}

static inline void words_add(struct words *words, const char *address, expr value,
                             enum field_form form, int decimals) {
    words->fields[words->count++] = (struct field){address, value, form, decimals};
}

static inline void words_add_code(struct words *words, const char *code) {
    words_add(words, code, expr_number(0), FIELD_CODE, 0);
}

static inline void words_append(struct words *words, const struct words *more) {
    for (size_t i = 0; i < more->count; i++)
        words->fields[words->count++] = more->fields[i];
}

/* words.c */
/* Adds the code for a meaning, or refuses the statement if the control has none. */
void add_meaning(struct writer *writer, struct words *words, enum meaning meaning);
/* The same for a modal code, unless it is in force already. */
void add_mode(struct writer *writer, struct words *words, enum held mode, enum meaning meaning);
void put_mode(struct writer *writer, enum held mode, enum meaning meaning);
void add_plane(struct writer *writer, struct words *words, enum plane plane);
void add_length(struct writer *writer, struct words *words, const char *address, expr length);
/* Absolute values for the given axes, which do not move the tool. */
void add_coordinates(struct writer *writer, struct words *words, const struct target *target);
/* The word for a time, in the control's unit. */
void add_time(struct words *words, const char *address, enum time_unit unit, expr seconds);
expr scaled(expr value, double factor);
const char *axis_address(enum axis axis);
const char *centre_address(enum axis axis);
void put_instruction(struct writer *writer, struct instruction instruction);
/* Does nothing if there are no words. */
void put_block(struct writer *writer, struct words *words);
/* A block of one code. */
void put_meaning(struct writer *writer, enum meaning meaning);
/* Refuses the statement, because the control lacks `what`, which is marked with N_(). */
void refuse_lacking(struct writer *writer, const char *what);
/* For a value that this control must be told again, and on which the paths to here disagree. */
void refuse_disputed(struct writer *writer, const char *what);

/* As put_block, but the words wait if the statement rides. */
void put_or_ride(struct writer *writer, struct words *words);
void add_riders(struct writer *writer, struct words *words);

/* feed.c */
void write_feed(struct writer *writer, const struct feed *feed);
void add_feed_mode(struct writer *writer, struct words *words);
void add_feed_rate(struct writer *writer, struct words *words);
/* Hands the wanted feed to the control now, in a block of its own if need be. */
void put_feed(struct writer *writer);

/* spindle.c */
void write_spindle(struct writer *writer, const struct spindle *spindle);
/* Changes the feed mode under a surface speed, by the code for both. False if there is none. */
bool add_surface_feed_mode(struct writer *writer, struct words *words, enum meaning mode);
/* Before a cut: refuses it if the spindle could not be put as the program has it. */
void check_spindle(struct writer *writer);

/* move.c */
void write_move(struct writer *writer, const struct move *move);
/* Adds the axis words, and advances the position. Those in `kept` are written even if they stay. */
void add_target(struct writer *writer, struct words *words, const struct target *to, unsigned kept);
/* Adds G90 or G91, and makes `to` all absolute or all incremental where the control needs that. */
void add_distance_mode(struct writer *writer, struct words *words, struct target *to);
void write_axis_move(struct writer *writer, enum motion motion, enum axis axis, expr to);
/* `more` may be NULL. It holds words that need the move's plane: an arc's, or a cycle's. */
void put_move(struct writer *writer, const struct move *move, const struct words *more);

/* batch.c: the take_batch of a flat program. */
size_t write_batch(struct sink *sink, const struct batch *batch);

/* arc.c */
/* The centre on the control's grid that puts the ends of an arc most nearly on one circle. All
 * count in steps from the arc's start. */
vector arc_centre_on_grid(vector chord, vector centre, bool may_slide);
void write_arc(struct writer *writer, const struct move *move);

/* hole.c */
void write_hole(struct writer *writer, const struct hole *hole);
/* What goes before a cycle that works where the tool stands. */
void put_hole_approach(struct writer *writer, const struct hole *hole, bool needs_feed);

/* hole_other.c. False if the control has no cycle for just this hole. */
bool write_parameter_hole(struct writer *writer, const struct hole *hole);
bool write_lathe_hole(struct writer *writer, const struct hole *hole);

/* hole_modal.c */
/* False if the control has no cycle for just this hole. */
bool write_modal_cycle(struct writer *writer, const struct hole *hole);
void end_hole_cycle(struct writer *writer);
void put_rigid_mode(struct writer *writer);

/* tool.c */
void write_tool(struct writer *writer, const struct tool *tool);
void write_compensation(struct writer *writer, const struct compensation *compensation);
/* Offsets wait for a move to take them on. These add what is waiting, or write it by itself. */
void add_offsets(struct writer *writer, struct words *codes, const struct move *move,
                 struct words *registers);
void put_offsets(struct writer *writer);
/* Brings back G17 where another plane turns the tool's length, unless the input means that. */
void restore_length_plane(struct writer *writer, struct words *words, enum plane wanted);
void write_tip_control(struct writer *writer, bool on);

/* edge.c */
/* An offset as the control numbers it: through all tools, or as an edge of the tool at work. */
expr register_of(struct writer *writer, expr offset, bool is_edge);
/* For the offset of a cutter's radius, where `tools` is `edge` and `register`. */
void choose_edge(struct writer *writer, expr radius);
void check_register(struct writer *writer, expr radius);

/* frame.c */
void write_frame(struct writer *writer, const struct frame *frame);

/* origin.c */
void write_work_offset(struct writer *writer, expr offset);
void write_work_origin(struct writer *writer, const struct work_origin *origin);
void write_set_position(struct writer *writer, const struct target *target);
void write_home(struct writer *writer, const struct target *target, bool second);

/* raw.c */
void write_raw(struct writer *writer, const struct raw *raw);
void add_move_codes(struct writer *writer, struct words *words);

/* cycle.c */
void write_cycle(struct writer *writer, const struct cycle *cycle);
void put_template(struct writer *writer, const struct template *template,
                  const struct cycle *cycle);
/* What a lathe's cycle needs to be in force. */
void put_cycle_modes(struct writer *writer, bool feeds);
/* Where a block with no axis words would make the last single pass again. */
void end_pass_cycle(struct writer *writer);

/* rough.c */
void begin_rough(struct writer *writer, const struct rough *rough);
/* Called with the block of each move in a contour. */
void put_contour_move(struct writer *writer, struct words *words);
/* Called with the target of each move. */
void complete_first_move(struct writer *writer, struct target *to);
void end_rough(struct writer *writer);
/* Sees each statement first. False if it must not be written here. */
bool roughing_admits(struct writer *writer, const struct statement *statement);

/* flow.c */
/* Writes statements that may have flow, with the safe start line before the one at `start_line`,
 * if there is such a one. True if the program may run on after the last. */
bool write_sequence(struct writer *writer, const statement_list *list, size_t start_line);

/* action.c */
void write_start(struct writer *writer, const struct statement *next);
void write_end(struct writer *writer);
/* Makes a statement the one that is being written. */
void begin_statement(struct writer *writer, const struct statement *statement);
void write_action(struct writer *writer, const struct statement *statement);
/* begin_statement, and then write_action. */
void write_statement(struct writer *writer, const struct statement *statement);

/* restate.c: for the lines of the input up to that of the statement in hand. */
void restate_modes(struct writer *writer);
/* action.c */
/* For the operator, or as a comment where the control shows none. */
void write_message(struct writer *writer, const char *message);
void add_units(struct writer *writer, struct words *words);

#endif
