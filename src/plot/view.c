/* Makes flat and oblique views, and projects points through them. */
#include "plot/view.h"

#include "geom/curve/helix.h"

/* In degrees, and in diagonals of the subject. */
static const double BEARING = 30, ELEVATION = 30, DISTANCE = 2.2;

vector axis_direction(enum axis axis) {
    return (vector){axis == AXIS_X, axis == AXIS_Y, axis == AXIS_Z};
}

struct view view_flat(enum axis across, enum axis upright) {
    vector right = axis_direction(across);
    vector up = axis_direction(upright);
    return (struct view){right, up, vector_cross(right, up), .across = across, .upright = upright};
}

struct view view_oblique(enum axis across, const struct box *subject, bool has_perspective) {
    double bearing = to_radians(BEARING);
    double elevation = to_radians(ELEVATION);
    vector right = vector_to_axis((vector){cos(bearing), sin(bearing), 0}, across);
    vector toward = vector_to_axis(
        (vector){sin(bearing) * cos(elevation), -cos(bearing) * cos(elevation), sin(elevation)},
        across);
    return (struct view){
        .right = right,
        .up = vector_cross(toward, right),
        .toward = toward,
        .centre = box_at(subject, (vector){0.5, 0.5, 0.5}),
        .nearness = has_perspective ? 1 / (DISTANCE * vector_length(box_sides(subject))) : 0,
        .is_oblique = true,
        .across = across,
        .upright = (across + 2) % LINEAR_AXIS_COUNT};
}

vector view_project(const struct view *view, vector point) {
    vector offset = vector_subtract(point, view->centre);
    double depth = vector_dot(offset, view->toward);
    double shrink = 1 - depth * view->nearness;
    return (vector){vector_dot(offset, view->right) / shrink, vector_dot(offset, view->up) / shrink,
                    depth};
}

struct box view_project_box(const struct view *view, const struct box *box) {
    struct box projected = {0};
    for (int corner = 0; corner < 8; corner++)
        box_include(&projected,
                    view_project(view, box_at(box, (vector){corner & 1, (corner >> 1) & 1,
                                                            (corner >> 2) & 1})));
    return projected;
}
