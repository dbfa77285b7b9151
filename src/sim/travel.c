/* Travel limits are machine coordinates. Where the machine file gives the work zero they are
 * checked as such; elsewhere the program only has to fit between them. */
#include "sim/summary.h"

#define SLACK 1e-6

struct travel_check {
    struct context *context;
    enum severity severity;
    bool fits;
};

#define COMPLAIN(check, ...)                                                                       \
    ((check)->fits = false, (check)->severity == SEVERITY_ERROR                                    \
                                ? (void)diagnose_error((check)->context, __VA_ARGS__)              \
                                : diagnose_warning((check)->context, __VA_ARGS__))

static void check_end(struct travel_check *check, struct span span, enum axis axis, double reached,
                      double limit) {
    COMPLAIN(check, span,
             N_("this move takes %c to %g on the machine, past its travel limit of %g; move the "
                "work or shorten the move"),
             AXIS_LETTERS[axis], reached, limit);
}

static void check_ends(struct travel_check *check, const struct extent *extent, enum axis axis,
                       const struct machine_axis *limits, double origin) {
    if (!(extent->known & AXIS_BIT(axis)))
        return;
    if (limits->has_min && extent->low[axis] + origin < limits->min - SLACK)
        check_end(check, extent->low_at[axis], axis, extent->low[axis] + origin, limits->min);
    if (limits->has_max && extent->high[axis] + origin > limits->max + SLACK)
        check_end(check, extent->high_at[axis], axis, extent->high[axis] + origin, limits->max);
}

static void check_fit(struct travel_check *check, const struct extent *extent, enum axis axis,
                      const struct machine_axis *limits) {
    double needed = extent->high[axis] - extent->low[axis];
    if (!(extent->known & AXIS_BIT(axis)) || !limits->has_min || !limits->has_max ||
        needed <= limits->max - limits->min + SLACK)
        return;
    bool high_is_later = extent->high_at[axis].line >= extent->low_at[axis].line;
    COMPLAIN(check, high_is_later ? extent->high_at[axis] : extent->low_at[axis],
             N_("the moves span %g in %c, from %g to %g, but the travel limits leave only %g; use "
                "a larger machine or a second set-up"),
             needed, AXIS_LETTERS[axis], extent->low[axis], extent->high[axis],
             limits->max - limits->min);
}

bool summary_check_travel(struct context *context, const struct summary *summary,
                          const struct machine *machine, enum severity severity) {
    struct travel_check check = {context, severity, true};
    for (enum axis axis = AXIS_X; machine && axis < AXIS_COUNT; axis++) {
        const struct machine_axis *limits = &machine->axes[axis];
        check_ends(&check, &summary->machine, axis, limits, 0);
        if (limits->has_origin)
            check_ends(&check, &summary->work, axis, limits, limits->origin);
        else
            check_fit(&check, &summary->work, axis, limits);
    }
    return check.fits;
}
