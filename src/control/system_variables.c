#include "control/system_variables.h"

#include <string.h>

enum quantity { QUANTITY_POSITION, QUANTITY_WRITTEN_POSITION, QUANTITY_MODE };

struct system_variable {
    const char *name;
    long number;
    enum machine_kind only_on;
    enum quantity quantity;
    int which;        /* the axis or the mode */
    double values[3]; /* for each state of the mode */
};

static const struct system_variable of_macro_b[] = {
    {NULL, 5001, MACHINE_UNKNOWN, QUANTITY_WRITTEN_POSITION, AXIS_X, {0}},
    {NULL, 5002, MACHINE_MILL, QUANTITY_WRITTEN_POSITION, AXIS_Y, {0}},
    {NULL, 5002, MACHINE_LATHE, QUANTITY_WRITTEN_POSITION, AXIS_Z, {0}},
    {NULL, 5003, MACHINE_MILL, QUANTITY_WRITTEN_POSITION, AXIS_Z, {0}},
    {NULL, 4002, MACHINE_MILL, QUANTITY_MODE, MODE_PLANE, {17, 18, 19}},
    {NULL, 4003, MACHINE_MILL, QUANTITY_MODE, MODE_INCREMENTAL, {90, 91}},
    {NULL, 4006, MACHINE_UNKNOWN, QUANTITY_MODE, MODE_INCH, {21, 20}},
};

static const struct system_variable of_linuxcnc[] = {
    {"_x", 5420, MACHINE_UNKNOWN, QUANTITY_POSITION, AXIS_X, {0}},
    {"_y", 5421, MACHINE_UNKNOWN, QUANTITY_POSITION, AXIS_Y, {0}},
    {"_z", 5422, MACHINE_UNKNOWN, QUANTITY_POSITION, AXIS_Z, {0}},
    {"_a", 5423, MACHINE_UNKNOWN, QUANTITY_POSITION, AXIS_A, {0}},
    {"_b", 5424, MACHINE_UNKNOWN, QUANTITY_POSITION, AXIS_B, {0}},
    {"_c", 5425, MACHINE_UNKNOWN, QUANTITY_POSITION, AXIS_C, {0}},
    {"_metric", -1, MACHINE_UNKNOWN, QUANTITY_MODE, MODE_INCH, {1, 0}},
    {"_imperial", -1, MACHINE_UNKNOWN, QUANTITY_MODE, MODE_INCH, {0, 1}},
    {"_absolute", -1, MACHINE_UNKNOWN, QUANTITY_MODE, MODE_INCREMENTAL, {1, 0}},
    {"_incremental", -1, MACHINE_UNKNOWN, QUANTITY_MODE, MODE_INCREMENTAL, {0, 1}},
    {"_plane", -1, MACHINE_UNKNOWN, QUANTITY_MODE, MODE_PLANE, {170, 180, 190}},
    {"_lathe_diameter_mode", -1, MACHINE_UNKNOWN, QUANTITY_MODE, MODE_DIAMETER, {0, 1, 1}},
    {"_lathe_radius_mode", -1, MACHINE_UNKNOWN, QUANTITY_MODE, MODE_DIAMETER, {1, 0, 0}},
};

enum variable_role numbered_variable_role(const struct dialect *dialect, long number) {
    const struct dialect_variables *variables = &dialect->variables;
    if (range_holds(variables->local, number))
        return VARIABLE_LOCAL;
    bool is_global = range_holds(variables->global, number) ||
                     range_holds(variables->kept, number) || range_holds(variables->free, number) ||
                     range_holds(variables->spare, number);
    return is_global ? VARIABLE_GLOBAL : VARIABLE_SYSTEM;
}

const struct system_variable *system_variable_find(const struct dialect *dialect,
                                                   enum machine_kind kind, const char *name,
                                                   long number) {
    bool has_o_words = dialect->family == FAMILY_O_WORD;
    const struct system_variable *rows = has_o_words ? of_linuxcnc : of_macro_b;
    size_t count = has_o_words                 ? COUNT_OF(of_linuxcnc)
                   : dialect->variables.vacant ? COUNT_OF(of_macro_b)
                                               : 0;
    for (const struct system_variable *row = rows; row < rows + count; row++)
        if ((name ? row->name && strcmp(row->name, name) == 0 : row->number == number) &&
            (row->only_on == MACHINE_UNKNOWN || row->only_on == kind))
            return row;
    return NULL;
}

bool system_variable_read(const struct system_variable *variable, const struct modal *modal,
                          double *value) {
    if (variable->quantity == QUANTITY_MODE) {
        *value = variable->values[modal->mode[variable->which]];
        return true;
    }
    enum axis axis = (enum axis)variable->which;
    bool known = target_has(&modal->position, axis);
    *value = known ? modal->position.value[axis].number : 0;
    if (axis <= AXIS_Z && modal->mode[MODE_INCH])
        *value /= MILLIMETRES_PER_INCH;
    if (axis == AXIS_X && variable->quantity == QUANTITY_WRITTEN_POSITION &&
        modal->mode[MODE_DIAMETER] != DIAMETER_OFF)
        *value *= 2;
    return known;
}

enum system_effect system_variable_effect(const struct dialect *dialect, long number) {
    enum {
        DEBUG_SWITCH = 5599,
        FIRST_TIMER = 3001,
        FEED_HOLD_SWITCH = 3004,
        MESSAGE = 3006,
        PART_COUNT = 3901,
        PARTS_WANTED = 3902
    };
    if (dialect->family == FAMILY_O_WORD)
        return number == DEBUG_SWITCH ? EFFECT_NONE_ON_PATH : EFFECT_UNKNOWN;
    if (!dialect->variables.vacant)
        return EFFECT_UNKNOWN;
    if ((number >= FIRST_TIMER && number <= FEED_HOLD_SWITCH) || number == PART_COUNT ||
        number == PARTS_WANTED)
        return EFFECT_NONE_ON_PATH;
    return number == MESSAGE ? EFFECT_PAUSE : EFFECT_UNKNOWN;
}
