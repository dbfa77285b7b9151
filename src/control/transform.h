/* The program's own coordinates: its frames, work origins and declared positions, as one map from
 * what it says to where the tool goes. Offsets that only the control knows count as zero. */
#ifndef PARTC_CONTROL_TRANSFORM_H
#define PARTC_CONTROL_TRANSFORM_H

#include "ir/path/stroke.h"

/* point -> matrix * point + shift. Rotary axes are only shifted. */
struct transform {
    double matrix[LINEAR_AXIS_COUNT][LINEAR_AXIS_COUNT];
    double shift[AXIS_COUNT];
};

bool transform_same(const struct transform *one, const struct transform *other);
/* An axis of the result is known if all that it depends on are. */
struct position transform_place(const struct transform *transform, const struct position *place);
/* The axes of the result that depend on any of `axes`. */
unsigned transform_reach(const struct transform *transform, unsigned axes);
/* The plane into which circles of `plane` go, and whether they then turn the other way. False if
 * they become ellipses, or lie in no principal plane. */
bool transform_plane(const struct transform *transform, enum plane plane, enum plane *image,
                     bool *reverses);

enum { FIRST_WORK_OFFSET = 54, WORK_OFFSET_COUNT = 64 };

struct work_system {
    double origin[AXIS_COUNT], angle;
};

struct frame_step {
    enum frame_kind kind;
    struct transform transform;
};

struct coordinates {
    bool is_moved; /* `whole` is not the identity */
    struct transform whole, inverse;
    struct transform framed; /* all of `frames` together */
    LIST(struct frame_step) frames;
    double declared[AXIS_COUNT]; /* the shift that G92 made */
    size_t system;               /* in use; the last stands for no work offset */
    struct work_system systems[WORK_OFFSET_COUNT + 1];
};

void coordinates_start(struct coordinates *coordinates);
/* Each of these leaves the tool where it is, and changes `here` to its new description. They
 * return false after a diagnostic. */
bool coordinates_set_frame(struct context *context, struct coordinates *coordinates,
                           const struct statement *frame, struct position *here);
bool coordinates_select(struct context *context, struct coordinates *coordinates,
                        const struct statement *work_offset, struct position *here);
bool coordinates_set_origin(struct context *context, struct coordinates *coordinates,
                            const struct statement *work_origin, struct position *here);
/* Axes in `shifted` get a shift. Of the others only the control knows where they stood, so they
 * simply stand where they are declared to. */
void coordinates_declare(struct coordinates *coordinates, const struct target *target,
                         unsigned shifted, struct position *here);
/* The axes go to a place in machine coordinates, which counts as that place in the work. */
void coordinates_leave(const struct coordinates *coordinates, const struct target *to,
                       struct position *here);

#endif
