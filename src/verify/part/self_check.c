/* Reads a written program back, and runs it for each sample of the parameters as an operator would:
 * by editing the numbers at its top. Each run is a trial, which all checks then judge. */
#include "verify/part/self_check.h"

#include <string.h>

#include "base/source.h"
#include "control/dialect.h"
#include "read/comments.h"
#include "read/format.h"
#include "sim/execute.h"
#include "verify/part/checks.h"
#include "verify/part/restart.h"
#include "verify/part/trial_fill.h"

static const struct statement *statement_on_line(const struct build *build, uint32_t line) {
    return part_statement_of(build->part, build_origin_of(build, line));
}

/* Tells what the reader or the executor found, at the place in the part that wrote the line. Only a
 * user's raw words may draw a warning; in our own text anything is a fault. */
static bool retell(struct context *context, const struct build *build, const struct context *found,
                   const char *when) {
    size_t errors_before = context->error_count;
    for (size_t i = 0; i < found->diagnostics.count; i++) {
        const struct diagnostic *diagnostic = &found->diagnostics.items[i];
        const struct statement *statement = statement_on_line(build, diagnostic->line);
        struct span span = statement ? statement->span : build->part->operations.items[0]->span;
        bool is_raw = statement && statement->kind == STATEMENT_RAW;
        if (build_origin_of(build, diagnostic->line) >= ORIGIN_OF_SHOP &&
            diagnostic->severity != SEVERITY_ERROR)
            continue;
        if (is_raw && diagnostic->severity == SEVERITY_WARNING)
            diagnose_warning(context, span, "%s", diagnostic->message);
        else if (is_raw && diagnostic->severity == SEVERITY_ERROR &&
                 (strstr(diagnostic->message, "--lathe") || strstr(diagnostic->message, "--mill")))
            diagnose_error(context, span,
                           "this code is for another kind of machine; raw text cannot move the "
                           "tool, so use an operation such as 'thread', and name the kind in a "
                           "machine file with kind = lathe or mill");
        else if (is_raw && diagnostic->severity == SEVERITY_ERROR)
            diagnose_error(context, span, "%s", diagnostic->message);
        else if (diagnostic->severity != SEVERITY_NOTE)
            diagnose_error(context, span,
                           "the written program fails its check%s, on line %u (%s): %s", when,
                           (unsigned)diagnostic->line,
                           diagnostic->line_text ? diagnostic->line_text : "", diagnostic->message);
    }
    return context->error_count == errors_before && found->error_count == 0;
}

static struct program *read_back(struct context *context, const struct build *build) {
    const struct source *source =
        source_wrap(build->text.arena, "<program>", buffer_text(&build->text), build->text.length);
    const struct read_options options = {build->dialect, build->part->program->kind,
                                         INTEGERS_UNITS};
    struct program *written = format_reader_of(build->dialect)->read(context, source, &options);
    struct comments comments = {.context = context};
    comments_gather(&comments, source);
    if (written)
        comments_apply(&comments, written);
    return written;
}

static struct execute_options edits_for(const struct build *build, size_t sample,
                                        struct arena *arena) {
    const struct program *program = build->part->program;
    LIST(struct edit) edits = {0};
    for (uint32_t line = 1; sample > 0 && line <= build->origins.count; line++) {
        const struct statement *statement = statement_on_line(build, line);
        if (!statement || statement->kind != STATEMENT_ASSIGN)
            continue;
        for (size_t i = 0; i < program->parameters.count; i++)
            if (expr_same(statement->assign.place, program->parameters.items[i].variable->value))
                LIST_APPEND(arena, &edits,
                            (struct edit){line, program->samples.items[sample].values[i]});
    }
    return (struct execute_options){.dialect = build->dialect,
                                    .edits = edits.items,
                                    .edit_count = edits.count,
                                    .warns = true,
                                    .judges = true};
}

static void move_into_part(const struct build *build, struct span *span) {
    const struct statement *statement = statement_on_line(build, span->line);
    *span = statement ? statement->span : NOWHERE;
}

static bool check_travel(struct context *context, const struct build *build,
                         const struct summary *summary, const char *when) {
    struct summary in_part = *summary;
    for (size_t axis = 0; axis < AXIS_COUNT; axis++) {
        move_into_part(build, &in_part.work.low_at[axis]);
        move_into_part(build, &in_part.work.high_at[axis]);
        move_into_part(build, &in_part.machine.low_at[axis]);
        move_into_part(build, &in_part.machine.high_at[axis]);
    }
    if (summary_check_travel(context, &in_part, build->machine, SEVERITY_ERROR))
        return true;
    if (*when)
        diagnose_note(context, NOWHERE, "this happens%s", when);
    return false;
}

static bool run_trial(struct build *build, const struct program *written, size_t sample,
                      struct trial *trial) {
    struct context *context = trial->context;
    struct context running = context_branch(context);
    struct execute_options options = edits_for(build, sample, running.arena);
    struct summary summary;
    bool ran = trial_fill_exact(trial, sample) &&
               trial_fill_strokes(trial, build, &running, written, &options, &summary);
    bool sound = retell(context, build, &running, trial->when) && ran;
    context_discard(&running);
    sound = sound && check_trial(trial);
    if (sound && trial->is_nominal)
        build->summary = summary;
    return sound && check_travel(context, build, &summary, trial->when);
}

bool build_check(struct context *context, struct build *build) {
    const struct program *program = build->part->program;
    struct context reading = context_branch(context);
    const struct program *written = read_back(&reading, build);
    bool sound = retell(context, build, &reading, "") && written;
    for (size_t sample = 0; sample < program->samples.count && sound; sample++) {
        struct arena *scratch = sample == 0 ? context->arena : arena_create_like(context->arena);
        struct trial trial = {.context = context,
                              .scratch = scratch,
                              .part = build->part,
                              .machine = build->machine,
                              .dialect = build->dialect,
                              .resolution = build->resolution,
                              .is_nominal = sample == 0,
                              .when = program_sample_text(scratch, program, sample)};
        sound = run_trial(build, written, sample, &trial);
        if (sample == 0)
            build->nominal = trial;
        else
            arena_destroy(scratch);
    }
    if (sound)
        check_restarts(context, build, written);
    context_discard(&reading);
    return sound;
}
