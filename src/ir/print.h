/* The IR as text, for --dump-ir and for messages. */
#ifndef PARTC_IR_PRINT_H
#define PARTC_IR_PRINT_H

#include "base/buffer.h"
#include "ir/statement.h"

void print_expr(struct buffer *text, expr value);
/* Passes statements on to `next`. When finished, it adds them to `dump` under the title. */
struct sink *print_open(struct arena *arena, const char *title, struct buffer *dump,
                        struct sink *next);

#endif
