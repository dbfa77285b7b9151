/* What the codes of a line, and the words that go with them, say of its control and its machine. */
#include "read/gcode/scan.h"

/* Codes count in tenths. */
#define G(number) (10 * (number))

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
        scan_mark(scan, MARK_ROUGH_ONE_BLOCK);
    else if (is_first_of_two || (has_contour && has_any(scan, "UW")))
        scan_mark(scan, MARK_ROUGH_TWO_BLOCKS);
}

/* G76 bores on a mill. These are the three ways in which lathes give it a thread. */
static bool cuts_thread(const struct scan *scan) {
    return (has_any(scan, "CV") && has_any(scan, "K") && !has_any(scan, "Y")) ||
           has_all(scan, "PJK") || (has_all(scan, "PQ") && !has_any(scan, "ZY"));
}

static void note_dwell(const struct scan *scan) {
    enum { LONG_DWELL = 100 };
    if (has_any(scan, "P") && scan->value['P' - 'A'] != 0)
        scan_mark(scan, scan->value['P' - 'A'] >= LONG_DWELL ? MARK_LONG_DWELL_P : MARK_DWELL_P);
}

static void note_g_code(const struct scan *scan, int tenths) {
    bool moves = has_code(scan, G(0)) || has_code(scan, G(1));
    bool in_zx = has_any(scan, "XU") && has_any(scan, "ZW") && !has_any(scan, "Y");
    switch (tenths) {
    case G(4): note_dwell(scan); break;
    case G(7):
    case G(36):
    case G(37):
    case G(96): scan_mark(scan, MARK_LATHE_CODE); break;
    case G(17):
    case G(43): scan_mark(scan, MARK_MILL_CODE); break;
    case G(18): scan_mark(scan, MARK_ZX_PLANE); break;
    case G(32):
    case G(33): scan_mark(scan, MARK_THREAD); break;
    case G(28):
    case G(50):
        if (tenths == G(28) ? has_any(scan, "UW")
                            : has_any(scan, "SXZ") && !has_any(scan, "Y") && scan->g_count <= 2) {
            scan_mark(scan, MARK_LATHE_REFERENCE);
            scan_mark(scan, MARK_LATHE_CODE);
        }
        break;
    case G(70):
    case G(71): note_roughing(scan); break;
    case G(72):
    case G(73):
        if (!has_any(scan, "Y") && (tenths == G(72) || has_any(scan, "UW")))
            note_roughing(scan);
        break;
    case G(76): scan_mark_if(scan, cuts_thread(scan), MARK_LATHE_CODE); break;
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

static void note_shape(const struct scan *scan, char letter, int tenths) {
    struct evidence *evidence = scan->evidence;
    const struct shape shape = {letter, tenths, scan->letters & ~letter_bits("N")};
    for (size_t i = evidence->shape_count; i-- > 0;)
        if (evidence->shapes[i].tenths == tenths && evidence->shapes[i].letter == letter &&
            evidence->shapes[i].letters == shape.letters)
            return;
    if (evidence->shape_count < MOST_SHAPES)
        evidence->shapes[evidence->shape_count++] = shape;
}

void scan_note_header(const struct scan *scan, enum mark kind) {
    scan_mark(scan, kind);
    scan_mark_if(scan, scan->evidence->has_begun || scan->evidence->header_count++ > 0, MARK_FLOW);
}

void scan_note_line(const struct scan *scan) {
    for (int i = 0; i < scan->g_count; i++) {
        if (scan->g_codes[i] > G(3)) {
            note_g_code(scan, scan->g_codes[i]);
            note_shape(scan, 'G', scan->g_codes[i]);
        }
    }
    for (int i = 0; i < scan->m_count; i++)
        note_shape(scan, 'M', scan->m_codes[i]);
    if (scan->has_o && !evidence_has(scan->evidence, MARK_O_WORD))
        scan_note_header(scan, MARK_O_NUMBER);
    scan->evidence->has_begun |= scan->has_words || scan->has_hash;
    scan_mark_if(scan, has_any(scan, "X"), MARK_X_WORD);
    scan_mark_if(scan, has_any(scan, "Y"), MARK_Y_WORD);
    scan_mark_if(scan, has_any(scan, "Z"), MARK_Z_WORD);
    scan_mark_if(scan, has_any(scan, "UW"), MARK_U_OR_W);
    if (scan->whole && !has_code(scan, G(4))) {
        scan_mark_if(scan, scan->whole & letter_bits("XYZ"), MARK_WHOLE_AXIS);
        scan_mark_if(scan, scan->whole & letter_bits("UVWIJR") && !has_code(scan, G(73)),
                     MARK_WHOLE_LENGTH);
    }
}
