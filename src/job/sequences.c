/* A shop's sequence is written as it stands. It is run here once, as the control would run it, to
 * find what is wrong with it and what it does. */
#include "job/sequences.h"

#include "base/buffer.h"
#include "base/source.h"
#include "control/dialect.h"
#include "ir/state.h"
#include "pass/tool_list.h"
#include "read/gcode/read.h"
#include "sim/execute.h"
#include "sim/motion.h"

/* Its lines, after one that sets the modes in which it will run. */
static const struct source *text_of(struct arena *arena, const struct shop_sequence *sequence,
                                    const struct program *program, const struct dialect *dialect) {
    const char *const *spelling = dialect_variant(dialect, program->kind)->spelling;
    const char *inch =
        spelling[MEANING_INCH] ? spelling[MEANING_INCH] : spelling[MEANING_INCH_LENGTHS];
    const char *diameter = program->kind == MACHINE_LATHE ? spelling[MEANING_DIAMETER] : NULL;
    struct buffer text = {.arena = arena};
    buffer_format(&text, "%s %s %s\n", spelling[MEANING_RAPID], program->inch && inch ? inch : "",
                  diameter ? diameter : "");
    for (const char *next = sequence->text; *next; next++)
        buffer_add_character(&text, (char)(*next == '|' ? '\n' : *next));
    buffer_add_character(&text, '\n');
    return source_wrap(arena, "<sequence>", text.text, text.length);
}

static bool drop_stroke(struct stroke_sink *sink, const struct stroke *stroke) {
    (void)sink;
    (void)stroke;
    return true;
}

static void run(struct context *context, const struct source *text, enum machine_kind kind,
                const struct dialect *dialect, statement_list *actions) {
    const struct program *program =
        nc_read(context, text, &(struct read_options){dialect, kind, INTEGERS_UNITS});
    struct stroke_sink strokes = {.take = drop_stroke};
    if (program && execute_program(context, program, &(struct execute_options){.dialect = dialect},
                                   program_collector(context, actions)))
        statements_send(actions,
                        motion_open(context,
                                    &(struct motion_options){.kind = kind, .dialect = dialect},
                                    &strokes));
}

static bool check_action(struct context *context, struct span span, const struct state *modal,
                         const struct statement *action) {
    if (action->kind == STATEMENT_MOVE && action->move.motion != MOTION_RAPID &&
        action->move.motion != MOTION_THREAD && !state_has(modal, MODAL_FEED))
        return diagnose_error(context, span, "this sequence cuts with no feed of its own; add F");
    if ((action->kind == STATEMENT_FRAME && action->frame->applies) ||
        (action->kind == STATEMENT_COMPENSATION && action->compensation.side != SIDE_ON))
        return diagnose_error(context, span,
                              "a frame or cutter compensation in a sequence would move the cuts "
                              "that follow; leave it out");
    if (action->kind == STATEMENT_STOP && action->stop.kind == STOP_END)
        return diagnose_error(context, span,
                              "this sequence ends the program; leave that out, since partc writes "
                              "the end itself");
    if (action->kind == STATEMENT_TOOL && action->tool.changes)
        return diagnose_error(context, span,
                              "this sequence changes the tool; leave that out, since partc writes "
                              "the tool's call itself");
    return true;
}

static bool has_code(const char *text, const char *code) {
    for (const char *at = text; code && (at = strstr(at, code)); at++)
        if (!strchr("0123456789.", at[strlen(code)]) || !at[strlen(code)])
            return true;
    return false;
}

/* What leaves no action behind, and yet spoils the rest of the program. */
static bool check_text(struct context *context, const struct shop_sequence *sequence,
                       const struct program *program, const struct dialect *dialect) {
    const char *const *spelling = dialect_variant(dialect, program->kind)->spelling;
    const char *text = sequence->text;
    if (has_code(text, spelling[program->inch ? MEANING_METRIC : MEANING_INCH]) ||
        has_code(text, spelling[program->inch ? MEANING_METRIC_LENGTHS : MEANING_INCH_LENGTHS]))
        return diagnose_error(
            context, sequence->span,
            "this sequence switches to other units than the program's; leave that out");
    return !strchr(text, '%') ||
           diagnose_error(context, sequence->span,
                          "a control takes %% for the end of the program's text; leave it out");
}

/* A code that is not known is the rule here: each builder has M codes of its own. */
static bool read_sequence(struct context *context, const struct shop_sequence *sequence,
                          const struct program *program, const struct dialect *dialect,
                          statement_list *actions) {
    struct context aside = context_aside(context);
    statement_list all = {0};
    run(&aside, text_of(context->arena, sequence, program, dialect), program->kind, dialect, &all);
    for (size_t i = 0; i < aside.diagnostics.count; i++) {
        const struct diagnostic *found = &aside.diagnostics.items[i];
        if (found->severity == SEVERITY_ERROR)
            diagnose_error(context, sequence->span, "%s cannot run '%s': %s", dialect->name,
                           found->line_text ? found->line_text : sequence->text, found->message);
    }
    bool sound = !aside.error_count && check_text(context, sequence, program, dialect);
    struct state modal = {0};
    for (size_t i = 0; i < all.count && sound; i++) {
        state_follow(&modal, &all.items[i]);
        sound = check_action(context, sequence->span, &modal, &all.items[i]);
        all.items[i].span = sequence->span;
        if (all.items[i].kind != STATEMENT_COMMENT)
            LIST_APPEND(context->arena, actions, all.items[i]);
    }
    return sound;
}

/* It stands after the program's end, where nothing runs. */
static void check_footer(struct context *context, const struct dialect *dialect) {
    for (const char *line = dialect->text.footer; line; line = strchr(line, '|')) {
        line += strspn(line, "| ");
        if (*line && strchr("GMTXYZUWgmtxyzuw", *line) && line[1] &&
            strchr("0123456789-.", line[1]))
            diagnose_warning(context, NOWHERE,
                             "the footer's '%.*s' stands after the program's end, and never runs; "
                             "give it in the machine file, as: sequence at = end, text = \"...\"",
                             (int)strcspn(line, "|"), line);
    }
}

static enum sequencing sequencing_of(const struct machine *machine, const struct dialect *dialect,
                                     const struct dialect *source) {
    if (!dialect->format->has_blocks || (source && source->format->is_cam))
        return SEQUENCE_NOTHING;
    if (!source || !source->format->has_blocks || machine->habits.splits)
        return SEQUENCE_ALL;
    bool asks = habits_reshape(&machine->habits) || machine->highest_rpm > 0;
    return asks || strcmp(source->name, dialect->name) != 0 ? SEQUENCE_GAPS : SEQUENCE_NOTHING;
}

struct sequence_plan *sequences_plan(struct context *context, const struct program *program,
                                     const struct machine *machine, const struct dialect *dialect,
                                     const struct dialect *source) {
    const struct habits *habits = &machine->habits;
    struct sequence_plan *plan = NEW(context->arena, struct sequence_plan);
    statement_list *actions =
        NEW_ARRAY(context->arena, statement_list, habits->sequences.count + 1);
    *plan = (struct sequence_plan){.sequencing = sequencing_of(machine, dialect, source),
                                   .shop_actions = actions};
    if (plan->sequencing == SEQUENCE_NOTHING)
        return plan;
    check_footer(context, dialect);
    bool sound = true;
    for (size_t i = 0; i < habits->sequences.count; i++)
        sound &= read_sequence(context, &habits->sequences.items[i], program, dialect, &actions[i]);
    return sound ? plan : NULL;
}

struct survey {
    struct sink sink;
    struct context *context;
    struct sequence_plan *plan;
    double highest_rpm;
    struct state modal;
};

static bool survey_statement(struct sink *sink, const struct statement *statement) {
    struct survey *survey = (struct survey *)sink;
    const struct spindle *spindle = &statement->spindle;
    state_follow(&survey->modal, statement);
    if (statement->kind == STATEMENT_TOOL && statement->tool.changes)
        LIST_APPEND(survey->context->arena, &survey->plan->tools,
                    survey->modal.value[MODAL_TOOL].number);
    if (statement->kind != STATEMENT_SPINDLE || !spindle->has_speed || survey->highest_rpm == 0 ||
        spindle->speed.number <= survey->highest_rpm ||
        state_is(&survey->modal, MODAL_SPEED_MODE, SPEED_SURFACE))
        return true;
    return diagnose_error(survey->context, statement->span,
                          "%g rpm is more than the spindle's %g; lower it, and the feed with it",
                          spindle->speed.number, survey->highest_rpm);
}

static size_t skip_batch(struct sink *sink, const struct batch *batch) {
    (void)sink;
    return batch->count;
}

/* The input's own faults are left to the run that writes it. */
bool sequences_survey(struct sequence_plan *plan, struct input *input,
                      const struct machine *machine) {
    if (!machine->habits.preload && machine->highest_rpm == 0 &&
        !tool_list_is_lacking(input->program, input->name, machine))
        return true;
    struct context *context = input->context;
    struct context aside = context_aside(context);
    size_t errors = context->error_count;
    struct survey survey = {{.take = survey_statement, .take_batch = skip_batch},
                            context,
                            plan,
                            .highest_rpm = machine->highest_rpm};
    input->context = &aside;
    input_run(input, false, &survey.sink);
    input->context = context;
    return context->error_count == errors;
}
