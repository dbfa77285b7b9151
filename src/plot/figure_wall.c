/* A ruled wall in perspective, coloured by its twist and by what the cutter leaves, and both along
 * its length. */
#include <stdlib.h>

#include "ir/wall.h"
#include "plot/cage.h"
#include "plot/figures.h"
#include "plot/markup.h"

enum { WALL_HEIGHT = 330, STRIPS = 180, STRIPS_PER_RULING = 4 };

/* The wall between two stations. */
struct strip {
    const struct survey_station *first, *last;
    size_t number;
    double depth;
};

typedef LIST(struct strip) strip_list;

struct wall_figure {
    struct picture *picture;
    const struct flank_survey *survey;
    struct box box;
    struct view view;
    strip_list strips; /* from the back to the front */
    struct scale twists, errors;
};

static int compare_depths(const void *first, const void *second) {
    const struct strip *a = first;
    const struct strip *b = second;
    if (a->depth != b->depth)
        return a->depth < b->depth ? -1 : 1;
    return (a->number > b->number) - (a->number < b->number);
}

static strip_list cut_into_strips(const struct wall_figure *figure) {
    const struct survey_station *first = figure->survey->stations.items;
    const struct survey_station *end = &LIST_LAST(&figure->survey->stations);
    strip_list strips = {0};
    for (const struct survey_station *last = first + 1; last <= end; last++) {
        if (last < end && last->distance < end->distance * (double)(strips.count + 1) / STRIPS)
            continue;
        vector middle = vector_between(first->bottom, last->top, 0.5);
        LIST_APPEND(
            figure->picture->arena, &strips,
            (struct strip){first, last, strips.count, view_project(&figure->view, middle).z});
        first = last;
    }
    if (strips.count)
        qsort(strips.items, strips.count, sizeof *strips.items, compare_depths);
    return strips;
}

/* In micrometres, positive where the cutter goes too deep: the one of greatest size. */
static double overcut_in(const struct strip *strip, int level) {
    double worst = 0;
    for (const struct survey_station *station = strip->first; station <= strip->last; station++)
        if (fabs(station->errors[level]) > fabs(worst))
            worst = station->errors[level];
    return -MICROMETRES_PER_MILLIMETRE * worst;
}

static void draw_facet(struct panel *panel, const struct strip *strip, const struct scale *scale,
                       unsigned colour, double low, double high) {
    const struct survey_station *first = strip->first;
    const struct survey_station *last = strip->last;
    panel_begin_area(panel, scale_class(panel->picture->arena, scale, "facet", colour));
    panel_polyline(panel,
                   (vector[]){vector_between(first->bottom, first->top, low),
                              vector_between(last->bottom, last->top, low),
                              vector_between(last->bottom, last->top, high),
                              vector_between(first->bottom, first->top, high)},
                   4);
}

/* Each level colours the band round it. Bands of one colour make one facet. */
static void draw_errors(struct panel *panel, const struct strip *strip, const struct scale *scale) {
    double low = 0;
    for (int level = 0; level < SURVEY_LEVELS; level++) {
        unsigned colour = scale_colour(scale, overcut_in(strip, level));
        if (level + 1 < SURVEY_LEVELS &&
            colour == scale_colour(scale, overcut_in(strip, level + 1)))
            continue;
        double high = fmin(1, (level + 0.5) / (SURVEY_LEVELS - 1));
        draw_facet(panel, strip, scale, colour, low, high);
        low = high;
    }
}

static void draw_wall(const struct wall_figure *figure, bool shows_errors) {
    struct panel panel = cage_open(
        figure->picture,
        (struct panel_plan){.column = shows_errors,
                            .columns = 2,
                            .height = WALL_HEIGHT,
                            .view = &figure->view,
                            .light = LIGHTS_PLACE,
                            .title = shows_errors ? _("against the swept cutter")
                                                  : _("twist between the ends of each ruling")},
        &figure->box);
    for (size_t i = 0; i < figure->strips.count; i++) {
        const struct strip *strip = &figure->strips.items[i];
        double twist = (strip->first->twist + strip->last->twist) / 2;
        if (shows_errors)
            draw_errors(&panel, strip, &figure->errors);
        else
            draw_facet(&panel, strip, &figure->twists, scale_colour(&figure->twists, twist), 0, 1);
        panel_begin_lines(&panel, "ruling");
        if (strip->number % STRIPS_PER_RULING == 0)
            panel_segment(&panel, strip->first->bottom, strip->first->top);
        panel_begin_lines(&panel, "rail");
        panel_segment(&panel, strip->first->bottom, strip->last->bottom);
        panel_segment(&panel, strip->first->top, strip->last->top);
        if (strip->number == 0)
            panel_segment(&panel, strip->first->bottom, strip->first->top);
        if (strip->number + 1 == figure->strips.count)
            panel_segment(&panel, strip->last->bottom, strip->last->top);
    }
    vector start = figure->survey->stations.items[0].bottom;
    panel_label(&panel, "mark plain", start, 7, 14, ANCHOR_START, _("start"));
    panel_close(&panel);
}

static void draw_charts(struct picture *picture, const struct flank_survey *survey) {
    struct series twist =
        series_create(picture, (struct range){0, LIST_LAST(&survey->stations).distance, true});
    struct series overcut = twist;
    struct series undercut = twist;
    for (size_t i = 0; i < survey->stations.count; i++) {
        const struct survey_station *station = &survey->stations.items[i];
        series_add(&twist, station->distance, station->twist);
        series_add(&overcut, station->distance, MICROMETRES_PER_MILLIMETRE * station->overcut);
        series_add(&undercut, station->distance, -MICROMETRES_PER_MILLIMETRE * station->undercut);
    }
    chart_draw(picture, &(struct chart){{.title = _("twist, degrees")},
                                        {{&twist, "trace plain", NULL}},
                                        .shows_zero = true});
    chart_draw(picture, &(struct chart){{.title = _("greatest error on each ruling, µm"),
                                         .across_title = _("distance along the wall, mm")},
                                        {{&overcut, "trace first", _("overcut")},
                                         {&undercut, "trace second", _("undercut")}},
                                        .shows_zero = true});
}

void figure_wall(struct picture *picture, const struct trial *trial, const struct visit *visit) {
    (void)trial;
    const struct wall_design *design = visit->operation->design;
    const struct flank_survey *survey = visit->operation->made;
    struct wall_figure figure = {picture, survey, .twists.is_signed = true,
                                 .errors.is_signed = true};
    for (size_t i = 0; i < survey->stations.count; i++) {
        box_include(&figure.box, survey->stations.items[i].bottom);
        box_include(&figure.box, survey->stations.items[i].top);
        scale_include(&figure.twists, survey->stations.items[i].twist);
    }
    scale_include(&figure.errors,
                  MICROMETRES_PER_MILLIMETRE * fmax(survey->max_overcut, survey->max_undercut));
    figure.view = view_oblique(AXIS_X, &figure.box, true);
    figure.strips = cut_into_strips(&figure);
    picture_add_heading(picture,
                        arena_format(picture->arena, _("Wall, milled with a cutter of %s mm"),
                                     markup_number(picture->arena, 2 * design->job.radius, 6)));
    draw_wall(&figure, false);
    draw_wall(&figure, true);
    scale_add_keys(picture, &figure.twists, _("twist, degrees:"));
    picture->legend_end = fmax(picture->legend_end, (PICTURE_WIDTH + PICTURE_MARGIN) / 2.0);
    scale_add_keys(picture, &figure.errors, _("overcut, µm:"));
    draw_charts(picture, survey);
}
