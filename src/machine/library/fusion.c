/* A Fusion library, exported as JSON. Its list also holds holders, which have no number. */
#include "base/spelling.h"
#include "machine/library/reader.h"
#include "machine/tool_settings.h"
#include "machine/tool_text.h"

struct fusion_tool {
    struct library *library;
    struct tool_data tool;
    bool inch, sound;
};

static void take(struct fusion_tool *entry, const struct json *object, const char *key,
                 enum tool_value which, double factor) {
    const struct json *value = json_find(object, key);
    if (!value || value->kind == JSON_NULL)
        return;
    if (value->kind != JSON_NUMBER)
        entry->sound =
            diagnose_error(entry->library->context, value->span, "\"%s\" must be a number", key);
    else
        entry->sound &=
            library_set(entry->library, value->span, &entry->tool, which,
                        value->number * factor * (entry->inch ? tool_inch_factor(which) : 1));
}

static void take_geometry(struct fusion_tool *entry, const struct json *geometry) {
    enum tool_kind kind = entry->tool.kind;
    if (kind >= TOOL_TURNING) {
        take(entry, geometry, "RE", TOOL_NOSE, 1);
        return;
    }
    take(entry, geometry, "DC", TOOL_DIAMETER, 1);
    take(entry, geometry, "RE", TOOL_CORNER, 1);
    take(entry, geometry, "LCF", TOOL_FLUTE_LENGTH, 1);
    take(entry, geometry, "LB", TOOL_STICKOUT, 1);
    if (kind == TOOL_DRILL || kind == TOOL_SPOT_DRILL || kind == TOOL_CHAMFER_MILL)
        take(entry, geometry, "SIG", TOOL_ANGLE, 1);
    if (kind == TOOL_CHAMFER_MILL) /* its taper is measured from the axis */
        take(entry, geometry, "TA", TOOL_ANGLE, 2);
    if (kind == TOOL_TAP)
        take(entry, geometry, "TP", TOOL_PITCH, 1);
}

/* The first preset is the one that Fusion offers first. */
static void take_preset(struct fusion_tool *entry, const struct json *preset) {
    enum tool_kind kind = entry->tool.kind;
    const struct json *holds_speed = json_find(preset, "use-constant-surface-speed");
    bool plunges = kind >= TOOL_DRILL && kind <= TOOL_REAMER;
    take(entry, preset, "n", TOOL_RPM, 1);
    if (holds_speed && holds_speed->number != 0) {
        entry->tool.given &= ~TOOL_BIT(TOOL_RPM); /* it would become the cap */
        take(entry, preset, "v_c", TOOL_SPEED, 1);
    }
    if (kind >= TOOL_TURNING)
        take(entry, preset, "f_n", TOOL_FEED_REV, 1);
    if (kind != TOOL_TAP && !tool_has(&entry->tool, TOOL_FEED_REV))
        take(entry, preset, plunges && json_find(preset, "v_f_plunge") ? "v_f_plunge" : "v_f",
             TOOL_FEED, 1);
}

static const struct json *first_of(const struct json *object, const char *key) {
    const struct json *list = json_find_kind(object, key, JSON_ARRAY);
    return list ? list->first : NULL;
}

static bool read_tool(struct library *library, const struct json *item, const struct json *number) {
    const char *unit = json_find_text(item, "unit");
    const char *type = json_find_text(item, "type");
    struct fusion_tool entry = {library,
                                {.kind = tool_kind_in(type),
                                 .name = json_find_text(item, "description"),
                                 .span = number->span},
                                .inch = same_word(unit, "inches"),
                                .sound = true};
    if (!entry.inch && !same_word(unit, "millimeters"))
        return diagnose_error(library->context, number->span,
                              "this tool's \"unit\" must be \"millimeters\" or \"inches\"");
    take_geometry(&entry, json_find(item, "geometry"));
    take_preset(&entry, first_of(json_find(item, "start-values"), "presets"));
    const struct json *holder = json_find(item, "holder");
    if (*json_find_text(holder, "unit"))
        entry.inch = same_word(json_find_text(holder, "unit"), "inches");
    take(&entry, first_of(holder, "segments"), "lower-diameter", TOOL_HOLDER, 1);
    return entry.sound && library_add(library, &entry.tool, number->number);
}

bool library_read_fusion(struct library *library, const struct json *data) {
    for (const struct json *item = data->first; item; item = item->next) {
        const struct json *number = json_find(json_find(item, "post-process"), "number");
        if (number && number->kind != JSON_NUMBER)
            return diagnose_error(library->context, number->span, "\"%s\" must be a number",
                                  "number");
        if (number && !read_tool(library, item, number))
            return false;
    }
    return true;
}
