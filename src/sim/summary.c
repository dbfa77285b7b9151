/* Adds up strokes as they pass, one by one or a batch at a time. */
#include "sim/summary.h"

#include "sim/clock.h"

struct summarizer {
    struct stroke_sink sink;
    struct stroke_sink *next;
    struct summary summary;
    struct clock clock;
    long tool;
};

static inline void include_value(struct extent *extent, unsigned axis, double value,
                                 const struct span *span) {
    bool is_first = !(extent->known & AXIS_BIT(axis));
    if (is_first || value < extent->low[axis]) {
        extent->low[axis] = value;
        extent->low_at[axis] = *span;
    }
    if (is_first || value > extent->high[axis]) {
        extent->high[axis] = value;
        extent->high_at[axis] = *span;
    }
    extent->known |= AXIS_BIT(axis);
}

static inline void include_point(struct extent *extent, const struct position *point, unsigned axes,
                                 const struct span *span) {
    for (unsigned axis = 0; axes; axis++, axes >>= 1)
        if (axes & 1)
            include_value(extent, axis, point->axis[axis], span);
}

/* An arc reaches furthest where it passes one of the four points of the compass. */
static void include_bulges(struct summary *summary, const struct stroke *stroke) {
    const enum axis axes[] = {plane_first(stroke->plane), plane_second(stroke->plane)};
    const struct helix helix = stroke_helix(stroke);
    double radius = fmax(helix.radius, stroke_radius(stroke, &stroke->to));
    double start = to_degrees(helix.start);
    double sweep = to_degrees(helix.sweep);
    int first = (int)ceil((start + fmax(-360, fmin(sweep, 0))) / 90);
    int last = (int)floor((start + fmin(360, fmax(sweep, 0))) / 90);
    /* Two whole turns keep the count above 0. */
    for (int quarter = first + 8; quarter <= last + 8; quarter++) {
        enum axis axis = axes[quarter % 2];
        double value = stroke->centre[axis] + (quarter % 4 < 2 ? radius : -radius);
        if (stroke->from.known & AXIS_BIT(axis)) {
            include_value(&summary->work, axis, value, &stroke->span);
            include_value(&summary->cutting, axis, value, &stroke->span);
        }
    }
}

static void include_stroke(struct summary *summary, const struct stroke *stroke) {
    if (stroke->in_machine_coordinates)
        include_point(&summary->machine, &stroke->to, stroke->machine_axes, &stroke->span);
    include_point(&summary->work, &stroke->to, stroke->to.known, &stroke->span);
    if (stroke->motion == MOTION_RAPID)
        return;
    include_point(&summary->cutting, &stroke->from, stroke->from.known, &stroke->span);
    include_point(&summary->cutting, &stroke->to, stroke->to.known, &stroke->span);
    if (stroke_is_arc(stroke))
        include_bulges(summary, stroke);
}

static void note_tool(struct summary *summary, long tool) {
    for (size_t i = 0; i < summary->tool_count; i++)
        if (summary->tools[i] == tool)
            return;
    if (tool != 0 && summary->tool_count < SUMMARY_MOST_TOOLS)
        summary->tools[summary->tool_count++] = tool;
}

static bool take(struct stroke_sink *sink, const struct stroke *stroke) {
    struct summarizer *summarizer = (struct summarizer *)sink;
    struct summary *summary = &summarizer->summary;
    if (stroke->state.tool != summarizer->tool) {
        summarizer->tool = stroke->state.tool;
        note_tool(summary, stroke->state.tool);
        clock_halt(&summarizer->clock);
    }
    if (stroke->motion == MOTION_DWELL) {
        summary->dwell_seconds += stroke->feed;
        clock_halt(&summarizer->clock);
    } else {
        double length = stroke_length(stroke);
        summary->moves++;
        summary->cuts += stroke_cuts(stroke);
        *(stroke_cuts(stroke) ? &summary->cut_length : &summary->rapid_length) += length;
        include_stroke(summary, stroke);
        clock_add(&summarizer->clock, stroke, length);
    }
    return !summarizer->next || summarizer->next->take(summarizer->next, stroke);
}

static void include_points(struct extent *extent, const struct stroke *lead,
                           const struct batch_point *points, size_t count, vector low,
                           vector high) {
    const double lows[] = {low.x, low.y, low.z};
    const double highs[] = {high.x, high.y, high.z};
    unsigned passed = 0;
    for (unsigned axis = AXIS_X; axis <= AXIS_Z; axis++)
        if (lows[axis] < extent->low[axis] || highs[axis] > extent->high[axis])
            passed |= lead->to.known & AXIS_BIT(axis);
    for (size_t i = 0; i < count && passed; i++) {
        const double at[] = {points[i].at.x, points[i].at.y, points[i].at.z};
        for (unsigned rest = passed; rest; rest &= rest - 1) {
            unsigned axis = (unsigned)__builtin_ctz(rest);
            if (at[axis] == lows[axis] || at[axis] == highs[axis]) {
                struct span span = batch_point_span(&points[i], lead->span.source);
                include_value(extent, axis, at[axis], &span);
                if (lows[axis] >= extent->low[axis] && highs[axis] <= extent->high[axis])
                    passed &= ~AXIS_BIT(axis);
            }
        }
    }
}

static bool take_more(struct stroke_sink *sink, const struct stroke *lead,
                      const struct batch_point *points, size_t count) {
    struct summarizer *summarizer = (struct summarizer *)sink;
    struct summary *summary = &summarizer->summary;
    vector low = points[0].at;
    vector high = low;
    for (size_t i = 1; i < count; i++) {
        vector at = points[i].at;
        low = (vector){lesser(low.x, at.x), lesser(low.y, at.y), lesser(low.z, at.z)};
        high = (vector){greater(high.x, at.x), greater(high.y, at.y), greater(high.z, at.z)};
    }
    double length = clock_add_more(&summarizer->clock, lead, points, count);
    summary->moves += count;
    include_points(&summary->work, lead, points, count, low, high);
    if (stroke_cuts(lead)) {
        summary->cuts += count;
        include_points(&summary->cutting, lead, points, count, low, high);
    }
    *(stroke_cuts(lead) ? &summary->cut_length : &summary->rapid_length) += length;
    return true;
}

struct stroke_sink *summary_open(struct arena *arena, const struct machine *machine,
                                 struct stroke_sink *next) {
    struct summarizer *summarizer = NEW(arena, struct summarizer);
    summarizer->sink = (struct stroke_sink){take, next ? NULL : take_more};
    summarizer->next = next;
    clock_start(&summarizer->clock, machine);
    return &summarizer->sink;
}

const struct summary *summary_read(struct stroke_sink *sink) {
    struct summarizer *summarizer = (struct summarizer *)sink;
    struct summary *summary = &summarizer->summary;
    clock_halt(&summarizer->clock);
    summary->rapid_seconds = summarizer->clock.rapid_seconds;
    summary->cut_seconds = summarizer->clock.cut_seconds;
    summary->seconds = summary->rapid_seconds + summary->cut_seconds + summary->dwell_seconds;
    return summary;
}
