/* `post` for the input's own dialect. With no pass the text is copied, and with one it is patched.
 * What cannot be patched is written afresh, with a warning. */
#include "job/poster.h"

#include "control/dialect.h"
#include "ir/feed_law.h"
#include "patch/patch.h"

bool poster_has_pass(const struct poster *poster) {
    const struct post_options *options = poster->options;
    enum machine_kind kind = poster->input->program->kind;
    return options->fit_arcs || poster->feeds || feed_law_varies(&options->law, kind) ||
           !squareness_is_true(squareness_for(options->machine->square, kind));
}

static bool ignore_text(void *data, const char *text, size_t length) {
    (void)data, (void)text, (void)length;
    return true;
}

static bool keep_text(void *data, const char *text, size_t length) {
    buffer_add_bytes(&((struct poster *)data)->text, text, length);
    return true;
}

static bool check_text(void *data, const char *text, size_t length) {
    return read_back_add_text(((struct poster *)data)->read_back, text, length);
}

/* Sees whether the machine's table would have to be worked into the program. */
struct tilt_watch {
    struct sink sink;
    struct sink *next;
    bool tilts;
};

static bool watch_tilt(struct sink *sink, const struct statement *statement) {
    struct tilt_watch *watch = (struct tilt_watch *)sink;
    watch->tilts |= statement->kind == STATEMENT_MOVE && statement->move.has_tool_axis;
    return !watch->tilts && sink_take(watch->next, statement);
}

static bool finish_watch(struct sink *sink) {
    return sink_finish(((struct tilt_watch *)sink)->next);
}

static void make_notes_of_errors(struct context *context) {
    for (size_t i = 0; i < context->diagnostics.count; i++)
        if (context->diagnostics.items[i].severity == SEVERITY_ERROR)
            context->diagnostics.items[i].severity = SEVERITY_NOTE;
    context->error_count = 0;
}

/* The copy is its own proof, so the input is run only for its faults and its figures. */
static enum patch_outcome copy(struct poster *poster) {
    struct context *context = poster->context;
    struct input *input = poster->input;
    const struct machine *machine = poster->options->machine;
    struct stroke_sink *totals = summary_open(context->arena, machine, NULL);
    const struct motion_options motion = {input->program->kind, input->dialect,
                                          .inherits_modes = input->program->is_subprogram,
                                          .lints = !input->dialect->format->is_cam};
    struct tilt_watch watch = {{.take = watch_tilt, .finish = finish_watch},
                               .next = motion_open(context, &motion, totals)};
    bool watches = machine->rotary.kind && dialect_has_macros(input->dialect);
    bool ran = input_run(input, true, watches ? &watch.sink : watch.next) && !context->error_count;
    if (watch.tilts)
        return PATCH_NOT_FOR_IT;
    if (!ran && (!input->is_left_to_machine || context->system_fault))
        return PATCH_REFUSED;
    if (!ran) {
        make_notes_of_errors(context);
        diagnose_warning(context, NOWHERE,
                         "the program cannot be run to its end away from its machine, so it is "
                         "copied with the rest unchecked");
    }
    const struct summary *summary = summary_read(totals);
    poster->post->read_back = (struct read_back_result){summary->moves, 0, *summary};
    struct patch_text *text = text_open(context, input->stream, poster->output,
                                        (struct text_listener){ignore_text, NULL});
    bool is_copied = summary_check_travel(context, summary, machine, SEVERITY_ERROR) &&
                     text_finish(text, &poster->post->blocks);
    text_close(text);
    return is_copied ? PATCH_DONE : PATCH_REFUSED;
}

static bool patch_stream(struct poster *poster, struct patcher *patcher, struct patch_text *text) {
    struct input *input = poster->input;
    if (!poster_open_read_back(poster, NULL))
        return false;
    poster->passes = patch_sink(patcher, &input->modal);
    bool ran = input_run(input, true, &poster->tee) && !poster->context->error_count &&
               text_finish(text, &poster->post->blocks);
    return read_back_close(poster->read_back, ran, &poster->post->read_back);
}

static bool patch_whole(struct poster *poster, struct patcher *patcher, struct patch_text *text) {
    struct input *input = poster->input;
    if (input->program->has_excerpts)
        return diagnose_error(poster->context, NOWHERE,
                              "this program has flow, and is too long to be patched");
    if (!patch_macro(patcher, input->source) || !text_finish(text, &poster->post->blocks))
        return false;
    memset(buffer_room(&poster->text, 2), 0, 2);
    /* Under the input's name, the subprograms beside it are found again. */
    const struct source *written =
        source_wrap(poster->context->arena, input->name, poster->text.text, poster->text.length);
    return poster_open_read_back(poster, written) &&
           read_back_close(poster->read_back, input_run(input, true, poster->read_back_input),
                           &poster->post->read_back);
}

static enum patch_outcome patch(struct poster *poster) {
    struct input *input = poster->input;
    struct patch_text *text =
        text_open(poster->context, input->stream, poster->output,
                  (struct text_listener){input->streams ? check_text : keep_text, poster});
    const struct pass_options passing = poster_pass_options(poster, true);
    struct patcher *patcher = patch_open(&passing, poster->options->dump, text);
    poster->patched_resolution = patch_resolution(patcher);
    poster->output = NULL;
    bool is_patched = (input->streams ? patch_stream : patch_whole)(poster, patcher, text) &&
                      !poster->context->error_count;
    text_close(text);
    return is_patched                      ? PATCH_DONE
           : poster->context->system_fault ? PATCH_REFUSED
                                           : PATCH_IMPOSSIBLE;
}

enum patch_outcome post_own_text(const struct poster *model, struct context *attempt) {
    struct poster poster = *model;
    struct input *input = model->input;
    const struct post_options *options = model->options;
    bool patches = poster_has_pass(model) || options->dump;
    if (options->rewrite || options->flat || (model->feeds && !input->streams) ||
        habits_reshape(&options->machine->habits) ||
        strcmp(options->dialect->name, input->dialect->name) != 0 ||
        (patches && !dialect_has_macros(options->dialect)))
        return PATCH_NOT_FOR_IT;
    poster.context = input->context = attempt;
    input->spares_machine_blocks = true;
    output_restart(model->output, true);
    enum patch_outcome outcome = patches ? patch(&poster) : copy(&poster);
    input->context = model->context;
    input->spares_machine_blocks = false;
    if (outcome == PATCH_DONE || outcome == PATCH_REFUSED)
        context_merge(model->context, attempt);
    else
        output_restart(model->output, false);
    return outcome;
}

void post_explain_rewriting(struct context *context, const struct context *attempt) {
    if (!context->error_count)
        diagnose_warning(
            context, NOWHERE,
            "the text could not be patched, so every block is written afresh, as with --rewrite");
    for (size_t i = 0; i < attempt->diagnostics.count; i++) {
        struct context cause = context_aside(context);
        LIST_APPEND(cause.arena, &cause.diagnostics, attempt->diagnostics.items[i]);
        if (cause.diagnostics.items[0].severity != SEVERITY_ERROR)
            continue;
        make_notes_of_errors(&cause);
        context_merge(context, &cause);
        return;
    }
}
