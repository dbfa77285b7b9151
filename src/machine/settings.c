/* The settings of each statement of a machine file, and what each does to the machine. */
#include "machine/settings.h"

#include <math.h>
#include <string.h>

#include "base/source.h"
#include "machine/tool_settings.h"

/* A machine that is further out of square than this needs a fitter, or a unit was forgotten. */
static const double largest_square_error = 1;

#define NUMBER(owner, member, rules, help) SETTING(owner, member, SETTING_CONSTANT, rules, help)

/* Returns whether it was given. */
static bool take(const struct setting *setting, double *number) {
    if (setting->given)
        *number = setting->value.number;
    return setting->given;
}

struct general {
    struct setting name, kind, dialect, resolution, units;
};

static const struct setting_row general_rows[] = {
    SETTING(struct general, name, SETTING_TEXT, 0, N_("what the shop calls this machine")),
    CHOICE(struct general, kind, "mill|lathe", 0, N_("the kind of machine")),
    SETTING(struct general, dialect, SETTING_TEXT, 0, N_("a built-in dialect, or a dialect file")),
    NUMBER(struct general, resolution, SETTING_POSITIVE, N_("the control's smallest step, in mm")),
    CHOICE(struct general, units, "mm|inch", 0,
           N_("of its programs; bare lengths in this file stay millimetres (mm)")),
    {0}};

static bool apply_general(struct context *context, struct span span, const void *settings,
                          struct machine *machine) {
    const struct general *general = settings;
    if (general->name.given)
        machine->name = general->name.text;
    if (general->kind.given)
        machine->kind = general->kind.choice ? MACHINE_LATHE : MACHINE_MILL;
    const char *dialect = general->dialect.text;
    if (dialect)
        machine->dialect = strpbrk(dialect, "./\\")
                               ? source_path_beside(context->arena, span.source->name, dialect)
                               : dialect;
    if (general->units.given)
        machine->inch = general->units.choice;
    take(&general->resolution, &machine->resolution);
    return true;
}

struct change {
    struct setting x, y, z, r, d;
};

static const struct setting_row change_rows[] = {
    NUMBER(struct change, x, 0, N_("X where tools are changed; a radius on a lathe")),
    NUMBER(struct change, y, 0, N_("Y where tools are changed")),
    NUMBER(struct change, z, 0, N_("Z where tools are changed")),
    NUMBER(struct change, r, 0, N_("a lathe's X where tools are changed, as a radius")),
    NUMBER(struct change, d, 0, N_("a lathe's X where tools are changed, as a diameter")),
    {0}};

static const struct setting_row park_rows[] = {
    NUMBER(struct change, x, 0, N_("X in machine coordinates; a radius on a lathe")),
    NUMBER(struct change, y, 0, N_("Y in machine coordinates")),
    NUMBER(struct change, z, 0, N_("Z in machine coordinates")),
    NUMBER(struct change, r, 0, N_("a lathe's X in machine coordinates, as a radius")),
    NUMBER(struct change, d, 0, N_("a lathe's X in machine coordinates, as a diameter")),
    {0}};

static bool take_place(struct context *context, struct span span, const struct change *change,
                       struct target *place) {
    if (change->x.given + change->r.given + change->d.given > 1)
        return diagnose_error(context, span, "'x', 'r' and 'd' all give X; keep one of them");
    const struct setting *along[] = {change->r.given ? &change->r : &change->x, &change->y,
                                     &change->z};
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        if (along[axis]->given)
            target_set(place, axis, along[axis]->value);
    if (change->d.given)
        target_set(place, AXIS_X, expr_scale(change->d.value, 0.5));
    return true;
}

static bool apply_change(struct context *context, struct span span, const void *settings,
                         struct machine *machine) {
    return take_place(context, span, settings, &machine->change) &&
           (machine->change.given ||
            diagnose_error(context, span, "'change' needs a position; write: change z = 200"));
}

static bool apply_park(struct context *context, struct span span, const void *settings,
                       struct machine *machine) {
    return take_place(context, span, settings, &machine->habits.park) &&
           (machine->habits.park.given ||
            diagnose_error(context, span, "'park' needs a position; write: park z = 0"));
}

struct program_settings {
    struct setting numbers, optional_stop, preload, tool_list, retract, split, comments, language,
        memory, macro_rate;
};

static const struct setting_row program_rows[] = {
    CHOICE(struct program_settings, numbers, "none|tools|all", 0, N_("which blocks get a number")),
    CHOICE(struct program_settings, optional_stop, "no|yes", 0, N_("M01 between two tools")),
    CHOICE(struct program_settings, preload, "no|yes", 0,
           N_("name the next tool right after each change")),
    CHOICE(struct program_settings, tool_list, "yes|no", 0,
           N_("list the tools at the program's head")),
    CHOICE(struct program_settings, retract, "home|machine|safe", 0,
           N_("where the tool goes before a change, and at the end")),
    CHOICE(struct program_settings, split, "none|tool", 0, N_("write a program for each tool")),
    CHOICE(struct program_settings, comments, "yes|no", 0, N_("write comments")),
    CHOICE(struct program_settings, language, "en|zh", 0, N_("the language of the comments")),
    NUMBER(struct program_settings, memory, SETTING_POSITIVE,
           N_("the control's room for a program, in bytes")),
    NUMBER(struct program_settings, macro_rate, SETTING_POSITIVE,
           N_("how many macro blocks the control runs in a second")),
    {0}};

/* Sets the flag if the second of two words was chosen. */
static void take_flag(const struct setting *setting, bool *flag) {
    if (setting->given)
        *flag = setting->choice;
}

static bool apply_program(struct context *context, struct span span, const void *settings,
                          struct machine *machine) {
    const struct program_settings *program = settings;
    struct habits *habits = &machine->habits;
    (void)context;
    (void)span;
    if (program->numbers.given)
        habits->numbers = (enum block_numbering)program->numbers.choice;
    if (program->retract.given) {
        habits->retract = (enum retract)program->retract.choice;
        habits->retract_span = program->retract.span;
    }
    take_flag(&program->optional_stop, &habits->optional_stop);
    take_flag(&program->preload, &habits->preload);
    take_flag(&program->tool_list, &habits->omits_tool_list);
    take_flag(&program->split, &habits->splits);
    take_flag(&program->comments, &habits->omits_comments);
    take_flag(&program->language, &habits->is_chinese);
    take(&program->memory, &habits->memory);
    take(&program->macro_rate, &habits->macro_rate);
    return true;
}

struct sequence_settings {
    struct setting at, text;
};

static const struct setting_row sequence_rows[] = {
    CHOICE(struct sequence_settings, at, "start|before_tool|after_tool|work_change|end",
           SETTING_REQUIRED, N_("when the blocks run")),
    SETTING(struct sequence_settings, text, SETTING_TEXT, SETTING_REQUIRED,
            N_("the blocks, with | between them")),
    {0}};

static bool apply_sequence(struct context *context, struct span span, const void *settings,
                           struct machine *machine) {
    const struct sequence_settings *sequence = settings;
    LIST_APPEND(context->arena, &machine->habits.sequences,
                (struct shop_sequence){(enum occasion)sequence->at.choice, sequence->text.text,
                                       sequence->text.span});
    return sequence->text.text[strspn(sequence->text.text, " |")] ||
           diagnose_error(context, span, "this sequence has no blocks; write: text = \"M31\"");
}

struct spindle_settings {
    struct setting max;
};

static const struct setting_row spindle_rows[] = {NUMBER(struct spindle_settings, max,
                                                         SETTING_POSITIVE | SETTING_REQUIRED,
                                                         N_("the highest rpm")),
                                                  {0}};

static bool apply_spindle(struct context *context, struct span span, const void *settings,
                          struct machine *machine) {
    (void)context;
    (void)span;
    return take(&((const struct spindle_settings *)settings)->max, &machine->highest_rpm);
}

struct square {
    struct setting xy, xz, yz;
};

static const struct setting_row square_rows[] = {
    NUMBER(struct square, xy, 0, N_("by how much X and Y enclose less than 90 degrees")),
    NUMBER(struct square, xz, 0, N_("by how much X and Z enclose less than 90 degrees")),
    NUMBER(struct square, yz, 0, N_("by how much Y and Z enclose less than 90 degrees")),
    {0}};

static bool take_angle(struct context *context, const struct setting *setting, double *angle) {
    if (!take(setting, angle) || fabs(*angle) <= largest_square_error)
        return true;
    return diagnose_error(
        context, setting->span,
        "%.10g degrees is too far out of square; give the difference from a right "
        "angle with its unit, as in 14.5arcsec",
        *angle);
}

static bool apply_square(struct context *context, struct span span, const void *settings,
                         struct machine *machine) {
    const struct square *square = settings;
    if (!square->xy.given && !square->xz.given && !square->yz.given)
        return diagnose_error(context, span, "'square' needs an angle; write: xy = 14.5arcsec");
    bool ok = take_angle(context, &square->xy, &machine->square.xy);
    ok &= take_angle(context, &square->xz, &machine->square.xz);
    return take_angle(context, &square->yz, &machine->square.yz) && ok;
}

struct drive {
    struct setting name, min, max, origin, rapid, accel, gain, feedforward, reversed;
};

static const struct setting_row axis_rows[] = {
    CHOICE(struct drive, name, "x|y|z|a|b|c", SETTING_REQUIRED, N_("the axis' letter")),
    NUMBER(struct drive, min, 0, N_("lower end of travel, in machine coordinates")),
    NUMBER(struct drive, max, 0, N_("upper end of travel, in machine coordinates")),
    NUMBER(struct drive, origin, 0, N_("where the work zero lies, in machine coordinates")),
    NUMBER(struct drive, rapid, SETTING_POSITIVE, N_("rapid speed, in mm or degrees per minute")),
    NUMBER(struct drive, accel, SETTING_POSITIVE,
           N_("acceleration, in mm or degrees per second squared")),
    NUMBER(struct drive, gain, SETTING_POSITIVE, N_("gain of the position loop, in 1/s")),
    NUMBER(struct drive, feedforward, SETTING_NOT_NEGATIVE,
           N_("velocity feed-forward, from 0 to 1")),
    CHOICE(struct drive, reversed, "no|yes", 0,
           N_("a rotary axis turns against the right-hand rule")),
    {0}};

static bool apply_axis(struct context *context, struct span span, const void *settings,
                       struct machine *machine) {
    const struct drive *drive = settings;
    struct machine_axis *axis = &machine->axes[drive->name.choice];
    size_t errors = context->error_count;
    axis->span = span;
    axis->has_min |= take(&drive->min, &axis->min);
    axis->has_max |= take(&drive->max, &axis->max);
    axis->has_origin |= take(&drive->origin, &axis->origin);
    take(&drive->rapid, &axis->rapid);
    take(&drive->accel, &axis->acceleration);
    take(&drive->gain, &axis->gain);
    if (take(&drive->feedforward, &axis->feedforward) && axis->feedforward > 1)
        diagnose_error(context, drive->feedforward.span,
                       "'feedforward' is a share from 0 to 1; write 60 %% as 0.6");
    if (axis->has_min && axis->has_max && axis->min >= axis->max)
        diagnose_error(context, drive->max.given ? drive->max.span : span,
                       "the travel runs from %.10g to %.10g; 'min' must be less than 'max'",
                       axis->min, axis->max);
    if (drive->reversed.given)
        axis->reversed = drive->reversed.choice;
    if (drive->reversed.choice && drive->name.choice < LINEAR_AXIS_COUNT)
        diagnose_error(context, drive->reversed.span, "only a rotary axis can be 'reversed'");
    return context->error_count == errors;
}

struct rotary_settings {
    struct setting kind, rtcp, pivot_x, pivot_y, pivot_z;
};

static const struct setting_row rotary_rows[] = {
    CHOICE(struct rotary_settings, kind, "table_ac|table_bc", 0,
           N_("the axes of the tilting rotary table")),
    CHOICE(struct rotary_settings, rtcp, "no|yes", 0,
           N_("the control keeps the tool's tip on the part itself")),
    NUMBER(struct rotary_settings, pivot_x, 0,
           N_("X where the rotary axes cross, in work coordinates")),
    NUMBER(struct rotary_settings, pivot_y, 0,
           N_("Y where the rotary axes cross, in work coordinates")),
    NUMBER(struct rotary_settings, pivot_z, 0,
           N_("Z where the rotary axes cross, in work coordinates")),
    {0}};

static bool apply_rotary(struct context *context, struct span span, const void *settings,
                         struct machine *machine) {
    const struct rotary_settings *table = settings;
    struct rotary *rotary = &machine->rotary;
    if (table->kind.given)
        rotary->kind = table->kind.choice ? ROTARY_TABLE_BC : ROTARY_TABLE_AC;
    if (table->rtcp.given)
        rotary->rtcp = table->rtcp.choice;
    take(&table->pivot_x, &rotary->pivot[AXIS_X]);
    take(&table->pivot_y, &rotary->pivot[AXIS_Y]);
    take(&table->pivot_z, &rotary->pivot[AXIS_Z]);
    return rotary->kind != ROTARY_NONE ||
           diagnose_error(context, span,
                          "'rotary' needs its kind; add kind = table_ac or table_bc");
}

static bool apply_tool(struct context *context, struct span span, const void *settings,
                       struct machine *machine) {
    return tool_from_settings(context, span, settings, NULL, &machine->tools);
}

static bool apply_tools(struct context *context, struct span span, const void *settings,
                        struct machine *machine) {
    (void)span;
    return tools_from_settings(context, settings, machine->inch, &machine->tools);
}

const struct machine_word machine_words[] = {
    {"machine", N_("the machine's name, kind and control"), general_rows, apply_general},
    {"change", N_("where tools are changed, in work coordinates"), change_rows, apply_change},
    {"square", N_("how far the axes are out of square"), square_rows, apply_square},
    {"axis", N_("one axis' travel, speed and servo"), axis_rows, apply_axis},
    {"rotary", N_("the rotary table of a five-axis machine"), rotary_rows, apply_rotary},
    {"program", N_("how the shop wants its programs"), program_rows, apply_program},
    {"park", N_("where 'retract = machine' goes, in machine coordinates"), park_rows, apply_park},
    {"sequence", N_("the shop's own blocks"), sequence_rows, apply_sequence},
    {"spindle", N_("the spindle's highest speed"), spindle_rows, apply_spindle},
    {"tool", TOOL_HELP, tool_rows, apply_tool},
    {"tools", TOOLS_HELP, tools_rows, apply_tools},
    {0}};
