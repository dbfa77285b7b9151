/* Reduces a series to its columns, and draws series with their names. */
#include "plot/chart.h"

#include "base/tolerance.h"

enum { CHART_HEIGHT = 96, COLUMNS = 900, ZOOMABLE_COLUMNS = 2700 };
/* Room above and below the values, as a share of their range. */
static const double HEADROOM = 0.12;

struct series series_create(const struct picture *picture, struct range across) {
    double columns = picture->is_zoomable ? ZOOMABLE_COLUMNS : COLUMNS;
    return (struct series){picture->arena, across,
                           .column_width = fmax(range_size(across), LEAST_DIVISOR) / columns};
}

/* A level stretch needs only its ends. */
static void keep(struct series *series, vector point) {
    vector_list *points = &series->points;
    if (points->count && LIST_LAST(points).x == point.x && LIST_LAST(points).y == point.y)
        return;
    if (!series->keeps_all && points->count > 1 && LIST_LAST(points).y == point.y &&
        points->items[points->count - 2].y == point.y)
        points->count--;
    LIST_APPEND(series->arena, points, point);
}

static void end_column(struct series *series) {
    if (!series->has_column)
        return;
    bool falls = series->greatest.z < series->least.z;
    keep(series, series->first);
    keep(series, falls ? series->greatest : series->least);
    keep(series, falls ? series->least : series->greatest);
    keep(series, series->last);
    series->has_column = false;
}

/* A point's z counts the values, to tell their order where the abscissa stands still. */
void series_add(struct series *series, double at, double value) {
    if (!isfinite(value)) {
        series->has_gap = series->has_column;
        return;
    }
    vector point = {at, value, series->last.z + 1};
    double column = floor((at - series->across.low) / series->column_width);
    if (column > series->column)
        end_column(series);
    if (!series->has_column) {
        if (series->has_gap)
            keep(series, (vector){at, NAN, 0});
        series->first = series->least = series->greatest = point;
        series->column = column;
    }
    if (value < series->least.y)
        series->least = point;
    if (value > series->greatest.y)
        series->greatest = point;
    series->last = point;
    series->has_column = true;
    series->has_gap = false;
    range_include(&series->values, value);
}

const vector_list *series_points(struct series *series) {
    end_column(series);
    return &series->points;
}

struct series series_mirrored(struct series *series) {
    end_column(series);
    struct series mirrored = *series;
    mirrored.points = (vector_list){0};
    for (size_t i = 0; i < series->points.count; i++)
        keep(&mirrored, (vector){series->points.items[i].x, -series->points.items[i].y, 0});
    mirrored.values.low = -series->values.high;
    mirrored.values.high = -series->values.low;
    return mirrored;
}

static bool has_values(const struct chart_line *line) {
    return line->series && line->series->values.is_set;
}

static void draw_line(struct panel *panel, const struct chart_line *line, bool marks_points) {
    const vector_list *points = series_points(line->series);
    panel_begin_lines(panel, line->class_name);
    for (size_t i = 0; i < points->count; i++) {
        bool begins = i == 0 || isnan(points->items[i - 1].y);
        if (!isnan(points->items[i].y))
            (begins ? panel_move : panel_line)(panel, points->items[i]);
    }
    panel_begin_lines(panel, arena_format(panel->picture->arena, "%s dot", line->class_name));
    for (size_t i = 0; marks_points && i < points->count; i++)
        if (!isnan(points->items[i].y))
            panel_segment(panel, points->items[i], points->items[i]);
}

/* Names stand at the right end of the caption's row, and go leftward. */
static void name_lines(struct panel *panel, const struct chart *chart) {
    struct buffer *svg = &panel->picture->body;
    double right = panel->left + panel->width;
    for (size_t i = COUNT_OF(chart->lines); i-- > 0;) {
        const struct chart_line *line = &chart->lines[i];
        if (!has_values(line) || !line->name)
            continue;
        right -= picture_text_width(line->name);
        picture_write_text(svg, "key", right, panel->top - 6, ANCHOR_START, line->name);
        buffer_format(svg, "<path class=\"%s\" d=\"M%.1f %.1fh-22\"/>", line->class_name, right - 7,
                      panel->top - 10);
        right -= 48;
    }
}

void chart_draw(struct picture *picture, const struct chart *chart) {
    struct panel_plan plan = chart->plan;
    struct range *values = &plan.box.y;
    for (size_t i = 0; i < COUNT_OF(chart->lines); i++) {
        if (!has_values(&chart->lines[i]))
            continue;
        plan.box.x = chart->lines[i].series->across;
        range_include(values, chart->lines[i].series->values.low);
        range_include(values, chart->lines[i].series->values.high);
    }
    if (chart->shows_zero)
        range_include(values, 0);
    bool stands_on_zero = chart->shows_zero && values->low == 0 && values->high > 0;
    *values = range_widened(*values, HEADROOM * range_size(*values));
    values->low = stands_on_zero ? 0 : values->low;
    plan.height = plan.height > 0 ? plan.height : CHART_HEIGHT;
    struct panel panel = panel_open(picture, &plan);
    for (size_t i = 0; i < COUNT_OF(chart->lines); i++)
        if (has_values(&chart->lines[i]))
            draw_line(&panel, &chart->lines[i], chart->marks_points);
    name_lines(&panel, chart);
    panel_close(&panel);
}
