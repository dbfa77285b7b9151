/* Evaluates a part, again and again until an attempt learns nothing new: that a `param` must be
 * fixed, that the part is for a lathe, that a branch needs a sample of its own. */
#include "base/number.h"
#include "control/dialect.h"
#include "part/evaluator/evaluation.h"
#include "part/operations.h"
#include "part/tooling.h"
#include <math.h>
#include <string.h>

static bool dialect_has_inches(const struct dialect *dialect, enum machine_kind kind) {
    const char *const *spelling = dialect_variant(dialect, kind)->spelling;
    return spelling[MEANING_INCH] || spelling[MEANING_INCH_LENGTHS] ||
           dialect->format->kind == FORMAT_APT;
}

enum { RANGE_HALVINGS = 6, MOST_SUSPECTS = 24, SHARE_OF_A_TRIAL = 20 };

static struct builder *create_builder(struct context *context, const struct part_options *options,
                                      struct decisions *decisions) {
    struct arena *arena = context->arena;
    struct part *part = NEW(arena, struct part);
    struct program *program = part->program = program_create(arena);
    program->generated = true;
    program->has_inch_values = decisions->inch;
    program->inch = (decisions->inch || options->machine->inch) &&
                    dialect_has_inches(options->dialect, decisions->kind);
    program->language = options->language;
    program->kind = decisions->kind == MACHINE_UNKNOWN ? MACHINE_MILL : decisions->kind;

    struct builder *builder = NEW(arena, struct builder);
    struct evaluation *evaluation = NEW(arena, struct evaluation);
    *evaluation = (struct evaluation){.follower = {.take = valuations_follow},
                                      .builder = builder,
                                      .collector = program_collector(context, &program->statements),
                                      .options = options,
                                      .decisions = decisions};
    state_set_to(&evaluation->modal, MODAL_COOLANT, COOLANT_OFF);
    program->tools = &evaluation->called_tools;
    struct emitter *out = NEW(arena, struct emitter);
    *out = (struct emitter){
        .sink = &evaluation->follower, .pool = program->pool, .counter = NEW(arena, uint32_t)};
    *builder = (struct builder){.context = context,
                                .arena = arena,
                                .part = part,
                                .program = program,
                                .machine = options->machine,
                                .dialect = options->dialect,
                                .flat = options->flat,
                                .resolution = part_resolution(program, options->resolution),
                                .out = out,
                                .evaluation = evaluation};
    return builder;
}

static bool attempt(struct builder *builder, const struct sentence *sentences) {
    const struct evaluation *evaluation = builder->evaluation;
    const struct scope *scope = scope_create(builder->arena, evaluation->decisions->inch);
    parameters_begin(builder);
    return evaluate_sentences(
        builder, sentences, &scope,
        (struct sentence_place){.builtins = operation_table,
                                .form = evaluation->is_survey ? BODY_UNROLLED : BODY_STRUCTURED,
                                .is_outermost = true});
}

/* A `param` may stand above the `part` that gives its unit, so a part in inches is surveyed twice.
 */
static void survey(struct context *context, const struct part_options *options,
                   struct decisions *decisions, const struct sentence *sentences) {
    bool was_inch = decisions->inch;
    decisions->parameters.count = decisions->requirements.count = 0;
    struct builder *builder = create_builder(context, options, decisions);
    builder->evaluation->is_survey = true;
    attempt(builder, sentences);
    if (decisions->inch != was_inch)
        survey(context, options, decisions, sentences);
}

/* An attempt that is thrown away takes its diagnostics with it. */
static void forget_diagnostics(struct context *context, const struct context *before,
                               struct decisions *decisions) {
    context->diagnostics.count = before->diagnostics.count;
    context->unlisted_count = before->unlisted_count;
    if (context->error_count > before->error_count)
        decisions->files.count = 0; /* so that a fault in one of them is reported again */
    context->error_count = before->error_count;
}

static struct part *finish(struct builder *builder, const struct source *source) {
    if (builder->part->operations.count == 0 && !builder->evaluation->options->may_cut_nothing) {
        diagnose_error(builder->context, (struct span){.source = source, .line = 1},
                       N_("this part cuts nothing; add an operation such as turn, mill or drill"));
        return NULL;
    }
    tooling_end(builder);
    emit(builder->out, (struct statement){.kind = STATEMENT_STOP, .stop = {STOP_END, NULL}});
    const char *const *spelling =
        dialect_variant(builder->dialect, builder->program->kind)->spelling;
    if (builder->program->inch && !spelling[MEANING_INCH] && spelling[MEANING_INCH_LENGTHS])
        diagnose_note(builder->context, NOWHERE,
                      "%s takes F in the machine's basic unit, and it is written in mm; if that is "
                      "the inch, let a dialect file write G700",
                      builder->dialect->name);
    return builder->out->failed ? NULL : builder->part;
}

/* What every evaluation of one file starts from. */
struct reading {
    const struct part_options *options;
    const struct sentence *sentences;
    struct prover *prover;
};

/* `ranges`, unless NULL, stand in for those of the parameters. After an error, its `out` has
 * failed. */
static struct builder *evaluate_part(struct context *context, const struct reading *reading,
                                     const struct interval *ranges, struct decisions *decisions) {
    const struct context before = *context;
    *decisions =
        (struct decisions){.kind = reading->options->machine->kind, .prover = reading->prover};
    survey(context, reading->options, decisions, reading->sentences);
    for (size_t i = 0; ranges && i < decisions->parameters.count; i++) {
        decisions->parameters.items[i].parameter.low = ranges[i].low;
        decisions->parameters.items[i].parameter.high = ranges[i].high;
    }
    struct builder *builder = NULL;
    bool sound = false;
    do {
        forget_diagnostics(context, &before, decisions);
        decisions->is_new = false;
        builder = create_builder(context, reading->options, decisions);
        sound = attempt(builder, reading->sentences);
    } while (decisions->is_new);
    sound &= parameters_check_overrides(builder);
    builder->out->failed |= !sound || context->error_count > before.error_count;
    return builder;
}

static bool is_sound_within(const struct context *context, const struct reading *reading,
                            const struct interval *ranges) {
    struct context trial = context_branch(context);
    struct decisions decisions;
    trial.limits[LIMIT_PROOF] /= SHARE_OF_A_TRIAL;
    bool sound =
        !evaluate_part(
             &trial, &(struct reading){reading->options, reading->sentences, prover_create(&trial)},
             ranges, &decisions)
             ->out->failed;
    context_discard(&trial);
    return sound;
}

/* Moves one end of a range that will do as far toward the parameter's own as it can go. */
static void widen(const struct context *context, const struct reading *reading,
                  const struct parameter *parameter, struct interval *ranges, double *end,
                  double own) {
    int decimals = 2 - (int)floor(log10(parameter->high - parameter->low));
    double good = *end;
    double bad = NAN;
    for (int i = 0; i <= RANGE_HALVINGS && good != own; i++) {
        *end = i ? parameter_nearest(parameter,
                                     number_round((good + bad) / 2, decimals > 0 ? decimals : 0))
                 : own;
        if (*end == good || *end == bad)
            break;
        *(is_sound_within(context, reading, ranges) ? &good : &bad) = *end;
    }
    *end = good;
}

/* Whether an error is about other values than the written ones. */
static bool blames_a_setting(const struct builder *builder) {
    const struct context *context = builder->context;
    for (size_t sample = 1; sample < builder->program->samples.count; sample++) {
        const char *when = program_sample_text(builder->arena, builder->program, sample);
        for (size_t i = 0; i < context->diagnostics.count; i++)
            if (strstr(context->diagnostics.items[i].message, when))
                return true;
    }
    return false;
}

/* Seeks one parameter with a narrower range about its written value that avoids the fault. */
static void suggest_range(struct context *context, const struct reading *reading,
                          const struct decisions *decisions) {
    size_t count = decisions->parameters.count;
    struct interval *ranges = NEW_ARRAY(context->arena, struct interval, count);
    for (size_t chosen = 0; chosen < count && chosen < MOST_SUSPECTS; chosen++) {
        const struct declared_parameter *declared = &decisions->parameters.items[chosen];
        const struct parameter *parameter = &declared->parameter;
        for (size_t i = 0; i < count; i++)
            ranges[i] = (struct interval){decisions->parameters.items[i].parameter.low,
                                          decisions->parameters.items[i].parameter.high};
        struct interval *range = &ranges[chosen];
        *range = (struct interval){parameter->value, parameter->value};
        if (!parameter->has_range || !is_sound_within(context, reading, ranges))
            continue;
        widen(context, reading, parameter, ranges, &range->low, parameter->low);
        widen(context, reading, parameter, ranges, &range->high, parameter->high);
        if (range->low == range->high)
            continue;
        diagnose_note(context, declared->sentence->span,
                      "a range of %g..%g for %s would do; or exclude the values with 'require'",
                      range->low, range->high, declared->sentence->clauses->name);
        return;
    }
}

struct part *part_read(struct context *context, const struct source *source,
                       const struct part_options *options) {
    size_t errors_before = context->error_count;
    const struct reading reading = {options, syntax_parse(context, source), prover_create(context)};
    struct decisions decisions;
    struct builder *builder = evaluate_part(context, &reading, NULL, &decisions);
    if (builder->out->failed && blames_a_setting(builder))
        suggest_range(context, &reading, &decisions);
    return !builder->out->failed && context->error_count == errors_before ? finish(builder, source)
                                                                          : NULL;
}

struct part_outline part_read_outline(struct context *context, const struct source *source,
                                      const struct part_options *options) {
    struct context quiet = context_aside(context);
    struct decisions decisions = {.kind = options->machine->kind, .prover = prover_create(&quiet)};
    survey(&quiet, options, &decisions, syntax_parse(&quiet, source));
    struct part_outline outline = {.inch = decisions.inch};
    for (size_t i = 0; i < decisions.parameters.count; i++)
        LIST_APPEND(context->arena, &outline.parameters,
                    decisions.parameters.items[i].sentence->clauses->name);
    return outline;
}
