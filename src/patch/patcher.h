/* Shared by the files of the patcher. patch.c pairs each line with what the passes make of it,
 * edit.c changes the line's modes and geometry.c its coordinates; macro.c feeds them a macro. */
#ifndef PARTC_PATCH_PATCHER_H
#define PARTC_PATCH_PATCHER_H

#include "ir/path/tracker.h"
#include "patch/patch.h"
#include "patch/style.h"

/* What a line did in the input, and how its words are read. */
struct line_note {
    uint32_t line;
    uint32_t places;              /* its statements that name a place */
    uint64_t digest;              /* of those, to see whether a pass has changed any */
    expr feed;                    /* as programmed */
    double to[LINEAR_AXIS_COUNT]; /* the first place, for a word that computes it */
    enum motion motion;
    enum plane plane;
    enum diameter_mode diameter;
    bool is_inch, has_inch_feed, is_incremental, has_absolute_centre, is_polar, is_inverse_time;
    bool is_plain; /* one rapid, line or arc, which its words give in full */
    bool is_chord; /* and a line that may have been merged with others */
    bool sets_feed, does_more;
    bool moves;      /* in a way that names no place */
    bool acts_after; /* its move */
};

/* A statement that names a place, as it leaves the passes. */
struct place {
    enum statement_kind kind;
    struct move move; /* of any other kind, only `to` */
    struct tracker start;
    expr feed;
};

struct patcher {
    struct sink input, output; /* before and after the passes */
    struct pass_options options;
    const struct dialect_variant *variant;
    const struct family_facts *family;
    struct patch_text *text;
    struct sink *passes;
    struct style style;
    int decimals; /* of a length in millimetres */
    const struct modal *const *modal;
    const struct source *source; /* for messages */

    LIST(struct line_note) notes; /* from `first_note` on, they wait for the passes */
    size_t first_note;
    expr programmed_feed;
    /* That is on its way through the passes, or NULL. Its lines are noted only if they need it. */
    const struct batch *batch;
    struct sink noter;

    uint32_t line; /* whose places are being gathered */
    LIST(struct place) places;
    uint64_t digest;
    struct tracker here; /* where the passes send the tool */
    expr wanted_feed;

    /* What the text has told the control, where that is not what the input had told it. */
    struct line_note last; /* that has been written */
    bool has_other_motion, has_other_plane, has_other_feed;
    enum motion motion;
    enum plane plane;
    expr feed;
    double rounding[LINEAR_AXIS_COUNT]; /* `here`, less where the written words lead */

    struct text_line words, piece; /* the line in hand, and one that is added after it */
    struct buffer scratch, added;
};

/* patch.c */
/* Lets the passes send on what they hold, and leaves the control in the modes of the input. */
bool patcher_break(struct patcher *patcher);
/* An error at that line. `why` is marked with N_(). */
bool patcher_refuse(struct patcher *patcher, uint32_t line, const char *why);

/* edit.c */
/* Writes a line with the places that have been gathered. `is_same` if no pass has changed them. */
bool edit_line(struct patcher *patcher, const struct line_note *note, bool is_same);
/* Writes a line without its move, which has been merged into another. */
bool edit_merged_line(struct patcher *patcher, const struct line_note *note);
/* Follows a line that stays as it is. */
void edit_pass_line(struct patcher *patcher, const struct line_note *note);
/* Adds a line that brings back the input's modes, if any differ. */
void edit_restore_modes(struct patcher *patcher);

/* batch.c: as a take_batch. `old` are the same records as they went into the passes. */
size_t patch_records(struct patcher *patcher, const struct block_record *old,
                     const struct batch *batch);

/* geometry.c */
/* Makes the words of `line` lead to the place. `motion` may become a line. */
bool geometry_write(struct patcher *patcher, struct text_line *line, const struct line_note *note,
                    const struct place *place, enum motion *motion);
void geometry_remove(struct patcher *patcher, struct text_line *line);

#endif
