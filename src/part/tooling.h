/* What every operation does round its cuts: tool, work offset, spindle, coolant, feed and heights.
 */
#ifndef PARTC_PART_TOOLING_H
#define PARTC_PART_TOOLING_H

#include "part/builder.h"

/* Less than this is not left for a pass of its own. It lies far below any resolution, and far above
 * a control's error in adding up steps. */
#define TOOLING_SLIVER 0.0001

/* Changes the tool if it differs, and starts spindle and coolant. The last operation has left the
 * tool at its safe distance. Afterwards no axis position may be assumed. `settings` is
 * builder->common, or a changed copy such as a roughing tool's. */
void tooling_begin(struct builder *builder, const struct common_settings *settings);
/* A rapid further away from the work, which is left out where a retract follows. */
void tooling_park(struct builder *builder, enum axis axis, expr to);
/* Stops coolant and spindle, after the last operation. */
void tooling_end(struct builder *builder);

/* An error if both are given. */
bool tooling_check_feeds(struct builder *builder, const struct setting *feed,
                         const struct setting *feed_rev);

/* The feed of the settings; an error at `span` if they have none. */
bool tooling_feed(struct builder *builder, const struct common_settings *settings, struct span span,
                  struct feed *feed);
/* A curve with the tolerance, fit, feed and feed law of the settings, and nothing else yet. */
struct curve tooling_curve(const struct builder *builder, const struct common_settings *settings,
                           struct feed feed);
/* The height at which a mill travels: `safe` above the highest `top` of the whole part, and above
 * Z0, so that an operation down in a pocket does not travel through the work. */
expr tooling_safe_height(struct builder *builder, expr top);

/* For an operation that goes down from `top` to `bottom`: the heights must lie in their order. */
bool tooling_check_heights(struct builder *builder, const struct use *use, expr top,
                           const struct setting *bottom);

/* The least feed that a law may give, where no feed_min says. */
static inline expr tooling_least_feed(expr rate) {
    return expr_divide(rate, expr_number(10));
}

static inline expr tooling_clear(const struct builder *builder) {
    return setting_or(&builder->common.clear, 2);
}

static inline expr tooling_safe(const struct builder *builder) {
    return setting_or(&builder->common.safe, 25);
}

#endif
