/* Grinds each flute with the moves read back, and holds the section against the design. */
#include "ir/flute.h"
#include "verify/part/checks.h"

/* The wheel's place during a pass, in the solver's terms. */
struct grinding {
    struct flute_setup setup;
    double phase;   /* radians by which the section is turned against the design */
    double station; /* the X that the solver's z = 0 stands at */
};

static double right_handed_turn(const struct trial *trial, const struct flute_design *design,
                                const struct position *position) {
    return design->hand * to_radians(machine_angle(trial->machine, AXIS_A, position->axis[AXIS_A]));
}

static struct grinding grinding_at(const struct trial *trial, const struct flute_design *design,
                                   const struct stroke *stroke, double share, int flute) {
    struct position at = stroke_at(stroke, share);
    struct grinding grinding = {.setup = design->setup};
    struct flute_setup *setup = &grinding.setup;
    setup->centre_distance = at.axis[AXIS_Z];
    setup->offset = -design->hand * at.axis[AXIS_Y] / sin(to_radians(setup->setting));
    setup->screw = (stroke->to.axis[AXIS_X] - stroke->from.axis[AXIS_X]) /
                   (right_handed_turn(trial, design, &stroke->to) -
                    right_handed_turn(trial, design, &stroke->from));
    grinding.station = at.axis[AXIS_X] + setup->offset * cos(to_radians(setup->setting));
    grinding.phase = right_handed_turn(trial, design, &at) -
                     grinding.station / design->setup.screw -
                     design->hand * 2 * PI * flute / design->count;
    return grinding;
}

static vector turned_in_section(vector point, double turn) {
    return (vector){point.x * cos(turn) - point.y * sin(turn),
                    point.x * sin(turn) + point.y * cos(turn), 0};
}

/* Both outlines have their points at like radii, so a point is held against its twin's chords. */
static double section_error(const struct flute_section *ground, double phase,
                            const struct flute_section *wanted) {
    double most = 0;
    for (int i = 0; i < FLUTE_OUTLINE_POINTS; i++) {
        vector point = turned_in_section(ground->outline[i], phase);
        vector twin = turned_in_section(wanted->outline[i], 0);
        vector before = turned_in_section(wanted->outline[i - (i > 0)], 0);
        vector after = turned_in_section(wanted->outline[i + (i + 1 < FLUTE_OUTLINE_POINTS)], 0);
        most = fmax(most, fmin(segment_distance(point, before, twin),
                               segment_distance(point, twin, after)));
    }
    return most;
}

/* A small change of the section can be a large one of the rake, which the tolerance does not see.
 */
static void warn_of_rake(struct trial *trial, const struct operation *operation, double rake) {
    static const double noticeable_degrees = 0.25;
    const struct flute_design *design = operation->design;
    if (fabs(rake - design->section.rake) > noticeable_degrees)
        diagnose_warning(trial->context, operation->span,
                         "with the wheel's place rounded to steps of %g mm, the rake is %.2f "
                         "degrees and not %.2f; give a finer resolution if the machine has it",
                         trial->resolution, rake, design->section.rake);
}

static void report(struct trial *trial, struct operation *operation,
                   const struct flute_setup *setup, const struct flute_section *section) {
    struct arena *arena = trial->context->arena;
    if (!trial->is_nominal || operation_measurement(operation, "section"))
        return;
    warn_of_rake(trial, operation, section->rake);
    const char *type = section->has_convex_part ? "II" : "I";
    const struct measurement measurements[] = {
        {"centre_distance", setup->centre_distance, NULL}, {"offset", setup->offset, NULL},
        {"core_radius", section->core_radius, NULL},       {"rake", section->rake, NULL},
        {"width_angle", section->width_angle, NULL},       {"section", 0, type},
    };
    for (size_t i = 0; i < COUNT_OF(measurements); i++)
        operation_measure(arena, operation, measurements[i]);
    LIST_APPEND(arena, &operation->remarks,
                arena_format(arena, _("wheel at centre distance %.3f, offset %.3f"),
                             setup->centre_distance, setup->offset));
    LIST_APPEND(arena, &operation->remarks,
                arena_format(arena,
                             _("ground section: core radius %.3f, rake %.2f, width angle %.1f, "
                               "type %s"),
                             section->core_radius, section->rake, section->width_angle, type));
}

/* The error at both ends of the pass. Infinite unless the pass covers the whole length. */
static double pass_error(struct trial *trial, struct operation *operation,
                         const struct stroke *stroke, int flute) {
    static const double length_slack = 0.1;
    const struct flute_design *design = operation->design;
    double most = 0;
    for (int end = 0; end <= 1; end++) {
        struct grinding grinding = grinding_at(trial, design, stroke, end, flute);
        struct flute_section section;
        if (!(grinding.setup.screw > 0) || !flute_grind(&grinding.setup, &section))
            return INFINITY;
        most = fmax(most, section_error(&section, grinding.phase, &design->section));
        for (int i = 0; i < FLUTE_OUTLINE_POINTS; i++) {
            double contact = grinding.station + section.outline[i].z;
            if (end ? contact > length_slack - design->length : contact < -length_slack)
                return INFINITY;
        }
        report(trial, operation, &grinding.setup, &section);
    }
    return most;
}

/* A rapid must keep the wheel above the blank, or before its tip. */
static bool rapid_is_clear(const struct trial *trial, const struct flute_design *design,
                           const struct stroke *stroke) {
    for (int end = 0; end <= 1; end++) {
        if (((end ? stroke->to.known : stroke->from.known) & LINEAR_AXES) != LINEAR_AXES)
            continue;
        struct grinding grinding = grinding_at(trial, design, stroke, end, 0);
        const struct flute_setup *setup = &grinding.setup;
        double least = 0;
        double greatest = 0;
        if (setup->centre_distance + trial->resolution >=
            flute_centre_distance(setup, setup->blank_radius))
            continue;
        flute_wheel_extent(setup, &least, &greatest);
        if (grinding.station + least < -2 * trial->resolution)
            return false;
    }
    return true;
}

bool check_flute(struct trial *trial, const struct visit *visit) {
    struct operation *operation = visit->operation;
    const struct flute_design *design = operation->design;
    double error = 0;
    int passes = 0;
    for (size_t i = 0; i < visit->stroke_count; i++) {
        const struct stroke *stroke = &visit->strokes[i];
        if (stroke_cuts(stroke) && stroke->to.axis[AXIS_A] != stroke->from.axis[AXIS_A])
            error = fmax(error, pass_error(trial, operation, stroke, passes++));
        /* Before the first pass are the moves of the tool change, with another tool. */
        bool is_ours = passes || (i + 1 < visit->stroke_count && stroke_cuts(stroke + 1));
        if (stroke->motion == MOTION_RAPID && is_ours && !rapid_is_clear(trial, design, stroke))
            return diagnose_error(
                trial->context, operation->span,
                "a rapid move takes the wheel into the blank; raise clear and safe");
    }
    if (passes != design->count || !isfinite(error))
        return diagnose_error(trial->context, operation->span,
                              "the written program does not grind the flutes over their whole "
                              "length; check the dialect file");
    return trial_measure_error(trial, operation, operation->span, error);
}
