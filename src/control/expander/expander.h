/* The stages of control/expand.h. A statement passes corners, roughing, holes and frames, in that
 * order; each stage hands on to the next by calling it. */
#ifndef PARTC_CONTROL_EXPANDER_EXPANDER_H
#define PARTC_CONTROL_EXPANDER_EXPANDER_H

#include "control/cycles/hole_moves.h"
#include "control/expand.h"
#include "control/expander/parallel.h"
#include "control/transform.h"
#include "ir/path/tracker.h"
#include "ir/state.h"

/* A move whose corner waits for the next move. */
struct held_corner {
    bool is_held;
    struct statement move;
    struct stroke leg;
    statement_list between; /* what came after it */
};

struct held_contour {
    bool is_open, is_cutting, has_hollows;
    unsigned first_axes; /* that its first move names */
    struct statement cycle;
    struct rough rough;
    struct position start, end;
    struct feed first_feed; /* of the contour */
    stroke_list legs, parallel;
    statement_list statements; /* for the finishing cut */
    LIST(vector) outline;
};

struct expander {
    struct sink sink;
    struct context *context;
    struct expand_options options;
    struct sink *next;
    struct position here; /* in the program's coordinates, after all that has been sent on */
    unsigned placed;      /* axes that have been known since the start, or since going home */
    struct state modal;
    size_t move_count;
    struct hole_style hole_style;
    struct held_corner corner;
    struct held_contour contour;
    struct coordinates coordinates;
    unsigned skipped_axes; /* last moved under block skip */
    bool has_skipped_frame;
    struct transform unskipped; /* what would hold without it */
};

bool expand_corners(struct expander *expander, const struct statement *statement);
bool expand_roughing(struct expander *expander, const struct statement *statement);
bool expand_holes(struct expander *expander, const struct statement *statement);
bool expand_skips(struct expander *expander, const struct statement *statement);
bool expand_frames(struct expander *expander, const struct statement *statement);

/* 1 or -1: toward its furthest point along the axis, since its end may be back at its front. */
double held_contour_sense(const struct held_contour *contour, enum axis along);
/* Surveys the contour that is held. False, after a diagnostic, if it breaks one of its rules. */
bool expand_rules(struct expander *expander);
/* Sends the passes of the contour that is held. */
bool expand_passes(struct expander *expander);
/* Counts moves that a cycle adds against the limit. */
bool expander_count(struct expander *expander, struct span span, double moves);
/* False, after a diagnostic, if one of the axes is unknown and must not be guessed. */
bool expander_knows(struct expander *expander, struct span span, const struct position *place,
                    unsigned axes);

/* Where the program has put the tool: within a contour that is being collected, at its end. */
static inline const struct position *expander_place(const struct expander *expander) {
    return expander->contour.is_open ? &expander->contour.end : &expander->here;
}

/* A move that stands for part of `source`. */
static inline struct statement move_like(const struct statement *source, struct move move) {
    return (struct statement){.kind = STATEMENT_MOVE,
                              .origin = source->origin,
                              .span = source->span,
                              .skippable = source->skippable,
                              .move = move};
}

#endif
