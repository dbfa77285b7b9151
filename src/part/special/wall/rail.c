/* The word `rail`, and the words in it that give its control points. */
#include "part/special/wall/rail.h"

#include "part/builder.h"
#include "syntax/points.h"

typedef LIST(vector) point_list;

struct point_settings {
    struct setting x, y, z;
};

struct file_settings {
    struct setting file;
};

struct rail_settings {
    struct setting degree;
};

static const struct setting_row point_rows[] = {
    SETTING(struct point_settings, x, SETTING_VALUE, SETTING_REQUIRED, N_("the point's X")),
    SETTING(struct point_settings, y, SETTING_VALUE, SETTING_REQUIRED, N_("the point's Y")),
    SETTING(struct point_settings, z, SETTING_VALUE, SETTING_REQUIRED, N_("the point's Z")),
    {0},
};

static const struct setting_row file_rows[] = {
    SETTING(struct file_settings, file, SETTING_TEXT, SETTING_REQUIRED,
            N_("a table with the columns x, y and z")),
    {0},
};

static const struct setting_row rail_rows[] = {
    SETTING(struct rail_settings, degree, SETTING_VALUE, SETTING_POSITIVE | SETTING_WHOLE,
            N_("the degree of the B-spline (3)")),
    {0},
};

static bool add_point(struct builder *builder, struct span span, point_list *points, vector point) {
    LIST_APPEND(builder->arena, points, point);
    return within_limit(builder->context, span, LIMIT_POINTS, points->count);
}

static bool run_point(struct builder *builder, const struct use *use) {
    const struct point_settings *settings = use->settings;
    vector point;
    bool fixed = builder_fix_setting(builder, &settings->x, 0, &point.x);
    fixed &= builder_fix_setting(builder, &settings->y, 0, &point.y);
    fixed &= builder_fix_setting(builder, &settings->z, 0, &point.z);
    return fixed && add_point(builder, use->span, use->data, point);
}

static bool run_points(struct builder *builder, const struct use *use) {
    const struct setting *file = &((const struct file_settings *)use->settings)->file;
    struct point_table table = {0};
    bool sound = points_load(builder->context, file->text, file->span,
                             (struct point_layout){"xyz", 3, 3, scope_unit(use->scope)}, &table);
    for (size_t i = 0; sound && i < table.points.count; i++) {
        const double *value = table.points.items[i].value;
        sound = add_point(builder, file->span, use->data, (vector){value[0], value[1], value[2]});
    }
    return sound;
}

static const struct builtin point_builtin = {
    .name = "point",
    .help = N_("a control point of the rail"),
    .rows = point_rows,
    .run = run_point,
};

static const struct builtin points_builtin = {
    .name = "points",
    .help = N_("control points of the rail, from a file"),
    .rows = file_rows,
    .run = run_points,
};

static const struct builtin *const rail_body[] = {&point_builtin, &points_builtin, NULL};

static bool run_rail(struct builder *builder, const struct use *use) {
    const struct rail_settings *settings = use->settings;
    struct rails *rails = use->data;
    size_t index = rails->count++;
    if (index >= COUNT_OF(rails->splines))
        return diagnose_error(builder->context, use->span,
                              "a wall has two rails, bottom and top; remove this one");
    point_list points = {0};
    double degree = 0;
    bool fixed = builder_fix_setting(builder, &settings->degree, 3, &degree);
    if (!builder_run_body(builder, use, BODY_UNROLLED, &points) || !fixed)
        return false;
    if (degree != floor(degree) || degree > BSPLINE_MOST_DEGREE)
        return diagnose_error(builder->context, settings->degree.span,
                              "degree is %g; give a whole number from 1 to %d", degree,
                              BSPLINE_MOST_DEGREE);
    if ((double)points.count <= degree)
        return diagnose_error(builder->context, use->span,
                              "too few points: a rail of degree %g needs at least %g, and this one "
                              "has %zu; add points, or lower the degree",
                              degree, degree + 1, points.count);
    rails->splines[index] = bspline_create(builder->arena, (int)degree, points.items, points.count);
    rails->spans[index] = use->span;
    return true;
}

const struct builtin rail_builtin = {
    .name = "rail",
    .help = N_("one edge of the wall, as a clamped uniform B-spline; the bottom one comes first"),
    .rows = rail_rows,
    .body = rail_body,
    .run = run_rail,
};
