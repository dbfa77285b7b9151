/* Shared by the files of the APT reader. */
#ifndef PARTC_READ_APT_READER_H
#define PARTC_READ_APT_READER_H

#include "geom/pose.h"
#include "ir/emit.h"
#include "read/apt/read.h"
#include "read/apt/record.h"

#define INCH_FEEDS "IPM IPR"
#define METRIC_FEEDS "MMPM MMPR"
#define FEED_UNITS INCH_FEEDS " " METRIC_FEEDS " PERMIN PERREV"

/* The CAM systems that depart from the rest. */
enum producer { PRODUCER_OTHER, PRODUCER_NX, PRODUCER_SOLIDWORKS };

/* Turns counter-clockwise about `axis`. */
struct circle {
    bool is_open; /* it waits for its GOTO */
    struct span span;
    vector centre, axis;
    double radius; /* 0 if it is not given */
    double turns;  /* about how many it makes; 0 if that is not given */
};

/* Its heights count from the top of each hole, along the tool. */
struct hole_cycle {
    bool is_defined, is_on;
    struct hole hole;
    struct feed feed; /* without a rate, that of FEDRAT */
};

struct apt_reader {
    struct apt_scanner scanner;
    struct context *context;
    struct apt_options options;
    struct emitter out;
    size_t earlier_errors;
    enum producer producer;
    double unit; /* in millimetres */

    struct pose here;
    unsigned known;    /* AXIS_BIT of each coordinate of the tip */
    vector next_axis;  /* for a GOTO that gives none */
    vector fixed_axis; /* of TLAXIS */
    vector heading;    /* of INDIRV; zero once it is used */
    bool is_rapid, is_skipping, has_ended, has_finished;
    struct circle circle;
    struct hole_cycle cycle;

    struct feed feed, sent_feed;
    double feed_unit;      /* 0 for that of lengths */
    struct item feed_word; /* the last unit that a FEDRAT named */
    double unit_at_feed;
    double rpm; /* 0 if it is not known */
    enum spindle_turn turn;
    enum side side;
    bool has_tool;
    double tool, tool_offset;
};

/* False after a diagnostic. */
typedef bool record_reader(struct apt_reader *reader, const struct record *record);

struct record_kind {
    const char *majors;  /* separated by spaces */
    record_reader *read; /* NULL if the record is passed over */
    bool has_text;
    enum producer producer; /* the only one that writes it */
};

/* records.c */
const struct record_kind *record_kind_of(const struct item *major);
/* NULL unless it is one of those that make up most of a file. `word` is padded with zeros. */
const struct record_kind *record_common_kind(const char *word);
record_reader read_unknown;
/* An error unless all of the record's words are among `words`. */
bool check_words(struct apt_reader *reader, const struct record *record, const char *words);

/* read.c */
void reader_send(struct apt_reader *reader, struct statement statement);

/* moves.c */
record_reader read_goto, read_delta, read_home, read_from, read_tool_axis, read_multax;
vector vector_at(const struct record *record, size_t first, double unit);
bool read_direction(struct apt_reader *reader, const struct record *record, size_t first,
                    vector *direction);
bool has_only_numbers(const struct record *record, size_t count);
bool is_upright(vector axis);
/* Sends a move that has all but its end and its tool axis. */
void send_move(struct apt_reader *reader, struct move move, struct pose to);

/* arcs.c */
record_reader read_circle, read_heading, read_drive;
/* Ends the open circle there. */
bool send_arc(struct apt_reader *reader, struct pose to);

/* cycles.c */
record_reader read_cycle;
bool send_hole(struct apt_reader *reader, struct pose top);

/* machine.c */
record_reader read_units, read_feed, read_spindle, read_coolant, read_tool, read_selection,
    read_compensation, read_delay;
/* A dwell in seconds, or in turns if the record says REV. */
bool read_time(struct apt_reader *reader, const struct record *record, const struct item *time,
               double *seconds);
/* The feed that a number and one of FEED_UNITS stand for. */
struct feed feed_of(const struct apt_reader *reader, double number, const struct item *unit);
/* Feeds wait for a cut, since a cycle's own holds only for its holes. */
void send_feed(struct apt_reader *reader, struct feed feed);

#endif
