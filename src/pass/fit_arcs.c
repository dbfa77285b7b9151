/* For --fit-arcs: gathers each run of straight cuts in a window of bounded size, and sends it on
 * as fewer lines and arcs. A run ends at a corner and at any other statement, so a change of feed
 * stays where it is. */
#include <string.h>

#include "control/dialect.h"
#include "geom/curve/fit.h"
#include "ir/path/batch.h"
#include "ir/path/tracker.h"
#include "pass/pass.h"

enum { WINDOW = 8192 };

struct chord_source {
    struct span span;
    uint32_t origin;
};

struct arc_fitter {
    struct sink sink;
    struct pass_options options;
    struct sink *next;
    struct fitter fitter;
    struct tracker here;
    struct feed feed;
    bool has_declared, has_rotated, is_scaled, is_in_cycle;
    bool compensates;
    bool keeps_next_move; /* it starts or ends the compensation, or follows a broken corner */
    enum plane plane;     /* the one that the program has chosen */

    vector *points; /* `count` chords */
    struct chord_source *sources;
    size_t count, hint;
    bool is_incremental;
    vector sent; /* where the moves that have been sent on end */
};

static void prepare(struct arc_fitter *pass) {
    const struct pass_options *options = &pass->options;
    bool inch = options->program->inch;
    bool is_lathe = options->program->kind == MACHINE_LATHE;
    double scale = inch ? 1 / MILLIMETRES_PER_INCH : 1;
    int decimals = (int)floor(0.01 - log10(options->resolution)) + inch;
    pass->fitter.grid = (struct grid){
        {is_lathe ? 2 * scale : scale, scale, scale}, decimals, pow(10, -decimals) / scale};
    /* Distances grow a little on a machine that is out of square. */
    struct squareness square = options->machine->square;
    double stretch = to_radians(fabs(square.xy) + fabs(square.xz) + fabs(square.yz));
    pass->fitter.tolerance = options->tolerance * (0.998 - stretch);
    /* A corrected position is rounded when it is declared, which shifts all that follows. */
    if (pass->has_declared && stretch > 0)
        pass->fitter.tolerance =
            fmax(pass->fitter.tolerance - pass->fitter.grid.spacing, pass->fitter.tolerance / 2);
    pass->fitter.helices = !is_lathe;
}

/* A control keeps its plane while it compensates or rotates. */
static unsigned allowed_planes(const struct arc_fitter *pass) {
    if (pass->options.program->kind == MACHINE_LATHE)
        return 1U << plane_first(PLANE_ZX);
    bool turns_length =
        pass->options.keeps_blocks && pass->options.dialect->mill.words.plane_turns_length;
    return pass->compensates || pass->has_rotated || turns_length ? 1U << plane_first(pass->plane)
                                                                  : LINEAR_AXES;
}

static bool send_piece(struct arc_fitter *pass, const struct fit_piece *piece,
                       const struct chord_source *source) {
    struct statement statement = {.kind = STATEMENT_MOVE,
                                  .origin = source->origin,
                                  .span = source->span,
                                  .move = {.motion = MOTION_LINE, .plane = pass->plane}};
    struct move *move = &statement.move;
    const double from[] = {pass->sent.x, pass->sent.y, pass->sent.z};
    const double to[] = {piece->end.x, piece->end.y, piece->end.z};
    unsigned named = 0;
    if (piece->is_arc) {
        move->motion = piece->clockwise ? MOTION_CW : MOTION_CCW;
        move->plane = piece->first_axis == AXIS_X   ? PLANE_XY
                      : piece->first_axis == AXIS_Y ? PLANE_YZ
                                                    : PLANE_ZX;
        named = plane_axes(move->plane);
        vector centre = vector_add(grid_round(&pass->fitter.grid, pass->sent), piece->centre);
        centre = vector_subtract(centre, pass->sent);
        move->arc = (struct arc){
            .centre_form = CENTRE_RELATIVE,
            .centre = {expr_number(centre.x), expr_number(centre.y), expr_number(centre.z)}};
        move->arc.centre[plane_normal(move->plane)] = expr_number(0);
    }
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        if (to[axis] != from[axis] || named & AXIS_BIT(axis))
            target_set(&move->to, axis,
                       expr_number(to[axis] - (pass->is_incremental ? from[axis] : 0)));
    move->to.incremental = pass->is_incremental ? move->to.given : 0;
    pass->sent = piece->end;
    return sink_take(pass->next, &statement);
}

/* Sends pieces on until no more than `kept` chords are left. */
static bool flush(struct arc_fitter *pass, size_t kept) {
    size_t done = 0;
    pass->fitter.planes = allowed_planes(pass);
    while (pass->count - done > kept) {
        struct fit_run run = {pass->points + done, pass->count - done,
                              grid_round(&pass->fitter.grid, pass->sent), pass->hint};
        struct fit_piece piece = fit_piece(&pass->fitter, &run);
        done += piece.chords;
        pass->hint = piece.chords;
        if (!send_piece(pass, &piece, &pass->sources[done]))
            return false;
    }
    pass->count -= done;
    if (done > 0) {
        memmove(pass->points, pass->points + done, (pass->count + 1) * sizeof *pass->points);
        memmove(pass->sources, pass->sources + done, (pass->count + 1) * sizeof *pass->sources);
    }
    return true;
}

static bool takes_chords(const struct arc_fitter *pass) {
    return !pass->is_scaled && !pass->is_in_cycle && !pass->keeps_next_move &&
           pass->feed.mode != FEED_INVERSE_TIME;
}

static bool knows_start(const struct arc_fitter *pass, unsigned axes) {
    return !(axes & ~pass->here.known) && !pass->here.doubtful;
}

static bool is_chord(const struct arc_fitter *pass, const struct statement *statement) {
    const struct move *move = &statement->move;
    if (statement->kind != STATEMENT_MOVE || move->motion != MOTION_LINE)
        return false;
    const struct target *to = &move->to;
    bool is_plain = !statement->comment && !statement->skippable && !move->machine_coordinates &&
                    !move->has_tool_axis && move->corner == CORNER_SHARP &&
                    !(to->given & ROTARY_AXES);
    bool has_start = to->incremental ? to->incremental == to->given : knows_start(pass, to->given);
    return is_plain && has_start && pass_may_reshape(&pass->options, move, &pass->here) &&
           takes_chords(pass);
}

/* Chords of another form than those that are waiting start a new run. */
static bool set_form(struct arc_fitter *pass, bool is_incremental, enum plane plane) {
    if (pass->fitter.tolerance == 0)
        prepare(pass);
    if ((is_incremental != pass->is_incremental || plane != pass->plane) && !flush(pass, 0))
        return false;
    pass->is_incremental = is_incremental;
    pass->plane = plane;
    return true;
}

static inline bool add_chord(struct arc_fitter *pass, vector from, vector to,
                             struct chord_source source) {
    if (to.x == from.x && to.y == from.y && to.z == from.z)
        return true;
    pass->points[pass->count + 1] = to;
    if (pass->count > 0 && fit_is_corner(&pass->fitter, &pass->points[pass->count]) &&
        !flush(pass, 0))
        return false;
    if (pass->count == 0) {
        pass->points[0] = pass->sent = from;
        pass->points[1] = to;
    }
    pass->sources[++pass->count] = source;
    return pass->count < WINDOW || flush(pass, WINDOW / 2);
}

static bool take_chord(struct arc_fitter *pass, const struct statement *statement) {
    vector from = tracker_point(&pass->here);
    tracker_reach(&pass->here, &statement->move.to);
    return set_form(pass, statement->move.to.incremental, statement->move.plane) &&
           add_chord(pass, from, tracker_point(&pass->here),
                     (struct chord_source){statement->span, statement->origin});
}

static size_t take_batch(struct sink *sink, const struct batch *batch) {
    struct arc_fitter *pass = (struct arc_fitter *)sink;
    const struct block_record *record = batch->records;
    bool is_incremental = record->incremental;
    if (!takes_chords(pass) || !batch_feeds_at(batch, pass->feed) ||
        !tracker_starts(&pass->here, batch, LINEAR_AXES))
        return 0;
    for (; record < batch->records + batch->count; record++) {
        if (record->motion != MOTION_LINE || record->comment_length ||
            record->given & ROTARY_AXES || record->feed != pass->feed.rate.number ||
            record->incremental != (is_incremental ? record->given : 0) ||
            (record->flags & RECORD_SETS_FEED && (pass->count == 0 || !pass->feed.has_rate)))
            break;
        const struct chord_source source = {record_span(record, batch->source), record->origin};
        if ((record == batch->records && !set_form(pass, is_incremental, batch->plane)) ||
            !add_chord(pass, vector_of(record[-1].to), vector_of(record->to), source))
            return BATCH_FAILED;
    }
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        pass->here.at[axis].number = record[-1].to[axis];
    return (size_t)(record - batch->records);
}

static bool repeats_feed(const struct arc_fitter *pass, const struct statement *statement) {
    const struct feed *feed = &statement->feed;
    return statement->kind == STATEMENT_FEED && !statement->comment && pass->count > 0 &&
           feed->mode == pass->feed.mode &&
           (!feed->has_rate || (pass->feed.has_rate && expr_same(feed->rate, pass->feed.rate)));
}

static void follow(struct arc_fitter *pass, const struct statement *statement) {
    tracker_follow(&pass->here, statement);
    if (statement->kind == STATEMENT_FEED) {
        pass->feed = statement->feed;
        pass->feed.has_rate &= !statement->skippable;
    } else if (statement->kind == STATEMENT_COMPENSATION) {
        pass->compensates = statement->compensation.side != SIDE_ON;
        pass->keeps_next_move = true;
    } else if (statement->kind == STATEMENT_MOVE) {
        unsigned across = plane_axes(statement->move.plane);
        pass->keeps_next_move = statement->move.corner != CORNER_SHARP ||
                                (pass->keeps_next_move && !(statement->move.to.given & across));
    } else if (statement->kind == STATEMENT_FRAME) {
        const struct frame *frame = statement->frame;
        pass->has_rotated |= frame->applies && frame->kind == FRAME_ROTATE;
        pass->is_scaled = (frame->applies && frame->kind == FRAME_SCALE) ||
                          (pass->is_scaled && !(frame->cancels & 1U << FRAME_SCALE));
    } else if (statement->kind == STATEMENT_SET_POSITION) {
        pass->has_declared = true;
        prepare(pass);
    } else if (statement->kind == STATEMENT_ROUGH || statement->kind == STATEMENT_END_ROUGH) {
        pass->is_in_cycle = statement->kind == STATEMENT_ROUGH;
    }
}

static bool take(struct sink *sink, const struct statement *statement) {
    struct arc_fitter *pass = (struct arc_fitter *)sink;
    if (is_chord(pass, statement))
        return take_chord(pass, statement);
    if (repeats_feed(pass, statement))
        return true;
    if (!flush(pass, 0))
        return false;
    follow(pass, statement);
    return sink_take(pass->next, statement);
}

static bool finish(struct sink *sink) {
    struct arc_fitter *pass = (struct arc_fitter *)sink;
    return flush(pass, 0) && sink_finish(pass->next);
}

struct sink *fit_arcs_open(const struct pass_options *options, struct sink *next) {
    if (!options->fit_arcs)
        return next;
    struct arena *arena = options->context->arena;
    struct arc_fitter *pass = NEW(arena, struct arc_fitter);
    *pass = (struct arc_fitter){.sink = {take, finish, take_batch},
                                .options = *options,
                                .next = next,
                                .fitter.passages = NEW_ARRAY(arena, struct fit_passage, WINDOW + 1),
                                .points = NEW_ARRAY(arena, vector, WINDOW + 1),
                                .sources = NEW_ARRAY(arena, struct chord_source, WINDOW + 1)};
    return &pass->sink;
}
