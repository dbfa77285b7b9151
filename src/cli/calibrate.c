/* partc calibrate: the angle between X and Y, from the distances between three bored holes. */
#include <math.h>

#include "base/angle.h"
#include "base/number.h"
#include "cli/commands.h"
#include "cli/deliver.h"

/* No machine is this far out, so the measurements must be at fault. */
static const double largest_likely_angle = 1;

static bool deliver_measurements(struct context *context, const struct options *options,
                                 double angle) {
    struct operation operation = {.kind = "calibrate"};
    struct operation *operations[] = {&operation};
    operation_measure(context->arena, &operation, (struct measurement){"xy", angle, NULL});
    operation_measure(context->arena, &operation,
                      (struct measurement){"xy_arcsec", 3600 * angle, NULL});
    return deliver_report(context, options, operations, 1);
}

void command_calibrate(struct context *context, const struct options *options) {
    double ox = options->ox;
    double oy = options->oy;
    double xy = options->xy;
    if (ox == 0 || oy == 0 || xy == 0) {
        diagnose_system_fault(
            context, NOWHERE,
            "all three distances are needed; write: partc calibrate --ox 300 --oy "
            "300 --xy 424.249");
        return;
    }
    double cosine = (ox * ox + oy * oy - xy * xy) / (2 * ox * oy);
    if (!(fabs(cosine) < 1)) {
        diagnose_error(context, NOWHERE,
                       "no triangle has these sides; with square axes --xy would be %.4f",
                       hypot(ox, oy));
        return;
    }
    double angle = to_degrees(asin(cosine));
    if (fabs(angle) > largest_likely_angle)
        diagnose_warning(context, NOWHERE,
                         "the axes would be %.2f degrees out of square; check the distances, since "
                         "with square axes --xy would be %.4f",
                         angle, hypot(ox, oy));
    struct buffer line = {.arena = context->arena};
    buffer_add(&line, "square xy = ");
    number_append(&line, 3600 * angle, 3, NUMBER_FIXED);
    buffer_add(&line, "arcsec\n");
    if (deliver_measurements(context, options, angle) && !report_displaces_output(options))
        deliver(context, options->output, (struct output_form){0}, &line);
}
