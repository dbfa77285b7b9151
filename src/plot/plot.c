/* Chooses the figures for a part, a family or a program, and writes the file. */
#include "plot/plot.h"

#include <string.h>

#include "base/path.h"
#include "control/dialect.h"
#include "job/describe.h"
#include "job/survey.h"
#include "plot/figures.h"
#include "plot/markup.h"
#include "plot/page.h"

/* The designs that have a figure of their own. */
static operation_figure *const figure_table[DESIGN_KIND_COUNT] = {
    [DESIGN_HELICAL] = figure_helical, [DESIGN_FLUTE] = figure_flute, [DESIGN_WALL] = figure_wall};

enum { MOST_OWN_FIGURES = 12 };

/* A picture may travel, so it tells nothing of the folders that its input lay in. */
static const char *file_name(const struct plot *plot) {
    return path_file_name(plot->name);
}

static struct picture open_picture(const struct plot *plot, const struct program *program,
                                   const char *subtitle) {
    return picture_create(plot->context->arena, plot->is_page,
                          program->name && *program->name ? program->name : file_name(plot),
                          subtitle);
}

static void write_file(struct plot *plot, const struct page *page) {
    if (plot->is_page) {
        page_write(page, &plot->text);
        return;
    }
    buffer_add(&plot->text, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    picture_write(page->picture, &plot->text);
}

static const char *subtitle_of(const struct plot *plot, const struct dialect *dialect,
                               const struct summary *summary) {
    struct arena *arena = plot->context->arena;
    return arena_format(arena, _("%s, %s: %s, about %s on the machine"), file_name(plot),
                        dialect->name, describe_moves(arena, summary->moves),
                        describe_duration(arena, summary->seconds));
}

/* An operation in a loop is shown as it runs first. */
static void draw_own_figures(struct picture *picture, const struct trial *trial) {
    uint32_t last_origin = 0;
    size_t count = 0;
    for (size_t i = 0; i < trial->visits.count && count < MOST_OWN_FIGURES; i++) {
        const struct visit *visit = &trial->visits.items[i];
        if (visit->operation->first_origin <= last_origin)
            continue;
        last_origin = visit->operation->first_origin;
        if (figure_table[visit->operation->makes]) {
            figure_table[visit->operation->makes](picture, trial, visit);
            count++;
        }
    }
}

void plot_build(struct plot *plot, const struct build *build) {
    struct arena *arena = plot->context->arena;
    const struct part *part = build->part;
    struct page page = {plot->context,
                        .subtitle = subtitle_of(plot, build->dialect, &build->summary),
                        .entry_title = _("operation")};
    struct picture picture = open_picture(plot, part->program, page.subtitle);
    struct text_pane text_pane = text_pane_of_text(arena, &build->text);
    const struct scene *scene = scene_of_build(&picture, build, plot->is_page ? &text_pane : NULL);
    draw_own_figures(&picture, &build->nominal);
    figure_stock(&picture, build->nominal.stock);
    /* A table's path only repeats its groove; on a page, it is where the rows light up. */
    if (plot->is_page || !build->dialect->format->is_cam)
        figure_path(&picture, scene);

    struct buffer summary = {.arena = arena};
    describe_build(&summary, file_name(plot), build);
    describe_extent(&summary, &build->summary, part->program->kind);
    for (size_t i = 0; i < part->operations.count; i++) {
        const struct operation *operation = part->operations.items[i];
        const char *heading =
            arena_format(arena, "%lu. %s", (unsigned long)i + 1, describe_title(arena, operation));
        if (operation->measurements.count)
            LIST_APPEND(arena, &page.entries, (struct page_entry){heading, operation});
    }
    page.picture = &picture;
    page.summary = buffer_text(&summary);
    page.toolpath = scene->toolpath;
    write_file(plot, &page);
}

void plot_family(struct plot *plot, const struct sweep_range *sweep,
                 const struct sweep_step *steps) {
    struct arena *arena = plot->context->arena;
    const struct build *first = NULL;
    size_t most_operations = 0;
    for (size_t i = 0; i < sweep->count; i++) {
        const struct build *build = steps[i].build;
        first = first ? first : build;
        if (build && build->part->operations.count > most_operations)
            most_operations = build->part->operations.count;
    }
    if (!first)
        return;
    const char *subtitle =
        arena_format(arena, _("%s, %s: %s from %s to %s"), file_name(plot), first->dialect->name,
                     sweep->name, markup_number(arena, steps[0].value, 9),
                     markup_number(arena, steps[sweep->count - 1].value, 9));
    struct picture picture = open_picture(plot, first->part->program, subtitle);
    figure_family(&picture, sweep, steps);
    struct page page = {plot->context, &picture, subtitle, "", .entry_title = sweep->name};
    for (size_t number = 0; number < most_operations; number++) {
        for (size_t i = 0; i < sweep->count; i++) {
            if (!steps[i].build || number >= steps[i].build->part->operations.count)
                continue;
            const struct operation *operation = steps[i].build->part->operations.items[number];
            const char *heading = markup_number(arena, steps[i].value, 9);
            if (most_operations > 1)
                heading = arena_format(arena, "%s (%lu. %s)", heading, (unsigned long)number + 1,
                                       operation->kind);
            LIST_APPEND(arena, &page.entries, (struct page_entry){heading, operation});
        }
    }
    write_file(plot, &page);
}

bool plot_input(struct plot *plot, struct input *input, const struct machine *machine) {
    struct arena *arena = plot->context->arena;
    struct overview overview = {.sink.take = overview_take};
    struct survey survey = {machine, .strokes = &overview.sink};
    if (!survey_input(input, &survey))
        return false;
    const char *subtitle = subtitle_of(plot, input->dialect, &survey.summary);
    struct picture picture = open_picture(plot, input->program, subtitle);
    struct text_pane text_pane = {0};
    if (plot->is_page)
        text_pane = text_pane_of_stream(arena, input->stream);
    const struct scene *scene =
        scene_of_input(&picture, input, machine, plot->is_page ? &text_pane : NULL, &overview);
    if (!scene)
        return false;
    figure_stock(&picture, survey.stock);
    figure_path(&picture, scene);
    struct buffer extent = {.arena = arena};
    describe_extent(&extent, &survey.summary, input->program->kind);
    struct page page = {plot->context,        &picture,          subtitle,
                        buffer_text(&extent), .entry_title = "", .toolpath = scene->toolpath};
    struct operation totals = {0};
    const struct operation *surveyed = survey_operation(arena, &survey);
    /* A program has no exact shape to have an error from. */
    for (size_t i = 0; i < surveyed->measurements.count; i++)
        if (strcmp(surveyed->measurements.items[i].key, "max_error") != 0)
            operation_measure(arena, &totals, surveyed->measurements.items[i]);
    LIST_APPEND(arena, &page.entries, (struct page_entry){_("program"), &totals});
    write_file(plot, &page);
    return true;
}
