/* partc plot: a picture of a part or a program, or a page that holds the whole report. */
#include <string.h>

#include "cli/commands.h"
#include "cli/deliver.h"
#include "plot/plot.h"

static bool draw_part(struct plot *plot, const struct options *options) {
    struct context *context = plot->context;
    struct build_options build_options;
    const struct source *source = source_load(context, plot->name, NOWHERE);
    if (!source || !options_for_build(context, options, &build_options))
        return false;
    if (options->sweep.name) {
        const struct sweep_step *steps =
            sweep_part(context, source, &build_options, &options->sweep);
        if (steps)
            plot_family(plot, &options->sweep, steps);
        return steps != NULL;
    }
    const struct build *build = build_part(context, source, &build_options);
    if (build)
        plot_build(plot, build);
    return build != NULL;
}

static bool draw_program(struct plot *plot, const struct options *options) {
    if (!options_suit_program(plot->context, options, plot->name))
        return false;
    struct input_options input_options = options_for_input(options);
    struct input *input = input_open(plot->context, plot->name, &input_options);
    if (!input)
        return false;
    if (strcmp(plot->name, "-") == 0)
        plot->name = _("standard input");
    bool drawn = plot_input(plot, input, &options->machine);
    input_close(input);
    return drawn;
}

/* Another ending promises another format, or names a file that was not meant to be lost. */
static bool is_picture_name(const char *path) {
    const char *point = strrchr(path, '.');
    return !point || strpbrk(point, "/\\") || has_extension(path, ".svg");
}

void command_plot(struct context *context, const struct options *options) {
    const char *output = options->output ? options->output : "-";
    struct plot plot = {.context = context,
                        .name = options->files.items[0],
                        .is_page = has_extension(output, ".html") || has_extension(output, ".htm"),
                        .text.arena = context->arena};
    if (!plot.is_page && !is_picture_name(output)) {
        diagnose_system_fault(context, NOWHERE,
                              "cannot draw into %s; end the name with .svg for a picture, or with "
                              ".html for a page",
                              output);
        return;
    }
    if ((has_extension(plot.name, ".part") ? draw_part : draw_program)(&plot, options) &&
        !context->error_count)
        deliver(context, output, (struct output_form){0}, &plot.text);
}
