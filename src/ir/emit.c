/* Builds the common statements, and sends them through an emitter. */
#include "ir/emit.h"

struct emitter emitter_within_next(const struct emitter *out, struct sink *sink) {
    uint32_t origin = out->counter ? *out->counter + 1 : out->origin;
    return (struct emitter){sink, out->pool, out->span, origin, NULL, out->failed};
}

void emit(struct emitter *out, struct statement statement) {
    statement.span = out->span;
    statement.origin = out->counter ? ++*out->counter : out->origin;
    out->failed = out->failed || !sink_take(out->sink, &statement);
}

void emit_mark(struct emitter *out, enum statement_kind kind) {
    emit(out, (struct statement){.kind = kind});
}

void emit_comment(struct emitter *out, const char *text) {
    emit(out, (struct statement){.kind = STATEMENT_COMMENT, .comment = text});
}

void emit_assign(struct emitter *out, const struct variable *variable, expr value) {
    emit(out, (struct statement){.kind = STATEMENT_ASSIGN, .assign = {variable->value, value}});
}

struct variable *emit_variable(struct emitter *out, const char *name, expr value) {
    struct variable *variable = pool_add_variable(out->pool, VARIABLE_TEMPORARY, name);
    variable->span = out->span;
    emit(out, (struct statement){
                  .kind = STATEMENT_ASSIGN, .comment = name, .assign = {variable->value, value}});
    return variable;
}

expr emit_hold(struct emitter *out, const char *name, expr value) {
    if (expr_is_constant(value) || expr_has_kind(value, OPERATOR_VARIABLE))
        return value;
    return emit_variable(out, name, value)->value;
}

void emit_if(struct emitter *out, expr condition) {
    emit(out, (struct statement){.kind = STATEMENT_IF, .condition = condition});
}

void emit_while(struct emitter *out, expr condition, const char *comment) {
    emit(out,
         (struct statement){.kind = STATEMENT_WHILE, .comment = comment, .condition = condition});
}

static void emit_guarded(struct emitter *out, expr condition, struct statement statement) {
    if (expr_is(condition, 0))
        return;
    if (!expr_is_constant(condition))
        emit_if(out, condition);
    emit(out, statement);
    if (!expr_is_constant(condition))
        emit_mark(out, STATEMENT_END_IF);
}

void emit_end_count(struct emitter *out, const struct variable *counter) {
    emit_assign(out, counter, expr_offset(counter->value, 1));
    emit_mark(out, STATEMENT_END_WHILE);
}

void emit_assign_if(struct emitter *out, expr condition, const struct variable *variable,
                    expr value) {
    emit_guarded(out, condition,
                 (struct statement){.kind = STATEMENT_ASSIGN, .assign = {variable->value, value}});
}

void emit_alarm_if(struct emitter *out, expr condition, const char *message) {
    emit_guarded(out, condition,
                 (struct statement){.kind = STATEMENT_STOP, .stop = {STOP_ALARM, message}});
}

void emit_feed(struct emitter *out, enum feed_mode mode, expr rate) {
    emit(out, (struct statement){.kind = STATEMENT_FEED, .feed = {mode, true, rate}});
}

void emit_spindle(struct emitter *out, struct spindle spindle) {
    emit(out, (struct statement){.kind = STATEMENT_SPINDLE, .spindle = spindle});
}

void emit_move(struct emitter *out, enum motion motion, struct target to) {
    emit(out, (struct statement){.kind = STATEMENT_MOVE, .move = {.motion = motion, .to = to}});
}

void emit_axis_move(struct emitter *out, enum motion motion, enum axis axis, expr to) {
    struct target target = {0};
    target_set(&target, axis, to);
    emit_move(out, motion, target);
}
