/* Which variables are the system's, and the few of them whose value follows from the program
 * itself: the position and the modes. */
#ifndef PARTC_CONTROL_SYSTEM_VARIABLES_H
#define PARTC_CONTROL_SYSTEM_VARIABLES_H

#include "control/dialect.h"
#include "control/modal.h"

struct system_variable;

/* A control whose plain calls take A to Z in #0 to #25 also passes where the tool stands, and
 * whether G90 or G91 was on. No program can name the local that holds the second. */
enum { PASSED_POSITION = 30, PASSED_DISTANCE = INT32_MAX };

/* Whether the variable of that number is local, global or the system's. */
enum variable_role numbered_variable_role(const struct dialect *dialect, long number);
/* By its name, or by its number if `name` is NULL. NULL if only the machine knows its value. */
const struct system_variable *system_variable_find(const struct dialect *dialect,
                                                   enum machine_kind kind, const char *name,
                                                   long number);

bool system_variable_is_mode(const struct system_variable *variable);

struct system_reading {
    double value;      /* in the program's units; NaN if only the machine knows it in this state */
    const char *doubt; /* a warning, or NULL */
};

struct system_reading system_variable_read(const struct system_variable *variable,
                                           const struct modal *modal);

/* The same where the state may be symbolic. False if it is unknown, or depends on the path taken.
 */
bool system_variable_settled(const struct system_variable *variable, const struct modal *modal,
                             expr *value);

/* Along an axis, as the program would write it: in its units, and X as a diameter if it is one. */
double system_written_position(const struct modal *modal, enum axis axis);

/* What an assignment to a system variable does. */
enum system_effect { EFFECT_UNKNOWN, EFFECT_NONE_ON_PATH, EFFECT_PAUSE };

enum system_effect system_variable_effect(const struct dialect *dialect, long number);

#endif
