/* What a block means: the modal state and the block's words become canonical actions. Words may be
 * symbolic, so this serves both running a program and translating it with its macros. A block is
 * gathered and checked whole before anything is sent; decoder/order.c lists the order of its
 * actions. */
#ifndef PARTC_CONTROL_DECODE_H
#define PARTC_CONTROL_DECODE_H

#include "base/context.h"
#include "control/block.h"
#include "control/modal.h"
#include "ir/path/batch.h"

struct dialect;
struct tool_table;

struct decode_options {
    const struct dialect *dialect;
    enum machine_kind kind;
    bool counts_increments; /* a length with no decimal point is in least increments */
    bool starts_in_inches;
    /* The program is being run, so an unknown position counts from zero, with a warning where a
     * cycle depends on it. Otherwise such a block is refused. */
    bool runs;
    /* Skip marks will be written out again, so no other block may rely on such a block's modes. */
    bool keeps_skips;
    bool judges; /* a cycle that the control would refuse is an error */
    /* For cycles that take a size from the offsets; may be NULL. With `needs_tools` a size that it
     * lacks is an error. */
    const struct tool_table *tools;
    bool needs_tools;
    /* Gives R<number>, for cycles that take their inputs there. */
    expr (*parameter)(void *data, long number);
    void *data;
    /* May be NULL. Gets each polar angle, so that increments can add up in a loop. */
    const struct variable *polar_angle;
    bool *left_to_machine; /* as in execute_options */
};

enum contour_use {
    CONTOUR_NONE,
    CONTOUR_ROUGH, /* G71 and its kin */
    CONTOUR_FINISH /* G70 */
};

/* A cycle's contour: the blocks from `first` to `last`, or else the subprogram `routine`. */
struct cycle_contour {
    enum contour_use use;
    bool in_routine;
    struct label first, last, routine;
    /* The program goes on after `last`, if the contour lies ahead. Otherwise it goes on with the
     * next block, and the contour has left no trace in the variables. */
    bool is_skipped;
    struct rough rough;
};

/* What the block leaves for the caller to do. */
struct decoded {
    bool moved; /* it positioned the tool, so a modal macro call is due */
    bool ends;  /* M2 or M30: STOP_END has been sent */
    struct cycle_contour contour;
};

struct decoder;

struct decoder *decoder_open(struct context *context, const struct decode_options *options,
                             struct sink *actions);
/* The live state, which the caller may save, merge and replace between blocks. */
struct modal *decoder_modal(struct decoder *decoder);
/* Whether the program has stated its lengths in inches. */
bool decoder_saw_inches(const struct decoder *decoder);

/* `statement` gives the span, origin and skip mark of the actions; its comment goes on the first.
 * False after a diagnostic. A refused block has changed nothing. */
bool decode_block(struct decoder *decoder, const struct statement *statement,
                  const struct block *block, struct decoded *decoded);

/* With `keeps_skips`: what the skippable blocks since the last other one have changed becomes
 * unsettled. decode_block sees to it; a caller must, before it saves or replaces the state. */
void decode_end_skips(struct decoder *decoder);

/* False if the next block cannot be read into a batch. */
bool decode_batch_terms(struct decoder *decoder, struct batch_terms *terms);
/* Sends on a batch that was read on those terms. */
bool decode_batch(struct decoder *decoder, const struct batch *batch);

/* When a block asks for a contour, the caller calls decode_begin_contour, then decodes the
 * contour's blocks in the order in which they run, then calls decode_end_contour. A caller that
 * sees the contour follow at once, and does not skip it, may set rough.finishes and go on after
 * `last`. */
bool decode_begin_contour(struct decoder *decoder, const struct cycle_contour *contour);
bool decode_end_contour(struct decoder *decoder, const struct cycle_contour *contour);

/* The last two are brought back when the routine returns. */
enum keeping { KEEPING_NOTHING, KEEPING_ALL, KEEPING_ALL_FOR_RETURN, KEEPING_G_CODES };

/* Saved modes. Each call has its own, so a caller that runs a program exchanges them. */
struct kept_modes {
    enum keeping keeping;
    int mode[MODE_COUNT];
    expr feed, speed;
    const struct frame_link *frames;
};

struct kept_modes *decoder_kept(struct decoder *decoder);
void decoder_keep(struct decoder *decoder, enum keeping keeping);
/* Brings back the modes that were kept for a routine's return, if any were. */
bool decode_return(struct decoder *decoder, struct span span);

/* Warns that something is left to the machine, and notes that unless a fault has come before. */
void decode_leave(struct context *context, struct span span, const char *name,
                  bool *left_to_machine);

/* Whether a keyword or a call is the decoder's, rather than the name of a subprogram. */
bool decode_knows_name(const struct dialect *dialect, const char *name);

#endif
