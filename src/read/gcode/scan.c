/* What the codes of a line, and the words that go with them, say of its control and its machine. */
#include "read/gcode/scan.h"

/* Codes count in tenths. G_POINT(33, 1) is G33.1. */
#define G_POINT(number, tenth) (10 * (number) + (tenth))
#define G(number) G_POINT(number, 0)

static bool has_any(const struct scan *scan, const char *letters) {
    return scan->letters & letter_bits(letters);
}

static bool has_all(const struct scan *scan, const char *letters) {
    return (scan->letters & letter_bits(letters)) == letter_bits(letters);
}

static bool has_code(const struct scan *scan, int tenths) {
    for (int i = 0; i < scan->g_count; i++)
        if (scan->g_codes[i] == tenths)
            return true;
    return false;
}

static void note_roughing(const struct scan *scan) {
    bool has_contour = has_all(scan, "PQ");
    bool is_first_of_two = has_any(scan, "UW") && has_any(scan, "R") && !has_any(scan, "PQXYZ");
    scan_mark_if(scan, has_contour || is_first_of_two, MARK_LATHE_CODE);
    if (has_contour && has_any(scan, "R") && has_any(scan, "UW"))
        scan_mark(scan, MARK_HNC_CODE);
    else if (is_first_of_two || (has_contour && has_any(scan, "UW")))
        scan_mark(scan, MARK_FANUC_CODE);
}

static void note_g76(const struct scan *scan) {
    bool is_hnc = has_any(scan, "CV") && has_any(scan, "K") && !has_any(scan, "Y");
    bool is_linuxcnc = has_all(scan, "PJK");
    scan_mark(scan, is_hnc ? MARK_HNC_CODE : is_linuxcnc ? MARK_LINUXCNC_CODE : MARK_FANUC_CODE);
    scan_mark_if(scan, is_hnc || is_linuxcnc || (has_all(scan, "PQ") && !has_any(scan, "ZY")),
                 MARK_LATHE_CODE);
}

static void note_dwell(const struct scan *scan) {
    enum { LONG_DWELL = 100 };
    scan_mark_if(scan, has_any(scan, "XU") && !has_any(scan, "P"), MARK_DWELL_X);
    scan_mark_if(scan, has_any(scan, "F") && !has_any(scan, "XUP"), MARK_DWELL_F);
    if (has_any(scan, "P") && scan->value['P' - 'A'] != 0)
        scan_mark(scan, scan->value['P' - 'A'] >= LONG_DWELL ? MARK_LONG_DWELL_P : MARK_DWELL_P);
}

static void note_cycle(const struct scan *scan, int tenths) {
    bool moves = has_code(scan, G(0)) || has_code(scan, G(1));
    bool in_zx = has_any(scan, "XU") && has_any(scan, "ZW") && !has_any(scan, "Y");
    switch (tenths) {
    case G(70):
    case G(71):
        scan_mark_if(scan, !has_any(scan, "PQUW"), MARK_BARE_G71);
        note_roughing(scan);
        break;
    case G(72):
    case G(73):
        if (!has_any(scan, "Y") && (tenths == G(72) || has_any(scan, "UW")))
            note_roughing(scan);
        break;
    case G(76): note_g76(scan); break;
    case G(80): scan_mark_if(scan, in_zx && !moves, MARK_G80_WITH_AXES); break;
    case G(81):
    case G(82):
        scan_mark_if(scan, in_zx && (!has_any(scan, "R") || has_any(scan, "CE")),
                     MARK_G81_WITHOUT_R);
        break;
    case G(90): scan_mark_if(scan, moves, MARK_G90_AS_MODE); break;
    case G(91): scan_mark(scan, MARK_G90_AS_MODE); break;
    default: break;
    }
}

static void note_g_code(const struct scan *scan, int tenths) {
    static const struct {
        int tenths;
        enum mark marks[2];
    } codes[] = {{G(7), {MARK_LINUXCNC_CODE, MARK_LATHE_CODE}},
                 {G(8), {MARK_LINUXCNC_CODE}},
                 {G(17), {MARK_MILL_CODE}},
                 {G(18), {MARK_ZX_PLANE}},
                 {G(20), {MARK_G20_G21}},
                 {G(21), {MARK_G20_G21}},
                 {G(32), {MARK_ISO_CODE, MARK_THREAD}},
                 {G(33), {MARK_THREAD}},
                 {G_POINT(33, 1), {MARK_LINUXCNC_CODE}},
                 {G(36), {MARK_HNC_CODE, MARK_LATHE_CODE}},
                 {G(37), {MARK_HNC_CODE, MARK_LATHE_CODE}},
                 {G(43), {MARK_MILL_CODE}},
                 {G(65), {MARK_FANUC_CODE}},
                 {G(66), {MARK_FANUC_CODE}},
                 {G(68), {MARK_ISO_CODE}},
                 {G(51), {MARK_ISO_CODE}},
                 {G(16), {MARK_FANUC_CODE}},
                 {G_POINT(90, 1), {MARK_LINUXCNC_CODE}},
                 {G_POINT(91, 1), {MARK_LINUXCNC_CODE}},
                 {G(96), {MARK_LATHE_CODE}},
                 {G(111), {MARK_SIEMENS_CODE}},
                 {G(158), {MARK_SIEMENS_CODE}}};
    for (size_t i = 0; i < COUNT_OF(codes); i++) {
        if (codes[i].tenths == tenths) {
            scan_mark(scan, codes[i].marks[0]);
            scan_mark(scan, codes[i].marks[1]);
        }
    }
    if (tenths == G(4))
        note_dwell(scan);
    if ((tenths == G(50) && has_any(scan, "SXZ") && !has_any(scan, "Y") && scan->g_count <= 2) ||
        (tenths == G(28) && has_any(scan, "UW"))) {
        scan_mark(scan, MARK_FANUC_CODE);
        scan_mark(scan, MARK_LATHE_CODE);
    }
    note_cycle(scan, tenths);
}

void scan_note_header(const struct scan *scan, enum mark kind) {
    scan_mark(scan, kind);
    scan_mark_if(scan, scan->evidence->has_begun || scan->evidence->header_count++ > 0, MARK_FLOW);
}

void scan_note_line(const struct scan *scan) {
    for (int i = 0; i < scan->g_count; i++)
        if (scan->g_codes[i] > G(3))
            note_g_code(scan, scan->g_codes[i]);
    if (scan->has_o && !evidence_has(scan->evidence, MARK_O_WORD))
        scan_note_header(scan, MARK_O_NUMBER);
    scan->evidence->has_begun |= scan->has_words || scan->has_hash;
    scan_mark_if(scan, has_any(scan, "X"), MARK_X);
    scan_mark_if(scan, has_any(scan, "Y"), MARK_Y);
    scan_mark_if(scan, has_any(scan, "Z"), MARK_Z);
    scan_mark_if(scan, has_any(scan, "UW"), MARK_U_OR_W);
    if (scan->whole && !has_code(scan, G(4))) {
        scan_mark_if(scan, scan->whole & letter_bits("XYZ"), MARK_WHOLE_AXIS);
        scan_mark_if(scan, scan->whole & letter_bits("UVWIJR") && !has_code(scan, G(73)),
                     MARK_WHOLE_LENGTH);
    }
}
