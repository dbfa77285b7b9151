/* The stock as the program leaves it, with a numbered mark for each finding. */
#include "plot/figures.h"
#include "plot/markup.h"

/* A mill's stock is drawn in this many squares along its longer side. */
enum { SQUARES = 420, STOCK_HEIGHT = 470, MARK_PIXELS = 7 };
/* Fixtures are shown this share of the stock's size beyond it. */
static const double MARGIN = 0.12;

static vector on_panel(const struct cut_stock *stock, vector point) {
    return stock->kind == MACHINE_LATHE ? (vector){point.z, point.x, 0}
                                        : (vector){point.x, point.y, 0};
}

static void draw_rectangle(struct panel *panel, vector low, vector high) {
    panel_polyline(panel, (vector[]){low, {high.x, low.y, 0}, high, {low.x, high.y, 0}}, 4);
}

struct relief {
    vector low;
    double side;
    size_t columns, rows;
    double *heights; /* NaN where there is no material */
    struct scale scale;
};

static struct relief relief_of(struct arena *arena, const struct cut_stock *stock) {
    const struct cuboid *box = &stock->setup->blank.box;
    vector sides = vector_subtract(box->high, box->low);
    struct relief relief = {box->low, .side = fmax(sides.x, sides.y) / SQUARES};
    relief.columns = (size_t)ceil(sides.x / relief.side);
    relief.rows = (size_t)ceil(sides.y / relief.side);
    relief.heights = NEW_ARRAY(arena, double, relief.columns *relief.rows);
    for (size_t i = 0; i < relief.columns * relief.rows; i++) {
        size_t row = i / relief.columns;
        double height = field_height(
            stock->field, box->low.x + ((double)(i % relief.columns) + 0.5) * relief.side,
            box->low.y + ((double)row + 0.5) * relief.side);
        relief.heights[i] = height > box->low.z ? round(height * 100) / 100 : NAN;
        if (height > box->low.z)
            scale_include(&relief.scale, relief.heights[i]);
    }
    return relief;
}

/* Each run of squares in a row that have the same colour is one rectangle. */
static void draw_colour(struct panel *panel, const struct relief *relief, unsigned colour) {
    panel_begin_area(panel, scale_class(panel->picture->arena, &relief->scale, "facet", colour));
    for (size_t row = 0; row < relief->rows; row++) {
        const double *heights = relief->heights + row * relief->columns;
        for (size_t first = 0, end = 0; first < relief->columns; first = end + 1) {
            for (end = first; end < relief->columns && !isnan(heights[end]) &&
                              scale_colour(&relief->scale, heights[end]) == colour;)
                end++;
            vector low = {(double)first, (double)row, 0};
            vector high = {(double)end, (double)row + 1, 0};
            if (end > first)
                draw_rectangle(panel, vector_along(relief->low, low, relief->side),
                               vector_along(relief->low, high, relief->side));
        }
    }
}

/* What lies between the axis and a side. A height that stands for "none" lies on the axis. */
static void draw_side(struct panel *panel, const char *class_name, const struct stock *stock,
                      bool inner, const struct cuboid *box) {
    vector_list side = profile_outline(stock->sides[inner], box->high.z, box->low.z);
    panel_begin_area(panel, class_name);
    panel_move(panel, (vector){box->high.z, 0, 0});
    for (size_t i = 0; i < side.count; i++) {
        double radius = inner ? -side.items[i].y : side.items[i].y;
        panel_line(panel, (vector){side.items[i].x, fmin(fmax(radius, 0), box->high.x), 0});
    }
    panel_line(panel, (vector){box->low.z, 0, 0});
}

static void draw_turned(struct panel *panel, const struct cut_stock *stock) {
    const struct cuboid *box = &stock->setup->blank.box;
    draw_side(panel, "stock", &stock->blank, false, box);
    draw_side(panel, "part", &stock->turned, false, box);
    draw_side(panel, "stock", &stock->turned, true, box);
    draw_side(panel, "paper", &stock->blank, true, box);
}

static void draw_fixture(struct panel *panel, const struct cut_stock *stock,
                         const struct fixture *fixture) {
    struct cuboid box = fixture->box;
    struct range seen = range_widened(panel->box.x, range_size(panel->box.x));
    double radius = fmin(box.high.x, 2 * panel->box.y.high);
    panel_begin_area(panel, "floor outlined");
    if (stock->kind != MACHINE_LATHE)
        draw_rectangle(panel, box.low, box.high);
    else if (fixture->kind == SETUP_CHUCK)
        draw_rectangle(panel, (vector){seen.low, stock->setup->blank.box.high.x, 0},
                       (vector){box.high.z, radius, 0});
    else
        panel_polyline(panel,
                       (vector[]){{box.high.z, 0, 0},
                                  {box.high.z + radius / CENTRE_SLOPE, radius, 0},
                                  {seen.high, radius, 0},
                                  {seen.high, 0, 0}},
                       4);
}

static void draw_findings(struct panel *panel, const struct cut_stock *stock) {
    for (size_t i = 0; i < stock->findings.count; i++) {
        vector at = on_panel(stock, stock->findings.items[i].place);
        panel_begin_lines(panel, "finding");
        panel_circle(panel, at, MARK_PIXELS * panel_pixel(panel));
        panel_label(panel, "mark", at, MARK_PIXELS + 3, -MARK_PIXELS, ANCHOR_START,
                    markup_number(panel->picture->arena, (double)i + 1, 0));
    }
}

static struct box box_of(const struct cut_stock *stock) {
    struct cuboid blank = stock->setup->blank.box;
    struct box box = {0};
    blank.low.x = stock->kind == MACHINE_LATHE ? 0 : blank.low.x;
    box_include(&box, on_panel(stock, blank.low));
    box_include(&box, on_panel(stock, blank.high));
    for (size_t i = 0; i < stock->findings.count; i++)
        box_include(&box, on_panel(stock, stock->findings.items[i].place));
    double margin = stock->setup->fixtures.count ? MARGIN * vector_length(box_sides(&box)) : 0;
    return (struct box){range_widened(box.x, margin), range_widened(box.y, margin), box.z};
}

void figure_stock(struct picture *picture, const struct cut_stock *stock) {
    struct arena *arena = picture->arena;
    if (!stock || stock->setup->blank.shape == BLANK_UNKNOWN)
        return;
    bool is_lathe = stock->kind == MACHINE_LATHE;
    picture_add_heading(picture, _("The stock as it is cut"));
    struct panel panel = panel_open(
        picture, &(struct panel_plan){.height = STOCK_HEIGHT,
                                      .box = box_of(stock),
                                      .is_to_scale = true,
                                      .across_title = is_lathe ? "Z, mm" : "X, mm",
                                      .upright_title = is_lathe ? _("radius, mm") : "Y, mm"});
    struct relief relief = is_lathe ? (struct relief){0} : relief_of(arena, stock);
    for (unsigned colour = 0; colour < SCALE_COLOURS && !is_lathe; colour++)
        draw_colour(&panel, &relief, colour);
    if (is_lathe)
        draw_turned(&panel, stock);
    for (size_t i = 0; i < stock->setup->fixtures.count; i++)
        draw_fixture(&panel, stock, &stock->setup->fixtures.items[i]);
    draw_findings(&panel, stock);
    panel_close(&panel);
    if (is_lathe) {
        picture_add_key(picture, SWATCH_AREA, "part", _("left"));
        picture_add_key(picture, SWATCH_AREA, "stock", _("removed"));
    } else {
        scale_add_keys(picture, &relief.scale, _("top of the material, Z in mm:"));
    }
    if (!stock->is_whole)
        picture_add_note(picture, _("Not every tool's size is known, so this is only roughly so."));
    for (size_t i = 0; i < stock->findings.count; i++)
        picture_add_note(picture, arena_format(arena, _("%lu. Line %u: %s"), (unsigned long)i + 1,
                                               (unsigned)stock->findings.items[i].span.line,
                                               stock->findings.items[i].text));
}
