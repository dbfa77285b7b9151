/* What the first scan finds: evidence.c gathers it, and recognise.c weighs it. */
#ifndef PARTC_READ_GCODE_EVIDENCE_H
#define PARTC_READ_GCODE_EVIDENCE_H

#include "control/dialect.h"
#include "read/gcode/recognise.h"

enum mark {
    MARK_NONE,
    /* Headers and syntax. */
    MARK_O_NUMBER,
    MARK_PERCENT_NUMBER,
    MARK_PERCENT_NAME,
    MARK_PERCENT_MPF,
    MARK_HASH,
    MARK_NAMED_VARIABLE,
    MARK_O_WORD,
    MARK_DO_END,
    MARK_HASH_GOTO,
    MARK_ENDW,
    MARK_PI,
    MARK_BARE_CONDITION,
    MARK_R_ASSIGNMENT,
    MARK_EQUALS_ADDRESS,
    MARK_SIEMENS_NAME,
    MARK_AT_CODE,
    MARK_AT_SIGN,
    MARK_COLON_NUMBER,
    MARK_L_CALL,
    MARK_ROUND_COMMENT,
    MARK_SEMICOLON_COMMENT,
    MARK_END_OF_BLOCK,
    MARK_COMMA_WORD,
    /* Codes, and the words that go with them. */
    MARK_M98,
    MARK_ISO_CODE, /* of Fanuc and HNC, but not of LinuxCNC */
    MARK_FANUC_CODE,
    MARK_LINUXCNC_CODE,
    MARK_HNC_CODE,
    MARK_SIEMENS_CODE,
    MARK_BARE_G71,
    MARK_G20_G21,
    MARK_DWELL_X,
    MARK_DWELL_F,
    MARK_DWELL_P,
    MARK_LONG_DWELL_P,
    MARK_PACKED_TOOL,
    MARK_G90_AS_MODE,
    MARK_G80_WITH_AXES,
    MARK_G81_WITHOUT_R,
    MARK_ARC_TANGENT,
    /* The machine. */
    MARK_LATHE_CODE,
    MARK_MILL_CODE,
    MARK_X,
    MARK_Y,
    MARK_Z,
    MARK_U_OR_W,
    MARK_ZX_PLANE,
    MARK_THREAD,
    /* Whole numbers. */
    MARK_WHOLE_AXIS,
    MARK_WHOLE_LENGTH,
    /* Flow. */
    MARK_FLOW,
    MARK_COUNT
};

enum { MOST_NAMES = 64, LONGEST_NAME = 31 };

struct evidence {
    struct arena *arena;
    struct span first[MARK_COUNT]; /* where each mark was first seen; line 0 if never */
    bool g_codes[CODE_NUMBER_COUNT], m_codes[CODE_NUMBER_COUNT];
    bool has_begun;
    char names[MOST_NAMES][LONGEST_NAME + 1]; /* any of which may be a call */
    size_t name_count, header_count;
    const char *stated_dialect; /* by a comment that partc wrote */
};

static inline bool evidence_has(const struct evidence *evidence, enum mark mark) {
    return evidence->first[mark].line != 0;
}

#endif
