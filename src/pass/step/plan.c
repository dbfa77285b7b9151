/* Chooses a curve's loop: the forms are rehearsed from the shortest to the most careful, and the
 * first that holds the tolerance in few moves is taken. */
#include <math.h>

#include "pass/step/certify.h"
#include "pass/step/stepper.h"

static const double least_first_share = 0.0000123; /* a control still holds three digits of it */

enum {
    MOST_ATTEMPTS = 8,
    /* Chords this unequal mean flat stretches, where a step may pass a bump by luck. */
    UNEVEN_RATIO = 25,
    EXTRA_REHEARSALS = 6,
    /* A scan that is this much finer sees all but a tenth of any bump. */
    SCANS_OF_A_GAP = 4,
    /* With more, the moves that an outward shift saves are worth its lines. */
    FEW_CHORDS = 40
};

/* The least share of an arc's error that its three probes show, where the curve's bend jumps. */
static const double seen_at_a_joint = 0.42;

struct loop_planner {
    const struct stepper *stepper;
    double allowed; /* the error before rounding */
    size_t fewest;
    bool has_moving_joints;
    struct loop_plan base;
    struct loop_plan best;
    size_t best_moves; /* 0 while no plan holds */
};

/* Other first steps give other chords, as other values of the parameters would. */
static double error_with_other_starts(const struct loop_planner *planner, struct loop_plan plan) {
    double error = 0;
    for (int i = 0; i < EXTRA_REHEARSALS && error <= planner->allowed; i++) {
        plan.first_step *= 0.77;
        error = fmax(
            error,
            step_rehearse(planner->stepper, &plan, 0, planner->stepper->instances.count).error);
    }
    return error;
}

static double error_elsewhere(const struct loop_planner *planner, const struct loop_plan *plan,
                              const struct rehearsal *nominal) {
    const struct stepper *stepper = planner->stepper;
    struct rehearsal others = step_rehearse(stepper, plan, 1, stepper->instances.count - 1);
    bool is_uneven = fmax(nominal->step_ratio, others.step_ratio) > UNEVEN_RATIO;
    if (others.error > planner->allowed || stepper->is_constant || !is_uneven)
        return others.error;
    return error_with_other_starts(planner, *plan);
}

/* Mends a plan until it holds: a little less sag for a near miss, and a stop where it steps over a
 * feature. Stops come from the first instance only, since one that suits another sample would not
 * serve the values between them. Returns the first instance's moves, or 0. */
static size_t mend(const struct loop_planner *planner, struct loop_plan *plan,
                   double least_sag_share) {
    double least_sag = least_sag_share * plan->sag;
    bool may_stop = plan->form != LOOP_ONE_PROBE && plan->form != LOOP_SCAN;
    for (int attempt = 0; attempt < MOST_ATTEMPTS && plan->sag >= least_sag; attempt++) {
        struct rehearsal nominal = step_rehearse(planner->stepper, plan, 0, 1);
        double excess = nominal.error / planner->allowed;
        if (excess > 1.5) {
            if (!may_stop ||
                !step_add_stop(plan, round(nominal.error_share * 1e6) / 1e6, STOP_AT_FEATURE))
                return 0;
            continue;
        }
        if (excess <= 1)
            excess = error_elsewhere(planner, plan, &nominal) / planner->allowed;
        if (excess <= 1)
            return nominal.moves;
        plan->sag = step_tidy(0.96 * plan->sag / fmin(excess, 100));
    }
    return 0;
}

double step_few_moves(const struct stepper *stepper, size_t fewest) {
    return (stepper->curve.fit == FIT_ARCS ? 0.5 : 1.28) * (double)fewest + 3;
}

static bool is_thrifty(const struct loop_planner *planner) {
    return planner->best_moves &&
           (double)planner->best_moves <= step_few_moves(planner->stepper, planner->fewest);
}

/* True once the search can end. */
static bool consider(struct loop_planner *planner, struct loop_plan plan, double least_sag_share) {
    size_t moves = mend(planner, &plan, least_sag_share);
    if (moves && (!planner->best_moves || moves < planner->best_moves)) {
        planner->best = plan;
        planner->best_moves = moves;
    }
    return is_thrifty(planner);
}

/* With its far end moved outward by s, a chord of sag S misses by (4S - s)^2 / 16S, which is s
 * again where S is 1.457 s. */
static struct loop_plan chord_plan(const struct loop_planner *planner, enum curve_loop_form form,
                                   int bend, bool shifts) {
    struct loop_plan plan = planner->base;
    double usable = 0.985 * planner->allowed;
    plan.form = form;
    plan.sag = step_tidy(!shifts ? usable : bend ? 1.45 * usable : 1.35 * usable);
    if (shifts && bend)
        plan.shift = step_tidy(-bend * usable);
    else if (shifts)
        plan.shift_share = 0.7;
    return plan;
}

static bool try_chords(struct loop_planner *planner) {
    const struct stepper *stepper = planner->stepper;
    int bend = step_bend(stepper);
    bool is_smooth = planner->base.stop_count == 0 && !stepper->has_unseen_instances;
    bool has_room =
        planner->allowed > 0.8 * stepper->curve.tolerance && planner->fewest <= FEW_CHORDS;
    for (int round = 0; round < 2 && stepper->axis_count > 1; round++) {
        bool shifts = (has_room || stepper->curve.visit) == (round == 1);
        if (is_smooth && bend &&
            consider(planner, chord_plan(planner, LOOP_ONE_PROBE, bend, shifts), 0.95))
            return true;
        if (consider(planner, chord_plan(planner, LOOP_TWO_PROBES, bend, shifts), 0.6) ||
            (planner->best_moves && stepper->curve.visit))
            return true;
    }
    return false;
}

static void try_scans(struct loop_planner *planner) {
    static const double spacings[] = {0.02, 0.002, 0.0002};
    for (size_t i = 0; i < 2 * COUNT_OF(spacings) && !planner->best_moves; i++) {
        struct loop_plan plan = chord_plan(planner, LOOP_SCAN, 0, false);
        plan.scan_spacing =
            fmin(spacings[i / 2], plan.widest_gap > 0 ? plan.widest_gap / SCANS_OF_A_GAP : 1);
        plan.sag = step_tidy(0.88 * plan.sag);
        if (i % 2 == 0 && plan.stop_count == 0)
            continue;
        if (i % 2 == 1)
            plan.stop_count = 0;
        consider(planner, plan, 0.6);
    }
}

static void try_arcs(struct loop_planner *planner) {
    /* The radius is rounded as well as the ends. */
    struct loop_planner trial = *planner;
    trial.allowed -= STEP_RADIUS_ROUNDING * planner->stepper->options->resolution;
    struct loop_plan plan = planner->base;
    plan.form = LOOP_ARCS;
    plan.sag = step_tidy(0.95 * trial.allowed * (planner->has_moving_joints ? seen_at_a_joint : 1));
    plan.first_step = fmax(plan.first_step, fmin(0.37, 2 * plan.first_step));
    if (trial.allowed <= 0)
        return;
    consider(&trial, plan, 0.3);
    planner->best = trial.best;
    planner->best_moves = trial.best_moves;
}

static void try_forms(struct loop_planner *planner) {
    const struct stepper *stepper = planner->stepper;
    if (stepper->curve.fit == FIT_ARCS && stepper->is_planar)
        try_arcs(planner);
    if (!is_thrifty(planner))
        try_chords(planner);
}

static void try_with_straights(struct loop_planner *planner, const piece_list *chords,
                               double first_chord) {
    struct loop_plan base = planner->base;
    step_find_straights(planner->stepper, chords, &planner->base);
    if (planner->base.stop_count > base.stop_count) {
        if (first_chord > 0.9 * planner->base.stops[0].share)
            planner->base.first_step = 1.01;
        try_forms(planner);
    }
    planner->base = base;
}

bool step_plan_loop(const struct stepper *stepper, struct loop_plan *plan, bool *thrifty) {
    piece_list chords = step_fewest_chords(stepper);
    struct loop_planner planner = {
        .stepper = stepper, .allowed = stepper->limit - stepper->rounding, .fewest = chords.count};
    if (planner.allowed <= 0 || chords.count == 0)
        return false;
    *thrifty = step_plan_equal(stepper, chords.count, plan);
    if (*thrifty)
        return true;
    /* Too long a first step costs a trial, and too short a one costs moves. */
    double first_chord = step_share_of(stepper, chords.items[0].end.parameter);
    planner.base.first_step = step_tidy(fmax(fmin(0.37, 3.1 * first_chord), least_first_share));
    step_find_corners(stepper, &planner.base);
    struct probe_limits limits = step_probe_limits(stepper, &planner.base);
    planner.base.widest_gap = limits.gap < 0.5 ? step_tidy(limits.gap) : 0;
    planner.has_moving_joints = limits.has_moving_joints;
    step_note_guard(stepper);
    if (!limits.needs_scan)
        try_forms(&planner);
    if (!limits.needs_scan && !is_thrifty(&planner))
        try_with_straights(&planner, &chords, first_chord);
    try_scans(&planner);
    *plan = planner.best;
    *thrifty = is_thrifty(&planner);
    return planner.best_moves > 0;
}
