/* Affine maps, and the frames, origins and declarations that make up the one in use. */
#include "control/transform.h"

#include <string.h>

#include "base/tolerance.h"
#include "geom/vector.h"

#define NEGLIGIBLE 1e-12

static const struct transform identity = {.matrix = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

unsigned transform_reach(const struct transform *transform, unsigned axes) {
    unsigned reach = axes & ROTARY_AXES;
    for (enum axis row = AXIS_X; row <= AXIS_Z; row++)
        for (enum axis column = AXIS_X; column <= AXIS_Z; column++)
            if (axes & AXIS_BIT(column) && fabs(transform->matrix[row][column]) > NEGLIGIBLE)
                reach |= AXIS_BIT(row);
    return reach;
}

static double distance_between(const struct transform *one, const struct transform *other) {
    double difference = 0;
    for (size_t axis = 0; axis < AXIS_COUNT; axis++)
        difference += fabs(one->shift[axis] - other->shift[axis]);
    for (size_t row = 0; row < LINEAR_AXIS_COUNT; row++)
        for (size_t column = 0; column < LINEAR_AXIS_COUNT; column++)
            difference += fabs(one->matrix[row][column] - other->matrix[row][column]);
    return difference;
}

bool transform_same(const struct transform *one, const struct transform *other) {
    return distance_between(one, other) < ROUNDING_NOISE;
}

struct position transform_place(const struct transform *transform, const struct position *place) {
    struct position image = {.known =
                                 ALL_AXES & ~transform_reach(transform, ALL_AXES & ~place->known)};
    for (enum axis row = AXIS_X; row < AXIS_COUNT; row++) {
        image.axis[row] = transform->shift[row] + (row > AXIS_Z ? place->axis[row] : 0);
        for (enum axis column = AXIS_X; row <= AXIS_Z && column <= AXIS_Z; column++)
            image.axis[row] += transform->matrix[row][column] * place->axis[column];
    }
    return image;
}

static vector column_of(const struct transform *transform, size_t column) {
    column %= LINEAR_AXIS_COUNT;
    return (vector){transform->matrix[0][column], transform->matrix[1][column],
                    transform->matrix[2][column]};
}

bool transform_plane(const struct transform *transform, enum plane plane, enum plane *image,
                     bool *reverses) {
    vector first = column_of(transform, plane_first(plane));
    vector second = column_of(transform, plane_second(plane));
    double square = vector_dot(first, first);
    if (fabs(vector_dot(second, second) - square) + fabs(vector_dot(first, second)) >
        ROUNDING_NOISE * square)
        return false;
    vector normal = vector_cross(first, second);
    const double along[] = {normal.x, normal.y, normal.z};
    unsigned rise = transform_reach(transform, AXIS_BIT(plane_normal(plane)));
    for (*image = PLANE_XY; *image <= PLANE_YZ; ++*image) {
        *reverses = along[plane_normal(*image)] < 0;
        if (rise == AXIS_BIT(plane_normal(*image)))
            return fabs(along[plane_normal(*image)]) > square * (1 - ROUNDING_NOISE);
    }
    return false;
}

/* First `inner`, then `outer`. */
static struct transform compose(const struct transform *outer, const struct transform *inner) {
    struct transform both = {0};
    struct position shift = {0};
    memcpy(shift.axis, inner->shift, sizeof shift.axis);
    shift = transform_place(outer, &shift);
    memcpy(both.shift, shift.axis, sizeof shift.axis);
    for (size_t row = 0; row < LINEAR_AXIS_COUNT; row++)
        for (size_t column = 0; column < LINEAR_AXIS_COUNT; column++)
            for (size_t i = 0; i < LINEAR_AXIS_COUNT; i++)
                both.matrix[row][column] += outer->matrix[row][i] * inner->matrix[i][column];
    return both;
}

static struct transform shift_by(const double *shift, double sign) {
    struct transform transform = identity;
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        transform.shift[axis] = sign * shift[axis];
    return transform;
}

static struct transform invert(const struct transform *transform) {
    struct transform inverse = {0};
    for (size_t row = 0; row < LINEAR_AXIS_COUNT; row++) {
        vector across = vector_cross(column_of(transform, row + 1), column_of(transform, row + 2));
        across = vector_scale(across, 1 / vector_dot(across, column_of(transform, row)));
        memcpy(inverse.matrix[row], (double[]){across.x, across.y, across.z},
               sizeof inverse.matrix[row]);
    }
    struct transform back = shift_by(transform->shift, -1);
    return compose(&inverse, &back);
}

static struct transform rotation(enum plane plane, double degrees) {
    struct transform transform = identity;
    enum axis first = plane_first(plane);
    enum axis second = plane_second(plane);
    transform.matrix[first][first] = operator_compute(OPERATOR_COS, degrees, 0);
    transform.matrix[second][first] = operator_compute(OPERATOR_SIN, degrees, 0);
    transform.matrix[second][second] = transform.matrix[first][first];
    transform.matrix[first][second] = -transform.matrix[second][first];
    return transform;
}

static struct transform transform_of(const struct frame *frame, const struct position *here) {
    struct position values = {0};
    position_advance(&values, &frame->values);
    if (frame->kind == FRAME_SHIFT)
        return shift_by(values.axis, 1);
    struct transform about_zero = identity;
    if (frame->kind == FRAME_ROTATE)
        about_zero = rotation(frame->plane, frame->angle.number);
    for (enum axis axis = AXIS_X; frame->kind != FRAME_ROTATE && axis <= AXIS_Z; axis++)
        if (target_has(&frame->values, axis))
            about_zero.matrix[axis][axis] = frame->kind == FRAME_SCALE ? values.axis[axis] : -1;
    struct position centre = *here;
    position_advance(&centre, &frame->centre);
    struct transform out = shift_by(centre.axis, 1);
    struct transform in = shift_by(centre.axis, -1);
    about_zero = compose(&about_zero, &in);
    return compose(&out, &about_zero);
}

static struct transform system_transform(const struct coordinates *coordinates, size_t system) {
    struct transform origin = shift_by(coordinates->systems[system].origin, 1);
    struct transform turned = rotation(PLANE_XY, coordinates->systems[system].angle);
    struct transform declared = shift_by(coordinates->declared, 1);
    struct transform whole = compose(&origin, &turned);
    whole = compose(&whole, &declared);
    return compose(&whole, &coordinates->framed);
}

static void refresh(struct coordinates *coordinates, struct position *here) {
    struct position tool = transform_place(&coordinates->whole, here);
    coordinates->whole = system_transform(coordinates, coordinates->system);
    coordinates->inverse = invert(&coordinates->whole);
    bool is_identity = distance_between(&coordinates->whole, &identity) < NEGLIGIBLE;
    coordinates->is_moved = !is_identity;
    *here = transform_place(&coordinates->inverse, &tool);
}

void coordinates_start(struct coordinates *coordinates) {
    *coordinates = (struct coordinates){.whole = identity, .inverse = identity, .framed = identity};
}

static void cancel_frames(struct coordinates *coordinates, unsigned kinds) {
    size_t kept = 0;
    coordinates->framed = identity;
    for (size_t i = 0; i < coordinates->frames.count; i++) {
        const struct frame_step *step = &coordinates->frames.items[i];
        if (kinds & 1U << step->kind)
            continue;
        coordinates->framed = compose(&coordinates->framed, &step->transform);
        coordinates->frames.items[kept++] = *step;
    }
    coordinates->frames.count = kept;
}

static void add_frame(struct arena *arena, struct coordinates *coordinates,
                      const struct frame *frame, const struct position *here) {
    struct frame_step step = {frame->kind, transform_of(frame, here)};
    /* A shift that replaces only shifts is G52, which moves the origin under any other frame. */
    bool is_outermost = frame->kind == FRAME_SHIFT && frame->cancels == 1U << FRAME_SHIFT;
    LIST_APPEND(arena, &coordinates->frames, step);
    if (!is_outermost) {
        coordinates->framed = compose(&coordinates->framed, &step.transform);
        return;
    }
    struct frame_step *steps = coordinates->frames.items;
    memmove(steps + 1, steps, (coordinates->frames.count - 1) * sizeof step);
    steps[0] = step;
    coordinates->framed = compose(&step.transform, &coordinates->framed);
}

bool coordinates_set_frame(struct context *context, struct coordinates *coordinates,
                           const struct statement *frame, struct position *here) {
    const struct frame *change = frame->frame;
    for (enum axis axis = AXIS_X; change->applies && axis <= AXIS_Z; axis++)
        if (change->kind == FRAME_SCALE && target_has(&change->values, axis) &&
            change->values.value[axis].number == 0)
            return diagnose_error(context, frame->span,
                                  "a scale of 0 shrinks the part to nothing; give another factor");
    if (change->cancels) {
        cancel_frames(coordinates, change->cancels);
        refresh(coordinates, here);
    }
    if (change->applies) {
        add_frame(context->arena, coordinates, change, here);
        refresh(coordinates, here);
    }
    return within_limit(context, frame->span, LIMIT_POINTS, coordinates->frames.count);
}

static bool find_system(struct context *context, struct span span, expr offset, size_t *system) {
    double index = offset.number - FIRST_WORK_OFFSET;
    if (!(index >= 0 && index < WORK_OFFSET_COUNT))
        return diagnose_error(context, span, "there is no such work offset; choose another");
    *system = (size_t)index;
    return true;
}

bool coordinates_select(struct context *context, struct coordinates *coordinates,
                        const struct statement *work_offset, struct position *here) {
    size_t system = WORK_OFFSET_COUNT;
    if (!expr_is(work_offset->work_offset, 0) &&
        !find_system(context, work_offset->span, work_offset->work_offset, &system))
        return false;
    if (system != coordinates->system) {
        coordinates->system = system;
        refresh(coordinates, here);
        here->known = 0;
    }
    return true;
}

bool coordinates_set_origin(struct context *context, struct coordinates *coordinates,
                            const struct statement *work_origin, struct position *here) {
    const struct work_origin *change = &work_origin->work_origin;
    size_t index = coordinates->system;
    if (!expr_is(change->offset, 0) &&
        !find_system(context, work_origin->span, change->offset, &index))
        return false;
    struct work_system *system = &coordinates->systems[index];
    struct position origin = {0};
    memcpy(origin.axis, system->origin, sizeof origin.axis);
    if (change->at_tool) {
        struct transform whole = system_transform(coordinates, index);
        struct transform inverse = invert(&whole);
        struct position tool = transform_place(&coordinates->whole, here);
        struct position wanted = transform_place(&inverse, &tool);
        position_advance(&wanted, &change->values);
        wanted = transform_place(&whole, &wanted);
        for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
            origin.axis[axis] += tool.axis[axis] - wanted.axis[axis];
    } else {
        position_advance(&origin, &change->values);
    }
    memcpy(system->origin, origin.axis, sizeof origin.axis);
    if (change->has_angle)
        system->angle = change->angle.number;
    refresh(coordinates, here);
    return true;
}

void coordinates_declare(struct coordinates *coordinates, const struct target *target,
                         unsigned shifted, struct position *here) {
    struct position wanted = *here;
    position_advance(&wanted, target);
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++) {
        if (!target->given)
            coordinates->declared[axis] = 0;
        else if (shifted & AXIS_BIT(axis))
            coordinates->declared[axis] += here->axis[axis] - wanted.axis[axis];
    }
    refresh(coordinates, here);
    if (target->given)
        *here = wanted;
}

void coordinates_leave(const struct coordinates *coordinates, const struct target *to,
                       struct position *here) {
    struct position tool = transform_place(&coordinates->whole, here);
    position_advance(&tool, to);
    tool.known &= ~to->given;
    *here = transform_place(&coordinates->inverse, &tool);
}
