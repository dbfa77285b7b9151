/* The records that set up the machine: units, feed, spindle, coolant, tools and compensation. */
#include <string.h>

#include "read/apt/reader.h"

#define OFFSET_WORDS "ADJUST OSETNO"
#define TOOL_DETAILS OFFSET_WORDS " LENGTH SETOOL XOFF YOFF ZOFF RADIUS DIAMET"
#define SPINDLE_DETAILS "MAXRPM RANGE"

static const double metres_per_foot = 0.3048;

static bool lacks_number(struct apt_reader *reader, const struct record *record) {
    return diagnose_error(reader->context, record->major.span,
                          "%s needs a number that is not negative; add one", record->major.word);
}

bool read_units(struct apt_reader *reader, const struct record *record) {
    if (!record_find(record, "MM INCH INCHES"))
        return diagnose_error(reader->context, record->major.span,
                              "this unit is not known; write UNITS/MM or UNITS/INCHES");
    reader->unit = record_find(record, "MM") ? 1 : MILLIMETRES_PER_INCH;
    return true;
}

static double unit_of_feed(const struct apt_reader *reader, const struct item *unit) {
    return item_is(unit, INCH_FEEDS)     ? MILLIMETRES_PER_INCH
           : item_is(unit, METRIC_FEEDS) ? 1
                                         : reader->unit;
}

struct feed feed_of(const struct apt_reader *reader, double number, const struct item *unit) {
    return (struct feed){item_is(unit, "MMPR IPR PERREV") ? FEED_PER_TURN : FEED_PER_MINUTE, true,
                         expr_number(number * unit_of_feed(reader, unit))};
}

void send_feed(struct apt_reader *reader, struct feed feed) {
    const struct feed *sent = &reader->sent_feed;
    if (!feed.has_rate ||
        (sent->has_rate && sent->mode == feed.mode && expr_same(sent->rate, feed.rate)))
        return;
    /* A feed lasts beyond the moves that may be skipped. */
    bool is_skipping = reader->is_skipping;
    reader->is_skipping = false;
    reader_send(reader, (struct statement){.kind = STATEMENT_FEED, .feed = feed});
    reader->is_skipping = is_skipping;
    reader->sent_feed = feed;
}

/* The rate of a record that only restates the last one's unit, as most do; else NULL. */
static const struct item *rate_in_same_unit(const struct apt_reader *reader,
                                            const struct record *record) {
    const struct item *items = record->items.items;
    if (record->items.count != 2 || items[0].kind == items[1].kind ||
        reader->unit != reader->unit_at_feed)
        return NULL;
    bool is_first = items[0].kind == ITEM_NUMBER;
    return strcmp(items[is_first].word, reader->feed_word.word) == 0 ? &items[!is_first] : NULL;
}

/* A feed without a unit keeps the last one. */
bool read_feed(struct apt_reader *reader, const struct record *record) {
    const struct item *rate = rate_in_same_unit(reader, record);
    const struct item *unit = rate ? NULL : record_find(record, FEED_UNITS);
    if (!rate && !check_words(reader, record, FEED_UNITS))
        return false;
    rate = rate ? rate : record_own_number(record, "");
    if (!rate || rate->number < 0)
        return lacks_number(reader, record);
    if (unit) {
        reader->feed = feed_of(reader, rate->number, unit);
        reader->feed_unit = unit_of_feed(reader, unit);
        reader->feed_word = *unit;
        reader->unit_at_feed = reader->unit;
    } else {
        reader->feed.has_rate = true;
        reader->feed.rate =
            expr_number(rate->number * (reader->feed_unit > 0 ? reader->feed_unit : reader->unit));
    }
    return true;
}

static void set_speed(struct apt_reader *reader, const struct record *record, double speed,
                      struct spindle *spindle) {
    const struct item *feet = record_find(record, "SFM");
    if (feet && reader->unit == 1)
        diagnose_warning(reader->context, feet->span,
                         "SFM in a metric file is taken as feet per minute, which gives %.0f "
                         "m/min; write SMM if %g m/min is meant",
                         speed * metres_per_foot, speed);
    spindle->mode = feet || record_find(record, "SMM") ? SPEED_SURFACE : SPEED_RPM;
    spindle->has_speed = true;
    spindle->speed = expr_number(feet ? speed * metres_per_foot : speed);
    reader->rpm = spindle->mode == SPEED_RPM ? speed : 0;
}

bool read_spindle(struct apt_reader *reader, const struct record *record) {
    const struct item *speed = record_own_number(record, SPINDLE_DETAILS " ORIENT");
    const struct item *cap = record_number_after(record, "MAXRPM");
    if (!check_words(reader, record, "RPM SMM SFM CLW CCLW ON OFF ORIENT " SPINDLE_DETAILS))
        return false;
    if (speed && speed->number < 0)
        return lacks_number(reader, record);
    if (record_find(record, "CLW CCLW"))
        reader->turn = record_find(record, "CLW") ? SPINDLE_CW : SPINDLE_CCW;
    struct spindle spindle = {.turn = record_find(record, "OFF")      ? SPINDLE_STOP
                                      : record_find(record, "ORIENT") ? SPINDLE_ORIENT
                                                                      : reader->turn,
                              .has_cap = cap,
                              .cap = expr_number(cap ? cap->number : 0)};
    if (speed)
        set_speed(reader, record, speed->number, &spindle);
    reader_send(reader, (struct statement){.kind = STATEMENT_SPINDLE, .spindle = spindle});
    return true;
}

bool read_coolant(struct apt_reader *reader, const struct record *record) {
    const struct item *other = record_find(record, "THRU TAP TAPKUL AIR");
    if (other)
        diagnose_warning(reader->context, other->span,
                         "each machine has its own code for this coolant, so flood coolant is "
                         "switched on; change that in the program by hand");
    enum coolant coolant = record_find(record, "OFF")    ? COOLANT_OFF
                           : record_find(record, "MIST") ? COOLANT_MIST
                                                         : COOLANT_FLOOD;
    if (record->items.count > 0)
        reader_send(reader, (struct statement){.kind = STATEMENT_COOLANT, .coolant = coolant});
    return check_words(reader, record, "ON FLOOD MIST OFF THRU TAP TAPKUL AIR LOW MEDIUM HIGH");
}

static const struct item *tool_number(struct apt_reader *reader, const struct record *record) {
    const struct item *number = record_own_number(record, TOOL_DETAILS);
    if (item_is(&record->major, "LOAD SELECT") && !record_find(record, "TOOL")) {
        diagnose_error(reader->context, record->major.span,
                       "only a tool can be loaded or selected; write %s/TOOL,n",
                       record->major.word);
        return NULL;
    }
    if (number && number->number >= 0 && number->number == floor(number->number))
        return number;
    diagnose_error(reader->context, record->major.span,
                   "this tool has no whole number; number the tools in the CAM system");
    return NULL;
}

/* CATIA loads a tool again for each operation, which must not stop the spindle. */
bool read_tool(struct apt_reader *reader, const struct record *record) {
    const struct item *number = tool_number(reader, record);
    if (!number)
        return false;
    const struct item *adjust = record_number_after(record, OFFSET_WORDS);
    bool changes = !reader->has_tool || reader->tool != number->number;
    double offset = adjust ? adjust->number : changes ? number->number : reader->tool_offset;
    const struct tool tool = {.selects = changes,
                              .changes = changes,
                              .sets_offset = true,
                              .number = expr_number(number->number),
                              .offset = expr_number(offset)};
    if (changes || offset != reader->tool_offset)
        reader_send(reader, (struct statement){.kind = STATEMENT_TOOL, .tool = tool});
    reader->has_tool = true;
    reader->tool = number->number;
    reader->tool_offset = offset;
    reader->known = changes ? 0 : reader->known;
    reader->cycle.is_on &= !changes;
    return true;
}

bool read_selection(struct apt_reader *reader, const struct record *record) {
    const struct item *number = tool_number(reader, record);
    if (number)
        reader_send(reader, (struct statement){
                                .kind = STATEMENT_TOOL,
                                .tool = {.selects = true, .number = expr_number(number->number)}});
    return number;
}

bool read_compensation(struct apt_reader *reader, const struct record *record) {
    if (!check_words(reader, record, "LEFT RIGHT ON OFF XYPLAN ZXPLAN YZPLAN " OFFSET_WORDS))
        return false;
    bool is_off = record_find(record, "OFF");
    if (record_find(record, "LEFT RIGHT"))
        reader->side = record_find(record, "LEFT") ? SIDE_LEFT : SIDE_RIGHT;
    if (!is_off && reader->side == SIDE_ON)
        return diagnose_error(reader->context, record->major.span,
                              "this compensation has no side; give LEFT or RIGHT");
    const struct item *offset = is_off ? NULL : record_own_number(record, "");
    bool is_lathe = reader->options.kind == MACHINE_LATHE;
    const struct compensation compensation = {.side = is_off ? SIDE_ON : reader->side,
                                              .plane = is_lathe || record_find(record, "ZXPLAN")
                                                           ? PLANE_ZX
                                                       : record_find(record, "YZPLAN") ? PLANE_YZ
                                                                                       : PLANE_XY,
                                              .has_offset = offset,
                                              .offset = expr_number(offset ? offset->number : 0)};
    reader_send(reader,
                (struct statement){.kind = STATEMENT_COMPENSATION, .compensation = compensation});
    return true;
}

bool read_delay(struct apt_reader *reader, const struct record *record) {
    const struct item *time = record_own_number(record, "");
    double seconds = 0;
    if (!time || time->number < 0)
        return lacks_number(reader, record);
    if (!check_words(reader, record, "REV") || !read_time(reader, record, time, &seconds))
        return false;
    reader_send(reader,
                (struct statement){.kind = STATEMENT_DWELL, .seconds = expr_number(seconds)});
    return true;
}

bool read_time(struct apt_reader *reader, const struct record *record, const struct item *time,
               double *seconds) {
    bool in_turns = record_find(record, "REV");
    if (in_turns && !(reader->rpm > 0))
        return diagnose_error(reader->context, time->span,
                              "this dwell counts turns, and the spindle's rpm is not known; give "
                              "it in seconds");
    *seconds = time->number * (in_turns ? 60 / reader->rpm : 1);
    return true;
}
