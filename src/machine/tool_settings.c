/* The settings of a tool, and what values they may have. */
#include "machine/tool_settings.h"

#include <math.h>

#include "base/source.h"
#include "ir/expr/algebra.h"
#include "machine/library/library.h"

enum { LAST_TIP = 9 };

struct tool_settings {
    struct setting diameter, corner, angle, flute_length, stickout, holder, nose, tip, back_angle,
        blade, pitch, rpm, speed, feed, feed_rev, number, kind, name;
};

#define VALUE(member, rules, help) SETTING(struct tool_settings, member, SETTING_VALUE, rules, help)

const struct setting_row tool_rows[] = {
    [TOOL_DIAMETER] = VALUE(diameter, SETTING_POSITIVE, N_("the tool's diameter")),
    [TOOL_CORNER] = VALUE(corner, SETTING_NOT_NEGATIVE, N_("the radius of a bull mill's corner")),
    [TOOL_ANGLE] = VALUE(angle, SETTING_POSITIVE | SETTING_ANGLE,
                         N_("the whole angle of the tool's point, such as 118")),
    [TOOL_FLUTE_LENGTH] =
        VALUE(flute_length, SETTING_POSITIVE, N_("how far from its tip the tool cuts")),
    [TOOL_STICKOUT] = VALUE(stickout, SETTING_POSITIVE, N_("from the tip to the holder")),
    [TOOL_HOLDER] = VALUE(holder, SETTING_POSITIVE, N_("the holder's diameter")),
    [TOOL_NOSE] = VALUE(nose, SETTING_NOT_NEGATIVE, N_("the radius of a lathe tool's nose")),
    [TOOL_TIP] =
        SETTING(struct tool_settings, tip, SETTING_CONSTANT, SETTING_NOT_NEGATIVE | SETTING_WHOLE,
                N_("the imaginary tip: 3 outside, 2 inside, or 0 for the nose's centre")),
    [TOOL_BACK_ANGLE] = VALUE(back_angle, SETTING_NOT_NEGATIVE | SETTING_ANGLE,
                              N_("the steepest fall that the back of the tool clears")),
    [TOOL_BLADE] = VALUE(blade, SETTING_POSITIVE,
                         N_("the width of a grooving blade, or of a threading tool's tip")),
    [TOOL_PITCH] = VALUE(pitch, SETTING_POSITIVE, N_("a tap's pitch")),
    [TOOL_RPM] = VALUE(rpm, SETTING_POSITIVE | SETTING_BARE, N_("spindle speed, per minute")),
    [TOOL_SPEED] = VALUE(speed, SETTING_POSITIVE | SETTING_SURFACE_SPEED,
                         N_("cutting speed in m/min; with a diameter it gives the rpm")),
    [TOOL_FEED] = VALUE(feed, SETTING_POSITIVE, N_("feed in mm/min")),
    [TOOL_FEED_REV] = VALUE(feed_rev, SETTING_POSITIVE, N_("feed in mm per turn of the spindle")),
    SETTING(struct tool_settings, number, SETTING_CONSTANT,
            SETTING_REQUIRED | SETTING_POSITIVE | SETTING_WHOLE,
            N_("the number by which operations call it")),
    CHOICE(struct tool_settings, kind, TOOL_KIND_WORDS, 0, N_("the kind of tool")),
    SETTING(struct tool_settings, name, SETTING_TEXT, 0, N_("its name in the list of tools")),
    {0},
};

struct tools_settings {
    struct setting file, units;
};

const struct setting_row tools_rows[] = {
    SETTING(struct tools_settings, file, SETTING_TEXT, SETTING_REQUIRED,
            N_("the library, relative to this file")),
    CHOICE(struct tools_settings, units, "mm|inch", 0,
           N_("of a library that states none (those of the part or the machine)")),
    {0},
};

double tool_inch_factor(enum tool_value which) {
    return setting_inch_factor(&tool_rows[which]);
}

bool tool_check_value(struct context *context, struct span span, enum tool_value which,
                      double value) {
    const struct setting_row *row = &tool_rows[which];
    bool is_sound = isfinite(value) && (row->rules & SETTING_POSITIVE ? value > 0 : value >= 0);
    if (which == TOOL_TIP)
        is_sound &= value <= LAST_TIP && value == floor(value);
    if (row->rules & SETTING_ANGLE)
        is_sound &= value <= (which == TOOL_ANGLE ? 180 : 90);
    return is_sound || diagnose_error(context, span, "a tool cannot have %s = %g (%s)", row->name,
                                      value, _(row->help));
}

static bool check_shape(struct context *context, const struct tool_settings *settings,
                        const struct tool_data *tool) {
    const double *value = tool->value;
    if (settings->feed.given && settings->feed_rev.given)
        return diagnose_error(context, settings->feed_rev.span, "give feed or feed_rev, not both");
    if (settings->diameter.given && 2 * value[TOOL_CORNER] > value[TOOL_DIAMETER])
        return diagnose_error(context, settings->corner.span,
                              "corner is a radius, so it is at most half of the diameter");
    return true;
}

bool tool_from_settings(struct context *context, struct span span, const void *settings,
                        const double *values, struct tool_table *table) {
    const struct tool_settings *own = settings;
    struct tool_data tool = {.number = (long)own->number.value.number,
                             .kind = own->kind.given ? (enum tool_kind)(own->kind.choice + 1)
                                                     : TOOL_UNKNOWN,
                             .name = own->name.text,
                             .span = span};
    bool sound = true;
    for (enum tool_value which = 0; which < TOOL_VALUE_COUNT; which++) {
        const struct setting *setting = setting_in((void *)own, &tool_rows[which]);
        if (!setting->given)
            continue;
        tool_set(&tool, which, expr_evaluate(setting->value, values));
        tool.formula[which] = setting->value;
        sound &= tool_check_value(context, setting->span, which, tool.value[which]);
    }
    const struct tool_data *earlier = tool_find(table, tool.number);
    if (earlier && earlier->span.source == span.source && tools_differ(earlier, &tool))
        return diagnose_error(context, own->number.span,
                              "tool %ld is another tool on line %u; give each a number of its own",
                              tool.number, (unsigned)earlier->span.line);
    return sound && check_shape(context, own, &tool) && tool_table_add(context, table, &tool);
}

bool tools_from_settings(struct context *context, const void *settings, bool inch,
                         struct tool_table *table) {
    const struct tools_settings *own = settings;
    const struct setting *file = &own->file;
    return library_load(
        context, source_path_beside(context->arena, file->span.source->name, file->text),
        file->span,
        (struct library_units){own->units.given ? own->units.choice : inch, own->units.given},
        table);
}
