/* Arcs on a machine that is out of square. The corrected path is an ellipse, which is cut as one
 * arc while that holds the tolerance, and else as the fewest equal pieces that do. An arc whose
 * shape only the control knows is cut into pieces by the control. */
#include "base/tolerance.h"
#include "geom/curve/skew_arc.h"
#include "pass/arc_circle.h"
#include "pass/square/square.h"

static const double no_turn_within = 1e-4;    /* degrees that a control's rounding explains */
static const double whole_turn_within = 1e-5; /* the same, for an arc with a centre */
static const double least_radicand = 0.0001;  /* keeps the control's root from zero */

/* More pieces than this read better as a loop. */
enum { MOST_ARCS_TO_A_TURN = 200, MOST_PIECES_IN_MACRO = 12 };
/* By how much the radii of a symbolic arc may come to differ. */
static const double radii_agree = 0.002;

static const double ends_nearly_meet = 0.02;

struct arc_job {
    struct corrector *corrector;
    const struct move *move;
    struct arc_circle shape;
    struct helix helix;
    struct tracker start;
    bool is_aside; /* it goes by steps, so that it keeps its shape after a compensated plunge */
};

/* Those of its plane, and the third if it climbs. */
static unsigned moving_axes(const struct move *arc) {
    return (arc->to.given & LINEAR_AXES) | plane_axes(arc->plane);
}

static struct move piece_of(const struct arc_job *job) {
    return (struct move){.motion = job->shape.clockwise ? MOTION_CW : MOTION_CCW,
                         .plane = job->move->plane};
}

static void send_piece(struct corrector *corrector, struct move piece) {
    struct tracker end = corrector->here;
    tracker_reach(&end, &piece.to);
    square_target(corrector, &piece.to, true);
    emit(&corrector->out, (struct statement){.kind = STATEMENT_MOVE, .move = piece});
    corrector->here = end;
}

/* An inverse time is that of the whole arc. */
static void share_time(struct corrector *corrector, expr count) {
    if (corrector->feed.mode == FEED_INVERSE_TIME && corrector->feed.has_rate)
        emit_feed(&corrector->out, FEED_INVERSE_TIME, expr_multiply(count, corrector->feed.rate));
}

static vector offset_at(const struct arc_job *job, size_t piece, size_t count) {
    vector offset = helix_at(&job->helix, (double)piece / (double)count, NULL);
    /* The writer would spell out the noise of a sine. */
    offset = (vector){round(offset.x * 1e9) / 1e9, round(offset.y * 1e9) / 1e9, offset.z};
    return vector_to_axis(offset, plane_first(job->move->plane));
}

/* The end of a piece, absolute or incremental as the arc's own end is. */
static struct target piece_end(const struct arc_job *job, size_t piece, size_t count) {
    const struct target *whole = &job->move->to;
    vector from = offset_at(job, piece, count);
    vector to = offset_at(job, piece + 1, count);
    const double before[] = {from.x, from.y, from.z};
    const double after[] = {to.x, to.y, to.z};
    unsigned axes = moving_axes(job->move);
    bool by_steps = whole->incremental || job->is_aside || axes & ~job->start.known;
    struct target end = {.incremental = by_steps ? axes : 0};
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++) {
        if (!(axes & AXIS_BIT(axis)))
            continue;
        bool is_given_end = piece + 1 == count && target_has(whole, axis);
        target_set(&end, axis,
                   by_steps       ? expr_number(after[axis] - before[axis])
                   : is_given_end ? whole->value[axis]
                                  : expr_offset(job->start.at[axis], after[axis]));
    }
    return end;
}

static struct target whole_end(const struct arc_job *job) {
    bool by_steps = job->is_aside && !(job->move->to.given & ROTARY_AXES);
    return by_steps ? piece_end(job, 0, 1) : job->move->to;
}

static void set_centre(struct move *piece, pair centre) {
    piece->arc.centre_form = CENTRE_RELATIVE;
    piece->arc.centre[plane_first(piece->plane)] = centre.u;
    piece->arc.centre[plane_second(piece->plane)] = centre.v;
}

static bool can_be_cut_up(const struct arc_job *job) {
    if (!(job->move->to.given & ROTARY_AXES))
        return true;
    job->corrector->out.failed = true;
    return diagnose_error(job->corrector->options.context, job->corrector->source->span,
                          "this arc must be cut into pieces for squareness, but it turns a rotary "
                          "axis too; write it as straight moves");
}

static void send_constant(struct arc_job *job) {
    struct corrector *corrector = job->corrector;
    struct context *context = corrector->options.context;
    struct skewed_arc arc = {job->helix, plane_first(job->move->plane), corrector->inverse};
    double turns = fmax(1, ceil(fabs(job->helix.sweep) / (2 * PI) - ROUNDING_NOISE));
    size_t most = (size_t)fmin(turns * MOST_ARCS_TO_A_TURN, (double)context->limits[LIMIT_POINTS]);
    const struct arc_skew skew = arc_skew_of(&arc.skew, arc.first_axis);
    vector chord = {job->shape.chord.u.number, job->shape.chord.v.number, job->helix.rise};
    vector whole = {job->helix.centre.x, job->helix.centre.y, 0};
    bool stays_whole = turns == 1 && skewed_arc_stays_whole(&skew, chord, job->shape.clockwise,
                                                            corrector->tolerance, &whole);
    size_t count = stays_whole ? 1 : skewed_arc_count(&arc, corrector->tolerance, most);
    /* Where the ends of a whole turn no longer meet, rounding could leave next to nothing of it. */
    bool may_part =
        vector_reach(chord) > ROUNDING_NOISE ||
        (chord.z != 0 && (arc.skew.xz != 0 || arc.skew.yz != 0 || job->move->plane != PLANE_XY));
    if (corrector->options.keeps_blocks && count == 1 && may_part &&
        vector_reach(chord) < ends_nearly_meet && fabs(job->helix.sweep) > PI) {
        stays_whole = false;
        count = 2 * (size_t)turns;
    }
    /* A helix that climbs much further than it turns leans too far to be one. */
    bool as_chords = count > most;
    if (as_chords)
        count = 1 + (size_t)(fabs(job->helix.sweep) *
                             sqrt(job->helix.radius / (7 * corrector->tolerance)));
    if (!within_limit(context, corrector->source->span, LIMIT_POINTS, count))
        corrector->out.failed = true;
    for (size_t i = 0; i < count && !corrector->out.failed; i++) {
        struct move piece = piece_of(job);
        vector centre = stays_whole ? whole : skewed_arc_centre(&arc, i, count);
        set_centre(&piece, (pair){expr_number(centre.x), expr_number(centre.y)});
        piece.motion = as_chords ? MOTION_LINE : piece.motion;
        if (count == 1) {
            piece.to = whole_end(job);
            piece.arc.extra_turns = job->move->arc.extra_turns;
        } else if (can_be_cut_up(job)) {
            piece.to = piece_end(job, i, count);
            share_time(corrector, expr_number((double)count));
        }
        send_piece(corrector, piece);
    }
}

/* One arc, about its centre or through its point, corrected as any other point is. */
static void send_whole(struct arc_job *job) {
    struct move move = *job->move;
    enum axis normal = plane_normal(move.plane);
    expr point[] = {move.arc.centre[AXIS_X], move.arc.centre[AXIS_Y], move.arc.centre[AXIS_Z]};
    if (move.arc.centre_form == CENTRE_THROUGH) {
        point[normal] = job->start.at[normal];
    } else {
        move = piece_of(job);
        move.to = whole_end(job);
        move.arc.extra_turns = job->move->arc.extra_turns;
        set_centre(&move, job->shape.centre);
        for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
            point[axis] = move.arc.centre[axis];
    }
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        if (axis != normal)
            move.arc.centre[axis] = square_command(job->corrector, point, axis);
    send_piece(job->corrector, move);
}

/* By how much the correction moves the plane's one axis along its other. */
static expr shear_in(const struct corrector *corrector, enum plane plane) {
    const struct correction *by = &corrector->correction;
    return plane == PLANE_XY ? by->x_per_y : plane == PLANE_ZX ? by->x_per_z : by->y_per_z;
}

/* A bound for pieces whose radius is right to first order in the angles. */
static double piece_error(const struct arc_job *job, size_t count) {
    const struct corrector *corrector = job->corrector;
    double skew = corrector->most_strength;
    double sweep = fabs(job->helix.sweep) / (double)count;
    double sagitta = job->helix.radius * sweep * sweep / 8;
    enum axis normal = plane_normal(job->move->plane);
    double lean = corrector->follows[normal] == AXIS_BIT(normal) ? 0 : 1;
    double slope = fabs(job->helix.rise / job->helix.sweep) / job->helix.radius;
    return skew * sagitta * (sweep / 4 + lean + 2 * slope + 4 * skew);
}

static size_t count_in_macro(const struct arc_job *job) {
    size_t count = (size_t)ceil(fabs(job->helix.sweep) / (2 * PI / 3) - ROUNDING_NOISE);
    while (count <= MOST_PIECES_IN_MACRO && piece_error(job, count) > job->corrector->tolerance)
        count++;
    return count;
}

/* Each piece is given by its radius, so its two ends always lie on its circle. The radius is that
 * of the circle through the corrected ends and middle. */
static void send_pieces_in_macro(struct arc_job *job, size_t count) {
    const struct helix *helix = &job->helix;
    double sweep = helix->sweep / (double)count;
    for (size_t i = 0; i < count && can_be_cut_up(job); i++) {
        double middle = helix->start + sweep * ((double)i + 0.5);
        double change = helix->radius * sin(middle) * cos(middle) * (1 + 2 * cos(sweep / 2));
        struct move piece = piece_of(job);
        piece.arc.has_radius = true;
        piece.arc.radius =
            expr_add(expr_number(helix->radius), expr_scale(shear_in(job->corrector, piece.plane),
                                                            round(change * 1000) / 1000));
        piece.to = piece_end(job, i, count);
        share_time(job->corrector, expr_number((double)count));
        send_piece(job->corrector, piece);
    }
}

static expr hold_sweep(const struct arc_job *job, pair spoke) {
    struct emitter *out = &job->corrector->out;
    pair last = pair_add(spoke, job->shape.chord);
    last = (pair){emit_hold(out, "arc end, first axis", last.u),
                  emit_hold(out, "arc end, second axis", last.v)};
    expr across = job->shape.clockwise ? pair_cross(last, spoke) : pair_cross(spoke, last);
    expr sweep = expr_binary(OPERATOR_ATAN2, across, pair_dot(spoke, last));
    struct variable *held = emit_variable(out, "arc angle", sweep);
    /* An arc with a centre that ends where it starts is a whole turn. */
    double least = job->move->arc.centre_form == CENTRE_NONE ? -no_turn_within : whole_turn_within;
    emit_assign_if(out, expr_binary(OPERATOR_LESS, held->value, expr_number(least)), held,
                   expr_offset(held->value, 360));
    return expr_offset(held->value, 360.0 * job->move->arc.extra_turns);
}

/* A piece that keeps the radius misses by at most 2.5 times the skew times its sagitta. */
static expr hold_count(const struct arc_job *job, expr radius, expr sweep) {
    struct corrector *corrector = job->corrector;
    expr climb = expr_scale(expr_abs(job->shape.rise), to_degrees(1));
    expr reach = expr_add(radius, expr_divide(climb, expr_offset(sweep, 1)));
    double factor = 2.5 / 8 * to_radians(1) * to_radians(1) / corrector->tolerance;
    expr square = expr_scale(expr_multiply(corrector->strength, reach), factor);
    expr per_degree = expr_unary(OPERATOR_SQRT, expr_offset(square, least_radicand));
    expr count = expr_offset(expr_unary(OPERATOR_TRUNCATE, expr_multiply(sweep, per_degree)), 1);
    return emit_variable(&corrector->out, "arc pieces", count)->value;
}

static struct target point_in_loop(const struct arc_job *job, pair spoke, expr sweep, expr share) {
    struct emitter *out = &job->corrector->out;
    enum plane plane = job->move->plane;
    enum axis normal = plane_normal(plane);
    expr angle = expr_scale(expr_multiply(sweep, share), job->shape.clockwise ? -1 : 1);
    angle = emit_hold(out, "angle of the piece's end", angle);
    pair centre = pair_subtract(
        (pair){job->start.at[plane_first(plane)], job->start.at[plane_second(plane)]}, spoke);
    pair point = pair_along(pair_along(centre, spoke, expr_unary(OPERATOR_COS, angle)),
                            pair_left(spoke), expr_unary(OPERATOR_SIN, angle));
    struct target to = {0};
    pair_put(&to, plane,
             (pair){emit_hold(out, "piece's end, first axis", point.u),
                    emit_hold(out, "piece's end, second axis", point.v)});
    if (target_has(&job->move->to, normal))
        target_set(&to, normal,
                   expr_add(job->start.at[normal], expr_multiply(job->shape.rise, share)));
    return to;
}

static void send_loop(struct arc_job *job) {
    struct corrector *corrector = job->corrector;
    struct emitter *out = &corrector->out;
    pair spoke = {emit_hold(out, "arc start, first axis", expr_negate(job->shape.centre.u)),
                  emit_hold(out, "arc start, second axis", expr_negate(job->shape.centre.v))};
    expr radius = emit_hold(out, "arc radius", pair_length(spoke));
    expr sweep = hold_sweep(job, spoke);
    expr count = hold_count(job, radius, sweep);
    struct variable *index = emit_variable(out, "piece", expr_number(0));
    emit_while(out, expr_binary(OPERATOR_LESS, index->value, count),
               "arc in pieces, for squareness");
    emit_assign(out, index, expr_offset(index->value, 1));
    struct move piece = piece_of(job);
    piece.to = point_in_loop(job, spoke, sweep, expr_divide(index->value, count));
    piece.arc.has_radius = true;
    piece.arc.radius = radius;
    share_time(corrector, count);
    send_piece(corrector, piece);
    emit_mark(out, STATEMENT_END_WHILE);
}

static bool start_is_known(struct corrector *corrector, unsigned axes) {
    unsigned unknown = axes & ~corrector->here.known;
    corrector->reads |= axes;
    if (!unknown)
        return true;
    corrector->out.failed = true;
    char letter = AXIS_LETTERS[__builtin_ctz(unknown)];
    return diagnose_error(corrector->options.context, corrector->source->span,
                          "this arc starts where %c is not known, so it cannot be corrected for "
                          "squareness; move to an absolute %c before it",
                          letter, letter);
}

static void send_in_macro(struct arc_job *job, bool is_constant) {
    struct corrector *corrector = job->corrector;
    unsigned axes = moving_axes(job->move);
    size_t count = is_constant ? count_in_macro(job) : SIZE_MAX;
    double miss = (job->helix.radius + fabs(job->helix.rise)) * corrector->most_strength;
    bool stays_whole = is_constant && miss <= fmin(corrector->tolerance, radii_agree);
    corrector->relies_on_most_strength |= stays_whole || count <= MOST_PIECES_IN_MACRO;
    if (stays_whole)
        send_whole(job);
    else if (count <= MOST_PIECES_IN_MACRO)
        send_pieces_in_macro(job, count);
    else if (start_is_known(corrector, axes) && can_be_cut_up(job))
        send_loop(job);
}

/* A patched arc cannot be cut into a number of pieces that follows its variables. */
static void send_as_written(struct corrector *corrector, struct move move) {
    enum axis normal = plane_normal(move.plane);
    expr centre[] = {move.arc.centre[AXIS_X], move.arc.centre[AXIS_Y], move.arc.centre[AXIS_Z]};
    centre[normal] =
        move.arc.centre_form == CENTRE_ABSOLUTE ? corrector->here.at[normal] : expr_number(0);
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        if (axis != normal)
            move.arc.centre[axis] = square_command(corrector, centre, axis);
    if (!corrector->has_noted_arc)
        diagnose_note(
            corrector->options.context, corrector->source->span,
            "an arc that follows variables is corrected at its ends and centre, and measured with "
            "the present values; post again after a large change of its radius");
    corrector->has_noted_arc = true;
    send_piece(corrector, move);
}

void square_arc(struct corrector *corrector, const struct move *move) {
    if (!start_is_known(corrector, arc_circle_needs(move)))
        return;
    if (!move->to.incremental)
        corrector->reads |= corrector->here.known & plane_axes(move->plane);
    struct arc_job job = {.corrector = corrector, .move = move, .start = corrector->here};
    if ((!corrector->options.flat || corrector->options.keeps_blocks) &&
        move->arc.centre_form == CENTRE_THROUGH) {
        corrector->reads |= corrector->here.known;
        send_whole(&job);
        return;
    }
    job.shape = arc_circle_of(move, &job.start);
    bool is_constant = arc_circle_helix(&job.shape, move->arc.extra_turns, &job.helix);
    job.is_aside = is_constant && tracker_stays_aside(&job.start, move) && square_astray(corrector);
    if (job.is_aside)
        corrector->here.plunged = 0;
    if (!corrector->options.flat)
        send_in_macro(&job, is_constant);
    else if (is_constant && job.helix.radius > 0)
        send_constant(&job);
    else if (corrector->options.keeps_blocks && !is_constant)
        send_as_written(corrector, *move);
    else
        send_piece(corrector, *move);
}
