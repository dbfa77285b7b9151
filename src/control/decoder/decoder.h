/* The decoder's state, and what its files share. A step that finds a fault reports it and goes on
 * with some harmless value; the block's actions wait in a queue, and are then dropped. */
#ifndef PARTC_CONTROL_DECODER_DECODER_H
#define PARTC_CONTROL_DECODER_DECODER_H

#include "base/buffer.h"
#include "control/cycles/cycle_moves.h"
#include "control/decode.h"
#include "control/dialect.h"
#include "control/transform.h"
#include "ir/emit.h"
#include "ir/expr/pair.h"

/* Codes that exclude each other within a block. */
enum group {
    GROUP_NONE,
    GROUP_MOTION,
    GROUP_HOLE,
    GROUP_HOLE_OFF,
    GROUP_MODAL_CYCLE,
    GROUP_SPECIAL, /* holds for this block only, and takes its axis words */
    GROUP_PLANE,
    GROUP_UNITS,
    GROUP_DISTANCE,
    GROUP_CENTRE,
    GROUP_DIAMETER,
    GROUP_FEED,
    GROUP_SPEED,
    GROUP_RETRACT,
    GROUP_POLAR,
    GROUP_RIGID,
    GROUP_TURN,
    GROUP_MIST,
    GROUP_COOLANT,
    GROUP_CHANGE,
    GROUP_LENGTH,
    GROUP_SIDE,
    GROUP_TIP,
    GROUP_WORK,
    GROUP_MACHINE,
    GROUP_ROTATE_OFF,
    GROUP_SCALE_OFF,
    GROUP_PATH,
    GROUP_MESSAGE,
    GROUP_KEEP,
    GROUP_STOP,
    GROUP_COUNT
};

struct chosen_code {
    enum meaning meaning;
    const struct code *code;
    const struct word *word;
    uint64_t words; /* a bit for that word, and for the others of a phrase */
};

enum { MOST_BLOCK_WORDS = 64, MOST_RAW_ACTIONS = 6, LETTER_PLACES = 'r' + 1 - '@' };

/* The words of the block in hand, sorted. */
struct gathered {
    const struct word *words;
    uint64_t unused, named;          /* a bit for each word */
    uint64_t native, foreign;        /* codes to pass on: the dialect's own, and unknown ones */
    uint32_t groups;                 /* a bit for each group that has a code */
    bool is_setting;                 /* all of its words go with one of its codes */
    bool had_surface_speed;          /* on some path, before this block */
    const struct word *machine_code; /* whose block is left to the machine */
    bool probes, moves_plainly;
    uint8_t raw_count;
    enum meaning first_distance;  /* G90 or G91, if the other follows in the block */
    uint8_t place[LETTER_PLACES]; /* 1 + the index of each letter's word */
};

struct queued_action {
    struct statement statement;
    union statement_details details;
};

struct decoder {
    struct sink queue_sink;
    struct emitter out; /* into the queue */
    struct context *context;
    struct decode_options options;
    const struct dialect_variant *variant;
    struct sink *actions;
    struct modal modal;
    bool saw_inches;
    struct statement plain_move;
    bool has_usual_codes; /* G0 to G3 have been found to be the four motions */

    bool is_skippable;
    bool is_among_skips, has_skipped_modes;
    unsigned skipped_axes; /* AXIS_BITs: not known because of block skip, unless known again */
    struct modal before_skips;
    struct decoded *decoded;
    struct gathered block;
    struct chosen_code chosen[GROUP_COUNT];
    LIST(struct queued_action) queue;
    struct buffer raw_texts[MOST_RAW_ACTIONS], shown_text;

    expr guessed_initial; /* MEMORY_INITIAL, where a program that runs has not settled it */
    struct kept_modes kept;
    const struct frame_link *frames; /* the newest first; for a call that saves them */
    bool in_contour;
    struct modal before_contour;
    struct emitter at_cycle; /* `out` as it was at the cycle that began the contour */
    bool is_cycle_skippable; /* what ends a contour is skipped with its cycle, not with its last
                                block */
    struct coordinates coordinates; /* of a program that runs, to follow its position */
};

/* leftovers.c: passes on the words that go with the `machine_code`. */
void decoder_leave_to_machine(struct decoder *decoder);

/* order.c: queues the actions of the block that has been gathered. */
void decoder_act_in_order(struct decoder *decoder);

/* gather.c */
void decoder_gather(struct decoder *decoder, const struct block *block);
/* Sets the mode that each of the block's codes stands for. */
void decoder_set_modes(struct decoder *decoder);
/* Whether the code of that group has this meaning too, as G49 ends two things. */
bool decoder_also_means(const struct decoder *decoder, enum group group, enum meaning meaning);
/* The word of that address, which may be a letter, a name or NULL. It then counts as used. */
const struct word *decoder_take_address(struct decoder *decoder, const char *address);

static inline enum meaning decoder_code(const struct decoder *decoder, enum group group) {
    return decoder->block.groups >> group & 1 ? decoder->chosen[group].meaning : MEANING_NONE;
}

/* The word of that letter, if there is one and nothing has taken it. */
static inline const struct word *decoder_peek(const struct decoder *decoder, char letter) {
    unsigned place = decoder->block.place[letter - '@'];
    return place && decoder->block.unused >> (place - 1) & 1 ? &decoder->block.words[place - 1]
                                                             : NULL;
}

static inline const struct word *decoder_take(struct decoder *decoder, char letter) {
    const struct word *word = decoder_peek(decoder, letter);
    if (word)
        decoder->block.unused &= ~(UINT64_C(1) << (word - decoder->block.words));
    return word;
}

bool decoder_has_any(const struct decoder *decoder, const char *letters);
/* Takes the first of these letters that the block has. */
const struct word *decoder_take_any(struct decoder *decoder, const char *letters);

/* leftovers.c */
/* The word as a message shows it. It lasts until the next call. */
const char *decoder_word_text(struct decoder *decoder, const struct word *word);
/* Sends on the codes that stand for no action, with the words that seem to be theirs. */
void decoder_pass_on_codes(struct decoder *decoder);
/* Refuses the words that nothing has taken, or sends them on as they are. */
void decoder_pass_on_words(struct decoder *decoder);

/* values.c */
/* The place of a word; of the block, if `word` is NULL. */
struct span decoder_span(const struct decoder *decoder, const struct word *word);
/* The same for an error, which refuses the block. */
struct span decoder_fault(struct decoder *decoder, const struct word *word);
void decoder_refuse_unsettled(struct decoder *decoder);
/* Takes a word that the block must have. NULL after a diagnostic. */
const struct word *decoder_need(struct decoder *decoder, char letter);
/* In millimetres, from the program's unit. */
expr decoder_in_millimetres(struct decoder *decoder, expr value);
/* These give 0 if `word` is NULL. */
expr decoder_length(struct decoder *decoder, const struct word *word);
expr decoder_angle(struct decoder *decoder, const struct word *word);
/* A length that counts least increments whenever it has no point. */
expr decoder_fine_length(struct decoder *decoder, const struct word *word);
/* The same, in a word where even a variable counts them. */
expr decoder_increments(struct decoder *decoder, const struct word *word);
expr decoder_seconds(struct decoder *decoder, const struct word *word, enum time_unit unit);
/* A position, or an increment, along an axis. X becomes a radius. */
expr decoder_coordinate(struct decoder *decoder, const struct word *word, enum axis axis,
                        bool is_increment);
expr decoder_feed_rate(struct decoder *decoder, expr written);

/* constants.c */

/* The value of a word that settles how many moves there are, or which. */
double decoder_constant(struct decoder *decoder, expr value);

/* memory.c */

/* False if nothing is remembered; `value` then stays as it is. */
bool decoder_recall(struct decoder *decoder, enum memory memory, expr *value);
/* What is remembered, or else 0. */
expr decoder_memory(struct decoder *decoder, enum memory memory);
/* Whether something is remembered and does not depend on the path taken. */
bool decoder_holds(const struct decoder *decoder, enum memory memory);
void decoder_remember(struct decoder *decoder, enum memory memory, expr value);
/* Remembers the word's length, if there is a word. */
void decoder_remember_length(struct decoder *decoder, enum memory memory, const struct word *word);
void decoder_forget(struct decoder *decoder, enum memory memory);
/* In the order of enum memory, both included. */
void decoder_forget_range(struct decoder *decoder, enum memory first, enum memory last);

static inline int decoder_mode(struct decoder *decoder, enum mode mode) {
    if (decoder->modal.unsettled_modes >> mode & 1)
        decoder_refuse_unsettled(decoder);
    return decoder->modal.mode[mode];
}

/* Whether the mode is known to be just that. */
static inline bool decoder_mode_is(const struct decoder *decoder, enum mode mode, int value) {
    return !(decoder->modal.unsettled_modes >> mode & 1) && decoder->modal.mode[mode] == value;
}

static inline void decoder_set_mode(struct decoder *decoder, enum mode mode, int value) {
    decoder->modal.mode[mode] = value;
    decoder->modal.unsettled_modes &= ~(1U << mode);
}

static inline enum plane decoder_plane(struct decoder *decoder) {
    return (enum plane)decoder_mode(decoder, MODE_PLANE);
}

static inline bool decoder_on_lathe(const struct decoder *decoder) {
    return decoder->options.kind == MACHINE_LATHE;
}

/* position.c */
/* Notes where an action leaves the tool. */
void decoder_follow(struct decoder *decoder, const struct statement *action);
/* Where the tool stands along an axis, for a block that depends on it. */
expr decoder_stands(struct decoder *decoder, enum axis axis);
/* Where a move to `target` ends along an axis. */
expr decoder_end(struct decoder *decoder, const struct target *target, enum axis axis);
pair decoder_end_in_plane(struct decoder *decoder, const struct target *target);
pair decoder_start_in_plane(struct decoder *decoder);

/* target.c */
bool decoder_is_increment(struct decoder *decoder, const struct word *word);
/* Takes the words of these axes, which G91 and the like make incremental. */
struct target decoder_axes(struct decoder *decoder, unsigned axes);
/* Takes the axis words as values that G91 does not bear on. */
struct target decoder_point(struct decoder *decoder);
/* Takes all that says where a move ends, polar words included. */
struct target decoder_target(struct decoder *decoder, unsigned axes);
pair decoder_pole(struct decoder *decoder);
/* The unit vector at that angle. */
pair decoder_direction(expr angle);
void decoder_set_pole(struct decoder *decoder, enum meaning meaning);

/* feed.c, spindle.c and tool.c */
void decoder_feed(struct decoder *decoder, bool was_inch);
/* Before a cut: whether the last F can be meant for it. */
void decoder_check_feed(struct decoder *decoder);
/* Sends the feed that the program last gave, after a block or a cycle has used another. */
void decoder_restore_feed(struct decoder *decoder);
void decoder_tool(struct decoder *decoder);
/* Sends what starts the spindle and the coolant, or what stops them, or both. */
void decoder_switch(struct decoder *decoder, bool starts, bool stops);
void decoder_send_coolant(struct decoder *decoder, enum coolant coolant);
void decoder_offsets(struct decoder *decoder);
/* Takes the time of a dwell, if the block is one. */
expr decoder_dwell(struct decoder *decoder);
void decoder_speed_limit(struct decoder *decoder);
void decoder_top_speed(struct decoder *decoder);
/* The speed at which the spindle turns where the tool stands. */
expr decoder_rpm(struct decoder *decoder);
/* Gives `spindle` the rpm that holds after a surface speed ends with no S, unless it just stays. */
void decoder_end_surface_speed(struct decoder *decoder, struct spindle *spindle);

/* skip.c: before each skippable block. */
void decoder_begin_skips(struct decoder *decoder);

/* keep.c */
void decoder_keep_or_bring_back(struct decoder *decoder);
void decoder_bring_back(struct decoder *decoder);

/* move.c, arc.c and curves.c */
void decoder_move(struct decoder *decoder);
/* Takes the words of an arc, and its end. False if the block has none of them. */
bool decoder_arc(struct decoder *decoder, enum meaning motion, struct move *move);
void decoder_spline(struct decoder *decoder, enum meaning motion);
void decoder_tilted_arc(struct decoder *decoder, const struct target *through,
                        const struct target *to);

/* angle.c */
const struct word *decoder_take_angle(struct decoder *decoder, enum meaning motion);
/* Completes the move's end. False if the next block must do that. */
bool decoder_use_angle(struct decoder *decoder, struct move *move, const struct word *word);
void decoder_refuse_open_line(struct decoder *decoder);

/* frame.c and origin.c */
void decoder_cancel_frames(struct decoder *decoder);
void decoder_frame(struct decoder *decoder, enum meaning meaning);
void decoder_restore_frames(struct decoder *decoder, const struct frame_link *frames);
void decoder_cancel_shift(struct decoder *decoder);
/* LinuxCNC has one offset for G52 and G92. */
void decoder_replace_declarations(struct decoder *decoder, unsigned axes);
/* Passes on the block's words, if they change the table of tools. */
void decoder_take_tool_table(struct decoder *decoder);
void decoder_work_offset(struct decoder *decoder);
void decoder_origin(struct decoder *decoder, enum meaning meaning);

/* hole.c and hole_call.c */
/* The kind of hole that a cycle makes, with the planes and pecks that are remembered. */
struct hole decoder_hole_of(struct decoder *decoder, enum meaning cycle, enum plane plane);
/* Sends a hole; as its moves, if it has what a struct hole cannot hold. */
void decoder_send_hole(struct decoder *decoder, const struct hole *hole);
enum plane decoder_hole_plane(struct decoder *decoder);
void decoder_modal_hole(struct decoder *decoder);
void decoder_tap_move(struct decoder *decoder);
/* A block that calls a cycle, at once or modally. */
void decoder_call_hole(struct decoder *decoder);
/* The cycle that was called modally, at that place. */
void decoder_repeat_call(struct decoder *decoder, struct target at);
/* A call's argument, or else 0. */
expr decoder_argument(const struct word *call, size_t index);
expr decoder_parameter(struct decoder *decoder, long number);

/* Of a metric thread's size; 0 if it is none. */
double coarse_pitch(double size);

/* circle.c */
void decoder_circle(struct decoder *decoder, enum meaning meaning);

/* lathe.c, thread.c and rough.c */
void decoder_pass(struct decoder *decoder, enum meaning motion);
void decoder_lathe_cycle(struct decoder *decoder, enum meaning meaning);
/* What the program's list says of the tool at work. May be NULL. */
const struct tool_data *decoder_tool_data(const struct decoder *decoder);
void decoder_thread(struct decoder *decoder, enum meaning motion);
expr decoder_lead(struct decoder *decoder);
void decoder_take_contour_name(struct decoder *decoder);
void decoder_rough(struct decoder *decoder, enum meaning meaning);
void decoder_enter_contour(struct decoder *decoder, const struct cycle_contour *contour);
void decoder_leave_contour(struct decoder *decoder, const struct cycle_contour *contour);

static inline bool meaning_is_thread(enum meaning motion) {
    return motion >= MEANING_THREAD && motion <= MEANING_THREAD_FALLING;
}

static inline bool meaning_pecks(enum meaning cycle) {
    return cycle == MEANING_PECK || cycle == MEANING_BREAK_CHIP;
}

/* decode.c: whether no mode gives the words of a move another meaning, or a sequel. */
bool decoder_is_plain(const struct decoder *decoder);

#endif
