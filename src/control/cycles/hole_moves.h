/* The moves that a hole cycle stands for. Operands may be symbolic: pecks then become a loop. */
#ifndef PARTC_CONTROL_CYCLES_HOLE_MOVES_H
#define PARTC_CONTROL_CYCLES_HOLE_MOVES_H

#include "ir/emit.h"

struct dialect;

/* What controls do differently. */
struct hole_style {
    double back_off;        /* to break a chip */
    double gap;             /* by which a peck stops short of the last depth */
    bool takes_gap;         /* a hole's own stands for both */
    bool gap_grows;         /* to a fiftieth of the depth, up to 7 mm */
    bool shares_last_pecks; /* the last two pecks are equal */
    bool rises_first;       /* to the clearance and retract planes, before or while it crosses */
    bool feeds_to_retract;  /* a tap, or a bore with a dwell, feeds out past the clearance plane */
};

/* `dialect` may be NULL. */
struct hole_style hole_style_of(const struct dialect *dialect, enum machine_kind kind);

/* What a few cycles have and a struct hole has not. Each is 0 if it is not wanted. They are
 * for holes with constant depths. */
struct hole_extras {
    expr least_peck;
    expr top_dwell;        /* at the clearance plane, between pecks */
    expr first_feed_share; /* of the feed, for the first peck */
    expr out_feed;
};

/* The state in which the hole begins. */
struct hole_start {
    bool has_height; /* needed if the hole retracts_to_start */
    bool is_guessed; /* the height counts from an unknown start */
    expr height;
    struct feed feed;          /* put back after a tap with a pitch, if it has a rate */
    enum spindle_turn spindle; /* put back after a stop; clockwise unless SPINDLE_CCW */
    struct hole_extras extras;
    bool loops; /* many equal pecks become a loop, even if they can be counted */
};

/* No fewer than the pecks of a hole with constant operands. */
double hole_most_pecks(const struct hole *hole);
/* `out` needs a pool only if the depths are symbolic. */
void hole_moves(struct emitter *out, const struct hole *hole, const struct hole_style *style,
                const struct hole_start *start);

#endif
