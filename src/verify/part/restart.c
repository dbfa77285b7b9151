/* Starts the written program at each restart point, as an operator would after other work: with
 * wrong modes in force, and with or without the program's head. It must then make the same moves as
 * in a full run. Without the head it may instead stop before it moves. */
#include "verify/part/restart.h"

#include "base/source.h"
#include "base/tolerance.h"
#include "control/dialect.h"
#include "read/gcode/read.h"
#include "sim/execute.h"
#include "sim/motion.h"

/* A restart point that the run has passed. */
struct passage {
    size_t statement, first_stroke;
};

struct run {
    struct stroke_sink sink;
    const struct build *build;
    struct arena *arena;
    const struct program *program;
    stroke_list strokes;
    LIST(struct passage) passages;
    size_t most_passages;
    bool has_flow; /* so that one tool's work may draw on any part of the program */
};

static uint32_t origin_at(const struct run *run, size_t at) {
    const struct statement *statement = &run->program->statements.items[at];
    return statement->span.source ? build_origin_of(run->build, statement->span.line) : 0;
}

static void see_statement(void *data, const struct execution *execution) {
    struct run *run = data;
    if (run->program->statements.items[execution->at].kind == STATEMENT_BLOCK &&
        origin_at(run, execution->at) == ORIGIN_RESTART)
        LIST_APPEND(run->arena, &run->passages,
                    (struct passage){execution->at, run->strokes.count});
}

/* The way clear is made in whatever state the machine was left. */
static bool take_stroke(struct stroke_sink *sink, const struct stroke *stroke) {
    struct run *run = (struct run *)sink;
    if (run->passages.count > run->most_passages)
        return false;
    if (!stroke->in_machine_coordinates &&
        build_origin_of(run->build, stroke->span.line) < ORIGIN_OF_SHOP)
        LIST_APPEND(run->arena, &run->strokes, *stroke);
    return true;
}

static struct run run_program(struct context *context, const struct build *build,
                              const struct program *program, size_t most_passages) {
    struct context aside = context_aside(context);
    struct run run = {
        {.take = take_stroke}, build, context->arena, program, .most_passages = most_passages};
    const struct motion_options motion = {.kind = program->kind, .dialect = build->dialect};
    execute_program(&aside, program,
                    &(struct execute_options){
                        .dialect = build->dialect, .see_statement = see_statement, .data = &run},
                    motion_open(&aside, &motion, &run.sink));
    return run;
}

static statement_list wrong_modes(struct context *context, const struct build *build) {
    const struct program *program = build->part->program;
    bool is_lathe = program->kind == MACHINE_LATHE;
    const enum meaning meanings[] = {is_lathe ? MEANING_FEED_PER_MINUTE : MEANING_FEED_PER_TURN,
                                     program->inch ? MEANING_METRIC : MEANING_INCH,
                                     program->inch ? MEANING_METRIC_LENGTHS : MEANING_INCH_LENGTHS,
                                     MEANING_PLANE_YZ,
                                     MEANING_INCREMENTAL,
                                     is_lathe ? MEANING_RADIUS : MEANING_RETRACT_TO_R,
                                     MEANING_COOLANT_FLOOD};
    const char *const *spelling = dialect_variant(build->dialect, program->kind)->spelling;
    struct buffer text = {.arena = context->arena};
    for (size_t i = 0; i < COUNT_OF(meanings); i++)
        buffer_format(&text, "%s\n", spelling[meanings[i]] ? spelling[meanings[i]] : "");
    const char *surface = is_lathe ? spelling[MEANING_SURFACE_SPEED] : NULL;
    buffer_format(&text, "%s F7\n%s S%d\n", spelling[MEANING_LINE], surface ? surface : "", 77);
    struct context aside = context_aside(context);
    const struct program *modes =
        nc_read(&aside, source_wrap(context->arena, "<modes>", text.text, text.length),
                &(struct read_options){build->dialect, program->kind, INTEGERS_UNITS});
    statement_list list = modes ? modes->statements : (statement_list){0};
    for (size_t i = 0; i < list.count; i++)
        list.items[i].span = NOWHERE;
    return list;
}

/* The head ends with the checksum of the parameters. 0 if it has none. */
static size_t head_length(const struct run *full) {
    size_t length = 0;
    for (size_t i = 0; i < full->program->statements.count && origin_at(full, i) != ORIGIN_RESTART;
         i++)
        if (full->program->statements.items[i].kind == STATEMENT_ASSIGN &&
            origin_at(full, i) == ORIGIN_ADDED)
            length = i + 1;
    return length;
}

static bool is_nested(const statement_list *list, size_t at) {
    int depth = 0;
    for (size_t i = 0; i < at; i++) {
        enum statement_kind kind = list->items[i].kind;
        depth += (kind == STATEMENT_IF || kind == STATEMENT_WHILE) -
                 (kind == STATEMENT_END_IF || kind == STATEMENT_END_WHILE);
    }
    return depth > 0;
}

static bool are_alike(const struct stroke *full, const struct stroke *restarted) {
    const struct cutting_state *one = &full->state;
    const struct cutting_state *other = &restarted->state;
    bool alike = full->motion == restarted->motion && full->to.known == restarted->to.known &&
                 one->tool == other->tool &&
                 (one->tool_offset == other->tool_offset || !(full->to.known & AXIS_BIT(AXIS_Z))) &&
                 one->work_offset == other->work_offset;
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        alike &= !(full->to.known & AXIS_BIT(axis)) ||
                 fabs(full->to.axis[axis] - restarted->to.axis[axis]) < ACCUMULATED_NOISE;
    return alike &&
           (!stroke_cuts(full) ||
            (fabs(full->feed - restarted->feed) < ACCUMULATED_NOISE &&
             one->coolant == other->coolant && one->spindle == other->spindle &&
             (one->spindle == SPINDLE_STOP || fabs(one->rpm - other->rpm) < ACCUMULATED_NOISE)));
}

/* The first stroke of the full run that the restart does not make; NULL if there is none. */
static const struct stroke *try_restart(struct context *context, const struct run *full,
                                        size_t passage, statement_list modes, size_t head) {
    const statement_list *all = &full->program->statements;
    const struct passage *from = &full->passages.items[passage];
    size_t end = passage + 1 < full->passages.count ? from[1].first_stroke : full->strokes.count;
    struct context scratch = context_branch(context);
    struct program program = *full->program;
    program.statements = (statement_list){0};
    for (size_t i = 0; i < head; i++)
        LIST_APPEND(scratch.arena, &program.statements, all->items[i]);
    for (size_t i = 0; i < modes.count; i++)
        LIST_APPEND(scratch.arena, &program.statements, modes.items[i]);
    /* What lies before stays in the program, for a finishing cycle may name its contour. */
    const struct label point = {.name = "restart point"};
    LIST_APPEND(scratch.arena, &program.statements,
                (struct statement){.kind = STATEMENT_JUMP, .jump = {expr_number(1), point}});
    size_t last =
        full->has_flow || passage + 1 == full->passages.count ? all->count : from[1].statement;
    for (size_t i = full->has_flow ? head : from->statement; i < last; i++) {
        if (i == from->statement)
            LIST_APPEND(scratch.arena, &program.statements,
                        (struct statement){.kind = STATEMENT_LABEL, .label = point});
        LIST_APPEND(scratch.arena, &program.statements, all->items[i]);
    }
    struct run run = run_program(&scratch, full->build, &program, 1);
    const struct stroke *missed = NULL;
    bool may_stop = head < head_length(full) && !run.strokes.count;
    for (size_t i = 0; from->first_stroke + i < end && full->strokes.items && !missed && !may_stop;
         i++) {
        const struct stroke *wanted = &full->strokes.items[from->first_stroke + i];
        if (i == run.strokes.count || !are_alike(wanted, &run.strokes.items[i]))
            missed = wanted;
    }
    context_discard(&scratch);
    return missed;
}

static void warn(struct context *context, const struct build *build, uint32_t line) {
    const struct statement *statement = NULL;
    for (uint32_t at = line; !statement && at <= build->origins.count; at++)
        statement = part_statement_of(build->part, build_origin_of(build, at));
    diagnose_warning(context, statement ? statement->span : NOWHERE,
                     "after a restart at this tool, line %u of the program would not run as it "
                     "does in a full run; give this operation its own speed and start, or restart "
                     "at an earlier tool",
                     (unsigned)line);
}

void check_restarts(struct context *context, const struct build *build,
                    const struct program *written) {
    bool has_points = false;
    for (size_t i = 0; i < build->origins.count; i++)
        has_points |= build->origins.items[i] == ORIGIN_RESTART;
    if (!has_points)
        return;
    struct context scratch = context_branch(context);
    struct run full = run_program(&scratch, build, written, SIZE_MAX);
    for (size_t i = 0; i < written->statements.count; i++)
        full.has_flow |= written->statements.items[i].kind > STATEMENT_COMMENT &&
                         written->statements.items[i].kind < STATEMENT_BLOCK;
    statement_list modes = wrong_modes(&scratch, build);
    size_t head = head_length(&full);
    for (size_t i = 0; i < full.passages.count; i++) {
        if (is_nested(&written->statements, full.passages.items[i].statement))
            continue;
        const struct stroke *missed = try_restart(&scratch, &full, i, modes, head);
        if (!missed && head)
            missed = try_restart(&scratch, &full, i, modes, 0);
        if (missed)
            warn(context, build, missed->span.line);
    }
    context_discard(&scratch);
}

static struct run run_text(struct context *context, const struct build *build) {
    const struct program *program = nc_read(
        context, source_wrap(context->arena, "<program>", build->text.text, build->text.length),
        &(struct read_options){build->dialect, build->part->program->kind, INTEGERS_UNITS});
    return program ? run_program(context, build, program, SIZE_MAX) : (struct run){0};
}

static bool is_at_work(const struct run *run, const struct stroke *stroke) {
    return !origin_is_added(build_origin_of(run->build, stroke->span.line)) && stroke_cuts(stroke);
}

/* The piece's cuts must be a stretch of the whole's, which begins at a restart point. */
bool check_piece(struct context *context, const struct build *whole, const struct build *part,
                 size_t piece) {
    struct context scratch = context_branch(context);
    const struct run full = run_text(&scratch, whole);
    const struct run own = run_text(&scratch, part);
    bool found = false;
    for (size_t i = 0; i < full.passages.count && !found && own.build; i++) {
        size_t at = full.passages.items[i].first_stroke;
        found = true;
        for (size_t k = 0; k < own.strokes.count && found; k++) {
            if (!is_at_work(&own, &own.strokes.items[k]))
                continue;
            while (at < full.strokes.count && !is_at_work(&full, &full.strokes.items[at]))
                at++;
            found = at < full.strokes.count &&
                    are_alike(&full.strokes.items[at++], &own.strokes.items[k]);
        }
        size_t next = i + own.passages.count;
        size_t end = next < full.passages.count ? full.passages.items[next].first_stroke
                                                : full.strokes.count;
        for (; at < end; at++)
            found &= !is_at_work(&full, &full.strokes.items[at]);
    }
    context_discard(&scratch);
    return found ||
           diagnose_error(context, NOWHERE,
                          "program %lu would not cut as the whole does; give each tool its "
                          "own speed, or leave out 'split'",
                          (unsigned long)piece);
}
