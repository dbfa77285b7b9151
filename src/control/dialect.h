/* What a control has and how it spells it. One description, loaded from a .dialect file, drives
 * both reading and writing. To add a setting, add a member here and a row to dialect/settings.c.
 * A limit of 0 means none; a text that is not given is NULL. */
#ifndef PARTC_CONTROL_DIALECT_H
#define PARTC_CONTROL_DIALECT_H

#include "base/context.h"
#include "control/codes.h"
#include "control/format.h"
#include "control/sign.h"
#include "control/template.h"

enum family {
    FAMILY_HASH,   /* #1 = SIN[#2] */
    FAMILY_R,      /* R1 = SIN(R2) */
    FAMILY_AT,     /* @630 R1 R2 */
    FAMILY_O_WORD, /* o100 while [#<a> LT 2] */
    FAMILY_TABLE,
    FAMILY_APT
};

struct number_range {
    bool given;
    long first, last;
};

static inline bool range_holds(struct number_range range, long number) {
    return range.given && number >= range.first && number <= range.last;
}

enum comment_style { COMMENT_PARENTHESES, COMMENT_SEMICOLON };
enum line_end { LINE_END_LF, LINE_END_CRLF };

/* In the templates, {number} and {name} are the program's, and | starts a new line. */
struct dialect_text {
    const char *header, *footer;
    const char *extensions; /* without points, separated by spaces */
    const char *encoding;   /* an iconv name for comments; NULL to write ASCII only */
    enum line_end line_end;
    enum comment_style comments; /* as written */
    bool upper_case;             /* comments too */
    int block_length;
    int name_length;
    struct number_range program_numbers, block_numbers;
};

struct dialect_numbers {
    int decimals;    /* of a length in millimetres; inches get one more */
    int digits;      /* of a constant in an expression */
    bool point;      /* whole lengths are written with a point */
    bool increments; /* a length without a point may count least increments */
    double largest;  /* length */
};

enum angle_unit { ANGLE_DEGREES, ANGLE_RADIANS };
enum angle_range { RANGE_SIGNED /* -180 to 180 */, RANGE_POSITIVE /* 0 to 360 */ };
enum atan2_form { ATAN2_COMMA /* ATAN2(y,x) */, ATAN2_SLASH /* ATAN[y]/[x] */ };

struct dialect_arithmetic {
    enum angle_unit angles;         /* taken by sin, cos and tan */
    enum angle_unit inverse_angles; /* given by asin, acos, atan and atan2 */
    enum angle_range inverse_range; /* of asin and atan2 */
    enum atan2_form atan2_form;
    int bracket_depth;
    bool comparison_values;    /* a comparison may be stored or computed with */
    bool compound_conditions;  /* a condition may join comparisons with AND and OR */
    double equal_within;       /* EQ and NE ignore a smaller difference */
    double doubtful_within;    /* later versions ignore just this, in LE and GE too */
    double relative_tolerance; /* all comparisons ignore a smaller share */
};

/* One spelling of an operator or a function. */
struct operator_spelling {
    const char *text; /* "SIN", "LT", "<=", "**", "@630" */
    enum operator_kind kind;
    bool infix;
    bool squares; /* OPERATOR_POWER with one operand: POT */
    bool written; /* false if it is only understood */
};

/* Numbers outside `local`, `global` and `kept` are the system's. */
struct dialect_variables {
    struct number_range local;       /* each macro call has its own */
    struct number_range global;      /* shared by all calls */
    struct number_range kept;        /* global, and kept when the power is off */
    struct number_range free, spare; /* what we write with, `free` first */
    bool vacant;                     /* an unset variable is vacant, as is #0 */
    bool named;                      /* #<name> */
    bool bare;                       /* X#1, with no brackets */
    int alarm;                       /* assigning to this one raises an alarm */
};

enum loop_form { LOOP_NONE, LOOP_ENDW, LOOP_DO_END, LOOP_O_WORD };
enum branch_form { BRANCH_NONE, BRANCH_ENDIF, BRANCH_THEN /* one assignment */, BRANCH_O_WORD };
enum jump_form { JUMP_NONE, JUMP_GOTO, JUMP_LABEL /* GOTOF, GOTOB */, JUMP_AT };

/* The forms that are written. A reader takes all the forms of its family. */
struct dialect_flow {
    enum loop_form loops;
    enum branch_form branches;
    enum jump_form jumps;
    bool bare_conditions; /* WHILE #1 LT 2, with no brackets */
    bool lacks_else;
    int loop_depth, branch_depth, call_depth;
    const char *alarm; /* blocks that stop the program for good; {message} says why */
    const char *message, *message_end; /* show {message} at a stop, and take it away again */
};

enum call_form { CALL_NONE, CALL_M98, CALL_NAME /* L12 P3 */, CALL_O_WORD };

struct dialect_calls {
    enum call_form form;
    const char *header; /* of a subprogram */
    bool own_locals;    /* a plain call has its own locals, and takes arguments: A to Z from #0 */
};

enum time_unit { TIME_SECONDS, TIME_MILLISECONDS };
enum tool_form {
    TOOL_LENGTH_CODE, /* T1 M6, G43 H1 */
    TOOL_PACKED,      /* T0101 */
    TOOL_EDGE,        /* T1 M6, D1: the offsets belong to the tool */
    TOOL_REGISTER     /* T1 M6, D17: the offsets are numbered through */
};

/* What F means in a move of linear and rotary axes together. */
enum rotary_feed { ROTARY_FEED_UNKNOWN, ROTARY_FEED_LINEAR, ROTARY_FEED_COMBINED };

/* The rpm after a surface speed has ended with no S. */
enum bare_rpm { BARE_RPM_PRESENT, BARE_RPM_EARLIER, BARE_RPM_NUMBER };
/* Which unit, if it is the inch, makes a surface speed count feet. */
enum surface_unit { SURFACE_UNIT_OF_FEEDS, SURFACE_UNIT_OF_LENGTHS };

/* What G10 L20 sets. The second form also knows P0 and R, and ignores G91. */
enum origin_form { ORIGINS_FURTHER, ORIGINS_AT_TOOL };

/* The words that go with codes. The rows of dialect/settings.c say what each flag states. */
struct dialect_words {
    const char *radius;     /* of an arc: R, CR, B */
    const char *turns;      /* of a helix: P, TURN */
    bool turns_are_extra;   /* the first turn is not counted */
    const char *dwell;      /* written; X and F are seconds */
    enum time_unit dwell_p; /* of P in a dwell */
    enum time_unit cycle_p; /* of P in a hole cycle */
    const char *lead;       /* of a thread: F, or K for the axis's own letter of I, J and K */
    const char *thread_start;
    double thread_start_unit; /* degrees */
    const char *speed_cap;    /* address of the highest rpm: S, P, D, LIMS */
    const char *rotation;     /* address of the angle: R, P, RPL */
    const char *chamfer, *round;
    const char *tool_axis; /* three addresses, separated by spaces */
    enum tool_form tools;
    enum rotary_feed rotary_feed;
    enum origin_form origins;
    enum bare_rpm bare_rpm;
    enum surface_unit surface_speed_unit;
    double least_timed_feed;
    bool starts_in_diameter;     /* on a lathe */
    bool starts_per_turn;        /* the feed */
    bool surface_speed_per_turn; /* constant surface speed also selects feed per turn */
    bool plane_turns_length;     /* a mill tool's length offset acts along the plane's normal */
    bool rapids_dog_leg, compensates_on_lines;
    bool numbered_home; /* G74 X1=0: the machine's own names of the axes */
    bool feed_before_units, stops_before_move, dwell_needs_p, lead_by_k_only, own_length_offset,
        own_cutter_offset, shift_is_declaration, starts_at_zero, incremental_uvw, plain_corners,
        line_angles, units_by_g70;
    bool inverse_time_by_radius, short_inverse_time, fine_feeds, lead_along_path,
        machine_keeps_offset, increments_are_radii, shifts_are_radii, signed_corners,
        one_distance_mode, positive_rotation, strict_integers, fixed_m_codes;
    const char *start;    /* more codes for the safe start line */
    const char *blending; /* and for that of a part, whose chords must run on without a stop */
};

enum hole_form {
    HOLES_NONE,
    HOLES_MODAL,      /* G81 X Y Z R */
    HOLES_CALL,       /* CYCLE81(...) */
    HOLES_PARAMETERS, /* R101=... LCYC82 */
    HOLES_L           /* R2=... L81 */
};
enum rough_form {
    ROUGH_NONE,
    ROUGH_ONE_BLOCK,  /* G71 U R P Q X Z */
    ROUGH_TWO_BLOCKS, /* G71 U R, then G71 P Q U W */
    ROUGH_CALL,       /* CYCLE95(...) */
    ROUGH_SUBROUTINE  /* G71 Q, whose contour is an o-word subroutine */
};
enum threading_form { THREADING_TWO_BLOCKS, THREADING_ONE_BLOCK, THREADING_DRIVE_LINE };
enum contour_kind { CONTOURS_NONE, CONTOURS_PLAIN, CONTOURS_MACRO };

/* How a roughing cycle is told that its contour has hollows. */
enum hollows_form {
    HOLLOWS_UNKNOWN,
    HOLLOWS_OWN_FORM,       /* CYCLE_ROUGH_HOLLOWS */
    HOLLOWS_TYPE_TWO,       /* by both axes in the contour's first block */
    HOLLOWS_TYPE_TWO_OPTION /* the same, but not every such control has it */
};
/* Where G41 and G42 go with a roughing cycle. */
enum compensation_place { COMPENSATION_INSIDE, COMPENSATION_AROUND };

struct dialect_cycles {
    enum hole_form holes;
    enum rough_form roughing;
    enum threading_form threading;
    enum contour_kind contours; /* what we may write inside a roughing cycle */
    enum hollows_form hollows;
    enum compensation_place compensation;
    const char *thread_angles; /* that the threading cycle takes: "0 29 30", "10..80" */
    bool drills_on_lathe;      /* the hole cycles are written there too */
    bool rough_finishes;       /* the control runs on into the contour; else it skips it */
    bool negative_peck;        /* Q is negative, and K is the back-off */
    bool rises_first;          /* a tool below the R plane rises before it crosses to the hole */
    bool feeds_to_retract;     /* G84 and G89 feed out past the R plane */
    bool taps_per_turn;        /* G84 gets its feed per turn, which is also its pitch */
    bool starts_at_r;          /* G99 holds until the program says otherwise */
    bool lathe_follows_plane, repeats_by_l_only, pecks_by_q_only, back_bore_by_ijk,
        bore_stop_dwells, keeps_dwell, r_from_start, peck_in_increments, peck_is_optional,
        drills_dwell, pass_repeats;
    double peck_gap; /* by which a peck stops short of the last depth, or backs off */
};

enum row_spacing { SPACING_ADAPTIVE, SPACING_EQUAL };

/* The layout of a cam table. Its header and footer are those of `text`, and also know {rows}. */
struct dialect_table {
    const char *separator;
    const char *comment; /* starts a comment line; NULL if the control takes none */
    const char *speed;   /* a comment that gives the Z speed as {feed} */
    bool row_numbers;
    int first_number;
    enum row_spacing spacing;
    double step; /* of equal spacing; 0 for the longest that holds the tolerance */
    int rows;
};

/* Settings that each stand for several facts. Only the loader reads them. */
struct dialect_shorthands {
    bool nist_order, uvw;
    enum rough_form rough;
};

enum { CODE_NUMBER_COUNT = 200 };

/* What differs between a control's mill and lathe versions. */
struct dialect_variant {
    struct dialect_words words;
    struct dialect_cycles cycles;
    struct dialect_shorthands shorthands;
    LIST(struct code) codes;
    LIST(struct template) templates;
    bool has_phrases;                    /* some code has several words */
    const char *spelling[MEANING_COUNT]; /* to write; NULL if we must not */
    /* Whole G and M numbers, as 1 + their index in `codes`. */
    uint16_t g_codes[CODE_NUMBER_COUNT], m_codes[CODE_NUMBER_COUNT];
};

/* A setting or code for which no source was found. */
struct assumption {
    const char *sentence, *name;
    enum machine_kind kind; /* MACHINE_UNKNOWN for both */
};

struct dialect {
    const char *name;  /* as given to -d */
    const char *title; /* the controls that it covers */
    const struct dialect *parent;
    const struct format *format;
    enum family family;
    struct dialect_text text;
    struct dialect_numbers numbers;
    struct dialect_arithmetic arithmetic;
    struct dialect_variables variables;
    struct dialect_flow flow;
    struct dialect_calls calls;
    struct dialect_table table;
    struct dialect_variant mill, lathe;
    LIST(struct operator_spelling) operators;
    LIST(struct assumption) assumptions;
    LIST(struct sign) signs;
};

/* What a part is checked for if no control is named, and a program read as if nothing tells. */
#define DEFAULT_DIALECT "linuxcnc"

/* A built-in dialect by its name, or a user's file by its path. NULL after a diagnostic. */
const struct dialect *dialect_load(struct context *context, const char *name_or_path);
/* Only the name, ancestry and signs of a built-in dialect, which cost far less than all of it. */
const struct dialect *dialect_load_signs(struct context *context, const char *name);
/* The first built-in dialect of a format. NULL after a diagnostic. */
const struct dialect *dialect_of_format(struct context *context, enum format_kind kind);
/* Checks the text of a dialect file, and loads it. NULL after a diagnostic. */
const struct dialect *dialect_read(struct context *context, const struct source *source);

/* Whether the setting of that name has no source. */
bool dialect_assumes(const struct dialect *dialect, enum machine_kind kind, const char *name);
/* The least step of a length, in millimetres. */
double dialect_resolution(const struct dialect *dialect);
/* Whether it is, or inherits from, the dialect of that name: for `raw dialect = ...`. */
bool dialect_descends_from(const struct dialect *dialect, const char *name);

static inline bool dialects_are_kin(const struct dialect *one, const struct dialect *other) {
    return dialect_descends_from(one, other->name) || dialect_descends_from(other, one->name);
}

/* False for a cam table and for APT, which hold only moves. */
static inline bool dialect_has_macros(const struct dialect *dialect) {
    return dialect->format->has_blocks;
}

/* A machine of unknown kind counts as a mill. */
static inline const struct dialect_variant *dialect_variant(const struct dialect *dialect,
                                                            enum machine_kind kind) {
    return kind == MACHINE_LATHE ? &dialect->lathe : &dialect->mill;
}

/* The code G1 (`letter` 'G', `number` 1), or NULL if the control has none such. */
const struct code *dialect_code(const struct dialect_variant *variant, char letter, double number);
/* The code that is spelled by a name in upper case: DIAMON, CYCLE81, L81. May be NULL. */
const struct code *dialect_keyword(const struct dialect_variant *variant, const char *name);
/* The operator or function of that spelling, in any letter case. May be NULL. */
const struct operator_spelling *dialect_operator(const struct dialect *dialect, const char *text);
/* How we write an operation; NULL if it must be built from others. */
const struct operator_spelling *dialect_spelling(const struct dialect *dialect,
                                                 enum operator_kind kind);

/* Whether nothing is known of how it compares, so that LE and GE are taken as their author means.
 */
static inline bool dialect_forgives_rounding(const struct dialect *dialect) {
    return dialect->arithmetic.equal_within == 0 && dialect->arithmetic.relative_tolerance == 0;
}

/* A variable as the control spells it: by its name, or else by its number. */
const char *dialect_spell_variable(struct arena *arena, const struct dialect *dialect,
                                   const char *name, long number);

#endif
