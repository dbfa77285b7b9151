/* Finds a tool's number, kind and sizes in free text. A number counts only where the words beside
 * it say what it is, since a wrong size is worse than none. */
#include "machine/tool_text.h"

#include <string.h>

#include "base/characters.h"
#include "base/number.h"
#include "machine/tool_list.h"
#include "machine/tool_settings.h"

enum { PACKED_DIGITS = 4, MOST_NUMBER_DIGITS = 6 };

/* The first row that fits counts. In a phrase, a space stands for any signs or none, and one at its
 * end for the end of a word. */
static const struct {
    enum tool_kind kind;
    const char *phrases[8];
} kind_phrases[] = {
    {TOOL_UNKNOWN, {"PROBE", "TAPERED", "DOVETAIL", "LOLLIPOP", "T SLOT", "SAW ", "COUNTER BORE"}},
    {TOOL_THREAD_MILL, {"THREAD MILL", "螺纹铣"}},
    {TOOL_SPOT_DRILL, {"SPOT", "CENTER DRILL", "CENTRE DRILL", "中心钻", "定心钻"}},
    {TOOL_DRILL, {"DRILL", "钻"}},
    {TOOL_TAP, {"TAP ", "TAPPING", "丝锥"}},
    {TOOL_REAMER, {"REAM", "铰刀"}},
    {TOOL_BALL_MILL, {"BALL", "球"}},
    {TOOL_BULL_MILL, {"BULL", "TORUS", "圆鼻"}},
    {TOOL_FACE_MILL, {"FACE MILL", "SHELL MILL", "面铣"}},
    {TOOL_CHAMFER_MILL, {"CHAMFER", "V BIT", "COUNTER SINK", "ENGRAV", "倒角"}},
    {TOOL_END_MILL, {"END MILL", "FLAT MILL", "EM ", "立铣"}},
    {TOOL_THREADING, {"THREAD", "螺纹"}},
    {TOOL_GROOVING, {"GROOV", "CUT OFF", "PARTING", "BLADE", "槽刀", "切断"}},
    {TOOL_BORING, {"BORING", "ID TURN", "镗", "内孔"}},
    {TOOL_TURNING, {"TURN", "车刀"}},
};

/* What follows the phrase; NULL if the text does not start with it. */
static const char *after_phrase(const char *text, const char *phrase) {
    for (; *phrase; phrase++) {
        if (*phrase == ' ' && !phrase[1])
            return is_letter(*text) ? NULL : text;
        if (*phrase == ' ')
            text += strspn(text, " -_");
        else if (in_upper_case(*text++) != *phrase)
            return NULL;
    }
    return text;
}

/* The first place from `next` on at which a word starts with the phrase; NULL if there is none. */
static const char *find_phrase(const char *text, const char *next, const char *phrase) {
    for (; *next; next++)
        if ((next == text || !is_letter(next[-1]) || !is_letter(*phrase)) &&
            after_phrase(next, phrase))
            return next;
    return NULL;
}

enum tool_kind tool_kind_in(const char *text) {
    for (size_t i = 0; i < COUNT_OF(kind_phrases); i++)
        for (const char *const *phrase = kind_phrases[i].phrases; *phrase; phrase++)
            if (find_phrase(text, text, *phrase))
                return kind_phrases[i].kind;
    return TOOL_UNKNOWN;
}

static const char *read_fraction(const char *text, const char *end, double *value) {
    const char *slash = after_digits(text, end);
    double below = 0;
    if (slash == text || character_at(slash, end) != '/' || !is_digit(character_at(slash + 1, end)))
        return text;
    const char *after = number_read(slash + 1, after_digits(slash + 1, end), &below);
    number_read(text, slash, value);
    *value /= below;
    return below > 0 ? after : text;
}

const char *tool_read_size(const char *text, const char *end, double *size) {
    const char *after = read_fraction(text, end, size);
    if (after > text || !(is_digit(character_at(text, end)) || character_at(text, end) == '.'))
        return after;
    after = number_read(text, end, size);
    double part = 0;
    if (after == text || after != after_digits(text, end) || after == end || !strchr(" -", *after))
        return after;
    const char *mixed = read_fraction(after + 1, end, &part);
    *size += mixed > after + 1 ? part : 0;
    return mixed > after + 1 ? mixed : after;
}

struct description {
    const char *text, *end;
    bool inch;
    struct tool_data *tool;
};

struct size {
    double value; /* as written */
    bool inch, has_unit;
    const char *after; /* NULL if there is no size */
};

static struct size size_at(const struct description *description, const char *text) {
    struct size size = {.inch = description->inch};
    const char *after = tool_read_size(text, description->end, &size.value);
    if (after == text || (*after == ',' && is_digit(after[1])))
        return size;
    const char *unit = after_blanks(after, description->end);
    const char *past_mm = after_phrase(unit, "MM ");
    const char *past_inch = *unit == '"'                 ? unit + 1
                            : after_phrase(unit, "INCH") ? after_name(unit, description->end)
                                                         : after_phrase(unit, "IN ");
    size.has_unit = past_mm || past_inch;
    size.inch = !past_mm && (past_inch || size.inch || memchr(text, '/', (size_t)(after - text)));
    size.after = past_mm ? past_mm : past_inch ? past_inch : after;
    return size;
}

static void keep(const struct description *description, enum tool_value which, struct size size) {
    if (size.after && size.value > 0 && !tool_has(description->tool, which))
        tool_set(description->tool, which, size.value * (size.inch ? tool_inch_factor(which) : 1));
}

static const char *after_signs(const char *text) {
    while (*text && (strchr(" =:-", *text) || (*text == '.' && !is_digit(text[1]))))
        text++;
    return text;
}

static void read_labelled(const struct description *description) {
    static const struct {
        const char *label;
        enum tool_value which;
    } labels[] = {{"D=", TOOL_DIAMETER},       {"DIAMETER", TOOL_DIAMETER},
                  {"DIA ", TOOL_DIAMETER},     {"Ø", TOOL_DIAMETER},
                  {"CR=", TOOL_CORNER},        {"CORNER RAD ", TOOL_CORNER},
                  {"TAPER=", TOOL_ANGLE},      {"NR=", TOOL_NOSE},
                  {"NOSE RADIUS", TOOL_NOSE},  {"NOSE R", TOOL_NOSE},
                  {"TOOL TIP", TOOL_TIP},      {"BLADE", TOOL_BLADE},
                  {"WIDTH", TOOL_BLADE},       {"FLUTE LENGTH", TOOL_FLUTE_LENGTH},
                  {"STICK OUT", TOOL_STICKOUT}};
    const char *text = description->text;
    for (size_t i = 0; i < COUNT_OF(labels); i++)
        for (const char *at = text; (at = find_phrase(text, at, labels[i].label)); at++)
            keep(description, labels[i].which,
                 size_at(description, after_signs(after_phrase(at, labels[i].label))));
}

/* As in "4 FLUTE", "90 DEG", "80*" and the tap "10-32". */
static bool counts_something_else(const struct description *description, struct size size) {
    const char *next = after_blanks(size.after, description->end);
    return !size.has_unit && (*size.after != ' ' || after_phrase(next, "FL ") ||
                              after_phrase(next, "FLUTE") || after_phrase(next, "DEG"));
}

/* A diameter with no label stands first, or is the only size with a unit. */
static void read_unlabelled(const struct description *description) {
    struct size first = size_at(description, description->text), only = {0};
    size_t count = 0;
    for (const char *next = description->text; *next; next++) {
        struct size size = size_at(description, next);
        if (size.after && size.has_unit) {
            only = size;
            count++;
        }
        if (size.after && after_phrase(after_blanks(size.after, description->end), "WIDE"))
            keep(description, TOOL_BLADE, size);
        next = size.after ? size.after - 1 : next;
    }
    enum tool_kind kind = description->tool->kind;
    if (!kind || kind >= TOOL_TURNING)
        return;
    if (first.after && !counts_something_else(description, first))
        keep(description, TOOL_DIAMETER, first);
    if (count == 1)
        keep(description, TOOL_DIAMETER, only);
}

/* What follows the tool's number: T1, "T01 =", "TOOL: T1" or Mastercam's "TOOL - 1". */
static const char *read_call(const char *text, const char *end, long *number) {
    const char *start = after_blanks(text, end);
    const char *named = strstr(start, " TOOL - ");
    const char *digits = after_phrase(start, "TOOL ") ? after_signs(start + strlen("TOOL")) : start;
    if (in_upper_case(*digits) == 'T')
        digits += 1 + (digits[1] == 'O'); /* the letter, for a zero */
    else if (digits == start)
        digits = named ? named + strlen(" TOOL - ") : NULL;
    const char *after = digits ? after_digits(digits, end) : NULL;
    if (after == digits || after - digits > MOST_NUMBER_DIGITS || is_letter(*after) ||
        *after == '.')
        return NULL;
    double value = 0;
    number_read(digits, after, &value);
    bool is_packed = after - digits == PACKED_DIGITS && tool_kind_in(after) >= TOOL_TURNING;
    *number = (long)value / (is_packed ? 100 : 1);
    return named && named < digits ? start : after;
}

bool tool_read_comment(struct arena *arena, const char *text, bool inch, struct tool_data *tool) {
    const char *end = text + strlen(text);
    long number = 0;
    const char *rest = read_call(text, end, &number);
    if (!rest || number == 0)
        return false;
    *tool = (struct tool_data){.number = number};
    if (!tool_read_line(arena, rest, inch, tool)) {
        *tool = (struct tool_data){.number = number, .kind = tool_kind_in(rest)};
        struct description description = {rest + strspn(rest, " =:|-,"), end, inch, tool};
        read_labelled(&description);
        read_unlabelled(&description);
        /* Fusion gives a drill's whole point as its taper, but half of a chamfer mill's. */
        if (tool->kind == TOOL_CHAMFER_MILL && tool_has(tool, TOOL_ANGLE))
            tool_set(tool, TOOL_ANGLE, 2 * tool->value[TOOL_ANGLE]);
    }
    struct context quiet = context_create(arena);
    for (enum tool_value which = 0; which < TOOL_VALUE_COUNT; which++)
        if (tool_has(tool, which) && !tool_check_value(&quiet, NOWHERE, which, tool->value[which]))
            return false;
    return tool->kind || tool->given;
}
