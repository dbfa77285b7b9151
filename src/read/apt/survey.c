/* What the start of a file shows: whether it is APT, for which machine, and in which unit. */
#include <string.h>

#include "read/apt/reader.h"

enum { MOST_LINES_TO_TELL = 200 };

static const char letters[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";

bool apt_is_likely(const struct source *first_piece) {
    const char *line = first_piece->text + strspn(first_piece->text, " \t\n");
    if (strncmp(line, "$$", 2) == 0)
        return true;
    for (int count = 0; line && count < MOST_LINES_TO_TELL; count++) {
        line += strspn(line, " \t\n");
        size_t length = strspn(line, letters);
        struct item major = item_of_word(line, length, NOWHERE);
        bool has_slash = line[length + strspn(line + length, " \t")] == '/';
        if ((has_slash && record_kind_of(&major)) || item_is(&major, "PARTNO"))
            return true;
        line = strchr(line, '\n');
    }
    return false;
}

struct surveyor {
    struct apt_scanner scanner;
    struct arena *arena;
    const char *name;
    bool shows_lathe;
    enum apt_units stated, of_feeds;
};

static bool shows_lathe(const struct record *record) {
    const char *text = buffer_text(&record->text);
    if (item_is(&record->major, "MODE TLDATA"))
        return strncmp(text, "TURN", strlen("TURN")) == 0;
    if (item_is(&record->major, "TOOLNO"))
        return strstr(text, "TURN,");
    return item_is(&record->major, "TURRET") ||
           (item_is(&record->major, "SPINDL") && record_find(record, "SFM SMM"));
}

static bool take(struct apt_scanner *scanner, const struct record *record) {
    struct surveyor *surveyor = (struct surveyor *)scanner;
    surveyor->shows_lathe |= shows_lathe(record);
    if (!surveyor->name && record->text.length > 0 && item_is(&record->major, "PARTNO"))
        surveyor->name = arena_copy_text(surveyor->arena, record->text.text, record->text.length);
    if (!surveyor->stated && item_is(&record->major, "UNITS UNIT"))
        surveyor->stated = record_find(record, "INCH INCHES") ? APT_UNITS_INCH : APT_UNITS_MM;
    if (!surveyor->of_feeds && record_find(record, INCH_FEEDS " " METRIC_FEEDS))
        surveyor->of_feeds = record_find(record, INCH_FEEDS) ? APT_UNITS_INCH : APT_UNITS_MM;
    return true;
}

struct program *apt_survey(struct context *context, const struct source *first_piece,
                           struct apt_options *options) {
    /* Faults are reported when the file is read. */
    struct context silent = context_branch(context);
    struct surveyor surveyor = {.scanner = {.context = &silent, .take = take},
                                .arena = context->arena};
    scanner_start(&surveyor.scanner);
    scanner_feed(&surveyor.scanner, first_piece);
    scanner_end(&surveyor.scanner);
    context_discard(&silent);
    if (!options->kind)
        options->kind = surveyor.shows_lathe ? MACHINE_LATHE : MACHINE_MILL;
    if (surveyor.stated || !options->units)
        options->units = surveyor.stated ? surveyor.stated : surveyor.of_feeds;
    if (!options->units)
        diagnose_warning(context, (struct span){.source = first_piece},
                         "neither a UNITS record nor a feed gives the unit, so lengths are taken "
                         "as millimetres; give --units mm or --units inch");
    struct program *program = program_create(context->arena);
    program->kind = options->kind;
    program->name = surveyor.name;
    program->inch = options->units == APT_UNITS_INCH;
    return program;
}
