/* The table of records, and those that only set a flag or leave a comment. */
#include <string.h>

#include "base/spelling.h"
#include "read/apt/reader.h"

static void send_comment(struct apt_reader *reader, const char *text) {
    if (*text)
        reader_send(reader, (struct statement){.kind = STATEMENT_COMMENT, .comment = text});
}

static bool read_text(struct apt_reader *reader, const struct record *record) {
    send_comment(reader, buffer_text(&record->text));
    return true;
}

/* Of all remarks, only the names of CATIA's operations are of use to an operator. */
static bool read_remark(struct apt_reader *reader, const struct record *record) {
    static const char heading[] = "OPERATION NAME : ";
    if (strncmp(buffer_text(&record->text), heading, strlen(heading)) == 0)
        send_comment(reader, record->text.text + strlen(heading));
    return true;
}

static bool read_insert(struct apt_reader *reader, const struct record *record) {
    const char *text = buffer_text(&record->text);
    if (*text && strchr("GMNXYZ", *text) && text[1] && strchr("0123456789-.", text[1]))
        diagnose_warning(reader->context, record->major.span,
                         "this text looks like G-code, and is kept only as a comment; add it to "
                         "the program by hand if the control needs it");
    return read_text(reader, record);
}

static bool read_rapid(struct apt_reader *reader, const struct record *record) {
    reader->is_rapid = !record_find(record, "OFF");
    return check_words(reader, record, "OFF");
}

static bool read_stop(struct apt_reader *reader, const struct record *record) {
    enum stop_kind kind = item_is(&record->major, "STOP") ? STOP_ALWAYS : STOP_OPTIONAL;
    reader_send(reader, (struct statement){.kind = STATEMENT_STOP, .stop = {kind}});
    return true;
}

static bool read_skip(struct apt_reader *reader, const struct record *record) {
    reader->is_skipping = !record_find(record, "OFF");
    return check_words(reader, record, "ON OFF");
}

/* Only FINI is final: the others also stand between operations. */
static bool read_end(struct apt_reader *reader, const struct record *record) {
    reader->has_ended = true;
    reader->has_finished |= item_is(&record->major, "FINI");
    reader->cycle.is_on = false;
    return true;
}

static bool refuse_record(struct apt_reader *reader, const struct record *record) {
    return diagnose_error(reader->context, record->major.span,
                          "%s may move the tool or its path, and is not supported; have the CAM "
                          "system write plain GOTO and CIRCLE records",
                          record->major.word);
}

/* A shift of nothing is common, and harmless. */
static bool read_shift(struct apt_reader *reader, const struct record *record) {
    const char *text = buffer_text(&record->text);
    return !text[strspn(text, "0., \t")] || refuse_record(reader, record);
}

static const struct record_kind record_table[] = {
    {.majors = "GOTO", .read = read_goto},
    {.majors = "CIRCLE MOVARC", .read = read_circle},
    {.majors = "RAPID", .read = read_rapid},
    {.majors = "FEDRAT", .read = read_feed},
    {.majors = "GODLTA", .read = read_delta},
    {.majors = "GOHOME", .read = read_home},
    {.majors = "FROM", .read = read_from},
    {.majors = "TLAXIS", .read = read_tool_axis},
    {.majors = "MULTAX", .read = read_multax},
    {.majors = "INDIRV", .read = read_heading},
    {.majors = "TLON", .read = read_drive},
    {.majors = "CYCLE", .read = read_cycle},
    {.majors = "UNITS UNIT", .read = read_units},
    {.majors = "SPINDL", .read = read_spindle},
    {.majors = "COOLNT", .read = read_coolant},
    {.majors = "LOADTL LOAD TURRET", .read = read_tool},
    {.majors = "SELCTL SELECT", .read = read_selection},
    {.majors = "CUTCOM", .read = read_compensation},
    {.majors = "DELAY", .read = read_delay},
    {.majors = "STOP OPSTOP", .read = read_stop},
    {.majors = "OPSKIP", .read = read_skip},
    {.majors = "END FINI REWIND END-OF-PATH", .read = read_end, .has_text = true},
    {.majors = "$$", .read = read_remark, .has_text = true},
    {.majors = "PPRINT TPRINT DISPLY", .read = read_text, .has_text = true},
    {.majors = "INSERT", .read = read_insert, .has_text = true},
    {.majors = "TOOLPATH", .read = read_text, .has_text = true, .producer = PRODUCER_NX},
    {.majors = "TLDATA MSYS", .has_text = true, .producer = PRODUCER_NX},
    {.majors = "CSYS TRNTYP", .has_text = true, .producer = PRODUCER_SOLIDWORKS},
    {.majors = "PAINT PARTNO MACHIN MODE CUTTER TOOLNO INTOL OUTTOL TOLER AUTOPS SWITCH PPFUN SYN "
               "REMARK CLPRNT SEQNO LINTOL OP_NAME CLEARP",
     .has_text = true},
    {.majors = "ORIGIN TRANS", .read = read_shift, .has_text = true},
    {.majors = "NURBS KNOT CNTRL HELICAL ROTABL ROTHED ROTATE RETRCT GOCLER GO GOFWD GOBACK GOLFT "
               "GORGT GOUP GODOWN TLLFT TLRGT TRACUT COPY REFSYS MIRROR CALL CALSUB DEFSUB MACRO "
               "JUMPTO THREAD PITCH COUPLE OP PROBE VERIFY POCKET PREFUN SURFACE CONT MOVE HEAD",
     .read = refuse_record,
     .has_text = true}};

const struct record_kind *record_common_kind(const char *word) {
    /* In the order of the table's first rows. */
    static const char common[][8] = {"GOTO", "CIRCLE", "RAPID", "FEDRAT"};
    for (size_t i = 0; i < COUNT_OF(common); i++)
        if (memcmp(word, common[i], sizeof common[i]) == 0)
            return &record_table[i];
    return NULL;
}

const struct record_kind *record_kind_of(const struct item *major) {
    for (size_t i = 0; i < COUNT_OF(record_table); i++)
        if (item_is(major, record_table[i].majors))
            return &record_table[i];
    return NULL;
}

bool read_unknown(struct apt_reader *reader, const struct record *record) {
    static const char *const needed[] = {"GOTO",   "CIRCLE", "RAPID",  "FEDRAT", "CYCLE",
                                         "SPINDL", "LOADTL", "CUTCOM", "UNITS",  "TLAXIS"};
    const char *text = buffer_text(&record->text);
    const char *major = record->major.word;
    if (strncmp(major, "CSI_", strlen("CSI_")) == 0)
        return true;
    if (*text == '=')
        return diagnose_error(reader->context, record->major.span,
                              "this defines geometry, as in an APT part program; run it through an "
                              "APT processor, and give partc the CL file");
    struct suggestion suggestion = {.wanted = major};
    for (size_t i = 0; i < COUNT_OF(needed); i++)
        suggestion_offer(&suggestion, needed[i]);
    if (suggestion.nearest)
        return diagnose_error(reader->context, record->major.span,
                              "unknown record %s; did you mean %s?", major, suggestion.nearest);
    const char *comma = strchr(text, ',');
    bool has_point = comma && strchr(comma + 1, ',') && strchr("0123456789+-.", *text);
    bool is_gcode = major[1] && strchr("0123456789-", major[1]);
    if (has_point || is_gcode)
        return refuse_record(reader, record);
    diagnose_warning(reader->context, record->major.span,
                     "unknown record %s is left out; add what it stands for to the program by hand",
                     major);
    return true;
}

bool check_words(struct apt_reader *reader, const struct record *record, const char *words) {
    for (size_t i = 0; i < record->items.count; i++) {
        const struct item *item = &record->items.items[i];
        if (item->kind == ITEM_WORD && !item_is(item, words))
            return diagnose_error(reader->context, item->span,
                                  "%s is not understood here; the words of %s are: %s", item->word,
                                  record->major.word, words);
    }
    return true;
}
