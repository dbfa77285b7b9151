/* The operation `path`: the moves of the tool's point, just as they are written. */
#include <math.h>
#include <string.h>

#include "base/spelling.h"
#include "control/dialect.h"
#include "control/dialect/files.h"
#include "part/contour/stream.h"
#include "part/tooling.h"

struct path {
    struct contour_stream stream; /* first, so that the words' `data` is the path too */
    uint32_t last_rapid;          /* its origin */
};

struct pause_settings {
    struct setting seconds, text, dialect;
};

/* Nothing is known of the work but that it lies below Z0 or the start, whichever is higher. */
static expr face_before(const struct builder *builder, expr z) {
    if (builder_is_open_ended(builder, z))
        return expr_max(z, expr_number(0));
    return builder_least(builder, z) >= 0 ? z : expr_number(fmax(builder_greatest(builder, z), 0));
}

static void approach(struct contour_stream *stream, const struct target *start) {
    struct builder *builder = stream->reader.builder;
    struct emitter *out = builder->out;
    bool on_lathe = builder->program->kind == MACHINE_LATHE;
    expr z = start->value[AXIS_Z];
    struct target before = *start;
    if (!target_has(start, AXIS_Z)) {
        emit_move(out, MOTION_RAPID, before);
        return;
    }
    if (on_lathe && target_has(start, AXIS_X) && builder_least(builder, z) < 0) {
        before.value[AXIS_X] = expr_add(start->value[AXIS_X], tooling_safe(builder));
        emit_axis_move(out, MOTION_RAPID, AXIS_X, before.value[AXIS_X]);
    } else {
        before.value[AXIS_Z] = on_lathe ? expr_add(face_before(builder, z), tooling_clear(builder))
                                        : tooling_safe_height(builder, z);
        emit_axis_move(out, MOTION_RAPID, AXIS_Z, before.value[AXIS_Z]);
    }
    emit_move(out, MOTION_RAPID, before);
    if (!on_lathe)
        emit_axis_move(out, MOTION_RAPID, AXIS_Z,
                       expr_add(face_before(builder, z), tooling_clear(builder)));
    emit_feed(out, stream->model.feed.mode, stream->model.feed.rate);
    emit_move(out, MOTION_LINE, *start);
}

static bool run_rapid(struct builder *builder, const struct use *use) {
    struct path *path = use->data;
    struct contour_reader *reader = &path->stream.reader;
    struct target named;
    if (!contour_read_some_axes(builder, use, &named) || !stream_interrupt(&path->stream))
        return false;
    target_overlay(&reader->position, &named);
    emit_move(builder->out, MOTION_RAPID, reader->position);
    path->last_rapid = *builder->out->counter;
    stream_restart(&path->stream);
    stream_resume(&path->stream, use);
    return true;
}

static bool interpose(struct path *path, const struct use *use, struct statement statement) {
    if (!stream_interrupt(&path->stream))
        return false;
    emit(path->stream.reader.builder->out, statement);
    stream_resume(&path->stream, use);
    return true;
}

static bool run_dwell(struct builder *builder, const struct use *use) {
    (void)builder;
    const struct pause_settings *settings = use->settings;
    return interpose(
        use->data, use,
        (struct statement){.kind = STATEMENT_DWELL, .seconds = settings->seconds.value});
}

/* A misspelt name would drop the text from every program. */
static void check_dialect_name(struct builder *builder, const struct setting *name) {
    struct suggestion suggestion = {.wanted = name->text};
    for (const struct embedded_file *file = dialect_files; file->name; file++) {
        if (strcmp(file->name, name->text) == 0)
            return;
        suggestion_offer(&suggestion, file->name);
    }
    if (suggestion.nearest && strcmp(builder->dialect->name, name->text) != 0)
        diagnose_warning(builder->context, name->span,
                         "no built-in dialect is named '%s', so this text is left out; did you "
                         "mean %s?",
                         name->text, suggestion.nearest);
}

static bool run_raw(struct builder *builder, const struct use *use) {
    const struct pause_settings *settings = use->settings;
    if (settings->dialect.given)
        check_dialect_name(builder, &settings->dialect);
    return interpose(use->data, use,
                     (struct statement){.kind = STATEMENT_RAW,
                                        .raw = {settings->text.text, settings->dialect.text}});
}

static const struct setting_row dwell_rows[] = {
    SETTING(struct pause_settings, seconds, SETTING_VALUE,
            SETTING_REQUIRED | SETTING_NOT_NEGATIVE | SETTING_BARE, N_("how long to wait")),
    {0},
};

static const struct setting_row raw_rows[] = {
    SETTING(struct pause_settings, text, SETTING_TEXT, SETTING_REQUIRED,
            N_("words for the control that move nothing")),
    SETTING(struct pause_settings, dialect, SETTING_TEXT, 0, N_("the only dialect that gets them")),
    {0},
};

static const struct builtin rapid_builtin = {
    .name = "rapid",
    .help = N_("a rapid move to a point"),
    .rows = path_point_rows,
    .run = run_rapid,
};

static const struct builtin dwell_builtin = {
    .name = "dwell",
    .help = N_("a pause"),
    .rows = dwell_rows,
    .run = run_dwell,
};

static const struct builtin raw_builtin = {
    .name = "raw",
    .help = N_("text that goes into the program as it is"),
    .rows = raw_rows,
    .run = run_raw,
};

/* The last statement of the operation that moves Z, or on a lathe any axis; NULL if none does. */
static const struct statement *last_move(const struct builder *builder) {
    const statement_list *statements = &builder->program->statements;
    unsigned axes = builder->program->kind == MACHINE_LATHE ? ALL_AXES : AXIS_BIT(AXIS_Z);
    for (size_t i = statements->count;
         i-- > 0 && statements->items[i].origin > builder->operation->first_origin;) {
        const struct statement *statement = &statements->items[i];
        if ((statement->kind == STATEMENT_MOVE && (statement->move.to.given & axes)) ||
            (statement->kind == STATEMENT_CURVE && (statement->curve->end.given & axes)))
            return statement;
    }
    return NULL;
}

/* Up is always a way out on a mill. On a lathe only the author knows whether the tool is in a bore.
 */
static void retreat(struct builder *builder, const struct path *path, uint32_t first_origin) {
    const struct statement *last = last_move(builder);
    if (!last || last->origin < first_origin)
        return;
    if (builder->program->kind == MACHINE_LATHE) {
        if (last->origin != path->last_rapid)
            diagnose_warning(builder->context, last->span,
                             "the path ends in the cut, and the tool stays there; add a 'rapid' "
                             "that leaves the work");
        return;
    }
    expr z =
        last->kind == STATEMENT_MOVE ? last->move.to.value[AXIS_Z] : last->curve->end.value[AXIS_Z];
    expr height = tooling_safe_height(builder, expr_number(0));
    if (!target_has(&path->stream.reader.position, AXIS_Z))
        height = expr_max(height, expr_number(builder_greatest(builder, z)));
    else if (builder_is_open_ended(builder, z) ||
             builder_greatest(builder, expr_subtract(z, height)) > 0)
        height = expr_max(height, z);
    if (!expr_same(height, z) || !target_has(&path->stream.reader.position, AXIS_Z))
        emit_axis_move(builder->out, MOTION_RAPID, AXIS_Z, height);
}

static bool run_path(struct builder *builder, const struct use *use) {
    struct feed feed;
    bool sound = tooling_feed(builder, &builder->common, use->span, &feed);
    struct curve model = tooling_curve(builder, &builder->common, feed);
    struct path path = {
        .stream = {.reader = {.builder = builder, .contour.plane = model.plane, .in_space = true},
                   .model = model,
                   .approach = approach}};
    tooling_begin(builder, &builder->common);
    uint32_t first_origin = *builder->out->counter + 1;
    if (!use->sentence->block)
        return diagnose_error(builder->context, use->span,
                              "'path' has no moves; add a block such as { rapid z = 50 }");
    if (!stream_run(&path.stream, use))
        return false;
    retreat(builder, &path, first_origin);
    return sound;
}

static const struct builtin *const path_body[] = {
    &path_start_builtin,  &path_line_builtin,
    &path_arc_builtin,    &path_curve_builtin,
    &path_spline_builtin, &close_builtin,
    &rapid_builtin,       &dwell_builtin,
    &raw_builtin,         NULL,
};

const struct builtin path_builtin = {
    .name = "path",
    .help = N_("moves the tool's point as written, with no offset"),
    .body = path_body,
    .run = run_path,
};
