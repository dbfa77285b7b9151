/* The word `spline`. Its points are numbers, so it becomes a chain of tangent arcs when the part is
 * built, and offsets, corners and roughing need to know nothing else about it. */
#include <math.h>

#include "base/tolerance.h"
#include "geom/curve/interpolation.h"
#include "ir/path/curve_trace.h"
#include "part/contour/reader.h"
#include "syntax/points.h"

struct gathering {
    struct contour_reader *reader;
    struct target last;  /* holds the axes that a point leaves out */
    unsigned named;      /* AXIS_BIT of each axis that a point has named */
    LIST(vector) points; /* x and y in the contour's plane, z along its normal */
    bool begins_with_file;
};

static bool fix_point(struct builder *builder, struct span span, const struct target *target,
                      enum plane plane, vector *point) {
    bool fixed = builder_fix(builder, span, target->value[plane_first(plane)], &point->x);
    fixed &= builder_fix(builder, span, target->value[plane_second(plane)], &point->y);
    fixed &= builder_fix(builder, span, target->value[plane_normal(plane)], &point->z);
    return fixed && (vector_length(*point) < FARTHEST_CUT ||
                     diagnose_error(builder->context, span,
                                    "this point lies beyond any machine; check its values"));
}

static bool add_point(struct gathering *gathering, struct span span, const struct target *named) {
    struct builder *builder = gathering->reader->builder;
    enum plane plane = gathering->reader->contour.plane;
    unsigned in_plane = plane_axes(plane);
    unsigned known = gathering->last.given;
    unsigned settled = known & (gathering->named | in_plane);
    if (named->given & ~(unsigned)LINEAR_AXES)
        return diagnose_error(builder->context, span,
                              "a spline moves only linear axes; use 'curve' or 'line' for a, b "
                              "and c");
    if (((known | named->given) & in_plane) != in_plane ||
        (gathering->points.count && (named->given & ~settled)))
        return diagnose_error(
            builder->context, span,
            "a spline's first point must settle all of its axes; give them there");
    struct target point = {0};
    for (enum axis axis = 0; axis < AXIS_A; axis++) {
        if (target_has(named, axis))
            target_set(&gathering->last, axis, named->value[axis]);
        if ((in_plane | gathering->named | named->given) & AXIS_BIT(axis))
            target_set(&point, axis, gathering->last.value[axis]);
    }
    gathering->named |= named->given;
    vector place;
    if (!fix_point(builder, span, &point, plane, &place))
        return false;
    if (!gathering->points.count ||
        vector_distance(place, LIST_LAST(&gathering->points)) > ACCUMULATED_NOISE)
        LIST_APPEND(builder->arena, &gathering->points, place);
    return within_limit(builder->context, span, LIMIT_POINTS, gathering->points.count);
}

bool spline_run_point(struct builder *builder, const struct use *use) {
    struct target named = {0};
    return contour_read_axes(builder, use, &named) && add_point(use->data, use->span, &named);
}

static struct target table_target(const struct point_table *table, size_t row, bool on_lathe) {
    static const enum axis lathe_axes[] = {AXIS_Z, AXIS_X, AXIS_X};
    struct target target = {0};
    for (unsigned column = 0; column < LINEAR_AXIS_COUNT; column++) {
        double value = table->points.items[row].value[column];
        if (table->given & (1U << column))
            target_set(&target, on_lathe ? lathe_axes[column] : (enum axis)column,
                       expr_number(on_lathe && column == 2 ? value / 2 : value));
    }
    return target;
}

bool spline_run_points(struct builder *builder, const struct use *use) {
    struct gathering *gathering = use->data;
    const struct setting *file = &((const struct contour_settings *)use->settings)->file;
    bool on_lathe = gathering->reader->contour.plane == PLANE_ZX;
    struct point_layout layout = {on_lathe                      ? "zrd"
                                  : gathering->reader->in_space ? "xyz"
                                                                : "xy",
                                  2, !on_lathe && gathering->reader->in_space ? 3 : 2,
                                  scope_unit(use->scope)};
    struct point_table table = {0};
    if (!points_load(builder->context, file->text, file->span, layout, &table))
        return false;
    gathering->begins_with_file |= gathering->points.count == 0;
    for (size_t row = 0; row < table.points.count; row++) {
        struct target named = table_target(&table, row, on_lathe);
        if (!add_point(gathering, table.points.items[row].span, &named))
            return false;
    }
    return true;
}

static struct target target_at(const struct gathering *gathering, vector point) {
    enum plane plane = gathering->reader->contour.plane;
    struct target target = gathering->reader->position;
    pair_put(&target, plane, pair_number(point));
    if (gathering->named & AXIS_BIT(plane_normal(plane)))
        target_set(&target, plane_normal(plane), expr_number(point.z));
    return target;
}

/* Typed points go on from where the contour stands, as lines do. */
static bool begin_at_position(struct gathering *gathering, struct span span) {
    struct builder *builder = gathering->reader->builder;
    enum plane plane = gathering->reader->contour.plane;
    struct target position = gathering->reader->position;
    unsigned needed = gathering->named | plane_axes(plane);
    vector point;
    if (gathering->begins_with_file || (position.given & needed) != needed)
        return true;
    if (!(needed & AXIS_BIT(plane_normal(plane))))
        position.value[plane_normal(plane)] = expr_number(0);
    if (!fix_point(builder, span, &position, plane, &point))
        return false;
    if (vector_distance(point, gathering->points.items[0]) <= contour_allowed_gap(builder))
        return true;
    LIST_APPEND(builder->arena, &gathering->points, point);
    for (size_t i = gathering->points.count - 1; i > 0; i--)
        gathering->points.items[i] = gathering->points.items[i - 1];
    gathering->points.items[0] = point;
    return true;
}

/* Arcs may use what rounding leaves of the tolerance. Chords must share it with the arcs. */
static struct bend_chain follow_spline(const struct gathering *gathering, bool closed, bool *flat) {
    const struct builder *builder = gathering->reader->builder;
    const vector *points = gathering->points.items;
    double tolerance = builder->operation->tolerance;
    struct interpolant spline =
        interpolant_through(builder->arena, points, gathering->points.count, closed);
    *flat = true;
    for (size_t i = 1; i < spline.count; i++)
        *flat &= points[i].z == points[0].z;
    double spare = !*flat                                   ? 0.9 * builder->resolution
                   : builder->common.fit.choice == FIT_ARCS ? 2 * builder->resolution
                                                            : tolerance;
    return interpolant_follow(builder->arena, &spline, fmax(tolerance - spare, tolerance / 10),
                              *flat);
}

static bool append_chain(struct gathering *gathering, const struct use *use, bool closed) {
    struct contour_reader *reader = gathering->reader;
    bool flat = true;
    struct bend_chain chain = follow_spline(gathering, closed, &flat);
    struct target start = target_at(gathering, gathering->points.items[0]);
    if (!contour_arrive(reader, use, &start))
        return false;
    reader->contour.slack = fmax(reader->contour.slack, flat ? chain.error : 0);
    for (size_t i = 0; i < chain.bends.count; i++) {
        const struct bend *bend = &chain.bends.items[i];
        struct segment piece = contour_new_segment(reader, use);
        piece.start = start;
        piece.end = start = target_at(gathering, bend->end);
        piece.of_spline = flat;
        if (bend->curvature != 0) {
            piece.kind = SEGMENT_ARC;
            piece.centre = pair_number(bend->centre);
            piece.radius = expr_number(1 / fabs(bend->curvature));
            piece.clockwise = bend->curvature < 0;
            piece.may_vanish = true;
        }
        if (!contour_append(reader, piece))
            return false;
    }
    return true;
}

bool spline_add(struct contour_reader *reader, const struct use *use) {
    struct builder *builder = reader->builder;
    bool closed = ((const struct contour_settings *)use->settings)->closed.choice;
    struct gathering gathering = {.reader = reader, .last = reader->position};
    if (!builder_run_body(builder, use, BODY_UNROLLED, &gathering) ||
        (gathering.points.count && !closed && !begin_at_position(&gathering, use->span)))
        return false;
    if (closed && gathering.points.count > 1) {
        vector first = gathering.points.items[0];
        gathering.points.count -=
            vector_distance(first, LIST_LAST(&gathering.points)) <= contour_allowed_gap(builder);
        LIST_APPEND(builder->arena, &gathering.points, first);
    }
    if (gathering.points.count < (closed ? 4 : 2))
        return diagnose_error(builder->context, use->span,
                              "a spline needs two different points, and a closed one three; add a "
                              "block with 'point' lines, or 'points file = \"table.csv\"'");
    return append_chain(&gathering, use, closed);
}
