/* CIRCLE, and the arcs that CATIA writes as TLON,GOFWD. An arc in a main plane with an upright tool
 * stays one; any other becomes chords. */
#include "base/tolerance.h"
#include "geom/curve/helix.h"
#include "read/apt/reader.h"

enum { MOST_TURNS = 10000 };

static const double chord_tolerance = 0.0005;
/* By how much an arc may leave a main plane, and still count as lying in it. */
static const double in_plane_within = 0.0002;
/* Ends that only rounding keeps apart make a whole turn. */
static const double ends_meet_within = 2e-5;
static const double radii_agree_within = 0.02, largest_radius = 1e8;

static bool check_circle_is_closed(struct apt_reader *reader) {
    return !reader->circle.is_open ||
           diagnose_error(reader->context, reader->circle.span,
                          "no GOTO follows this CIRCLE, so it has no end; add one");
}

bool read_circle(struct apt_reader *reader, const struct record *record) {
    size_t count = record_count_numbers(record, 0);
    if (count < 6)
        return diagnose_error(reader->context, record->major.span,
                              "%s takes its centre x,y,z and its axis i,j,k, and then may give its "
                              "radius",
                              record->major.word);
    const struct item *times = record_number_after(record, "TIMES");
    const struct item *angle = record_number_after(record, "ANGLE");
    struct circle circle = {.is_open = true,
                            .span = record->major.span,
                            .centre = vector_at(record, 0, reader->unit),
                            .radius = count > 6 ? record->items.items[6].number * reader->unit : 0,
                            .turns = angle ? fabs(angle->number) / 360 : 0};
    /* A whole TIMES may count the last part of a turn as one. Just under half a turn is taken off,
     * so that rounding gives the right count either way. */
    if (times)
        circle.turns =
            times->number == floor(times->number) ? times->number - 0.499 : times->number;
    if (!check_circle_is_closed(reader) || !check_words(reader, record, "TIMES ANGLE") ||
        !read_direction(reader, record, 3, &circle.axis))
        return false;
    enum apt_circles sense = reader->options.circles;
    if (sense ? sense == APT_CIRCLES_CW : reader->producer == PRODUCER_NX)
        circle.axis = vector_scale(circle.axis, -1);
    reader->circle = circle;
    return true;
}

/* The circle's own frame: x toward the arc's start, and z along the axis. */
struct basis {
    vector x, y, z;
};

static vector into(const struct basis *basis, vector a) {
    return (vector){vector_dot(basis->x, a), vector_dot(basis->y, a), vector_dot(basis->z, a)};
}

static vector out_of(const struct basis *basis, vector a) {
    return vector_along(vector_along(vector_scale(basis->x, a.x), basis->y, a.y), basis->z, a.z);
}

static bool send_chords(struct apt_reader *reader, const struct basis *basis,
                        const struct helix *helix, struct pose to) {
    const struct pose from = reader->here;
    double count = ceil(helix->sweep / fmin(PI / 4, sqrt(8 * chord_tolerance / helix->radius)));
    if (!(count <= (double)reader->context->limits[LIMIT_POINTS]))
        return diagnose_limit(reader->context, reader->circle.span, LIMIT_POINTS);
    const struct move move = {.motion = reader->is_rapid ? MOTION_RAPID : MOTION_LINE};
    for (size_t i = 1; i < (size_t)count; i++) {
        struct pose pose = pose_between(&from, &to, (double)i / count);
        pose.tip = vector_add(reader->circle.centre,
                              out_of(basis, helix_at(helix, (double)i / count, NULL)));
        send_move(reader, move, pose);
    }
    send_move(reader, move, to);
    return true;
}

static bool send_in_plane(struct apt_reader *reader, const struct helix *helix, struct pose to) {
    if (reader->is_rapid || !is_upright(to.axis) || !is_upright(reader->here.axis))
        return false;
    for (enum plane plane = PLANE_XY; plane <= PLANE_YZ; plane++) {
        unsigned first = plane_first(plane);
        vector axis = vector_from_axis(reader->circle.axis, first);
        if (vector_reach(axis) * (helix->radius + fabs(helix->rise)) > in_plane_within)
            continue;
        vector from = vector_from_axis(reader->here.tip, first);
        vector end = vector_from_axis(to.tip, first);
        if (vector_reach(vector_subtract(end, from)) < ends_meet_within)
            to.tip = vector_to_axis((vector){from.x, from.y, end.z}, first);
        vector centre = vector_subtract(reader->circle.centre, reader->here.tip);
        struct move move = {
            .motion = axis.z > 0 ? MOTION_CCW : MOTION_CW,
            .plane = plane,
            .to.given = reader->known == LINEAR_AXES ? 0 : reader->known,
            .arc = {.centre_form = CENTRE_RELATIVE,
                    .centre = {expr_number(centre.x), expr_number(centre.y), expr_number(centre.z)},
                    .extra_turns = (int)ceil(helix->sweep / (2 * PI) - ROUNDING_NOISE) - 1}};
        move.arc.centre[plane_normal(plane)] = expr_number(0);
        send_move(reader, move, to);
        return true;
    }
    return false;
}

static bool check_radii(struct apt_reader *reader, double start, double end) {
    const struct circle *circle = &reader->circle;
    double stated = circle->radius > 0 ? circle->radius : start;
    if (fabs(start - stated) <= radii_agree_within && fabs(end - stated) <= radii_agree_within &&
        start > 0 && start < largest_radius)
        return true;
    return diagnose_error(reader->context, circle->span,
                          "this circle of radius %.4f has its start %.4f and its end %.4f from its "
                          "axis; export the file again, or without circles",
                          stated, start, end);
}

bool send_arc(struct apt_reader *reader, struct pose to) {
    struct circle *circle = &reader->circle;
    circle->is_open = false;
    bool is_level =
        is_upright((vector){circle->axis.x, circle->axis.y, 1}) && to.tip.z == reader->here.tip.z;
    unsigned needed = is_level ? AXIS_BIT(AXIS_X) | AXIS_BIT(AXIS_Y) : LINEAR_AXES;
    if (needed & ~reader->known)
        return diagnose_error(reader->context, circle->span,
                              "this arc starts where the tool's place is not known; put a GOTO "
                              "before it");
    vector spoke = vector_subtract(reader->here.tip, circle->centre);
    struct basis basis = {.y = vector_unit(vector_cross(circle->axis, spoke)), .z = circle->axis};
    basis.x = vector_cross(basis.y, basis.z);
    vector start = into(&basis, spoke);
    vector end = into(&basis, vector_subtract(to.tip, circle->centre));
    if (!check_radii(reader, start.x, vector_reach(end))) {
        reader->here = to;
        return false;
    }
    if (vector_reach(vector_subtract(end, start)) < ends_meet_within)
        end = (vector){start.x, start.y, end.z};
    struct helix helix = helix_between(start, end, (vector){0, 0, 0}, false, 0);
    helix.sweep +=
        2 * PI * fmin(fmax(0, round(circle->turns - helix.sweep / (2 * PI))), MOST_TURNS);
    return send_in_plane(reader, &helix, to) || send_chords(reader, &basis, &helix, to);
}

bool read_heading(struct apt_reader *reader, const struct record *record) {
    if (!has_only_numbers(record, 3))
        return diagnose_error(reader->context, record->major.span,
                              "INDIRV takes i,j,k, as plain numbers");
    return read_direction(reader, record, 0, &reader->heading);
}

/* The index of the `count` numbers that follow the word; 0 if they do not. */
static size_t find_shape(const struct record *record, const char *word, size_t count) {
    const struct item *found = record_find(record, word);
    size_t first = found ? (size_t)(found - record->items.items) + 1 : 0;
    return found && record_count_numbers(record, first) == count ? first : 0;
}

/* TLON,GOFWD/(CIRCLE/centre,radius),ON,(LINE/centre,end) */
bool read_drive(struct apt_reader *reader, const struct record *record) {
    size_t circle = find_shape(record, "CIRCLE", 4);
    size_t line = find_shape(record, "LINE", 6);
    if (!circle || !line || !record_find(record, "GOFWD"))
        return diagnose_error(reader->context, record->major.span,
                              "only TLON,GOFWD/(CIRCLE/x,y,z,r),ON,(LINE/x,y,z,x,y,z) is "
                              "understood; have the CAM system write plain GOTO records");
    if (!check_words(reader, record, "GOFWD CIRCLE ON INTOF LINE") ||
        !check_circle_is_closed(reader))
        return false;
    vector centre = vector_at(record, circle, reader->unit);
    vector axis = vector_cross(vector_subtract(reader->here.tip, centre), reader->heading);
    reader->heading = (vector){0, 0, 0};
    if (!(vector_length(axis) > 0))
        return diagnose_error(reader->context, record->major.span,
                              "this arc has no direction; put an INDIRV along its start before it");
    reader->circle =
        (struct circle){.span = record->major.span,
                        .centre = centre,
                        .axis = vector_unit(axis),
                        .radius = record->items.items[circle + 3].number * reader->unit};
    send_feed(reader, reader->feed);
    bool sound = send_arc(
        reader, (struct pose){vector_at(record, line + 3, reader->unit), reader->here.axis});
    reader->is_rapid = false;
    return sound;
}
