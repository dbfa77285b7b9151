/* Makes swaths of a mill's strokes: the cut itself, and those that feel for the rapid, the shank
 * and the holder. They wait in a queue, so that the field can take many at once. */
#include "sim/stock/compensation.h"
#include "verify/crash/check.h"
#include "verify/crash/clamps.h"
#include "verify/crash/peak.h"

/* The side of a cell, and how far chords stray from an arc. */
static const double CELL = 0.1;
static const double CHORD_ERROR = 0.01;
/* Cuts are measured in pieces of at most this length, or of this many cells. */
static const double PIECE = 1;
static const double PIECE_CELLS = 8;
/* A tool of unknown size is taken to be as large as is common, so that it draws no false alarm. */
static const double UNKNOWN_MILL_RADIUS = 25;
static const double UNKNOWN_DRILL_RADIUS = 10;
/* By this a through cut may pass the stock's bottom. */
static const double BREAKTHROUGH = 1;
enum { QUEUE_LENGTH = 4096 };

/* Why a swath is in the queue. */
struct errand {
    enum finding_kind kind; /* of what it feels for; FINDING_KIND_COUNT for a cut */
    struct span span;
    double feed;
};

struct milling {
    struct compensator compensator;
    struct crash_check *check;
    struct swath swaths[QUEUE_LENGTH];
    struct errand errands[QUEUE_LENGTH];
    size_t count;
    struct peak peak;
    vector cut_end; /* of the tool's last cut */
    double cut_radius;
    struct span depth_span; /* of the last move along Z, which is to blame for a depth */
};

static void take_load(struct milling *milling, const struct swath *swath, double feed) {
    struct crash_check *check = milling->check;
    struct load load = {
        &check->tool, swath->from,   swath->to,   vector_distance(swath->from, swath->to),
        feed,         swath->volume, swath->depth};
    check->stock.removed_volume += swath->volume;
    check->stock.peak_removal = fmax(check->stock.peak_removal, peak_take(&milling->peak, &load));
    if (check->options->loads && !check->pause_line)
        check->options->loads->take(check->options->loads, &load);
}

static void work_off(struct milling *milling) {
    if (milling->count)
        field_sweep(milling->check->stock.field, milling->swaths, milling->count);
    for (size_t i = 0; i < milling->count; i++) {
        const struct swath *swath = &milling->swaths[i];
        const struct errand *errand = &milling->errands[i];
        if (swath->cuts)
            take_load(milling, swath, errand->feed);
        else if (swath->depth > GRAZE)
            crash_report(milling->check, (struct finding){errand->kind, errand->span, swath->place,
                                                          .depth = swath->depth});
        if (errand->kind == FOUND_RAPID)
            milling->peak = (struct peak){0};
    }
    milling->count = 0;
}

static void enqueue(struct milling *milling, struct swath swath, struct errand errand) {
    if (milling->count == QUEUE_LENGTH)
        work_off(milling);
    milling->swaths[milling->count] = swath;
    milling->errands[milling->count++] = errand;
}

/* For material in the way of a cutter that stands `lift` above the tool's tip. */
static void feel(struct milling *milling, const struct chord *chord, enum finding_kind kind,
                 struct cutter cutter, double lift) {
    const struct cut_stock *stock = &milling->check->stock;
    vector up = {0, 0, lift};
    if (kind != FOUND_RAPID &&
        lesser(chord->from.z, chord->to.z) + lift >= stock->setup->blank.box.high.z)
        return;
    /* The least radius that always holds a cell. */
    cutter.radius = greater(cutter.radius - GRAZE, 0.75 * field_cell(stock->field));
    cutter.corner = lesser(greater(cutter.corner - GRAZE, 0), cutter.radius);
    enqueue(
        milling,
        (struct swath){vector_add(chord->from, up), vector_add(chord->to, up), .cutter = cutter},
        (struct errand){.kind = kind, chord->span});
}

static void cut(struct milling *milling, const struct chord *chord, struct cutter cutter) {
    const struct cut_stock *stock = &milling->check->stock;
    const struct cuboid *box = &stock->setup->blank.box;
    double length = vector_distance(chord->from, chord->to);
    double piece = greater(PIECE, PIECE_CELLS * field_cell(stock->field));
    /* However long a move is, most of it then lies far from the blank. */
    double most = 4 * (vector_distance(box->low, box->high) + 2 * cutter.radius) / piece;
    size_t count = (size_t)ceil(greater(lesser(length / piece, most), 1));
    vector from = chord->from;
    bool follows =
        milling->cut_radius == cutter.radius && vector_distance(milling->cut_end, from) == 0;
    milling->cut_radius = cutter.radius;
    milling->cut_end = chord->to;
    for (size_t i = 1; i <= count; i++) {
        vector to = vector_between(chord->from, chord->to, (double)i / (double)count);
        enqueue(milling, (struct swath){from, to, cutter, true, .follows = follows || i > 1},
                (struct errand){FINDING_KIND_COUNT, chord->span, chord->feed});
        from = to;
    }
}

static void check_depth(struct milling *milling, const struct chord *chord, bool is_plunge) {
    struct crash_check *check = milling->check;
    const struct tool_shape *tool = &check->tool;
    const struct cuboid *box = &check->stock.setup->blank.box;
    double point = tool->use == USE_TAPPING                ? tool->cutter.radius
                   : tool->cutter.radius == 0 && is_plunge ? UNKNOWN_DRILL_RADIUS / 2
                                                           : tool_point_length(tool);
    struct cuboid under = {{box->low.x, box->low.y, -INFINITY},
                           {box->high.x, box->high.y, box->low.z - BREAKTHROUGH - point}};
    vector place;
    if (clamp_is_hit(&under, chord, tool->cutter.radius, 0, &place)) {
        work_off(milling);
        crash_report(check, (struct finding){FOUND_BELOW_STOCK, milling->depth_span, place,
                                             .depth = box->low.z - place.z});
    }
}

static void take_cut(struct milling *milling, const struct chord *chord) {
    const struct tool_shape *tool = &milling->check->tool;
    struct cutter cutter = tool->cutter;
    bool is_plunge = vector_reach(vector_subtract(chord->to, chord->from)) < GRAZE;
    check_depth(milling, chord, is_plunge);
    if (cutter.radius == 0)
        crash_want_size(milling->check, chord->span);
    if (!is_plunge && (tool->use == USE_DRILLING || tool->use == USE_TAPPING)) {
        feel(milling, chord, FOUND_SIDEWAYS, cutter, 0);
        return;
    }
    if (tool->use == USE_TAPPING) {
        if (chord->to.z < chord->from.z)
            feel(milling, chord, FOUND_NO_HOLE, (struct cutter){.radius = TAP_CORE * cutter.radius},
                 0);
        return;
    }
    /* A drill's chips must get out, so the wall of its own hole counts too. */
    double wall = tool->use == USE_DRILLING ? GRAZE + field_cell(milling->check->stock.field) : 0;
    if (tool->flute_length > 0)
        feel(milling, chord, FOUND_SHANK, (struct cutter){.radius = cutter.radius + wall},
             tool->flute_length);
    if (cutter.radius == 0)
        cutter.radius = is_plunge ? UNKNOWN_DRILL_RADIUS : UNKNOWN_MILL_RADIUS;
    cut(milling, chord, cutter);
}

static void take_chord(struct compensator *compensator, const struct chord *chord) {
    struct milling *milling = OWNER_OF(compensator, struct milling, compensator);
    struct crash_check *check = milling->check;
    const struct tool_shape *tool = &check->tool;
    if (chord->from.z != chord->to.z || !milling->depth_span.source)
        milling->depth_span = chord->span;
    struct finding finding;
    if (clamps_are_hit(check->stock.setup, tool, chord, &finding)) {
        work_off(milling);
        crash_report(check, finding);
    }
    if (!check->stock.field)
        return;
    if (tool->stickout > 0 && tool->holder_radius > 0)
        feel(milling, chord, FOUND_HOLDER, (struct cutter){.radius = tool->holder_radius},
             tool->stickout);
    if (!chord->is_rapid) {
        take_cut(milling, chord);
        return;
    }
    struct cutter cutter = tool->cutter;
    cutter.radius *= tool->use == USE_TAPPING ? TAP_CORE : 1;
    feel(milling, chord, FOUND_RAPID, cutter, 0);
}

void mill_open(struct crash_check *check) {
    const struct crash_options *options = check->options;
    struct milling *milling = check->milling = NEW(check->arena, struct milling);
    milling->check = check;
    milling->compensator = (struct compensator){.arena = check->arena, .take = take_chord};
    size_t most_cells = check->context->limits[LIMIT_CELLS];
    if (options->most_cells && options->most_cells < most_cells)
        most_cells = options->most_cells;
    if (options->setup->blank.shape != BLANK_UNKNOWN)
        check->stock.field = field_create(check->arena, &options->setup->blank, CELL, most_cells);
}

static struct chord chord_of(const struct stroke *stroke) {
    return (struct chord){position_point(&stroke->from), position_point(&stroke->to), stroke->feed,
                          stroke->motion == MOTION_RAPID, stroke->span};
}

void mill_take(struct crash_check *check, const struct stroke *stroke) {
    enum side side = check->tool.compensates_wear ? SIDE_ON : stroke->state.compensation;
    double radius = check->tool.cutter.radius;
    double offset = side == SIDE_LEFT ? radius : side == SIDE_RIGHT ? -radius : 0;
    struct chord chord = chord_of(stroke);
    size_t count = stroke_chord_count(stroke, CHORD_ERROR);
    if (count > check->context->limits[LIMIT_MOVES]) {
        check->stock.is_whole = false;
        return;
    }
    struct helix helix = stroke_helix(stroke);
    for (size_t i = 1; i <= count; i++) {
        struct position to =
            i < count ? stroke_sample(stroke, &helix, (double)i / (double)count, NULL) : stroke->to;
        chord.to = position_point(&to);
        compensator_take(&check->milling->compensator, &chord, offset);
        chord.from = chord.to;
    }
}

void mill_take_detour(struct crash_check *check, const struct stroke *stroke) {
    struct compensator *compensator = &check->milling->compensator;
    struct chord chord = chord_of(stroke);
    if (stroke->state.compensation == SIDE_ON && !compensator->waiting.count &&
        !compensator->is_aside)
        take_chord(compensator, &chord);
}

void mill_settle(struct crash_check *check) {
    work_off(check->milling);
}

void mill_put_tool_away(struct crash_check *check) {
    struct compensator *compensator = &check->milling->compensator;
    compensator_finish(compensator);
    check->milling->cut_radius = 0;
    compensator->is_aside = compensator->is_starting = false;
    work_off(check->milling);
}
