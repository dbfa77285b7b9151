/* Looks a block over before it runs, and then cuts each run of segments as soon as it is read. */
#include "part/contour/stream.h"

#include "base/spelling.h"

/* A `def` that calls itself would never end, and is unrolled anyway. */
enum { MOST_SURVEYED = 100000, DEEPEST_SURVEYED = 50 };

static bool is_word(const struct sentence *sentence, const char *name) {
    return sentence && sentence->kind == SENTENCE_WORD && same_word(sentence->name, name);
}

static const struct scope *find_definition(const struct scope *scope, const struct sentence *call) {
    const struct scope *found = scope_find(scope, call->name);
    return found && found->definition && found->definition->has_block ? found : NULL;
}

/* Whether the next sentence but for `let` adds a segment, whatever the parameters are. */
static bool segment_follows(const struct sentence *sentence, const struct scope *scope) {
    do
        sentence = sentence->next;
    while (sentence && sentence->kind == SENTENCE_LET);
    return (is_word(sentence, "line") || is_word(sentence, "arc") || is_word(sentence, "curve") ||
            is_word(sentence, "close")) &&
           !find_definition(scope, sentence);
}

static void survey_builtin(struct body_survey *survey, const struct sentence *sentence,
                           const struct scope *scope, bool in_flow) {
    bool breaks_corner = false;
    for (const struct clause *clause = sentence->clauses; clause; clause = clause->next)
        breaks_corner |= same_word(clause->name, "fillet") || same_word(clause->name, "chamfer");
    bool starts = is_word(sentence, "start") || is_word(sentence, "curve");
    bool closes = is_word(sentence, "close");
    survey->has_close |= closes;
    survey->restarts_in_flow |= in_flow && is_word(sentence, "rapid");
    survey->needs_position |=
        breaks_corner || is_word(sentence, "arc") || is_word(sentence, "curve");
    survey->needs_unrolling |= is_word(sentence, "spline") ||
                               (breaks_corner && (closes || !segment_follows(sentence, scope))) ||
                               (starts && in_flow && !survey->has_begun);
    survey->has_begun |= starts || is_word(sentence, "rapid") || is_word(sentence, "line");
}

static void survey_block(struct body_survey *survey, const struct sentence *sentence,
                         const struct scope *scope, bool in_flow, int depth) {
    for (; sentence && !(survey->needs_unrolling && survey->has_flow); sentence = sentence->next) {
        const struct scope *called =
            sentence->kind == SENTENCE_WORD ? find_definition(scope, sentence) : NULL;
        if (++survey->sentences > MOST_SURVEYED || depth > DEEPEST_SURVEYED ||
            sentence->kind == SENTENCE_INCLUDE ||
            (sentence->kind == SENTENCE_DEF && sentence->has_block)) {
            survey->needs_unrolling = survey->has_flow = true;
        } else if (called) {
            survey_block(survey, called->definition->block, called, in_flow, depth + 1);
        } else if (sentence->kind == SENTENCE_WORD) {
            survey_builtin(survey, sentence, scope, in_flow);
        } else if (sentence->kind == SENTENCE_FOR || sentence->kind == SENTENCE_IF) {
            survey->has_flow = true;
            survey->has_loop |= sentence->kind == SENTENCE_FOR;
            survey_block(survey, sentence->block, scope, true, depth + 1);
            survey_block(survey, sentence->otherwise, scope, true, depth + 1);
        }
    }
}

struct body_survey contour_survey(const struct use *use) {
    struct body_survey survey = {0};
    survey_block(&survey, use->sentence->block, use->scope, false, 0);
    return survey;
}

void contour_hold_axes(struct contour *contour, const struct target *held) {
    for (size_t i = 0; i < contour->segments.count; i++) {
        struct segment *segment = &contour->segments.items[i];
        target_overlay(&segment->start, held);
        target_overlay(&segment->end, held);
        if (segment->kind == SEGMENT_CURVE)
            target_overlay(&segment->point, held);
    }
}

static bool stands_at(const struct contour_stream *stream, const struct target *point) {
    const struct builder *builder = stream->reader.builder;
    for (enum axis axis = 0; axis < AXIS_COUNT; axis++) {
        expr apart = expr_subtract(point->value[axis], stream->tool.value[axis]);
        if (target_has(point, axis) &&
            (!target_has(&stream->tool, axis) ||
             builder_greatest(builder, expr_abs(apart)) > stream->model.tolerance / 20))
            return false;
    }
    return true;
}

static bool cut_segments(struct contour_stream *stream) {
    struct contour_reader *reader = &stream->reader;
    struct builder *builder = reader->builder;
    struct contour *contour = &reader->contour;
    if (!contour_finish(reader))
        return false;
    struct target start =
        contour->segments.count ? contour->segments.items[0].start : reader->position;
    if (!stream->has_moved && start.given) {
        stream->approach(stream, &start);
    } else if (contour->segments.count && !stands_at(stream, &start)) {
        emit_feed(builder->out, stream->model.feed.mode, stream->model.feed.rate);
        target_overlay(&start, &stream->held);
        emit_move(builder->out, MOTION_LINE, start);
    }
    stream->has_moved |= reader->position.given != 0;
    /* A `mill` has been given its whole first point, so its lines may leave out axes from here on.
     */
    reader->in_space |= stream->has_moved;
    contour_hold_axes(contour, &stream->held);
    contour_emit(builder, contour, &stream->model);
    contour->segments.count = 0;
    stream->tool = reader->position;
    return true;
}

static struct target *carried_target(struct contour_stream *stream, enum carried_point which) {
    return which == CARRIED_FIRST ? &stream->reader.first : &stream->reader.position;
}

/* A point that is first given under a `for` or `if` is not known after it. */
static void carry(struct contour_stream *stream, enum carried_point which) {
    struct builder *builder = stream->reader.builder;
    enum plane plane = stream->reader.contour.plane;
    const struct target *target = carried_target(stream, which);
    const enum axis axes[] = {plane_first(plane), plane_second(plane)};
    if (!(which == CARRIED_FIRST ? stream->survey.has_close : stream->survey.needs_position) ||
        !target_has(target, axes[0]) || !target_has(target, axes[1]))
        return;
    struct variable **variables = stream->carried[which];
    expr values[] = {target->value[axes[0]], target->value[axes[1]]};
    stream->is_carried[which] |= stream->depth == 0;
    for (int i = 0; i < 2; i++) {
        if (!variables[i])
            variables[i] = emit_variable(
                builder->out,
                arena_format(builder->arena, which == CARRIED_FIRST ? "first %c" : "present %c",
                             AXIS_LETTERS[axes[i]]),
                values[i]);
        else if (!expr_same(variables[i]->value, values[i]))
            emit_assign(builder->out, variables[i], values[i]);
        if (stream->survey.has_loop)
            builder_mark_carried(builder, variables[i]);
    }
}

/* Whether a `for` or `if` has opened or closed since the last word. */
static bool crossed_flow(struct contour_stream *stream) {
    const statement_list *statements = &stream->reader.builder->program->statements;
    bool crossed = false;
    for (; stream->statements_seen < statements->count; stream->statements_seen++) {
        enum statement_kind kind = statements->items[stream->statements_seen].kind;
        stream->depth += kind == STATEMENT_IF || kind == STATEMENT_WHILE;
        stream->depth -= kind == STATEMENT_END_IF || kind == STATEMENT_END_WHILE;
        stream->loop_depth += kind == STATEMENT_WHILE;
        stream->loop_depth -= kind == STATEMENT_END_WHILE;
        crossed |= kind == STATEMENT_WHILE || kind == STATEMENT_END_WHILE ||
                   kind == STATEMENT_ELSE || kind == STATEMENT_END_IF;
    }
    return crossed;
}

static void take_up_position(struct contour_stream *stream) {
    enum plane plane = stream->reader.contour.plane;
    if (!crossed_flow(stream) || stream->reader.contour.segments.count)
        return;
    for (enum carried_point which = 0; which < CARRIED_COUNT; which++) {
        struct variable **variables = stream->carried[which];
        struct target *target = carried_target(stream, which);
        if (which == CARRIED_FIRST && !stream->survey.restarts_in_flow)
            continue;
        *target = (struct target){0};
        if (stream->is_carried[which])
            pair_put(target, plane, (pair){variables[0]->value, variables[1]->value});
    }
    stream->tool = stream->reader.position;
}

bool stream_interrupt(struct contour_stream *stream) {
    take_up_position(stream);
    return cut_segments(stream);
}

void stream_resume(struct contour_stream *stream, const struct use *use) {
    stream->tool = stream->reader.position;
    if (stream->keeps_flow && !segment_follows(use->sentence, use->scope))
        carry(stream, CARRIED_POSITION);
    stream->statements_seen = stream->reader.builder->program->statements.count;
}

void stream_restart(struct contour_stream *stream) {
    enum plane plane = stream->reader.contour.plane;
    stream->has_moved = true;
    stream->reader.first = stream->reader.position;
    stream->reader.first.given &= plane_axes(plane);
    if (stream->keeps_flow && stream->survey.restarts_in_flow)
        carry(stream, CARRIED_FIRST);
}

/* Inside a loop, the valuations hold the carried position of the first turn only. Those of the
 * first turn come first, and the control tests what was decided on them. */
static void confine_valuations(struct contour_stream *stream) {
    struct builder *builder = stream->reader.builder;
    size_t count = 1;
    while (count < builder->valuations.count &&
           builder->valuations.items[count].sample > builder->valuations.items[count - 1].sample)
        count++;
    stream->valuation_count = builder->valuations.count;
    builder->valuations.count = count;
}

static void before_builtin(struct contour_reader *reader) {
    struct contour_stream *stream = (struct contour_stream *)reader;
    bool is_first = reader->contour.segments.count == 0;
    take_up_position(stream);
    if (is_first)
        stream->is_confined =
            stream->loop_depth && stream->is_carried[CARRIED_POSITION] &&
            builder_is_open_ended(reader->builder,
                                  pair_length(pair_of(&reader->position, reader->contour.plane)));
    if (stream->is_confined)
        confine_valuations(stream);
}

static bool after_builtin(struct contour_reader *reader, const struct use *use, bool sound) {
    struct contour_stream *stream = (struct contour_stream *)reader;
    struct builder *builder = reader->builder;
    bool goes_on = segment_follows(use->sentence, use->scope);
    if (sound && !goes_on) {
        bool begins = !stream->has_moved;
        sound = cut_segments(stream);
        carry(stream, CARRIED_POSITION);
        if (begins && stream->survey.restarts_in_flow)
            carry(stream, CARRIED_FIRST);
    }
    if (stream->is_confined)
        builder->valuations.count = stream->valuation_count;
    stream->statements_seen = builder->program->statements.count;
    /* A fault that was seen on first turns alone is looked at again with the loop unrolled. */
    if (!sound && stream->is_confined)
        builder_make_constant(builder, use->span, stream->carried[CARRIED_POSITION][0]->value);
    return sound;
}

bool stream_run(struct contour_stream *stream, const struct use *use) {
    struct contour_reader *reader = &stream->reader;
    struct builder *builder = reader->builder;
    stream->survey = contour_survey(use);
    stream->keeps_flow =
        stream->survey.has_flow && !stream->survey.needs_unrolling && !builder->flat;
    stream->statements_seen = builder->program->statements.count;
    if (stream->keeps_flow) {
        reader->before_builtin = before_builtin;
        reader->after_builtin = after_builtin;
    }
    return builder_run_body(builder, use, stream->keeps_flow ? BODY_STRUCTURED : BODY_UNROLLED,
                            stream) &&
           stream_interrupt(stream);
}
