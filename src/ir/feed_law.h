/* The feed laws, on operands that may be symbolic. */
#ifndef PARTC_IR_FEED_LAW_H
#define PARTC_IR_FEED_LAW_H

#include "ir/statement.h"

/* What a law needs to know of a piece of path. Each law reads only its own members. */
struct path_piece {
    expr axial_share;    /* |dz/ds|, for the load on a lathe */
    expr curvature;      /* in 1/mm, positive where the path turns left */
    expr flat_curvature; /* at and below this, the curvature law gives the full feed */
};

/* Whether the law can give anything but `full` on this kind of machine. */
bool feed_law_varies(const struct feed_law *law, enum machine_kind kind);
expr feed_law_rate(const struct feed_law *law, enum machine_kind kind, expr full,
                   const struct path_piece *piece);
/* A curve's largest radius counts as flat, but at most ten times its smallest. */
expr feed_law_flat_curvature(expr least, expr greatest);

#endif
