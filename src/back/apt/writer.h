/* Writes APT CL records, for another post-processor. */
#ifndef PARTC_BACK_APT_WRITER_H
#define PARTC_BACK_APT_WRITER_H

#include "back/write.h"
#include "base/buffer.h"
#include "control/dialect.h"
#include "ir/path/stroke.h"
#include "ir/state.h"

enum { RATE_DECIMALS = 5 };

struct apt_writer {
    struct sink sink;
    struct context *context;
    const struct program *program;
    const struct dialect *dialect;
    struct line_sink *lines;
    struct buffer line, cycle; /* `cycle` is the record of the one that is on */
    uint32_t origin;
    bool has_begun, has_failed, is_multiaxis, is_skipping;
    double scale;
    int decimals;

    struct position here;
    struct state modal;
    struct feed written_feed;
};

/* apt.c */
/* As write_open. It takes what pass/locations.c leaves. */
struct sink *apt_write_open(struct context *context, const struct program *program,
                            const struct write_options *options, struct line_sink *lines);
void apt_put(struct apt_writer *writer, const char *record);
/* These add to the record in `line`. `before` ends in a slash or a comma. */
void apt_add(struct apt_writer *writer, const char *before, double value, int decimals);
void apt_add_length(struct apt_writer *writer, const char *before, double length);
void apt_end_record(struct apt_writer *writer);
void apt_write_spindle(struct apt_writer *writer, const struct spindle *change);

/* moves.c */
void apt_write_move(struct apt_writer *writer, const struct statement *statement);
void apt_write_hole(struct apt_writer *writer, const struct hole *hole);
void apt_end_cycle(struct apt_writer *writer);

#endif
