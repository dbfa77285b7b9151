/* Where the tool stands, as far as the program itself has said. The rules are all here: the decoder
 * and the expander, which know more of frames, keep the position in their own form. */
#ifndef PARTC_IR_PATH_TRACKER_H
#define PARTC_IR_PATH_TRACKER_H

#include "ir/path/batch.h"

/* The axes that a move, a hole or a declaration names; NULL for other statements. */
const struct target *statement_target(const struct statement *statement);
/* The axes whose position in the work it makes unknown. */
unsigned statement_loses(const struct statement *statement);
/* The height at which a hole leaves the tool, if it began at `height`. */
expr hole_exit(const struct hole *hole, expr height);

void position_follow_hole(struct position *position, const struct hole *hole);

/* Follows a move with symbolic operands, in those of its axes that are in `axes`. */
static inline void axes_advance(expr *at, unsigned *known, const struct target *to, unsigned axes) {
    for (unsigned axis = 0, rest = to->given & axes; rest; axis++, rest >>= 1)
        if (rest & 1)
            at[axis] = to->incremental & AXIS_BIT(axis) ? expr_add(at[axis], to->value[axis])
                                                        : to->value[axis];
    *known |= to->given & ~to->incremental & axes;
}

/* All zeros is the start of a program. The masks hold an AXIS_BIT for each linear axis. */
struct tracker {
    expr at[LINEAR_AXIS_COUNT]; /* an unknown axis counts from where it was lost */
    unsigned known;
    unsigned doubtful;    /* last moved under the block skip switch */
    double work_offset;   /* that was last selected; 0 if that is not known */
    unsigned compensated; /* the plane's axes, while the control compensates the cutter */
    /* The axis of a hole, or of a plunge under compensation, that no move has made up for yet. */
    unsigned plunged;
};

static inline void tracker_reach(struct tracker *here, const struct target *to) {
    axes_advance(here->at, &here->known, to, LINEAR_AXES);
}

/* For a program whose operands are constants. */
static inline vector tracker_point(const struct tracker *here) {
    return (vector){here->at[AXIS_X].number, here->at[AXIS_Y].number, here->at[AXIS_Z].number};
}

/* Whether it surely knows the axes, and has the tool where the batch starts in them. */
static inline bool tracker_starts(const struct tracker *here, const struct batch *batch,
                                  unsigned axes) {
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        if (axes & AXIS_BIT(axis) &&
            !(fabs(here->at[axis].number - batch->records[-1].to[axis]) < SAME_PLACE))
            return false;
    return !(axes & LINEAR_AXES & (~here->known | here->doubtful));
}

/* How many of the first records leave no plunge to make up for, if there is none before them. */
size_t tracker_count_level(const struct tracker *here, const struct batch *batch);
/* Whether a straight move leaves the compensated plane's axes where they are. */
bool tracker_plunges(const struct tracker *here, const struct move *move);
/* Whether an arc goes on from where such a move has left the tool. */
static inline bool tracker_stays_aside(const struct tracker *here, const struct move *move) {
    return here->compensated && here->plunged && motion_is_arc(move->motion);
}

void tracker_lose(struct tracker *here, unsigned axes);
/* Returns the axes that the statement puts in a place that does not depend on the old one. */
unsigned tracker_follow(struct tracker *here, const struct statement *statement);

#endif
