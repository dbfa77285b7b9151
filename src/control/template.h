/* The blocks of a cycle, with a typed slot for each value: G76 X{end_d} P{height:increments}. A
 * dialect file gives them, and the reader and the writer both follow them. */
#ifndef PARTC_CONTROL_TEMPLATE_H
#define PARTC_CONTROL_TEMPLATE_H

#include "base/context.h"
#include "control/codes.h"
#include "ir/cycle.h"

struct dialect_variant;

enum slot_type {
    TYPE_INCREMENTS = 1, /* whole least increments */
    TYPE_POINTED = 2,    /* written with a point; without one it counts increments */
    TYPE_DIAMETER = 4,   /* doubled wherever X is */
    TYPE_TWO_DIGITS = 8, /* shares its word with the slots beside it */
    TYPE_KEPT = 16,      /* holds on for later cycles */
    TYPE_OPTIONAL = 32   /* left out if it is 0, or an end that is also the start */
};

/* A word, or an argument of a call. */
struct template_word {
    char letter;    /* 0 for an argument */
    enum slot slot; /* SLOT_COUNT for a fixed number */
    double number;
    unsigned types;
    size_t block;
};

struct template {
    enum cycle_form form;
    bool written; /* false if it is only understood */
    bool is_call;
    size_t block_count;
    LIST(struct template_word) words;
};

/* The meaning of the code that a form's blocks begin with. */
enum meaning template_meaning(enum cycle_form form);
/* False after a diagnostic. */
bool template_parse(struct context *context, struct span span, const char *text,
                    struct template *template);
bool template_has(const struct template *template, enum slot slot);
/* The one that is written. May be NULL. */
const struct template *template_of(const struct dialect_variant *variant, enum cycle_form form);
/* The same, if it can say just this cycle. The cycle may be put into other, equal terms for it. */
const struct template *template_for(const struct dialect_variant *variant, struct cycle *cycle);
/* Whether the control's threading cycle takes a tool of that angle. */
bool template_takes_angle(const struct dialect_variant *variant, double angle);
/* In degrees, of a thread's starting angle in a word. */
double template_angle_unit(const struct dialect_variant *variant);

/* SLOT_VARIANT of CYCLE_ROUGH_CONTOUR: 1, and any of these added. */
enum {
    ROUGH_VARIANT_FACING = 1,
    ROUGH_VARIANT_INSIDE = 2,
    ROUGH_VARIANT_FINISHING = 4,
    ROUGH_VARIANT_BOTH = 8
};

enum cycle_form rough_form(const struct dialect_variant *variant, const struct rough *rough);
/* Whether the control is known to take that kind of roughing. With `is_own`, the cycle comes from
 * a program for such a control, which shows the options that it has. */
bool dialect_writes_rough(const struct dialect_variant *variant, const struct rough *rough,
                          bool is_own);

#endif
