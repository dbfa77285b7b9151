/* Hole cycles. While one is on, each GOTO is the top of a hole along the tool's axis. */
#include "control/cycles/hole_moves.h"
#include "read/apt/reader.h"

#define DEPTH_WORDS "DEPTH FEDTO"
#define PECK_WORDS "STEP INCR SUBPECK"
#define RETRACT_WORDS "RETURN RTRCTO"
#define KIND_WORDS "DRILL FACE CSINK DEEP DEEP2 BRKCHP TAP REAM BORE"

static const double same_within = 1e-6;

static const char cycle_words[] =
    KIND_WORDS " " DEPTH_WORDS " CLEAR RAPTO " RETRACT_WORDS " AUTO " PECK_WORDS
               " 1STPECK DWELL REV PITCH LEAD FLOAT NODRAG DRAG ORIENT " FEED_UNITS;

static double length_after(const struct apt_reader *reader, const struct record *record,
                           const char *words) {
    const struct item *item = record_number_after(record, words);
    return item ? item->number * reader->unit : 0;
}

static enum hole_kind kind_of(const struct record *record) {
    if (record_find(record, "TAP"))
        return HOLE_TAP;
    if (record_find(record, "BRKCHP"))
        return HOLE_BREAK_CHIP;
    if (record_find(record, "DEEP DEEP2 1STPECK " PECK_WORDS))
        return HOLE_PECK;
    if (record_find(record, "NODRAG ORIENT"))
        return HOLE_BORE_SHIFT;
    if (record_find(record, "DRAG"))
        return HOLE_BORE_STOP;
    return record_find(record, "REAM BORE") ? HOLE_BORE_FEED : HOLE_DRILL;
}

/* Depths are positive, but for NX, which gives them a sign. */
static bool read_heights(struct apt_reader *reader, const struct record *record,
                         struct hole *hole) {
    double depth = length_after(reader, record, DEPTH_WORDS);
    double clearance =
        length_after(reader, record, record_find(record, "CLEAR") ? "CLEAR" : "RAPTO");
    if (!record_find(record, DEPTH_WORDS " CLEAR RAPTO") && record_count_numbers(record, 1) == 2) {
        depth = record->items.items[1].number * reader->unit;
        clearance = record->items.items[2].number * reader->unit;
        diagnose_warning(reader->context, record->major.span,
                         "these two numbers have no words, and are taken as depth and clearance; "
                         "write DEPTH and CLEAR before them");
    } else if (!record_number_after(record, DEPTH_WORDS) ||
               !record_number_after(record, "CLEAR RAPTO")) {
        return diagnose_error(reader->context, record->major.span,
                              "this cycle lacks its depth or its clearance; give DEPTH,d and "
                              "CLEAR,c, or have the CAM system write its moves");
    }
    hole->bottom = expr_number(-fabs(depth));
    hole->clearance = expr_number(clearance);
    hole->retract = record_number_after(record, RETRACT_WORDS)
                        ? expr_number(fmax(clearance, length_after(reader, record, RETRACT_WORDS)))
                        : hole->clearance;
    hole->retracts_to_start = record_find(record, "AUTO");
    return clearance > -fabs(depth) ||
           diagnose_error(
               reader->context, record->major.span,
               "this cycle's clearance lies at or below its bottom; correct one of them");
}

static bool read_pecks(struct apt_reader *reader, const struct record *record, struct hole *hole) {
    double first = length_after(reader, record, "1STPECK");
    double peck = length_after(reader, record, PECK_WORDS);
    const struct item *word = record_find(record, PECK_WORDS);
    size_t steps =
        word ? record_count_numbers(record, (size_t)(word - record->items.items) + 1) : 0;
    /* Of a list of steps, the least is safe throughout. */
    for (size_t i = 2; i <= steps; i++)
        peck = word[i].number > 0 ? fmin(peck, word[i].number * reader->unit) : peck;
    peck = word ? peck : first;
    if (!(peck > 0) || first < 0)
        return diagnose_error(reader->context, record->major.span,
                              "this cycle pecks, but not by a positive depth; give STEP,q");
    if ((first > 0 ? first : peck) >= -hole->bottom.number) {
        hole->kind = HOLE_DRILL;
        return true;
    }
    hole->peck = expr_number(peck);
    hole->first_peck = expr_number(first);
    /* A control counts even pecks from the clearance plane. */
    if (first == 0)
        hole->top = hole->clearance;
    return true;
}

static bool read_tap(struct apt_reader *reader, const struct record *record,
                     struct hole_cycle *cycle) {
    double pitch = length_after(reader, record, "PITCH LEAD");
    const struct feed *feed = &cycle->feed;
    if (pitch == 0 && feed->has_rate)
        pitch = feed->rate.number / (feed->mode == FEED_PER_TURN ? 1 : reader->rpm);
    if (!(pitch > 0 && isfinite(pitch)))
        return diagnose_error(reader->context, record->major.span,
                              "this tapping cycle gives no pitch, nor a feed from which to tell "
                              "it; add MMPR and the pitch to the record");
    cycle->hole.pitch = expr_number(pitch);
    cycle->hole.rigid = !record_find(record, "FLOAT");
    cycle->hole.left_hand = reader->turn == SPINDLE_CCW;
    if (reader->rpm > 0)
        cycle->feed = (struct feed){FEED_PER_MINUTE, true, expr_number(pitch * reader->rpm)};
    return true;
}

/* The number follows its unit, or else stands before it. */
static void read_own_feed(const struct apt_reader *reader, const struct record *record,
                          struct feed *feed) {
    const struct item *unit = record_find(record, FEED_UNITS);
    const struct item *rate = record_number_after(record, FEED_UNITS);
    if (!rate && unit && unit - record->items.items >= 2 && unit[-1].kind == ITEM_NUMBER &&
        unit[-2].kind == ITEM_NUMBER)
        rate = unit - 1;
    if (rate)
        *feed = feed_of(reader, rate->number, unit);
}

static bool define_cycle(struct apt_reader *reader, const struct record *record,
                         struct hole_cycle *cycle) {
    struct hole *hole = &cycle->hole;
    if (!check_words(reader, record, cycle_words))
        return false;
    if (!record_find(record, KIND_WORDS))
        return diagnose_error(reader->context, record->major.span,
                              "this cycle has no kind; give one of: %s", KIND_WORDS);
    hole->kind = kind_of(record);
    hole->shift = expr_number(length_after(reader, record, "NODRAG"));
    read_own_feed(reader, record, &cycle->feed);
    if (hole->kind == HOLE_TAP && !read_tap(reader, record, cycle))
        return false;
    const struct item *dwell = record_number_after(record, "DWELL REV");
    return read_heights(reader, record, hole) &&
           (!dwell || read_time(reader, record, dwell, &hole->dwell.number)) &&
           ((hole->kind != HOLE_PECK && hole->kind != HOLE_BREAK_CHIP) ||
            read_pecks(reader, record, hole));
}

bool read_cycle(struct apt_reader *reader, const struct record *record) {
    struct hole_cycle *cycle = &reader->cycle;
    if (record->items.count == 1 && record_find(record, "OFF NOMORE INIT")) {
        cycle->is_on = false;
        return true;
    }
    reader->is_rapid = false;
    cycle->is_on = true;
    if (record->items.count == 1 && record_find(record, "ON"))
        return cycle->is_defined || diagnose_error(reader->context, record->major.span,
                                                   "there is no cycle to switch on; define one");
    *cycle = (struct hole_cycle){.is_on = true};
    cycle->is_defined = define_cycle(reader, record, cycle);
    return cycle->is_defined;
}

/* Takes the moves of a hole along Z, and sends them along the tool's axis. */
struct slant {
    struct sink sink;
    struct apt_reader *reader;
    struct pose top;
};

static void go_along(struct apt_reader *reader, enum motion motion, const struct pose *top,
                     double height) {
    send_move(reader, (struct move){.motion = motion},
              (struct pose){pose_point(top, height), top->axis});
}

static bool take_slanted(struct sink *sink, const struct statement *statement) {
    struct slant *slant = (struct slant *)sink;
    const struct move *move = &statement->move;
    if (statement->kind == STATEMENT_MOVE)
        go_along(slant->reader, move->motion, &slant->top, move->to.value[AXIS_Z].number);
    else
        reader_send(slant->reader, *statement);
    return !slant->reader->out.failed;
}

static bool send_slanted(struct apt_reader *reader, const struct pose *top, double height) {
    const struct hole *hole = &reader->cycle.hole;
    if (hole->kind == HOLE_BORE_SHIFT || (hole->kind == HOLE_TAP && hole->rigid))
        return diagnose_error(reader->context, reader->out.span,
                              "a tilted hole is written as plain moves, which cannot tap rigidly "
                              "or step off a wall; add FLOAT to a tap in a floating holder, or "
                              "clamp the part upright");
    if (!(hole_most_pecks(hole) <= (double)reader->context->limits[LIMIT_POINTS]))
        return diagnose_limit(reader->context, reader->out.span, LIMIT_POINTS);
    go_along(reader, MOTION_RAPID, top, height);
    struct slant slant = {{.take = take_slanted}, reader, *top};
    const struct hole_style style = hole_style_of(NULL, MACHINE_MILL);
    const struct hole_start start = {.has_height = true,
                                     .height = expr_number(height),
                                     .feed = reader->sent_feed,
                                     .spindle = reader->turn};
    hole_moves(&(struct emitter){.sink = &slant.sink}, hole, &style, &start);
    return true;
}

static void send_upright(struct apt_reader *reader, vector top, double height) {
    struct hole hole = reader->cycle.hole;
    expr *heights[] = {&hole.top, &hole.clearance, &hole.bottom, &hole.retract};
    for (size_t i = 0; i < COUNT_OF(heights); i++)
        heights[i]->number += top.z;
    target_set(&hole.at, AXIS_X, expr_number(top.x));
    if (reader->options.kind != MACHINE_LATHE)
        target_set(&hole.at, AXIS_Y, expr_number(top.y));
    reader_send(reader, (struct statement){.kind = STATEMENT_HOLE, .hole = &hole});
    double end = hole.retracts_to_start ? top.z + height : hole.retract.number;
    reader->here.tip = (vector){top.x, top.y, end};
    reader->has_ended = false;
}

bool send_hole(struct apt_reader *reader, struct pose top) {
    const struct hole_cycle *cycle = &reader->cycle;
    if (!cycle->is_defined)
        return false;
    double clearance = cycle->hole.clearance.number;
    if (reader->known != LINEAR_AXES || vector_distance(top.axis, reader->here.axis) > same_within)
        go_along(reader, MOTION_RAPID, &top, cycle->hole.retract.number);
    /* The tool never crosses to a hole below that hole's clearance. */
    double height = vector_dot(vector_subtract(reader->here.tip, top.tip), top.axis);
    if (height < clearance - same_within)
        go_along(reader, MOTION_RAPID, &(struct pose){reader->here.tip, top.axis},
                 clearance - height);
    height = fmax(height, clearance);
    send_feed(reader, cycle->feed.has_rate ? cycle->feed : reader->feed);
    if (!is_upright(top.axis))
        return send_slanted(reader, &top, height);
    send_upright(reader, top.tip, height);
    return true;
}
