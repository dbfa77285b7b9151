/* Names, and the values of terms. A user's name hides a built-in one. */
#ifndef PARTC_IR_SCOPE_H
#define PARTC_IR_SCOPE_H

#include "ir/expr/expr.h"
#include "syntax/tree.h"

/* A scope is its newest binding, and NULL is the empty one. Bindings never change, so a `def`
 * keeps the scope in which it stood, with itself as the newest name. */
struct scope {
    const char *name;
    struct span span;
    expr value;
    const struct sentence *definition; /* set for a `def` */
    bool faulty;     /* its value had an error, so a use fails without another one */
    bool inch;       /* bare lengths are inches, here and in all inner scopes */
    int power_of_pi; /* in the formula of its value */
    const struct scope *outer;
    const struct name_tree *names; /* all that are visible, for quick finding */
};

/* With no names. */
const struct scope *scope_create(struct arena *arena, bool inch);
/* The millimetres in a bare length. */
double scope_unit(const struct scope *scope);
enum { CONVERTED_DECIMALS = 12 };
double scope_from_millimetres(const struct scope *scope, double length);
const struct scope *scope_extend(struct arena *arena, const struct scope *outer,
                                 struct scope binding);
const struct scope *scope_find(const struct scope *scope, const char *name);
/* False after a diagnostic: an unknown name, a wrong call, an undefined constant, a limit. */
bool scope_evaluate(struct context *context, const struct scope *scope, const struct term *term,
                    expr *value);
/* Above 0 if the term has pi as a factor, as an angle in radians has. */
int scope_power_of_pi(const struct scope *scope, const struct term *term);
/* Warns of such a term where degrees are wanted. */
void scope_doubt_angle(struct context *context, const struct scope *scope, const struct term *term);
/* A number or constant expression as typed on the command line, units allowed. `flag` names it in
 * a diagnostic. */
bool scope_read_constant(struct context *context, const char *flag, const char *text,
                         double *value);
bool scope_read_constant_in(struct context *context, const struct scope *scope, const char *flag,
                            const char *text, double *value);

#endif
