/* The feed that each law gives to a piece of path. */
#include "ir/feed_law.h"

static const double least_curvature = 1e-6; /* that of a curve that counts as straight */

bool feed_law_varies(const struct feed_law *law, enum machine_kind kind) {
    if (law->kind == FEED_LAW_LOAD)
        return kind == MACHINE_LATHE || (law->side != SIDE_ON && !expr_is(law->cutter_radius, 0));
    return law->kind == FEED_LAW_CURVATURE;
}

static expr by_curvature(const struct feed_law *law, expr full, const struct path_piece *piece) {
    expr curvature = expr_abs(piece->curvature);
    expr share = expr_divide(piece->flat_curvature, expr_max(curvature, piece->flat_curvature));
    return expr_multiply(full, expr_binary(OPERATOR_POWER, share, law->exponent));
}

/* The cutter's edge travels 1 + R/radius times as fast as its centre in a hollow, and slower round
 * a boss. There the centre may go at most twice as fast. */
static expr by_edge_speed(const struct feed_law *law, expr full, const struct path_piece *piece) {
    expr hollowness = law->side == SIDE_LEFT ? piece->curvature : expr_negate(piece->curvature);
    expr ratio = expr_add(expr_number(1), expr_multiply(law->cutter_radius, hollowness));
    return expr_divide(full, expr_max(ratio, expr_number(0.5)));
}

expr feed_law_rate(const struct feed_law *law, enum machine_kind kind, expr full,
                   const struct path_piece *piece) {
    if (!feed_law_varies(law, kind))
        return full;
    expr rate = law->kind == FEED_LAW_CURVATURE ? by_curvature(law, full, piece)
                : kind == MACHINE_LATHE         ? expr_multiply(full, piece->axial_share)
                                                : by_edge_speed(law, full, piece);
    return expr_max(rate, law->minimum);
}

expr feed_law_flat_curvature(expr least, expr greatest) {
    /* The small term keeps a straight curve from dividing by zero. */
    return expr_max(least, expr_offset(expr_divide(greatest, expr_number(10)), least_curvature));
}
