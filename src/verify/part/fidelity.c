/* Pairs the strokes that the part asks for with those that were read back, statement by statement
 * and in order. Nothing may be missing, and nothing added. */
#include "verify/part/fidelity.h"

#include "control/cycles/cycle_moves.h"
#include "ir/lathe.h"

#include "sim/motion.h"
#include "verify/part/checks.h"

typedef LIST(struct stroke_run) run_list;

struct wanted_strokes {
    struct stroke_sink sink;
    struct trial *trial;
    stroke_list strokes;
    LIST(struct wanted) wanted;
    const struct statement *current;
    unsigned trusted; /* axes that were named since the last move that is not judged here */
};

static bool is_judged(const struct part *part, uint32_t origin) {
    const struct operation *operation = part_operation_of(part, origin);
    return !operation || (!operation->has_own_check && origin >= operation->first_exact_origin);
}

static bool take_wanted(struct stroke_sink *sink, const struct stroke *stroke) {
    struct wanted_strokes *expectation = (struct wanted_strokes *)sink;
    const struct statement *statement = expectation->current;
    struct wanted wanted = {statement, expectation->trusted & stroke->from.known, 0};
    if (statement->kind == STATEMENT_MOVE)
        expectation->trusted |= statement->move.to.given;
    else if (statement->kind == STATEMENT_CYCLE)
        expectation->trusted |= plane_axes(PLANE_ZX);
    else if (statement->kind == STATEMENT_CURVE)
        expectation->trusted |= statement->curve->point.given;
    else if (statement->kind == STATEMENT_HOLE)
        expectation->trusted |= statement->hole->at.given | AXIS_BIT(AXIS_Z);
    wanted.to_axes = expectation->trusted & stroke->to.known;
    /* A hole leans with the spindle, and leaves the tool off its line. */
    struct squareness square = expectation->trial->machine->square;
    if (statement->kind == STATEMENT_HOLE && (square.xz != 0 || square.yz != 0))
        expectation->trusted = 0;
    LIST_APPEND(expectation->trial->scratch, &expectation->strokes, *stroke);
    LIST_APPEND(expectation->trial->scratch, &expectation->wanted, wanted);
    return true;
}

/* Stands in one straight cut for a curve or a hole, which are compared in their own ways. */
static bool send_stand_in(struct sink *motion, const struct statement *statement) {
    struct statement move = {.kind = STATEMENT_MOVE,
                             .origin = statement->origin,
                             .span = statement->span,
                             .move.motion = MOTION_LINE};
    if (statement->kind == STATEMENT_HOLE) {
        move.move.to = statement->hole->at;
        target_set(&move.move.to, AXIS_Z, statement->hole->retract);
        return sink_take(motion, &move);
    }
    move.move.to = statement->curve->end;
    move.move.to.given &= statement->curve->point.given;
    return sink_take(motion,
                     &(struct statement){.kind = STATEMENT_FEED, .feed = statement->curve->feed}) &&
           sink_take(motion, &move);
}

static bool send_cycle(struct sink *motion, const struct statement *statement) {
    struct emitter out = {.sink = motion, .span = statement->span, .origin = statement->origin};
    cycle_moves(&out, statement->cycle, false);
    return !out.failed;
}

/* Raw words mean what the reader makes of them, which is the same in each turn of a loop. */
static bool send_raw(const struct trial *trial, struct sink *motion, uint32_t origin) {
    const statement_list *actions = &trial->raw_actions;
    size_t i = 0;
    while (i < actions->count && actions->items[i].origin != origin)
        i++;
    for (; i < actions->count && actions->items[i].origin == origin; i++)
        if (!sink_take(motion, &actions->items[i]))
            return false;
    return true;
}

static bool expect(struct wanted_strokes *expectation) {
    struct trial *trial = expectation->trial;
    struct motion_options options = {.kind = trial->part->program->kind};
    struct sink *motion = motion_open(trial->context, &options, &expectation->sink);
    bool sound = true;
    bool is_skipped_contour = false;
    for (size_t i = 0; i < trial->exact.count && sound; i++) {
        const struct statement *statement = expectation->current = &trial->exact.items[i];
        enum statement_kind kind = statement->kind;
        bool is_stood_in = kind == STATEMENT_CURVE || kind == STATEMENT_HOLE;
        bool strikes = is_stood_in || kind == STATEMENT_MOVE || kind == STATEMENT_DWELL;
        /* Controls differ in where a roughing cycle leaves the tool. */
        if (kind == STATEMENT_END_ROUGH)
            expectation->trusted = 0;
        if (kind == STATEMENT_ROUGH || kind == STATEMENT_END_ROUGH)
            is_skipped_contour = kind == STATEMENT_ROUGH && !statement->rough->finishes;
        else if (strikes && (is_skipped_contour || !is_judged(trial->part, statement->origin)))
            expectation->trusted = 0;
        else if (kind == STATEMENT_CYCLE)
            sound = send_cycle(motion, statement);
        else if (kind == STATEMENT_RAW)
            sound = send_raw(trial, motion, statement->origin);
        else
            sound = is_stood_in ? send_stand_in(motion, statement) : sink_take(motion, statement);
    }
    return sound && sink_finish(motion);
}

/* What must not be left out counts as long. A move from a place that is not trusted may be of any
 * length, so it is kept, and if it is a rapid the next move shows whether it was needed. */
static double weight_of(const struct trial *trial, const struct stroke *stroke,
                        const struct wanted *wanted) {
    const struct statement *statement = part_statement_of(trial->part, stroke->origin);
    if (stroke->motion == MOTION_DWELL)
        return stroke->feed > 0 ? INFINITY : 0;
    if (statement && statement->kind != STATEMENT_MOVE)
        return INFINITY;
    if (statement && statement->move.parks)
        return trial->resolution;
    double length = stroke_length(stroke);
    for (size_t axis = AXIS_A; axis < AXIS_COUNT; axis++)
        length += fabs(stroke->to.axis[axis] - stroke->from.axis[axis]);
    if (wanted ? wanted->from_axes != wanted->to_axes : stroke->from.known != stroke->to.known)
        return stroke_cuts(stroke) ? fmax(length, trial->resolution) : trial->resolution;
    return length;
}

/* A cycle that works its finishing cut out by itself is measured against the contour instead. */
static bool is_called_cycle(const struct part *part, uint32_t origin) {
    const struct operation *operation = part_operation_of(part, origin);
    const struct lathe_design *design = operation ? lathe_design_of(operation) : NULL;
    if (!design || !design->is_finished_by_cycle)
        return false;
    for (; origin > operation->first_origin; origin--) {
        enum statement_kind kind = part_statement_of(part, origin)->kind;
        if (kind == STATEMENT_ROUGH || kind == STATEMENT_END_ROUGH)
            return kind == STATEMENT_ROUGH;
    }
    return false;
}

/* A writer may leave out a move to where the tool stands already, so neither side counts those. */
static run_list gather_runs(struct trial *trial, const stroke_list *strokes,
                            const struct wanted *wanted) {
    run_list runs = {0};
    for (size_t i = 0; i < strokes->count; i++) {
        const struct stroke *stroke = &strokes->items[i];
        const struct statement *statement = part_statement_of(trial->part, stroke->origin);
        bool leaves_cycle =
            statement && statement->kind == STATEMENT_END_ROUGH && stroke->motion == MOTION_RAPID;
        if (stroke->from_rough_cycle || leaves_cycle || origin_is_added(stroke->origin) ||
            is_called_cycle(trial->part, stroke->origin) || !is_judged(trial->part, stroke->origin))
            continue;
        /* A loop's holes are one run, whether its tool is called once or on each turn. */
        bool goes_on = statement && statement->kind == STATEMENT_HOLE && runs.count > 1 &&
                       runs.items[runs.count - 2].origin == stroke->origin;
        if (runs.count && LIST_LAST(&runs).origin != stroke->origin &&
            LIST_LAST(&runs).length < trial->resolution * (goes_on ? 2 : 0.5))
            runs.count--;
        if (!runs.count || LIST_LAST(&runs).origin != stroke->origin)
            LIST_APPEND(trial->scratch, &runs, (struct stroke_run){.origin = stroke->origin});
        LIST_APPEND(trial->scratch, &LIST_LAST(&runs).strokes, stroke);
        LIST_LAST(&runs).length += weight_of(trial, stroke, wanted ? &wanted[i] : NULL);
    }
    return runs;
}

bool fidelity_refuse(const struct pairing *pairing, const char *what) {
    return diagnose_error(pairing->trial->context, pairing->span,
                          "the written program fails its check here%s: %s; please report this, and "
                          "try --flat or another dialect meanwhile",
                          pairing->trial->when, what);
}

bool fidelity_same_rate(double wanted, double written) {
    /* A feed or speed may be rounded by this share, and to a whole number. */
    const double share = 0.006, half_step = 0.51;
    return fabs(written - wanted) <= share * wanted + half_step;
}

bool fidelity_compare_state(const struct pairing *pairing, const struct stroke *exact,
                            const struct stroke *written) {
    const struct cutting_state *wanted = &exact->state;
    const struct cutting_state *found = &written->state;
    if (wanted->tool != found->tool)
        return fidelity_refuse(pairing, _("it cuts with the wrong tool"));
    if (wanted->spindle != found->spindle)
        return fidelity_refuse(pairing, _("the spindle does not turn as it should"));
    return wanted->coolant == found->coolant ||
           fidelity_refuse(pairing, _("the coolant is not as it should be"));
}

static bool is_slight(const struct trial *trial, const run_list *runs, size_t index) {
    return index < runs->count && runs->items[index].length <= 2 * trial->resolution;
}

static bool refuse_unpaired(struct pairing *pairing) {
    const struct trial *trial = pairing->trial;
    const struct statement *added =
        pairing->written ? part_statement_of(trial->part, pairing->written->origin) : NULL;
    if (added && added->kind == STATEMENT_RAW)
        return diagnose_error(trial->context, added->span,
                              "raw text must not move the tool or wait; use rapid, line or dwell");
    const struct statement *missing =
        pairing->exact ? part_statement_of(trial->part, pairing->exact->origin) : added;
    pairing->span = missing ? missing->span : trial->part->operations.items[0]->span;
    return fidelity_refuse(pairing, pairing->exact ? _("a move is missing or out of order")
                                                   : _("it makes a move too many"));
}

bool check_fidelity(struct trial *trial) {
    struct wanted_strokes expectation = {.sink = {take_wanted}, .trial = trial};
    if (!expect(&expectation))
        return false;
    run_list exact = gather_runs(trial, &expectation.strokes, expectation.wanted.items);
    run_list written = gather_runs(trial, &trial->strokes, NULL);
    struct trace_cache *cache = fidelity_create_cache(trial);
    bool sound = true;
    for (size_t next_exact = 0, next_written = 0;
         sound && (next_exact < exact.count || next_written < written.count);) {
        struct pairing pairing = {
            .trial = trial,
            .exact = next_exact < exact.count ? &exact.items[next_exact] : NULL,
            .written = next_written < written.count ? &written.items[next_written] : NULL,
            .first_exact = expectation.strokes.items,
            .wanted = expectation.wanted.items};
        if (pairing.exact && pairing.written && pairing.exact->origin == pairing.written->origin) {
            const struct statement *statement =
                part_statement_of(trial->part, pairing.exact->origin);
            pairing.span = statement->span;
            pairing.operation = part_operation_of(trial->part, statement->origin);
            sound = statement->kind == STATEMENT_HOLE    ? fidelity_compare_holes(&pairing)
                    : statement->kind == STATEMENT_CYCLE ? fidelity_compare_cycles(&pairing)
                                                         : fidelity_compare_path(&pairing, cache);
            next_exact++;
            next_written++;
        } else if (is_slight(trial, &exact, next_exact)) {
            next_exact++;
        } else if (is_slight(trial, &written, next_written)) {
            next_written++;
        } else {
            sound = refuse_unpaired(&pairing);
        }
    }
    return sound;
}
