/* partc plot: a picture of a part or a program, or a page that holds the whole report. */
#include "plot/plot.h"
#include "base/path.h"
#include "cli/commands.h"
#include "cli/deliver.h"
#include "cli/subject.h"

static bool draw_part(struct plot *plot, const struct subject *subject,
                      const struct sweep_range *sweep) {
    if (sweep->name) {
        const struct sweep_step *steps =
            sweep_part(plot->context, subject->part, &subject->build_options, sweep);
        if (steps)
            plot_family(plot, sweep, steps);
        return steps != NULL;
    }
    const struct build *build = build_part(plot->context, subject->part, &subject->build_options);
    if (build)
        plot_build(plot, build);
    return build != NULL;
}

static bool draw(struct plot *plot, const struct options *options) {
    struct subject subject;
    /* A program is not corrected for --square alone: its picture shows what the machine misses. */
    struct options *opening = NEW(plot->context->arena, struct options);
    *opening = *options;
    opening->square = NULL;
    if (!subject_open(plot->context, opening, options->files.items[0], &subject))
        return false;
    plot->name = subject.name;
    if (subject.part)
        return draw_part(plot, &subject, &options->sweep);
    struct machine machine = options->machine;
    if (subject.is_posted)
        machine.square = (struct squareness){0};
    bool drawn = plot_input(plot, subject.program, &machine);
    input_close(subject.program);
    return drawn;
}

/* Another ending promises another format, or names a file that was not meant to be lost. */
static bool is_picture_name(const char *path) {
    return !*path_extension(path) || has_extension(path, ".svg");
}

void command_plot(struct context *context, const struct options *options) {
    const char *output = options->output ? options->output : "-";
    struct plot plot = {.context = context,
                        .is_page = has_extension(output, ".html") || has_extension(output, ".htm"),
                        .text.arena = context->arena};
    if (!plot.is_page && !is_picture_name(output)) {
        diagnose_system_fault(context, NOWHERE,
                              "cannot draw into %s; end the name with .svg for a picture, or with "
                              ".html for a page",
                              output);
        return;
    }
    if (draw(&plot, options) && !context->error_count)
        deliver(context, output, (struct output_form){0}, &plot.text);
}
