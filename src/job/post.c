/* A program of plain blocks streams through in constant memory, and so do the moves of one that is
 * unrolled. A macro is translated whole; where that cannot be done, the part at fault is unrolled,
 * or else all of it. */
#include "job/poster.h"

#include <string.h>

#include "control/dialect.h"
#include "control/expand.h"
#include "ir/feed_law.h"
#include "job/removal.h"
#include "job/sequences.h"
#include "job/survey.h"
#include "pass/convert.h"
#include "pass/tool_list.h"
#include "translate/translate.h"
#include "verify/post/pose_watch.h"

enum { PIECE_BYTES = 8 << 10 };

static const double usual_tolerance = 0.005;
/* An inch is written with one decimal more than a millimetre. */
static const double inch_step_per_step = 2.54;

/* Whether a macro is to be translated as one; else only its moves are. */
static bool post_keeps_macros(const struct post_options *options) {
    return !options->flat && !options->piece && !options->fit_arcs && !options->feeds_by_removal &&
           options->law.kind == FEED_LAW_CONSTANT && dialect_has_macros(options->dialect);
}

static double resolution_of(const struct post_options *options) {
    return fmax(options->machine->resolution, dialect_resolution(options->dialect));
}

/* In millimetres, whatever the unit. */
static double written_step(const struct poster *poster) {
    return fmax(resolution_of(poster->options), poster->patched_resolution) *
           (poster->input->program->inch ? inch_step_per_step : 1);
}

static bool hand_on(struct poster *poster) {
    struct buffer *text = &poster->text;
    bool taken = read_back_add_text(poster->read_back, buffer_text(text), text->length);
    buffer_set_length(text, 0);
    return taken;
}

static bool take_line(struct line_sink *sink, const char *text, size_t length, uint32_t origin) {
    struct poster *poster = (struct poster *)sink;
    char *room = buffer_room(&poster->text, length + 1);
    (void)origin;
    memcpy(room, text, length);
    room[length] = '\n';
    buffer_set_length(&poster->text, poster->text.length + length + 1);
    poster->post->blocks++;
    return poster->text.length < PIECE_BYTES || !poster->output || hand_on(poster);
}

static bool take_lines(struct line_sink *sink, const char *text, size_t length, size_t count) {
    struct poster *poster = (struct poster *)sink;
    poster->post->blocks += count;
    return hand_on(poster) && read_back_add_text(poster->read_back, text, length);
}

static bool take_action(struct sink *sink, const struct statement *statement) {
    struct poster *poster = OWNER_OF(sink, struct poster, tee);
    return sequence_send_actions(statement, poster->read_back_input) &&
           sink_take(poster->passes, statement);
}

static size_t take_batch(struct sink *sink, const struct batch *batch) {
    struct poster *poster = OWNER_OF(sink, struct poster, tee);
    return sink_take_batch(poster->read_back_input, batch) ? batch_pass_on(poster->passes, batch)
                                                           : BATCH_FAILED;
}

static bool finish_actions(struct sink *sink) {
    struct poster *poster = OWNER_OF(sink, struct poster, tee);
    return sink_finish(poster->read_back_input) && sink_finish(poster->passes) && hand_on(poster);
}

struct pass_options poster_pass_options(const struct poster *poster, bool flat) {
    const struct post_options *options = poster->options;
    return (struct pass_options){.context = poster->context,
                                 .program = poster->input->program,
                                 .machine = options->machine,
                                 .dialect = options->dialect,
                                 .flat = flat,
                                 .is_reshaped = flat,
                                 .sequences = flat ? NULL : poster->sequences,
                                 .resolution = resolution_of(options),
                                 .tolerance = poster->post->tolerance,
                                 .fit_arcs = options->fit_arcs,
                                 .law = options->law,
                                 .feeds = poster->feeds};
}

/* Blocks that run many times have no one place among plain moves. */
static bool keeps_heads(const struct poster *poster, bool flat) {
    const struct post_options *options = poster->options;
    const struct input *input = poster->input;
    bool is_own = strcmp(options->dialect->name, input->dialect->name) == 0;
    return (input->streams || !flat) && !(is_own && options->rewrite) &&
           options->machine->habits.numbers == NUMBER_NONE;
}

static bool send_tool_list(const struct poster *poster, struct sink *writer) {
    const struct program *program = poster->input->program;
    struct tool_table called = {0};
    bool lists = !poster->options->dialect->format->is_cam &&
                 tool_list_is_lacking(program, poster->input->name, poster->options->machine);
    for (size_t i = 0; i < poster->sequences->tools.count && lists; i++) {
        const struct tool_data *tool =
            tool_find(program->tools, (long)poster->sequences->tools.items[i]);
        if (tool && !tool_table_add(poster->context, &called, tool))
            return false;
    }
    return tool_list_send(program, &called, writer);
}

/* NULL after a diagnostic. */
static struct sink *open_passes(struct poster *poster, bool flat) {
    const struct post_options *options = poster->options;
    struct program *program = poster->input->program;
    const struct write_options writing = {.dialect = options->dialect,
                                          .source = poster->input->dialect,
                                          .machine = options->machine,
                                          .keeps_heads = keeps_heads(poster, flat),
                                          .merges_lines = options->fit_arcs,
                                          .flat = flat};
    struct pass_options passing = poster_pass_options(poster, flat);
    /* A table's moves take half of the tolerance. */
    if (poster->input->dialect->format->has_locations && options->machine->rotary.kind)
        passing.tolerance = fmax(passing.tolerance / 2, written_step(poster));
    struct sink *writer = write_open(poster->context, program, &writing, &poster->lines);
    if (writer && !send_tool_list(poster, writer))
        return NULL;
    return writer ? passes_open(&passing, options->dump, writer) : NULL;
}

bool poster_open_read_back(struct poster *poster, const struct source *text) {
    const struct post_options *options = poster->options;
    enum machine_kind kind = poster->input->program->kind;
    struct squareness square = squareness_for(options->machine->square, kind);
    poster->skew = skew_of_machine(square.xy, square.xz, square.yz);
    double step = written_step(poster);
    double tolerance = poster->post->tolerance;
    bool moves_path = options->fit_arcs || !squareness_is_true(square);
    const struct read_back_options proving = {
        .dialect = options->dialect,
        .machine = options->machine,
        .compare = {.kind = kind,
                    .resolution = step,
                    .line_tolerance = moves_path ? tolerance : fmin(tolerance, 2 * step),
                    .arc_tolerance = tolerance,
                    .skew = squareness_is_true(square) ? NULL : &poster->skew,
                    .feed_gain = poster->feeds ? FASTEST_IN_AIR : 2,
                    .feeds_vary = poster->feeds || feed_law_varies(&options->law, kind)},
        .text = text,
        .patched = poster->patched_resolution > 0 ? poster->input->program : NULL,
        .output = poster->output};
    poster->read_back = read_back_open(poster->context, &proving);
    poster->read_back_input = poster->read_back ? read_back_input(poster->read_back) : NULL;
    return poster->read_back;
}

static void warn_of_lost_skip_marks(const struct poster *poster) {
    const statement_list *list = &poster->input->program->statements;
    for (size_t i = 0; i < list->count; i++) {
        if (statement_is_skippable_flow(&list->items[i])) {
            diagnose_warning(poster->context, list->items[i].span,
                             "plain moves cannot keep the skip mark of a call, jump or assignment; "
                             "they are written as with block skip off");
            return;
        }
    }
}

static bool post_moves(struct poster poster) {
    poster.input->needs_tools = true;
    poster.post->blocks = 0;
    warn_of_lost_skip_marks(&poster);
    poster.passes = open_passes(&poster, true);
    if (!poster.passes || !poster_open_read_back(&poster, NULL))
        return false;
    const struct pass_options reshaping = poster_pass_options(&poster, true);
    struct pose_findings table = {0};
    struct sink *actions = poster.input->dialect->format->has_locations
                               ? pose_watch_open(&reshaping, &table, &poster.tee)
                               : passes_open_reshaping(&reshaping, &poster.tee);
    struct pass_options sequencing = reshaping;
    sequencing.sequences = poster.sequences;
    actions = sequence_open(&sequencing, split_open(&sequencing, actions));
    /* A roughing cycle makes the passes of the control that it was written for. */
    const struct expand_options roughing = {EXPAND_ROUGHING, MACHINE_LATHE, poster.input->dialect,
                                            false};
    if (poster.input->program->kind == MACHINE_LATHE)
        actions = expand_open(poster.context, &roughing, actions);
    actions = convert_open(&reshaping, poster.input->dialect, actions);
    if (!poster.input->streams)
        actions = batch_gatherer(poster.context->arena, actions);
    bool ran = input_run(poster.input, true, actions) && !poster.context->error_count;
    bool passed = read_back_close(poster.read_back, ran, &poster.post->read_back);
    poster.post->read_back.max_error += table.error;
    poster.post->read_back.input_moves -= table.added_moves;
    return passed;
}

/* The text is left in the poster. */
static bool translate(struct poster *poster, struct translate_plan *plan) {
    struct input *input = poster->input;
    struct sink *passes = open_passes(poster, false);
    if (!passes || !translate_input(poster->context, plan, passes) || poster->context->error_count)
        return false;
    const struct source *text = source_wrap(poster->context->arena, "<written>",
                                            buffer_text(&poster->text), poster->text.length);
    if (!poster_open_read_back(poster, text))
        return false;
    /* A macro is not converted, so where that matters it fails here, and is unrolled. */
    const struct pass_options converting = poster_pass_options(poster, false);
    struct sink *actions = convert_open(
        &converting, input->dialect,
        sequence_replay(poster->context->arena, poster->sequences, poster->read_back_input));
    return read_back_close(poster->read_back, input_run(input, true, actions),
                           &poster->post->read_back);
}

static void explain_unrolling(struct context *context, struct context *attempt) {
    for (size_t i = 0; i < attempt->diagnostics.count; i++)
        if (attempt->diagnostics.items[i].severity == SEVERITY_ERROR)
            attempt->diagnostics.items[i].severity = SEVERITY_NOTE;
    attempt->error_count = 0;
    diagnose_warning(
        context, NOWHERE,
        "the macro could not be kept, so it is written as plain moves, as with --flat");
    context_merge(context, attempt);
}

/* They lie in the memory of the attempt that noted them. */
static void forget_additions(const struct poster *poster) {
    memset(&poster->sequences->additions, 0, sizeof poster->sequences->additions);
}

/* Tries with more and more concessions. `attempt` is left with the diagnostics of the last try. */
static bool try_translating(struct poster *poster, struct context *attempt) {
    const struct poster model = *poster;
    struct translate_plan *plan =
        translate_plan(model.context, model.input->program, model.input->dialect,
                       model.options->dialect, execute_program);
    do {
        forget_additions(&model);
        context_discard(attempt);
        *attempt = context_branch(model.context);
        *poster = model;
        poster->context = attempt;
        poster->text.arena = attempt->arena;
        poster->output = NULL;
        poster->post->blocks = 0;
        if (translate(poster, plan))
            return true;
    } while (translate_concede(plan, attempt));
    return false;
}

static bool post_macro(const struct poster *model) {
    struct context *context = model->context;
    struct context attempt = context_branch(context);
    struct poster poster = *model;
    bool succeeded = try_translating(&poster, &attempt);
    forget_additions(model);
    if (succeeded) {
        context_merge(context, &attempt);
        succeeded = output_write(model->output, buffer_text(&poster.text), poster.text.length);
    } else if (!context->error_count && post_moves(*model)) {
        explain_unrolling(context, &attempt);
        succeeded = true;
    }
    context_discard(&attempt);
    return succeeded;
}

static bool post_afresh(const struct poster *poster) {
    struct input *input = poster->input;
    const struct post_options *options = poster->options;
    input->keeps_skips = true;
    if (input->streams && keeps_heads(poster, true))
        input->program->heads = line_heads_create(poster->context->arena, true);
    if (input->program->has_excerpts && post_keeps_macros(options)) {
        diagnose_warning(poster->context, NOWHERE,
                         "this program is too long to be translated whole, so its loops and calls "
                         "are written as plain moves, as with --flat");
        return post_moves(*poster);
    }
    if (!input->streams && post_keeps_macros(options))
        return post_macro(poster);
    if (!input->streams && !options->flat)
        diagnose_note(poster->context, NOWHERE,
                      "these options work on moves, so the macro is written as plain moves, as "
                      "with --flat");
    return post_moves(*poster);
}

/* A fourth decimal on a control that has three for millimetres shows a program in inches. */
static void note_open_units(const struct poster *poster) {
    const struct input *input = poster->input;
    const double tenth_of_a_step = resolution_of(poster->options) / 10;
    if (input->program->has_open_units && input->streams && !poster_has_pass(poster) &&
        dialect_resolution(input->dialect) >= resolution_of(poster->options) &&
        poster->post->read_back.max_error > 0.99 * tenth_of_a_step)
        diagnose_note(poster->context, NOWHERE,
                      "the program states no units, and is rounded as if in millimetres; if it is "
                      "in inches, give --units inch");
}

static bool check_options(const struct poster *poster) {
    const struct post_options *options = poster->options;
    enum machine_kind kind = poster->input->program->kind;
    if (options->law.kind == FEED_LAW_LOAD && !feed_law_varies(&options->law, kind))
        return diagnose_system_fault(poster->context, NOWHERE,
                                     "on a mill, the load law needs --cutter DIAMETER and --side "
                                     "left or right");
    if (poster->post->tolerance < written_step(poster))
        return diagnose_system_fault(
            poster->context, NOWHERE,
            "the tolerance is finer than the %g mm to which this program is written; raise it",
            written_step(poster));
    return true;
}

/* A run of its own, so that a post with no stock pays nothing for it. */
static bool cut_stock(struct poster *poster) {
    const struct post_options *options = poster->options;
    struct post *post = poster->post;
    if (options->feeds_by_removal) {
        poster->feeds = removal_plan(poster->input, options->machine, post);
        return poster->feeds;
    }
    struct survey survey = {.machine = options->machine};
    if (!options->machine->setup.count)
        return true;
    if (!survey_input(poster->input, &survey))
        return false;
    post->has_removal = survey.stock->field && survey.stock->is_whole;
    post->removed_volume = survey.stock->removed_volume;
    post->peak_removal = survey.stock->peak_removal;
    return true;
}

bool post_input(struct input *input, const struct post_options *options, struct output *output,
                struct post *post) {
    struct context *context = input->context;
    struct poster poster = {.lines = {take_line, take_lines},
                            .tee = {take_action, finish_actions, take_batch},
                            .context = context,
                            .input = input,
                            .options = options,
                            .post = post,
                            .text = {.arena = context->arena},
                            .output = output};
    double step = written_step(&poster);
    double usual = step > 0.6 * usual_tolerance ? 2 * step : usual_tolerance;
    *post = (struct post){.tolerance = options->tolerance > 0 ? options->tolerance : usual};
    poster.sequences =
        sequences_plan(context, input->program, options->machine, options->dialect, input->dialect);
    if (!poster.sequences || !check_options(&poster) || !cut_stock(&poster) ||
        !sequences_survey(poster.sequences, input, options->machine))
        return false;
    struct context attempt = context_aside(context);
    enum patch_outcome outcome = post_own_text(&poster, &attempt);
    if (outcome == PATCH_DONE || outcome == PATCH_REFUSED)
        return outcome == PATCH_DONE && !context->error_count;
    poster.sequences->piece = options->piece;
    bool succeeded = post_afresh(&poster);
    post->has_more_pieces = poster.sequences->pieces_met > options->piece;
    if (succeeded)
        note_open_units(&poster);
    if (outcome == PATCH_IMPOSSIBLE)
        post_explain_rewriting(context, &attempt);
    return succeeded;
}
