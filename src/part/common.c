/* `part`, and the settings that every operation takes. */
#include "part/operations.h"
#include "part/read.h"

#define COMMON(member, rules, help)                                                                \
    SETTING(struct common_settings, member, SETTING_VALUE, rules, help)

const struct setting_row common_rows[] = {
    SETTING(struct common_settings, name, SETTING_TEXT, 0,
            N_("what the program and the summary call this operation")),
    COMMON(tool, SETTING_POSITIVE | SETTING_WHOLE, N_("the tool to change to")),
    {"register", offsetof(struct common_settings, offset_register), SETTING_VALUE,
     SETTING_POSITIVE | SETTING_WHOLE, NULL, N_("the tool's offset register (the tool's number)"),
     sizeof(struct common_settings)},
    COMMON(rpm, SETTING_POSITIVE | SETTING_BARE, N_("spindle speed, per minute")),
    CHOICE(struct common_settings, spindle, "cw|ccw", 0, N_("the spindle's direction (cw)")),
    CHOICE(struct common_settings, coolant, "off|on", 0, N_("coolant (off)")),
    COMMON(work, SETTING_WHOLE, N_("the work offset, 54 to 59 (54)")),
    COMMON(feed, SETTING_POSITIVE, N_("feed in mm/min")),
    COMMON(feed_rev, SETTING_POSITIVE, N_("feed in mm per turn of the spindle")),
    COMMON(tolerance, SETTING_POSITIVE,
           N_("largest distance between the programmed path and the exact one (0.005)")),
    CHOICE(struct common_settings, fit, "lines|arcs", 0, N_("what a curve is cut with (lines)")),
    CHOICE(struct common_settings, feed_law, "constant|curvature|load", 0,
           N_("how the feed varies along curves (constant)")),
    COMMON(feed_exponent, SETTING_POSITIVE | SETTING_BARE,
           N_("the exponent of the curvature law (1)")),
    COMMON(feed_min, SETTING_POSITIVE, N_("the least feed that a law may give (a tenth)")),
    COMMON(clear, SETTING_POSITIVE, N_("where a rapid toward the work ends (2)")),
    COMMON(safe, SETTING_POSITIVE, N_("distance from the work between holes and operations (25)")),
    {0},
};

struct part_settings {
    struct setting name, number, units;
};

static const struct setting_row part_rows[] = {
    SETTING(struct part_settings, name, SETTING_TEXT, 0, N_("the part's name")),
    SETTING(struct part_settings, number, SETTING_CONSTANT, SETTING_POSITIVE | SETTING_WHOLE,
            N_("the program's number")),
    CHOICE(struct part_settings, units, "mm|inch", 0,
           N_("of bare lengths and feeds, and of the program (mm)")),
    {0},
};

static bool run_part(struct builder *builder, const struct use *use) {
    const struct part_settings *settings = use->settings;
    if (settings->number.value.number > LARGEST_PROGRAM_NUMBER)
        return diagnose_error(builder->context, settings->number.span,
                              "no control takes so large a program number; use one up to 9999");
    builder->program->name = settings->name.text;
    builder->program->number = (long)settings->number.value.number;
    return true;
}

const struct builtin part_builtin = {
    .name = "part",
    .help = N_("names the part, and gives defaults for all operations"),
    .rows = part_rows,
    .run = run_part,
};
