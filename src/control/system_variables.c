/* The tables of system variables, and their values in a modal state. */
#include "control/system_variables.h"

#include <math.h>
#include <string.h>

#include "control/family.h"
#include "control/transform.h"

enum quantity {
    POSITION,
    WRITTEN_POSITION, /* X is a diameter where it is written as one */
    STATE_OF_MODE,
    MOTION_CODE,
    WORK_OFFSET_CODE, /* times the first of `values`, plus the second */
    REMEMBERED,
    IS_ON_MACHINE
};

struct system_variable {
    const char *name;
    long number;
    enum machine_kind only_on;
    enum quantity quantity;
    int which;        /* the axis, the mode or the memory */
    double values[5]; /* for each state of the mode */
};

#define ANY MACHINE_UNKNOWN

static const struct system_variable of_macro_b[] = {
    {NULL, 5001, ANY, WRITTEN_POSITION, AXIS_X, {0}},
    {NULL, 5002, MACHINE_MILL, WRITTEN_POSITION, AXIS_Y, {0}},
    {NULL, 5002, MACHINE_LATHE, WRITTEN_POSITION, AXIS_Z, {0}},
    {NULL, 5003, MACHINE_MILL, WRITTEN_POSITION, AXIS_Z, {0}},
    {NULL, 5041, ANY, WRITTEN_POSITION, AXIS_X, {0}},
    {NULL, 5042, MACHINE_MILL, WRITTEN_POSITION, AXIS_Y, {0}},
    {NULL, 5042, MACHINE_LATHE, WRITTEN_POSITION, AXIS_Z, {0}},
    {NULL, 5043, MACHINE_MILL, WRITTEN_POSITION, AXIS_Z, {0}},
    {NULL, 4001, ANY, MOTION_CODE, MODE_MOTION, {1}},
    {NULL, 4002, MACHINE_MILL, STATE_OF_MODE, MODE_PLANE, {17, 18, 19}},
    {NULL, 4003, MACHINE_MILL, STATE_OF_MODE, MODE_INCREMENTAL, {90, 91}},
    {NULL, 4005, MACHINE_MILL, STATE_OF_MODE, MODE_FEED, {94, 95, 93}},
    {NULL, 4005, MACHINE_LATHE, STATE_OF_MODE, MODE_FEED, {98, 99}},
    {NULL, 4006, ANY, STATE_OF_MODE, MODE_INCH, {21, 20}},
    {NULL, 4007, ANY, STATE_OF_MODE, MODE_SIDE, {40, 41, 42}},
    {NULL, 4010, MACHINE_MILL, STATE_OF_MODE, MODE_RETRACT_TO_R, {98, 99}},
    {NULL, 4014, ANY, WORK_OFFSET_CODE, MODE_WORK_OFFSET, {1, 0}},
    {NULL, 4109, ANY, REMEMBERED, MEMORY_FEED, {0}},
    {NULL, 4119, ANY, REMEMBERED, MEMORY_SPEED, {0}},
    {NULL, 4120, MACHINE_MILL, REMEMBERED, MEMORY_NEXT_TOOL, {0}},
};

static const struct system_variable of_linuxcnc[] = {
    {"_x", 5420, ANY, POSITION, AXIS_X, {0}},
    {"_y", 5421, ANY, POSITION, AXIS_Y, {0}},
    {"_z", 5422, ANY, POSITION, AXIS_Z, {0}},
    {"_a", 5423, ANY, POSITION, AXIS_A, {0}},
    {"_b", 5424, ANY, POSITION, AXIS_B, {0}},
    {"_c", 5425, ANY, POSITION, AXIS_C, {0}},
    {"_metric", -1, ANY, STATE_OF_MODE, MODE_INCH, {1, 0}},
    {"_imperial", -1, ANY, STATE_OF_MODE, MODE_INCH, {0, 1}},
    {"_absolute", -1, ANY, STATE_OF_MODE, MODE_INCREMENTAL, {1, 0}},
    {"_incremental", -1, ANY, STATE_OF_MODE, MODE_INCREMENTAL, {0, 1}},
    {"_plane", -1, ANY, STATE_OF_MODE, MODE_PLANE, {170, 180, 190}},
    {"_lathe_diameter_mode", -1, ANY, STATE_OF_MODE, MODE_DIAMETER, {0, 1, 1}},
    {"_lathe_radius_mode", -1, ANY, STATE_OF_MODE, MODE_DIAMETER, {1, 0, 0}},
    {"_ccomp", -1, ANY, STATE_OF_MODE, MODE_SIDE, {400, 410, 420}},
    {"_units_per_minute", -1, ANY, STATE_OF_MODE, MODE_FEED, {1, 0, 0}},
    {"_units_per_rev", -1, ANY, STATE_OF_MODE, MODE_FEED, {0, 1, 0}},
    {"_inverse_time", -1, ANY, STATE_OF_MODE, MODE_FEED, {0, 0, 1}},
    {"_retract_r_plane", -1, ANY, STATE_OF_MODE, MODE_RETRACT_TO_R, {0, 1}},
    {"_retract_old_z", -1, ANY, STATE_OF_MODE, MODE_RETRACT_TO_R, {1, 0}},
    {"_spindle_rpm_mode", -1, ANY, STATE_OF_MODE, MODE_SURFACE_SPEED, {1, 0}},
    {"_spindle_css_mode", -1, ANY, STATE_OF_MODE, MODE_SURFACE_SPEED, {0, 1}},
    {"_ijk_absolute_mode", -1, ANY, STATE_OF_MODE, MODE_CENTRE_ABSOLUTE, {0, 1}},
    {"_spindle_on", -1, ANY, STATE_OF_MODE, MODE_TURN, {[SPINDLE_CW] = 1, [SPINDLE_CCW] = 1}},
    {"_spindle_cw", -1, ANY, STATE_OF_MODE, MODE_TURN, {[SPINDLE_CW] = 1}},
    {"_flood", -1, ANY, STATE_OF_MODE, MODE_COOLANT, {[COOLANT_FLOOD] = 1}},
    {"_mist", -1, ANY, STATE_OF_MODE, MODE_COOLANT, {[COOLANT_MIST] = 1}},
    {"_motion_mode", -1, ANY, MOTION_CODE, MODE_MOTION, {10}},
    {"_coord_system", -1, ANY, WORK_OFFSET_CODE, MODE_WORK_OFFSET, {10, 0}},
    {NULL, 5220, ANY, WORK_OFFSET_CODE, MODE_WORK_OFFSET, {1, 1 - FIRST_WORK_OFFSET}},
    {"_feed", -1, ANY, REMEMBERED, MEMORY_FEED, {0}},
    {"_rpm", -1, ANY, REMEMBERED, MEMORY_SPEED, {0}},
    {"_current_tool", 5400, ANY, REMEMBERED, MEMORY_TOOL, {0}},
    {"_selected_tool", -1, ANY, REMEMBERED, MEMORY_NEXT_TOOL, {0}},
    {"_task", -1, ANY, IS_ON_MACHINE, 0, {0}},
};

enum variable_role numbered_variable_role(const struct dialect *dialect, long number) {
    const struct dialect_variables *variables = &dialect->variables;
    if (range_holds(variables->local, number) || number == PASSED_DISTANCE)
        return VARIABLE_LOCAL;
    bool is_global = range_holds(variables->global, number) ||
                     range_holds(variables->kept, number) || range_holds(variables->free, number) ||
                     range_holds(variables->spare, number);
    return is_global ? VARIABLE_GLOBAL : VARIABLE_SYSTEM;
}

const struct system_variable *system_variable_find(const struct dialect *dialect,
                                                   enum machine_kind kind, const char *name,
                                                   long number) {
    bool is_named = dialect_family(dialect)->named_state;
    const struct system_variable *rows = is_named ? of_linuxcnc : of_macro_b;
    size_t count = is_named                    ? COUNT_OF(of_linuxcnc)
                   : dialect->variables.vacant ? COUNT_OF(of_macro_b)
                                               : 0;
    for (const struct system_variable *row = rows; row < rows + count; row++)
        if ((name ? row->name && strcmp(row->name, name) == 0 : row->number == number) &&
            (row->only_on == MACHINE_UNKNOWN || row->only_on == kind))
            return row;
    return NULL;
}

bool system_variable_is_mode(const struct system_variable *variable) {
    return variable->quantity >= STATE_OF_MODE && variable->quantity <= WORK_OFFSET_CODE;
}

static double in_program_units(double millimetres, bool is_inch) {
    return is_inch ? millimetres / MILLIMETRES_PER_INCH : millimetres;
}

/* S is whichever speed is in force. */
static int memory_of(const struct system_variable *variable, const struct modal *modal) {
    bool is_surface = variable->quantity == REMEMBERED && variable->which == MEMORY_SPEED &&
                      modal->mode[MODE_SURFACE_SPEED];
    return is_surface ? MEMORY_SURFACE_SPEED : variable->which;
}

static double position_of(const struct modal *modal, enum axis axis) {
    return in_program_units(modal->position.value[axis].number,
                            axis <= AXIS_Z && modal->mode[MODE_INCH]);
}

double system_written_position(const struct modal *modal, enum axis axis) {
    bool is_diameter = axis == AXIS_X && modal->mode[MODE_DIAMETER] != DIAMETER_OFF;
    return position_of(modal, axis) * (is_diameter ? 2 : 1);
}

static struct system_reading read_position(const struct system_variable *variable,
                                           const struct modal *modal) {
    enum axis axis = (enum axis)variable->which;
    double value = variable->quantity == POSITION ? position_of(modal, axis)
                                                  : system_written_position(modal, axis);
    return (struct system_reading){
        value, target_has(&modal->position, axis)
                   ? NULL
                   : N_("this position is read before the program has settled it, so "
                        "it may differ on the machine; move the axis first")};
}

struct system_reading system_variable_read(const struct system_variable *variable,
                                           const struct modal *modal) {
    enum { LAST_PLAIN_OFFSET = 59 };
    const struct system_reading unknown = {.value = NAN};
    const int *mode = modal->mode;
    switch (variable->quantity) {
    case STATE_OF_MODE:
        return (struct system_reading){.value = variable->values[mode[variable->which]]};
    case MOTION_CODE:
        if (mode[MODE_MOTION] > MEANING_CCW)
            return unknown;
        return (struct system_reading){.value = variable->values[0] *
                                                fmax(0, mode[MODE_MOTION] - MEANING_RAPID)};
    case WORK_OFFSET_CODE:
        if (mode[MODE_WORK_OFFSET] > LAST_PLAIN_OFFSET && variable->values[1] == 0)
            return unknown;
        return (struct system_reading){.value = variable->values[0] * mode[MODE_WORK_OFFSET] +
                                                variable->values[1]};
    case REMEMBERED:
        return (struct system_reading){
            .value = in_program_units(modal->memory[memory_of(variable, modal)].number,
                                      variable->which == MEMORY_FEED && mode[MODE_INCH_FEED])};
    case IS_ON_MACHINE:
        return (struct system_reading){0,
                                       N_("this is 0 here, as in a preview, but 1 on the machine; "
                                          "check what the program does then")};
    default: return read_position(variable, modal);
    }
}

/* The value is linear in the position or the memory, so its reading of 1 is the factor. */
bool system_variable_settled(const struct system_variable *variable, const struct modal *modal,
                             expr *value) {
    struct modal unit = *modal;
    int which = memory_of(variable, modal);
    uint32_t modes = 0;
    bool is_known = true;
    *value = expr_number(1);
    if (variable->quantity == REMEMBERED) {
        modes =
            1U << MODE_INCH_FEED | (variable->which == MEMORY_SPEED ? 1U << MODE_SURFACE_SPEED : 0);
        is_known = modal->remembered & ~modal->unsettled_memories & MEMORY_BIT(which);
        *value = modal->memory[which];
        unit.memory[which] = expr_number(1);
    } else if (variable->quantity <= WRITTEN_POSITION) {
        modes = 1U << MODE_INCH | 1U << MODE_DIAMETER;
        is_known = target_has(&modal->position, (enum axis)which);
        *value = modal->position.value[which];
        unit.position.value[which] = expr_number(1);
    } else {
        modes = 1U << which;
    }
    struct system_reading reading = system_variable_read(variable, &unit);
    *value = expr_scale(*value, reading.value);
    return is_known && !(modes & modal->unsettled_modes) && !reading.doubt && !isnan(reading.value);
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
    if (dialect_family(dialect)->named_state)
        return number == DEBUG_SWITCH ? EFFECT_NONE_ON_PATH : EFFECT_UNKNOWN;
    if (!dialect->variables.vacant)
        return EFFECT_UNKNOWN;
    if ((number >= FIRST_TIMER && number <= FEED_HOLD_SWITCH) || number == PART_COUNT ||
        number == PARTS_WANTED)
        return EFFECT_NONE_ON_PATH;
    return number == MESSAGE ? EFFECT_PAUSE : EFFECT_UNKNOWN;
}
