/* Sweeps the cutter along the moves that were read back, and measures the wall against it. */
#include <string.h>

#include "ir/wall.h"
#include "verify/part/checks.h"
#include "verify/pose.h"

/* While the table turns, the tool's way on the part is curved. This many chords stand in for it. */
enum { CHORDS_PER_STROKE = 4 };

struct sweeps {
    struct sweep cuts, rapids;
};

static struct sweeps sweep_strokes(struct trial *trial, const struct visit *visit) {
    const struct wall_design *design = visit->operation->design;
    struct sweeps sweeps = {.cuts = flank_cutter(&design->job, &design->path)};
    sweeps.rapids = (struct sweep){.radius = sweeps.cuts.radius, .reach = sweeps.cuts.reach};
    vector axis = {0, 0, 1};
    for (size_t i = 0; i < visit->stroke_count; i++) {
        const struct stroke *stroke = &visit->strokes[i];
        struct sweep *sweep = stroke_cuts(stroke) ? &sweeps.cuts : &sweeps.rapids;
        struct pose from = stroke_pose(trial->machine, stroke, axis, 0);
        /* A rapid that starts with the work's zero unknown, or in a tool change, is not ours. */
        bool is_placed = (stroke->from.known & LINEAR_AXES) == LINEAR_AXES;
        int chords = stroke->has_tool_axis ? 1 : CHORDS_PER_STROKE;
        for (int chord = 1; chord <= chords; chord++) {
            struct pose to = stroke_pose(trial->machine, stroke, axis, (double)chord / chords);
            if (is_placed || stroke_cuts(stroke))
                sweep_add(trial->scratch, sweep, &from, &to);
            from = to;
        }
        axis = from.axis;
    }
    return sweeps;
}

static bool check_rapids(struct trial *trial, const struct operation *operation,
                         const struct sweep *rapids) {
    const struct flank_survey *grid = &((const struct wall_design *)operation->design)->survey;
    for (size_t i = 0; i < grid->stations.count; i++)
        for (int level = 0; level < SURVEY_LEVELS; level += SURVEY_LEVELS / 2) {
            vector at = survey_point(&grid->stations.items[i], level);
            if (sweep_clearance(rapids, at, 0) < 0)
                return diagnose_error(
                    trial->context, operation->span,
                    "a rapid move takes the cutter into the wall near X%.1f Y%.1f "
                    "Z%.1f; change clear, or raise safe",
                    at.x, at.y, at.z);
        }
    return true;
}

/* The deepest that the cutter's end goes below the floor, at the rail's nearest point. */
static double floor_error(const struct wall_design *design, const struct sweep *cuts) {
    const struct flank_job *job = &design->job;
    const struct flank_position *positions = design->path.positions.items;
    size_t last = design->path.positions.count - 1;
    size_t near = 0;
    double deepest = 0;
    for (size_t i = 0; job->has_floor && i < cuts->stops.count; i++) {
        const struct pose *pose = &cuts->stops.items[i].pose;
        while (near < last &&
               segment_nearest(pose->tip, positions[near].pose.tip, positions[near + 1].pose.tip) >
                   0.999 &&
               vector_distance(pose->tip, positions[near + 1].pose.tip) < job->radius)
            near++;
        double u = ruled_foot(&job->wall, pose->tip, positions[near].u).u;
        struct ruling ruling = ruled_at(
            &job->wall, fmin(fmax(u, positions[0].first_contact), positions[last].last_contact));
        deepest = fmax(deepest, -flank_floor_clearance(&ruling, pose, job->radius));
    }
    return deepest;
}

static void report(struct trial *trial, struct operation *operation,
                   const struct flank_survey *survey) {
    struct arena *arena = trial->context->arena;
    if (!trial->is_nominal || operation_measurement(operation, "max_overcut"))
        return;
    operation->made = memcpy(NEW(arena, struct flank_survey), survey, sizeof *survey);
    const struct measurement measurements[] = {
        {"max_overcut", survey->max_overcut, NULL},
        {"mean_overcut", survey->mean_overcut, NULL},
        {"max_undercut", survey->max_undercut, NULL},
    };
    for (size_t i = 0; i < COUNT_OF(measurements); i++)
        operation_measure(arena, operation, measurements[i]);
    LIST_APPEND(arena, &operation->remarks,
                arena_format(arena,
                             _("against the swept cutter: overcut %.4f (mean %.4f), undercut %.4f"),
                             survey->max_overcut, survey->mean_overcut, survey->max_undercut));
}

bool check_wall(struct trial *trial, const struct visit *visit) {
    struct operation *operation = visit->operation;
    const struct wall_design *design = operation->design;
    struct sweeps sweeps = sweep_strokes(trial, visit);
    if (!sweeps.cuts.stops.count)
        return trial_measure_error(trial, operation, operation->span, INFINITY);
    struct flank_survey made = flank_survey_swept(trial->scratch, &design->survey, &sweeps.cuts);
    double added = floor_error(design, &sweeps.cuts);
    for (size_t i = 0; i < made.stations.count; i++)
        for (int level = 0; level < SURVEY_LEVELS; level++) {
            double error = made.stations.items[i].errors[level];
            vector at = survey_point(&made.stations.items[i], level);
            if (made.max_overcut > design->survey.max_overcut + 10 * operation->tolerance &&
                error == -made.max_overcut)
                return diagnose_error(trial->context, operation->span,
                                      "the cutter does not fit: on another stretch of its way it "
                                      "cuts %.3f mm into the wall near X%.1f Y%.1f Z%.1f; take a "
                                      "smaller cutter",
                                      -error, at.x, at.y, at.z);
            added = fmax(added, fabs(error - design->survey.stations.items[i].errors[level]));
        }
    report(trial, operation, &made);
    return check_rapids(trial, operation, &sweeps.rapids) &&
           trial_measure_error(trial, operation, operation->span, added);
}
