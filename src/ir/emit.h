/* Short ways to send statements, for front-ends and passes. */
#ifndef PARTC_IR_EMIT_H
#define PARTC_IR_EMIT_H

#include "ir/statement.h"

/* Stamps each statement with `span` and `origin`, and remembers a refusal, so that callers need
 * not test every call. With a `counter`, each statement gets a new origin instead. */
struct emitter {
    struct sink *sink;
    struct pool *pool;
    struct span span;
    uint32_t origin;
    uint32_t *counter;
    bool failed;
};

/* For statements that the next one will hold, such as a curve's visit: they share its origin. */
struct emitter emitter_within_next(const struct emitter *out, struct sink *sink);

void emit(struct emitter *out, struct statement statement);
/* A statement with no operands, such as STATEMENT_END_IF. */
void emit_mark(struct emitter *out, enum statement_kind kind);
void emit_comment(struct emitter *out, const char *text);
void emit_assign(struct emitter *out, const struct variable *variable, expr value);
/* A new temporary, assigned `value` here. */
struct variable *emit_variable(struct emitter *out, const char *name, expr value);
/* The value, held in a new temporary unless it is a constant or a variable already. */
expr emit_hold(struct emitter *out, const char *name, expr value);
void emit_if(struct emitter *out, expr condition);
/* `comment` says what the loop does. */
void emit_while(struct emitter *out, expr condition, const char *comment);
/* Adds 1 to the counter, and closes the loop. */
void emit_end_count(struct emitter *out, const struct variable *counter);
/* if (condition) variable = value */
void emit_assign_if(struct emitter *out, expr condition, const struct variable *variable,
                    expr value);
/* Ends the program as a failure if the condition holds. */
void emit_alarm_if(struct emitter *out, expr condition, const char *message);
void emit_feed(struct emitter *out, enum feed_mode mode, expr rate);
void emit_spindle(struct emitter *out, struct spindle spindle);
/* A rapid or a line. */
void emit_move(struct emitter *out, enum motion motion, struct target to);
void emit_axis_move(struct emitter *out, enum motion motion, enum axis axis, expr to);

#endif
