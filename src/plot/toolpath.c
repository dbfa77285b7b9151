/* Takes strokes into the trails and the series of the charts. */
#include "plot/toolpath.h"

#include "geom/squareness.h"

enum { TRAIL_BUDGET = 40000, LISTED_BUDGET = 90000 };
/* Of the size: what the eye needs, and what it needs at the page's greatest zoom. */
static const double FINENESS = 1e-4, ZOOMABLE_FINENESS = 1e-6, LISTED_FINENESS = 2e-5;

struct trail toolpath_create_trail(const struct picture *picture, double size) {
    return trail_create(picture->arena, TRAIL_BUDGET, size,
                        size * (picture->is_zoomable ? ZOOMABLE_FINENESS : FINENESS));
}

static bool is_roughing(const struct part *part, const struct stroke *stroke) {
    const struct operation *operation = part ? part_operation_of(part, stroke->origin) : NULL;
    return stroke->from_rough_cycle ||
           (operation && stroke->origin < operation->first_exact_origin);
}

bool toolpath_charts(const struct part *part, const struct stroke *stroke) {
    return stroke_cuts(stroke) && !stroke->in_machine_coordinates &&
           !(part && is_roughing(part, stroke));
}

/* A rapid from where the program has not put the tool would be a guess. Once it has cut there, the
 * place is as good as given. */
static bool has_sure_start(struct toolpath *toolpath, const struct stroke *stroke) {
    toolpath->unsure |= toolpath->known & ~stroke->from.known;
    unsigned settled = stroke->to.known & ~stroke->from.known & LINEAR_AXES;
    bool is_sure = stroke_cuts(stroke) || !(toolpath->unsure & settled);
    toolpath->unsure &= stroke_cuts(stroke) ? 0 : ~stroke->to.known;
    toolpath->known = stroke->to.known;
    return is_sure;
}

/* `end` is the stroke's last point but for its place. */
static void add_stroke(struct toolpath *toolpath, struct trail *trail, const struct stroke *stroke,
                       double first_share, struct trail_point end) {
    const struct placing *placing = &toolpath->placing;
    size_t chords = first_share == 1
                        ? 1
                        : (size_t)fmin(placing_chords(placing, stroke, trail->tolerance),
                                       toolpath->most_chords);
    trail_go(trail, placing_point(placing, stroke, first_share), toolpath->distance);
    for (size_t i = 1; i <= chords; i++) {
        double share = (double)i / (double)chords;
        struct trail_point point = end;
        point.at = placing_point(placing, stroke, share);
        point.distance = toolpath->distance + share * (end.distance - toolpath->distance);
        trail_add(trail, point);
    }
}

/* A part's program is corrected for the machine. Any other misses by the skew of its axes. */
static void chart_squareness(struct toolpath *toolpath, const struct position *position,
                             double distance) {
    struct squareness square = squareness_for(toolpath->placing.machine.square, toolpath->kind);
    if (toolpath->part || squareness_is_true(square))
        return;
    struct skew skew = skew_of_machine(square.xy, square.xz, square.yz);
    vector point = position_point(position);
    series_add(&toolpath->error, distance,
               MICROMETRES_PER_MILLIMETRE * vector_distance(skew_apply(&skew, point), point));
}

static void chart_position(struct toolpath *toolpath, const struct stroke *stroke,
                           const struct position *position, double distance) {
    series_add(&toolpath->feed, distance, stroke->feed);
    for (enum axis axis = AXIS_Z; axis < AXIS_COUNT; axis++)
        if (range_size(toolpath->overview.cut[axis]) > 0)
            series_add(&toolpath->axes[axis], distance, position->axis[axis]);
    chart_squareness(toolpath, position, distance);
}

static void chart_stroke(struct toolpath *toolpath, const struct stroke *stroke, double way) {
    enum { ARC_PIECES = 16 };
    chart_position(toolpath, stroke, &stroke->from, toolpath->distance);
    for (int i = 1; i < ARC_PIECES && stroke_is_arc(stroke) && way > toolpath->feed.column_width;
         i++) {
        struct position position = stroke_at(stroke, (double)i / ARC_PIECES);
        chart_position(toolpath, stroke, &position, toolpath->distance + way * i / ARC_PIECES);
    }
    chart_position(toolpath, stroke, &stroke->to, toolpath->distance + way);
}

static bool take(struct stroke_sink *sink, const struct stroke *stroke) {
    struct toolpath *toolpath = (struct toolpath *)sink;
    if (stroke->in_machine_coordinates) {
        toolpath->unsure |= ~stroke->to.known;
        toolpath->known = stroke->to.known;
    }
    if (stroke->motion == MOTION_DWELL || stroke->in_machine_coordinates)
        return true;
    bool is_sure = has_sure_start(toolpath, stroke);
    struct trail_point end = {.distance = toolpath->distance, .pen = PEN_RAPID};
    if (stroke_cuts(stroke)) {
        bool roughs = is_roughing(toolpath->part, stroke);
        toolpath->has_roughing |= roughs;
        end.feed = (float)stroke->feed;
        end.pen = (roughs ? PEN_ROUGH : PEN_FINISH) +
                  scale_colour(&toolpath->overview.feeds, stroke->feed);
    }
    if (toolpath_charts(toolpath->part, stroke)) {
        double way = stroke_way(stroke);
        chart_stroke(toolpath, stroke, way);
        end.distance += way;
    }
    toolpath->has_rapids |= is_sure && !stroke_cuts(stroke);
    if (is_sure)
        add_stroke(toolpath, &toolpath->trail, stroke, 0, end);
    end.line = toolpath->text_pane ? text_pane_line_of(toolpath->text_pane, stroke->span) : 0;
    if (end.line)
        add_stroke(toolpath, &toolpath->listed, stroke, is_sure ? 0 : 1, end);
    toolpath->distance = end.distance;
    return true;
}

struct toolpath *toolpath_open(const struct picture *picture,
                               const struct toolpath_options *options) {
    struct toolpath *toolpath = NEW(picture->arena, struct toolpath);
    struct placing placing =
        placing_choose(options->overview, options->machine, options->kind, options->part);
    struct series series =
        series_create(picture, (struct range){0, options->charted_distance, true});
    *toolpath =
        (struct toolpath){.sink.take = take,
                          .overview = *options->overview,
                          .placing = placing,
                          .kind = options->kind,
                          .part = options->part,
                          .most_chords = fmax(8, (double)options->most_chords /
                                                     fmax(1, (double)options->overview->moves)),
                          .trail = toolpath_create_trail(picture, placing.size),
                          .text_pane = options->text_pane,
                          .listed = trail_create(picture->arena, LISTED_BUDGET, placing.size,
                                                 placing.size * LISTED_FINENESS),
                          .feed = series,
                          .error = series,
                          .tolerance = series,
                          .unsure = ALL_AXES};
    for (size_t axis = 0; axis < AXIS_COUNT; axis++)
        toolpath->axes[axis] = series;
    return toolpath;
}

void toolpath_finish(struct toolpath *toolpath) {
    trail_finish(&toolpath->trail);
    trail_finish(&toolpath->listed);
}
