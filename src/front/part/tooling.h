/* What every operation does before and after it cuts: tool, work offset, spindle and coolant. */
#ifndef PARTC_FRONT_PART_TOOLING_H
#define PARTC_FRONT_PART_TOOLING_H

#include "front/part/builder.h"

/* Changes the tool if it differs, and starts spindle and coolant. The last operation has left the
 * tool at its safe distance. Afterwards no axis position may be assumed. `settings` is
 * builder->common, or a changed copy such as a roughing tool's. */
void tooling_begin(struct builder *builder, const struct common_settings *settings);
/* The feed of the settings; an error at `span` if they have none. */
bool tooling_feed(struct builder *builder, const struct common_settings *settings, struct span span,
                  struct feed *feed);
/* A curve with the tolerance, fit, feed and feed law of the settings, and nothing else yet. */
struct curve tooling_curve(const struct builder *builder, const struct common_settings *settings,
                           struct feed feed);
/* The height at which a mill travels: `safe` above the highest `top` of the whole part, and above
 * Z0, so that an operation down in a pocket does not travel through the work. */
expr tooling_safe_height(struct builder *builder, expr top);

static inline expr tooling_clear(const struct builder *builder) {
    return setting_or(&builder->common.clear, 2);
}

static inline expr tooling_safe(const struct builder *builder) {
    return setting_or(&builder->common.safe, 25);
}

#endif
