/* Adds up strokes as they pass, one by one or a batch at a time. */
#include "sim/summary.h"

#include "sim/clock.h"
#include "sim/feed.h"

struct summarizer {
    struct stroke_sink sink;
    struct stroke_sink *next;
    struct summary summary;
    struct clock clock;
    long tool;
    size_t macro_blocks;
    double seconds_of_block;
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
    double start[2];
    double end[2];
    for (size_t i = 0; i < 2; i++) {
        start[i] = stroke->from.axis[axes[i]] - stroke->centre[axes[i]];
        end[i] = stroke->to.axis[axes[i]] - stroke->centre[axes[i]];
    }
    double radius =
        greater(stroke_radius(stroke, &stroke->from), stroke_radius(stroke, &stroke->to));
    double sense = stroke->motion == MOTION_CW ? -1 : 1;
    bool is_whole = stroke->turns > 1 ||
                    (fabs(end[0] - start[0]) < SAME_PLACE && fabs(end[1] - start[1]) < SAME_PLACE);
    bool is_wide = sense * (start[0] * end[1] - start[1] * end[0]) < 0;
    for (unsigned quarter = 0; quarter < 4; quarter++) {
        enum axis axis = axes[quarter % 2];
        double toward = quarter % 3 ? sense : -sense;
        bool is_ahead = toward * start[!(quarter % 2)] >= 0;
        bool is_behind = toward * end[!(quarter % 2)] <= 0;
        if (stroke->from.known & AXIS_BIT(axis) &&
            (is_whole || (is_wide ? is_ahead || is_behind : is_ahead && is_behind))) {
            double value = stroke->centre[axis] + (quarter < 2 ? radius : -radius);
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

static void follow_tool(struct summarizer *summarizer, long tool) {
    if (tool == summarizer->tool)
        return;
    summarizer->tool = tool;
    note_tool(&summarizer->summary, tool);
    clock_halt(&summarizer->clock);
}

static bool take(struct stroke_sink *sink, const struct stroke *stroke) {
    struct summarizer *summarizer = (struct summarizer *)sink;
    struct summary *summary = &summarizer->summary;
    follow_tool(summarizer, stroke->state.tool);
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

/* Where a cut adds nothing to an extent. An axis that is not known is not bounded. */
struct box {
    double low[AXIS_COUNT], high[AXIS_COUNT];
};

static struct box box_of(const struct extent *extent, unsigned known) {
    struct box box;
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++) {
        double open = known & AXIS_BIT(axis) ? INFINITY : -INFINITY;
        bool has_range = extent->known & known & AXIS_BIT(axis);
        box.low[axis] = has_range ? extent->low[axis] : open;
        box.high[axis] = has_range ? extent->high[axis] : -open;
    }
    return box;
}

static inline bool holds_point(const struct box *box, const double *point, enum axis first) {
    bool holds = true;
#pragma GCC unroll 3
    for (enum axis axis = first; axis < first + LINEAR_AXIS_COUNT; axis++)
        holds = holds && point[axis] >= box->low[axis] && point[axis] <= box->high[axis];
    return holds;
}

/* An arc of up to half a turn stays within the circle that has its chord for a diameter. */
static inline bool holds_arc(const struct box *box, const struct block_record *arc,
                             const double *from, enum plane plane) {
    enum axis first = plane_first(plane);
    enum axis second = plane_second(plane);
    double x = (arc->to[first] - from[first]) / 2;
    double y = (arc->to[second] - from[second]) / 2;
    if (!((x * arc->centre[1] - y * arc->centre[0]) * (arc->motion == MOTION_CW ? -1 : 1) > 0)) {
        x = arc->centre[0];
        y = arc->centre[1];
    }
    double room =
        lesser(lesser(from[first] + x - box->low[first], box->high[first] - from[first] - x),
               lesser(from[second] + y - box->low[second], box->high[second] - from[second] - y));
    return room * fabs(room) >= x * x + y * y;
}

/* Most moves lie within what the cuts before them span. */
HOT_LOOP static void include_records(struct summary *summary, const struct stroke *lead,
                                     const struct block_record *records, size_t count) {
    struct stroke stroke = *lead;
    struct box box = box_of(&summary->cutting, lead->to.known);
    const double *from = lead->to.axis;
    const bool has_rotary = lead->to.known & ROTARY_AXES;
    bool was_inside = holds_point(&box, from, AXIS_X) && holds_point(&box, from, AXIS_A);
    for (const struct block_record *record = records; record < records + count;
         from = record++->to) {
        if (was_inside && holds_point(&box, record->to, AXIS_X) &&
            (!has_rotary || holds_point(&box, record->to, AXIS_A)) &&
            (!record_is_arc(record) || holds_arc(&box, record, from, lead->plane)))
            continue;
        if (!record_moves(record))
            continue;
        memcpy(stroke.to.axis, from, sizeof stroke.to.axis);
        stroke_follow(&stroke, record);
        include_stroke(summary, &stroke);
        was_inside = record->motion != MOTION_RAPID;
        if (was_inside)
            box = box_of(&summary->cutting, lead->to.known);
    }
}

static bool take_records(struct stroke_sink *sink, const struct stroke *lead,
                         const struct block_record *records, size_t count) {
    struct summarizer *summarizer = (struct summarizer *)sink;
    struct summary *summary = &summarizer->summary;
    size_t first = 0;
    while (first < count && !record_moves(&records[first]))
        first++;
    if (first == count)
        return true;
    follow_tool(summarizer, lead->state.tool);
    include_records(summary, lead, records, count);
    struct clock_totals totals = clock_add_records(&summarizer->clock, lead, records, count);
    summary->moves += count - totals.idle;
    summary->cuts += count - totals.idle - totals.rapids;
    summary->cut_length += totals.cut_length;
    summary->rapid_length += totals.rapid_length;
    return true;
}

struct stroke_sink *summary_open(struct arena *arena, const struct machine *machine,
                                 struct stroke_sink *next) {
    struct summarizer *summarizer = NEW(arena, struct summarizer);
    summarizer->sink = (struct stroke_sink){take, next ? NULL : take_records};
    summarizer->next = next;
    clock_start(&summarizer->clock, machine);
    if (machine && machine->habits.macro_rate > 0)
        summarizer->seconds_of_block = 1 / machine->habits.macro_rate;
    return &summarizer->sink;
}

size_t *summary_macro_blocks(struct stroke_sink *sink) {
    return &((struct summarizer *)sink)->macro_blocks;
}

const struct summary *summary_read(struct stroke_sink *sink) {
    struct summarizer *summarizer = (struct summarizer *)sink;
    struct summary *summary = &summarizer->summary;
    clock_halt(&summarizer->clock);
    summary->rapid_seconds = summarizer->clock.rapid_seconds;
    summary->cut_seconds = summarizer->clock.cut_seconds;
    summary->macro_seconds = (double)summarizer->macro_blocks * summarizer->seconds_of_block;
    summary->seconds = summary->rapid_seconds + summary->cut_seconds + summary->dwell_seconds +
                       summary->macro_seconds;
    return summary;
}
