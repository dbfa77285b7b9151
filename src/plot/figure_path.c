/* The path over the contour and the stock, in the views that suit the work. */
#include "plot/figures.h"
#include "plot/markup.h"

enum { VIEW_HEIGHT = 470, PAIRED_HEIGHT = 370, LOW_HEIGHT = 250 };
/* How far the view goes beyond the cuts for the sake of rapids, as a share of their size. */
static const double RAPID_ROOM = 0.12;
/* Work is sculpted if more than this share of its cuts slope. */
static const double SCULPTED_SHARE = 0.3;
/* Work that is longer than this many times its width gets the whole width for each view. */
static const double LONG_WORK = 1.7;

static void stretch(struct range *range, struct range toward, double room) {
    struct range limit = range_widened(*range, room);
    range_include(range, fmax(toward.low, limit.low));
    range_include(range, fmin(toward.high, limit.high));
}

/* A tool change far away must not shrink the work to a speck. */
static struct box box_with_rapids(const struct toolpath *toolpath, struct box box) {
    struct box all = box;
    figure_include_trail(&all, &toolpath->trail, PEN_RAPID);
    if (!box.x.is_set)
        return all;
    double room = RAPID_ROOM * vector_length(box_sides(&box));
    stretch(&box.x, all.x, room);
    stretch(&box.y, all.y, room);
    stretch(&box.z, all.z, room);
    return box;
}

/* What lies between the axis and a side. A height that stands for "none" lies on the axis. */
static void fill_side(struct panel *panel, const char *class_name, const vector_list *side,
                      double sign) {
    struct range reach = range_widened(panel->box.x, 3 * range_size(panel->box.x));
    panel_begin_area(panel, class_name);
    panel_move(panel, (vector){0, 0, reach.high});
    for (size_t i = 0; i < side->count; i++) {
        double radius = sign * side->items[i].y;
        panel_line(panel, (vector){radius > 0 && radius < PROFILE_FAR / 2 ? radius : 0, 0,
                                   fmin(fmax(side->items[i].x, reach.low), reach.high)});
    }
    panel_line(panel, (vector){0, 0, reach.low});
}

static bool has_material(const vector_list *outside, struct range *radii) {
    bool has_any = false;
    for (size_t i = 0; i < outside->count; i++) {
        bool is_there = outside->items[i].y > 0 && outside->items[i].y < PROFILE_FAR / 2;
        if (is_there)
            range_include(radii, outside->items[i].y);
        has_any |= is_there;
    }
    return has_any;
}

static void draw_material(struct panel *panel, const struct scene *scene) {
    if (has_material(&scene->stock.outside, &(struct range){0})) {
        fill_side(panel, "stock", &scene->stock.outside, 1);
        fill_side(panel, "part", &scene->left.outside, 1);
        fill_side(panel, "stock", &scene->left.bore, -1);
        fill_side(panel, "paper", &scene->stock.bore, -1);
    }
    for (size_t i = 0; i < scene->islands.count; i++) {
        const struct island *island = &scene->islands.items[i];
        panel_begin_area(panel, island->is_pocket ? "stock" : "part");
        panel_polyline(panel, island->outline.items, island->outline.count);
    }
    if (scene->toolpath->kind != MACHINE_LATHE)
        return;
    struct range reach = range_widened(panel->box.x, range_size(panel->box.x));
    panel_begin_lines(panel, "centre");
    panel_segment(panel, (vector){0, 0, reach.low}, (vector){0, 0, reach.high});
}

/* Rapids that lie over each other mostly share their upper or front end. Drawn from there, their
 * dashes fall together and do not fill each other's gaps. */
static void draw_rapids(struct panel *panel, const struct trail *trail) {
    enum { SHORTEST_APART = 20 };
    bool is_drawing = false;
    panel_begin_lines(panel, "rapid");
    for (size_t i = 1; i < trail->points.count; i++) {
        const struct trail_point *point = &trail->points.items[i];
        vector way = vector_subtract(point->at, point[-1].at);
        bool is_long = vector_length(way) > SHORTEST_APART * panel_pixel(panel);
        bool rises = way.x + way.y + way.z > 0;
        if (point->pen == PEN_RAPID && is_long)
            panel_segment(panel, rises ? point->at : point[-1].at,
                          rises ? point[-1].at : point->at);
        else if (point->pen == PEN_RAPID && is_drawing)
            panel_line(panel, point->at);
        else if (point->pen == PEN_RAPID)
            panel_segment(panel, point[-1].at, point->at);
        is_drawing = point->pen == PEN_RAPID && !is_long;
    }
}

/* Seen end on, a plunge or a hole would be hardly a dot. */
static void draw_plunges(struct panel *panel, const struct trail *trail, unsigned pen) {
    double pixel = panel_pixel(panel);
    for (size_t i = 1; i < trail->points.count && !trail->is_thinned; i++) {
        const struct trail_point *point = &trail->points.items[i];
        vector way = vector_subtract(point->at, point[-1].at);
        double along = fabs(vector_dot(way, panel->view.toward));
        if (point->pen == pen && along > pixel / 10 && along > 0.9999 * vector_length(way))
            panel_segment(panel, point->at, point->at);
    }
}

static void draw_cuts(struct panel *panel, const struct toolpath *toolpath) {
    struct arena *arena = panel->picture->arena;
    const struct scale *feeds = &toolpath->overview.feeds;
    /* Many lines are drawn thinner, so that they do not run into one blot. */
    vector sides = box_sides(&panel->box);
    bool is_dense = toolpath->overview.cut_distance * panel_pixel(panel) > sides.x * sides.y / 24;
    /* Roughing first, so that finishing lies on top. */
    for (unsigned roughs = 2; roughs-- > 0;) {
        for (unsigned colour = SCALE_COLOURS; colour-- > 0;) {
            unsigned pen = (roughs ? PEN_ROUGH : PEN_FINISH) + colour;
            const char *style = roughs ? "cut rough" : is_dense ? "cut dense" : "cut";
            panel_begin_lines(panel, scale_class(arena, feeds, style, colour));
            figure_draw_trail(panel, &toolpath->trail, pen, pen);
            panel_begin_lines(panel, scale_class(arena, feeds, "cut dot", colour));
            draw_plunges(panel, &toolpath->trail, pen);
        }
    }
}

static void draw_view(struct picture *picture, const struct scene *scene, struct panel_plan plan,
                      const struct box *box) {
    plan.light = LIGHTS_PLACE;
    for (size_t i = 0; i < scene->toolpath->trail.points.count; i++)
        box_include(&plan.box, view_project(plan.view, scene->toolpath->trail.points.items[i].at));
    struct panel panel = figure_open_view(picture, scene->toolpath, plan, box);
    draw_material(&panel, scene);
    panel_begin_lines(&panel, "contour");
    figure_draw_trail(&panel, &scene->contour, PEN_CUT, PEN_CUT);
    draw_rapids(&panel, &scene->toolpath->trail);
    draw_cuts(&panel, scene->toolpath);
    panel_close(&panel);
}

/* Flat views go with an oblique one, since lengths can be read off them. */
static void draw_in_space(struct picture *picture, const struct scene *scene,
                          const struct view *oblique, const struct box *box) {
    const struct overview *overview = &scene->toolpath->overview;
    struct view above = view_flat(oblique->across, (oblique->across + 1) % LINEAR_AXIS_COUNT);
    struct view front = view_flat(oblique->across, oblique->upright);
    struct box seen = view_project_box(&above, box);
    double breadth = range_size(seen.y) / range_size(seen.x);
    struct panel_plan whole = {.height = VIEW_HEIGHT, .view = oblique};
    struct panel_plan half = {
        .columns = 2, .height = LOW_HEIGHT, .keeps_height = true, .view = &above};
    if (overview->sloping_distance > SCULPTED_SHARE * overview->cut_distance) {
        draw_view(picture, scene, whole, box);
        draw_view(picture, scene, half, box);
        half.view = &front;
    } else if (breadth * LONG_WORK > 1) {
        half.height = round(fmin(fmax(PAIRED_HEIGHT * breadth, LOW_HEIGHT), PAIRED_HEIGHT));
        draw_view(picture, scene, half, box);
        half.view = oblique;
    } else {
        draw_view(picture, scene, (struct panel_plan){.height = VIEW_HEIGHT, .view = &above}, box);
        draw_view(picture, scene, whole, box);
        return;
    }
    half.column = 1;
    draw_view(picture, scene, half, box);
}

static void draw_views(struct picture *picture, const struct scene *scene) {
    const struct toolpath *toolpath = scene->toolpath;
    struct box cuts = {0};
    figure_include_trail(&cuts, &toolpath->trail, PEN_CUT);
    figure_include_trail(&cuts, &scene->contour, PEN_CUT);
    if (has_material(&scene->stock.outside, &cuts.x))
        range_include(&cuts.x, 0);
    struct box box = box_with_rapids(toolpath, cuts);
    struct view view = figure_main_view(toolpath, cuts.x.is_set ? &cuts : &box);
    if (view.is_oblique)
        draw_in_space(picture, scene, &view, &box);
    else
        draw_view(picture, scene, (struct panel_plan){.height = VIEW_HEIGHT, .view = &view}, &box);
}

static void add_legend(struct picture *picture, const struct scene *scene) {
    const struct toolpath *toolpath = scene->toolpath;
    bool has_stock = has_material(&scene->stock.outside, &(struct range){0});
    bool has_part = has_stock;
    for (size_t i = 0; i < scene->islands.count; i++) {
        has_stock |= scene->islands.items[i].is_pocket;
        has_part |= !scene->islands.items[i].is_pocket;
    }
    scale_add_keys(picture, &toolpath->overview.feeds, _("feed, mm/min:"));
    if (toolpath->has_roughing)
        picture_add_key(picture, SWATCH_LINE, "cut rough plain", _("roughing"));
    if (toolpath->has_rapids)
        picture_add_key(picture, SWATCH_LINE, "rapid", _("rapid"));
    if (scene->contour.points.count)
        picture_add_key(picture, SWATCH_LINE, "contour", _("exact contour"));
    if (has_part)
        picture_add_key(picture, SWATCH_AREA, "part", _("part"));
    if (has_stock)
        picture_add_key(picture, SWATCH_AREA, "stock", _("stock"));
}

static void add_notes(struct picture *picture, const struct toolpath *toolpath) {
    struct arena *arena = picture->arena;
    const struct trail *trail = &toolpath->trail;
    if (toolpath->placing.kind == PLACING_PROGRAMMED && toolpath->overview.turning &&
        !toolpath->overview.has_tip_control && !toolpath->part && toolpath->kind != MACHINE_LATHE)
        picture_add_note(picture, _("X, Y and Z are drawn as programmed. With a machine file that "
                                    "describes the table, the path is drawn on the part."));
    if (trail->cell > 0)
        picture_add_note(picture,
                         arena_format(arena,
                                      _("Thinned: moves that run within about %s mm of an earlier "
                                        "one are left out."),
                                      markup_number(arena, trail->cell, 1)));
    else if (trail->is_thinned)
        picture_add_note(picture, arena_format(arena, _("Simplified: drawn to within about %s mm."),
                                               markup_number(arena, 2 * trail->tolerance, 1)));
}

void figure_path(struct picture *picture, const struct scene *scene) {
    struct toolpath *toolpath = scene->toolpath;
    picture_add_heading(picture, toolpath->placing.kind == PLACING_ON_PART
                                     ? _("Path of the tool on the turning part")
                                     : _("Path of the tool"));
    if (!toolpath->trail.points.count) {
        picture_add_note(picture, _("The program makes no move between places that it states."));
        return;
    }
    draw_views(picture, scene);
    add_legend(picture, scene);
    add_notes(picture, toolpath);
    figure_charts(picture, toolpath);
}
