/* A part over one of its parameters: its members laid over each other, and a chart of each
 * measurement that changes. */
#include <string.h>

#include "plot/figures.h"
#include "plot/markup.h"
#include "plot/quantity.h"

enum { MOST_MARKED = 59 }; /* points of a chart; more would run together */
enum { MOST_MEMBERS = SCALE_COLOURS, VIEW_HEIGHT = 440, CHART_HEIGHT = 120, MOST_OPERATIONS = 8 };
/* A measurement that varies by less than this share of itself, or this amount, is only rounded. */
static const double LEAST_CHANGE = 2e-3, LEAST_STEP = 2e-4;

struct family {
    struct picture *picture;
    const struct sweep_range *sweep;
    const struct sweep_step *steps;
    LIST(const struct sweep_step *) built;
    LIST(const struct sweep_step *) drawn;
    struct scale scale;
};

static const struct flute_design *flute_of(const struct sweep_step *step) {
    const struct part *part = step->build->part;
    for (size_t i = 0; i < part->operations.count; i++)
        if (part->operations.items[i]->makes == DESIGN_FLUTE)
            return part->operations.items[i]->design;
    return NULL;
}

static void begin_member(struct panel *panel, const struct family *family, size_t index) {
    unsigned colour = scale_colour(&family->scale, family->drawn.items[index]->value);
    panel_begin_lines(panel, scale_class(family->picture->arena, &family->scale, "cut", colour));
}

/* One flute of each member. False unless each member has flutes. */
static bool draw_sections(const struct family *family) {
    double radius = 0;
    struct box box = {0};
    for (size_t i = 0; i < family->drawn.count; i++) {
        const struct flute_design *design = flute_of(family->drawn.items[i]);
        if (!design)
            return false;
        radius = fmax(radius, design->setup.blank_radius);
        box_include(&box, (vector){design->section.core_radius, design->section.core_radius, 0});
        box_include(&box, (vector){-design->section.core_radius, -design->section.core_radius, 0});
        for (int k = 0; k < FLUTE_OUTLINE_POINTS; k++)
            box_include(&box, figure_flute_point(design, 0, k));
    }
    struct panel panel = figure_open_section(family->picture, &box);
    panel_begin_area(&panel, "surface");
    panel_circle(&panel, (vector){0}, radius);
    for (size_t i = 0; i < family->drawn.count; i++) {
        const struct flute_design *design = flute_of(family->drawn.items[i]);
        panel_begin_lines(&panel, "edge");
        panel_circle(&panel, (vector){0}, design->section.core_radius);
        begin_member(&panel, family, i);
        for (int k = 0; k < FLUTE_OUTLINE_POINTS; k++)
            (k ? panel_line : panel_move)(&panel, figure_flute_point(design, 0, k));
    }
    panel_close(&panel);
    picture_add_key(family->picture, SWATCH_AREA, "surface", _("blank"));
    picture_add_key(family->picture, SWATCH_LINE, "edge", _("core"));
    return true;
}

static void draw_paths(const struct family *family) {
    const struct toolpath *toolpaths[MOST_MEMBERS] = {0};
    struct box box = {0};
    for (size_t i = 0; i < family->drawn.count; i++) {
        toolpaths[i] =
            scene_of_build(family->picture, family->drawn.items[i]->build, NULL)->toolpath;
        figure_include_trail(&box, &toolpaths[i]->trail, PEN_FINISH);
    }
    if (!toolpaths[0])
        return;
    struct view view = figure_main_view(toolpaths[0], &box);
    if (view.is_oblique && toolpaths[0]->placing.kind == PLACING_PROGRAMMED)
        view = view_flat(AXIS_X, AXIS_Y);
    struct panel panel =
        figure_open_view(family->picture, toolpaths[0],
                         (struct panel_plan){.height = VIEW_HEIGHT, .view = &view}, &box);
    for (size_t i = 0; i < family->drawn.count; i++) {
        begin_member(&panel, family, i);
        figure_draw_trail(&panel, &toolpaths[i]->trail, PEN_FINISH, PEN_FINISH + SCALE_COLOURS);
    }
    panel_close(&panel);
}

static double measured(const struct sweep_step *step, size_t number, const struct operation *model,
                       const char *key) {
    const struct part *part = step->build ? step->build->part : NULL;
    if (!part || number >= part->operations.count ||
        part->operations.items[number]->kind != model->kind)
        return NAN;
    const struct measurement *found = operation_measurement(part->operations.items[number], key);
    return found && !found->text ? found->number : NAN;
}

static struct series series_of(const struct family *family, size_t number,
                               const struct operation *model, const char *key) {
    const struct sweep_range *sweep = family->sweep;
    struct range across = {0};
    range_include(&across, family->steps[0].value);
    range_include(&across, family->steps[sweep->count - 1].value);
    struct series series =
        series_create(family->picture, range_widened(across, 0.04 * range_size(across)));
    series.keeps_all = true;
    for (size_t i = 0; i < sweep->count; i++) {
        const struct sweep_step *step = &family->steps[sweep->step < 0 ? sweep->count - 1 - i : i];
        series_add(&series, step->value, measured(step, number, model, key));
    }
    return series;
}

static bool is_worth_a_chart(const char *key, struct range values) {
    return strcmp(key, "max_error_in_range") != 0 && strcmp(key, "evaluations") != 0 &&
           range_size(values) > fmax(LEAST_CHANGE * fmax(-values.low, values.high), LEAST_STEP);
}

static void draw_charts(const struct family *family) {
    const struct part *part = family->built.items[0]->build->part;
    unsigned count = 0;
    for (size_t i = 0; i < part->operations.count && i < MOST_OPERATIONS; i++) {
        const struct operation *operation = part->operations.items[i];
        /* What is special to a kind is measured last, and matters most here. */
        for (size_t k = operation->measurements.count; k-- > 0;) {
            const char *key = operation->measurements.items[k].key;
            struct series series = series_of(family, i, operation, key);
            if (!is_worth_a_chart(key, series.values))
                continue;
            const char *title = quantity_name(key);
            if (part->operations.count > 1)
                title = arena_format(family->picture->arena, "%lu. %s: %s", (unsigned long)i + 1,
                                     operation->kind, title);
            chart_draw(family->picture,
                       &(struct chart){{.column = count++ % 2,
                                        .columns = 2,
                                        .height = CHART_HEIGHT,
                                        .title = title,
                                        .across_title = family->sweep->name},
                                       {{&series, "trace second", NULL}},
                                       .marks_points = family->sweep->count <= MOST_MARKED});
        }
    }
}

void figure_family(struct picture *picture, const struct sweep_range *sweep,
                   const struct sweep_step *steps) {
    struct arena *arena = picture->arena;
    struct family family = {picture, sweep, steps, .scale.is_exact = true};
    for (size_t i = 0; i < sweep->count; i++)
        if (steps[i].build)
            LIST_APPEND(arena, &family.built, &steps[i]);
    if (!family.built.count)
        return;
    size_t count = family.built.count < MOST_MEMBERS ? family.built.count : MOST_MEMBERS;
    for (size_t i = 0; i < count; i++) {
        size_t index = i ? i * (family.built.count - 1) / (count - 1) : 0;
        LIST_APPEND(arena, &family.drawn, family.built.items[index]);
        scale_include(&family.scale, family.built.items[index]->value);
    }
    picture_add_heading(picture, arena_format(arena, _("Family over %s"), sweep->name));
    if (!draw_sections(&family))
        draw_paths(&family);
    scale_add_keys(picture, &family.scale, arena_format(arena, "%s =", sweep->name));
    if (family.built.count < sweep->count)
        picture_add_note(picture,
                         arena_format(arena, _("The part is refused for %lu of the %lu values."),
                                      (unsigned long)(sweep->count - family.built.count),
                                      (unsigned long)sweep->count));
    draw_charts(&family);
}
