/* The state that the words of a contour share while its block runs. */
#ifndef PARTC_PART_CONTOUR_READER_H
#define PARTC_PART_CONTOUR_READER_H

#include "part/contour/segment.h"

/* The settings of all contour words. Each word's rows name those that it takes. */
struct contour_settings {
    struct setting x, y, z, a, b, c, r, d;
    struct setting feed, feed_rev, chamfer, fillet;
    struct setting radius, turn, cx, cy, cz, cr;
    struct setting closed, file, step;
};

struct contour_reader {
    struct builder *builder;
    void *owner;
    struct contour contour;
    struct target position, first; /* where the contour stands, and where it began */
    struct corner_break corner;    /* waits for the next segment */
    bool in_space;                 /* any axis may move, and none has to be known */
    bool is_lost;                  /* after a fault, the position means nothing */
    /* For an operation that cuts while it reads; called round each word that adds segments. */
    void (*before_builtin)(struct contour_reader *reader);
    bool (*after_builtin)(struct contour_reader *reader, const struct use *use, bool sound);
};

/* builtins.c */
extern const struct builtin path_start_builtin, path_line_builtin, path_arc_builtin,
    path_curve_builtin, path_spline_builtin;
extern const struct setting_row path_point_rows[];

/* read.c: the words' functions, whose `data` is the reader. */
bool contour_run_start(struct builder *builder, const struct use *use);
bool contour_run_line(struct builder *builder, const struct use *use);
bool contour_run_arc(struct builder *builder, const struct use *use);
bool contour_run_curve(struct builder *builder, const struct use *use);
bool contour_run_close(struct builder *builder, const struct use *use);
bool contour_run_spline(struct builder *builder, const struct use *use);

/* Puts the axes that the word names into `target`, which keeps its others. */
bool contour_read_axes(struct builder *builder, const struct use *use, struct target *target);
/* The same into an empty target; naming none is an error. */
bool contour_read_some_axes(struct builder *builder, const struct use *use, struct target *named);
/* A line from the present position to itself, with the word's place and feed. */
struct segment contour_new_segment(const struct contour_reader *reader, const struct use *use);
/* Makes sure that the contour stands at `start`, or begins it there. */
bool contour_arrive(struct contour_reader *reader, const struct use *use, struct target *start);
/* Appends a segment, after the chamfer or fillet that waits for it. */
bool contour_append(struct contour_reader *reader, struct segment segment);
/* Settles whether the contour is closed, and breaks its last corner if so. */
bool contour_finish(struct contour_reader *reader);

/* arc.c */
/* Makes an arc of a segment whose ends are set. */
bool arc_complete(struct contour_reader *reader, const struct use *use, struct segment *arc);
/* How far apart two points may lie and still be one: what typing three decimals loses. */
double contour_allowed_gap(const struct builder *builder);

/* spline.c */
bool spline_add(struct contour_reader *reader, const struct use *use);
bool spline_run_point(struct builder *builder, const struct use *use);
bool spline_run_points(struct builder *builder, const struct use *use);

#endif
