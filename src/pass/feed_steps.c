/* For --feed-law: sets the feed along the curves of a program that has only moves. The curvature
 * of a run of chords is read from its points. The feed changes in steps, so that many chords in a
 * row share one and arcs can still be fitted to them. */
#include "control/transform.h"
#include "ir/emit.h"
#include "ir/feed_law.h"
#include "pass/arc_circle.h"
#include "pass/pass.h"

enum { WINDOW = 4096, FURTHEST_NEIGHBOUR = 256 };

/* The ratio of one feed to the next. The load then varies by about 2.5 %. */
static const double step_ratio = 1.08;
/* A feed is kept until the law is this many steps away from it, so that noise changes nothing. */
static const double patience = 0.6;
/* Chords belong to one curve if they turn by less than 30 degrees, and their lengths differ by less
 * than this factor. */
static const double least_alignment = 0.866, most_unevenness = 5;
/* The sagitta, in steps of the resolution, from which a curvature can be told. */
static const double clear_sagitta = 16, least_sagitta = 1.5;
/* The share of the programmed feed below which no law goes. */
static const double least_share = 0.1;
/* On a lathe an arc is cut up into pieces of this angle, whose feeds may then differ. */
static const double finest_angle = PI / 360;

struct cut {
    struct statement statement;
    vector from, to;
    struct helix helix; /* of an arc, from its start */
    bool is_arc;
    size_t curve_start, curve_end; /* the chords that form a curve with it */
    double curvature;              /* 0 on a straight line */
};

struct feeder {
    struct sink sink;
    struct pass_options options;
    struct emitter out;
    struct tracker here;
    struct feed feed; /* as programmed */
    int step;         /* of the feed that has been sent on */
    bool is_in_cycle, has_told;
    enum side side; /* of the control's own compensation */
    struct coordinates frames;
    struct cut *cuts;
    size_t count;
};

static bool is_lathe(const struct feeder *feeder) {
    return feeder->options.program->kind == MACHINE_LATHE;
}

static bool continue_curve(const struct cut *first, const struct cut *second) {
    vector in = vector_subtract(first->to, first->from);
    vector out = vector_subtract(second->to, second->from);
    double ratio = vector_length(in) / vector_length(out);
    return !first->is_arc && !second->is_arc && ratio < most_unevenness &&
           ratio > 1 / most_unevenness &&
           vector_dot(vector_unit(in), vector_unit(out)) > least_alignment;
}

static void find_curves(struct feeder *feeder) {
    struct cut *cuts = feeder->cuts;
    for (size_t start = 0, end = 1; start < feeder->count; start = end++) {
        while (end < feeder->count && continue_curve(&cuts[end - 1], &cuts[end]))
            end++;
        for (size_t i = start; i < end; i++) {
            cuts[i].curve_start = start;
            cuts[i].curve_end = end;
        }
    }
}

/* The load on a mill depends on the turn as seen from above; the rest on its size alone. */
static double signed_size(const struct feeder *feeder, vector turn) {
    return feeder->options.law.kind == FEED_LAW_LOAD && !is_lathe(feeder) ? turn.z
                                                                          : vector_length(turn);
}

/* By the circle through three points, which lie as close as the rounding of the input allows. */
static double chord_curvature(const struct feeder *feeder, size_t index) {
    const struct cut *cuts = feeder->cuts;
    size_t start = cuts[index].curve_start;
    size_t end = cuts[index].curve_end;
    double resolution = fmax(feeder->options.resolution, 0.001);
    double curvature = 0;
    for (size_t reach = 1; end - start >= 3; reach += 1 + reach / 2) {
        size_t first = index - start > reach ? index - reach : start;
        size_t last = first + 2 * reach < end ? first + 2 * reach : end - 1;
        first = last - start > 2 * reach ? last - 2 * reach : start;
        vector middle = cuts[(first + last) / 2].to;
        vector in = vector_subtract(middle, cuts[first].from);
        vector out = vector_subtract(cuts[last].to, middle);
        double chord = vector_length(vector_add(in, out));
        vector turn = vector_cross(in, out);
        double sagitta = vector_length(turn) / chord;
        if (sagitta > least_sagitta * resolution)
            curvature =
                2 * signed_size(feeder, turn) / (vector_length(in) * vector_length(out) * chord);
        if (sagitta > clear_sagitta * resolution || reach >= FURTHEST_NEIGHBOUR ||
            last + 1 - first == end - start)
            break;
    }
    return curvature;
}

static double arc_curvature(const struct feeder *feeder, const struct cut *cut) {
    vector turn = {0, 0, copysign(1 / cut->helix.radius, cut->helix.sweep)};
    return signed_size(feeder, vector_to_axis(turn, plane_first(cut->statement.move.plane)));
}

/* Returns the curvature that counts as flat. */
static double find_curvatures(struct feeder *feeder) {
    double least = INFINITY;
    double greatest = 0;
    find_curves(feeder);
    for (size_t i = 0; i < feeder->count; i++) {
        struct cut *cut = &feeder->cuts[i];
        cut->curvature = cut->is_arc ? arc_curvature(feeder, cut) : chord_curvature(feeder, i);
        least = fmin(least, fabs(cut->curvature));
        greatest = fmax(greatest, fabs(cut->curvature));
    }
    return feed_law_flat_curvature(expr_number(least), expr_number(greatest)).number;
}

/* By how much the program's frames enlarge an area, as a length: rotations leave it as it is. */
static double scale_of(const struct feeder *feeder) {
    const double(*matrix)[LINEAR_AXIS_COUNT] = feeder->frames.whole.matrix;
    enum axis second = is_lathe(feeder) ? AXIS_Z : AXIS_Y;
    return sqrt(hypot(hypot(matrix[0][AXIS_X], matrix[1][AXIS_X]), matrix[2][AXIS_X]) *
                hypot(hypot(matrix[0][second], matrix[1][second]), matrix[2][second]));
}

static void follow_side(struct feeder *feeder, const struct statement *statement) {
    feeder->side = statement->compensation.side;
    if (feeder->side != SIDE_ON && feeder->options.law.kind == FEED_LAW_LOAD && !is_lathe(feeder) &&
        !feeder->has_told) {
        diagnose_warning(
            feeder->options.context, statement->span,
            "the feed law takes the cutter's side from this code, and the path as the "
            "cutter's centre; if the offset holds the whole radius, hollows are fed too fast");
        feeder->has_told = true;
    }
}

static int step_for(const struct feeder *feeder, double curvature, double flat, vector heading,
                    int last) {
    if (curvature == 0)
        return 0;
    struct feed_law law = feeder->options.law;
    law.minimum = expr_number(least_share);
    /* Under G41 or G42 the path is taken as the cutter's centre, with wear in the offset. */
    law.side = feeder->side == SIDE_ON ? law.side : feeder->side;
    curvature /= scale_of(feeder);
    flat /= scale_of(feeder);
    const struct path_piece piece = {expr_number(fabs(vector_unit(heading).z)),
                                     expr_number(curvature), expr_number(flat)};
    double share =
        feed_law_rate(&law, feeder->options.program->kind, expr_number(1), &piece).number;
    double steps = log(share) / log(step_ratio);
    return fabs(steps - last) < patience && share != 1 ? last : (int)lround(steps);
}

/* To three digits, which is as fine as a step needs. */
static void send_feed(struct feeder *feeder, int step) {
    if (step == feeder->step)
        return;
    feeder->step = step;
    double full = feeder->feed.rate.number;
    double rate = full * pow(step_ratio, step);
    double unit = pow(10, floor(log10(rate)) - 2);
    rate = fmin(fmax(round(rate / unit) * unit, least_share * full), 2 * full);
    emit_feed(&feeder->out, feeder->feed.mode, expr_number(step == 0 ? full : rate));
}

static void send_part(struct feeder *feeder, const struct cut *cut, double from, double to) {
    struct statement part = cut->statement;
    unsigned first = plane_first(part.move.plane);
    vector start = vector_to_axis(helix_at(&cut->helix, from, NULL), first);
    vector end = vector_add(cut->from, vector_to_axis(helix_at(&cut->helix, to, NULL), first));
    vector centre = vector_subtract(vector_to_axis(cut->helix.centre, first), start);
    end = to == 1 ? cut->to : end;
    part.comment = from == 0 ? part.comment : NULL;
    part.move.to = (struct target){0};
    target_set(&part.move.to, AXIS_X, expr_number(end.x));
    target_set(&part.move.to, AXIS_Z, expr_number(end.z));
    part.move.arc = (struct arc){
        .centre_form = CENTRE_RELATIVE,
        .centre = {[AXIS_X] = expr_number(centre.x), [AXIS_Z] = expr_number(centre.z)}};
    part.move.motion = cut->helix.sweep < 0 ? MOTION_CW : MOTION_CCW;
    emit(&feeder->out, part);
}

/* The load on a lathe changes along an arc. */
static void send_turned_arc(struct feeder *feeder, const struct cut *cut) {
    int slices = (int)ceil(fabs(cut->helix.sweep) / finest_angle);
    double from = 0;
    for (int i = 0; i < slices; i++) {
        vector heading;
        helix_at(&cut->helix, (i + 0.5) / slices, &heading);
        int step =
            step_for(feeder, cut->curvature, 0, vector_to_axis(heading, AXIS_Z), feeder->step);
        if (step != feeder->step && i > 0) {
            send_part(feeder, cut, from, (double)i / slices);
            from = (double)i / slices;
        }
        send_feed(feeder, step);
    }
    send_part(feeder, cut, from, 1);
}

static bool flush(struct feeder *feeder) {
    double flat = feeder->count > 0 ? find_curvatures(feeder) : 0;
    for (size_t i = 0; i < feeder->count; i++) {
        const struct cut *cut = &feeder->cuts[i];
        const struct move *move = &cut->statement.move;
        feeder->out.span = cut->statement.span;
        feeder->out.origin = cut->statement.origin;
        if (cut->is_arc && is_lathe(feeder) && feeder->options.law.kind == FEED_LAW_LOAD &&
            move->plane == PLANE_ZX && !target_has(&move->to, AXIS_Y) && !move->arc.extra_turns) {
            send_turned_arc(feeder, cut);
            continue;
        }
        send_feed(feeder, step_for(feeder, cut->curvature, flat,
                                   vector_subtract(cut->to, cut->from), feeder->step));
        emit(&feeder->out, cut->statement);
    }
    feeder->count = 0;
    return !feeder->out.failed;
}

/* Fills in the next cut. False if the statement is none that a law applies to. */
static bool read_cut(struct feeder *feeder, const struct statement *statement) {
    const struct move *move = &statement->move;
    const struct tracker *here = &feeder->here;
    if (statement->kind != STATEMENT_MOVE || move->motion == MOTION_RAPID ||
        move->motion == MOTION_THREAD || move->machine_coordinates || statement->skippable ||
        move->corner != CORNER_SHARP || move->to.given & ROTARY_AXES || feeder->is_in_cycle ||
        feeder->feed.mode == FEED_INVERSE_TIME || !feeder->feed.has_rate ||
        !(feeder->feed.rate.number > 0))
        return false;
    if (!pass_may_reshape(&feeder->options, move, here))
        return false;
    struct cut *cut = &feeder->cuts[feeder->count];
    cut->is_arc = motion_is_arc(move->motion);
    unsigned needed = move->to.given & ~move->to.incremental;
    if (cut->is_arc)
        needed |= is_lathe(feeder) ? AXIS_BIT(AXIS_X) | AXIS_BIT(AXIS_Z) : arc_circle_needs(move);
    if (needed & ~here->known)
        return false;
    if (cut->is_arc) {
        struct arc_circle circle = arc_circle_of(move, here);
        if (!arc_circle_helix(&circle, move->arc.extra_turns, &cut->helix) ||
            cut->helix.radius == 0)
            return false;
    }
    cut->statement = *statement;
    cut->from = tracker_point(here);
    tracker_follow(&feeder->here, statement);
    cut->to = tracker_point(here);
    return true;
}

static bool take(struct sink *sink, const struct statement *statement) {
    struct feeder *feeder = (struct feeder *)sink;
    const struct feed *feed = &statement->feed;
    /* A comment lasts only as long as this call, so its cut cannot wait. */
    if (read_cut(feeder, statement))
        return (++feeder->count < WINDOW && !statement->comment) || flush(feeder);
    bool is_feed = statement->kind == STATEMENT_FEED;
    if (is_feed && !statement->comment && feeder->count > 0 && feed->mode == feeder->feed.mode &&
        (!feed->has_rate || expr_same(feed->rate, feeder->feed.rate)))
        return true;
    if (!flush(feeder))
        return false;
    if (is_feed && feed->has_rate && !statement->skippable)
        feeder->step = 0;
    bool is_rapid = statement->kind == STATEMENT_MOVE && statement->move.motion == MOTION_RAPID;
    if (is_feed || statement->kind == STATEMENT_HOLE || statement->kind == STATEMENT_ROUGH ||
        (statement->kind == STATEMENT_MOVE && !is_rapid))
        send_feed(feeder, 0);
    if (is_feed && (feed->has_rate || feed->mode != feeder->feed.mode)) {
        feeder->feed = *feed;
        feeder->feed.has_rate &= !statement->skippable;
    }
    if (statement->kind == STATEMENT_ROUGH || statement->kind == STATEMENT_END_ROUGH)
        feeder->is_in_cycle = statement->kind == STATEMENT_ROUGH;
    if (statement->kind == STATEMENT_COMPENSATION)
        follow_side(feeder, statement);
    if (statement->kind == STATEMENT_FRAME &&
        !coordinates_set_frame(feeder->options.context, &feeder->frames, statement,
                               &(struct position){0}))
        return false;
    tracker_follow(&feeder->here, statement);
    return !feeder->out.failed && sink_take(feeder->out.sink, statement);
}

static bool finish(struct sink *sink) {
    struct feeder *feeder = (struct feeder *)sink;
    return flush(feeder) && sink_finish(feeder->out.sink);
}

struct sink *feed_steps_open(const struct pass_options *options, struct sink *next) {
    if (options->feeds)
        return options->feeds->open(options->feeds, options->context, next);
    if (!feed_law_varies(&options->law, options->program->kind))
        return next;
    struct feeder *feeder = NEW(options->context->arena, struct feeder);
    *feeder = (struct feeder){.sink = {take, finish},
                              .options = *options,
                              .out = {.sink = next},
                              .cuts = NEW_ARRAY(options->context->arena, struct cut, WINDOW)};
    coordinates_start(&feeder->frames);
    return &feeder->sink;
}
