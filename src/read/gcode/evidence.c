/* The first scan. It knows no dialect yet, so it reads loosely and only takes notes. */
#include "read/gcode/scan.h"

#include <math.h>
#include <string.h>

#include "base/characters.h"
#include "base/number.h"
#include "control/dialect/files.h"
#include "read/gcode/comment.h"
#include "read/gcode/quiet.h"

enum { HEADER_LINES = 12 };

/* The piece will be gone when the place is needed, so the mark keeps a copy of its line. */
void scan_mark(const struct scan *scan, enum mark found) {
    struct evidence *evidence = scan->evidence;
    if (evidence_has(evidence, found))
        return;
    size_t length = (size_t)(scan->end - scan->start);
    length = length < UINT16_MAX ? length : UINT16_MAX;
    struct source *copy = NEW(evidence->arena, struct source);
    *copy =
        (struct source){scan->source->name, arena_copy_text(evidence->arena, scan->start, length),
                        length, scan->line - 1};
    evidence->first[found] = (struct span){copy, scan->line, 0, (uint16_t)length};
}

/* A program that partc wrote names its dialect in a comment near the top. */
static void note_comment(const struct scan *scan, const char *text, const char *end) {
    const char *name = NULL;
    for (; text < end && !name && scan->line <= HEADER_LINES; text++)
        name = after_word(text, end, "PARTC -D ");
    for (const struct embedded_file *file = dialect_files; name && file->name; file++) {
        size_t length = strlen(file->name);
        bool same = (size_t)(after_name(name, end) - name) == length;
        for (size_t i = 0; same && i < length; i++)
            same = in_upper_case(name[i]) == in_upper_case(file->name[i]);
        if (same)
            scan->evidence->stated_dialect = file->name;
    }
}

/* Adds the name in upper case, unless it is there. False if there is no room. */
static bool keep_in(char (*names)[LONGEST_NAME + 1], size_t *count, size_t most, const char *text,
                    const char *end) {
    char name[LONGEST_NAME + 1] = "";
    for (size_t i = 0; text + i < end && i < LONGEST_NAME; i++)
        name[i] = in_upper_case(text[i]);
    for (size_t i = 0; i < *count; i++)
        if (strcmp(names[i], name) == 0)
            return true;
    if (*count >= most)
        return false;
    memcpy(names[(*count)++], name, sizeof name);
    return true;
}

static void keep_name(const struct scan *scan, const char *text, const char *end) {
    struct evidence *evidence = scan->evidence;
    scan_mark_if(scan, !keep_in(evidence->names, &evidence->name_count, MOST_NAMES, text, end),
                 MARK_FLOW);
}

/* Numbered names, such as labels, may be many, so they get only half of the room. */
static void note_word(const struct scan *scan, const char *text, const char *letters_end,
                      const char *end) {
    struct evidence *evidence = scan->evidence;
    keep_in(evidence->words, &evidence->word_count, MOST_WORDS, text, letters_end);
    if (end > letters_end)
        keep_in(evidence->words, &evidence->word_count, MOST_WORDS / 2, text, end);
    scan_mark_if(scan, after_word(text, letters_end, "ATAN") == letters_end, MARK_ARC_TANGENT);
    static const char *const of_lathes[] = {"DIAMON", "DIAM", "LIMS"};
    for (size_t i = 0; i < COUNT_OF(of_lathes); i++)
        scan_mark_if(scan, after_word(text, letters_end, of_lathes[i]) == letters_end,
                     MARK_LATHE_CODE);
}

static const char *before_spaces(const struct scan *scan, const char *text) {
    while (text > scan->start && text[-1] == ' ')
        text--;
    return text;
}

/* A slash may as well be the mark of a block to skip, so it does not count. */
static bool follows_operator(const struct scan *scan, const char *text) {
    text = before_spaces(scan, text);
    return text > scan->start && !scan->has_o && strchr("=+-*(,<>", text[-1]);
}

/* Whether this '(' starts the arguments of a call or a part of an expression, and so no comment. */
static bool opens_arithmetic(const struct scan *scan, const char *text) {
    text = before_spaces(scan, text);
    if (text == scan->start || scan->has_hash || scan->has_o)
        return false;
    const char *name = text;
    while (name > scan->start && is_name_part(name[-1]))
        name--;
    return follows_operator(scan, text) || (text[-1] == '/' && scan->has_words) ||
           (text - name >= 2 && is_letter(name[0]) && is_letter(name[1]));
}

static const char *scan_name(struct scan *scan, const char *text) {
    const char *letters_end = text + 1; /* the first may be an underscore */
    while (letters_end < scan->end && is_letter(*letters_end))
        letters_end++;
    const char *end = scan->has_hash ? letters_end : after_name(text, scan->end);
    const char *next = after_blanks(end, scan->end);
    if (scan->has_o)
        scan_mark(scan, MARK_O_WORD);
    else
        note_word(scan, text, letters_end, end);
    scan_mark_if(scan, character_at(next, scan->end) == ':', MARK_LABEL);
    bool tests = after_word(text, end, "IF") == end || after_word(text, end, "WHILE") == end;
    scan_mark_if(scan, tests && !scan->has_o && character_at(next, scan->end) == '#',
                 MARK_BARE_CONDITION);
    scan_mark_if(scan, !scan->has_o && after_word(text, end, "ENDIF") == end, MARK_BARE_CONDITION);
    scan->evidence->has_radius_name |=
        end - text == 2 && memcmp(text, "CR=", strlen("CR=")) == 0 && !scan->has_o;
    scan->declares |= after_word(text, end, "DEF") == end;
    if (character_at(next, scan->end) != '=' && character_at(next, scan->end) != ':' &&
        !scan->declares && !follows_operator(scan, text))
        keep_name(scan, text, end);
    return end;
}

static void note_code(struct scan *scan, char letter, double value, const char *digits,
                      const char *end) {
    if ((letter == 'G' || letter == 'M') && value >= 0 && value < INT16_MAX) {
        if (value < CODE_NUMBER_COUNT)
            (letter == 'G' ? scan->evidence->g_codes : scan->evidence->m_codes)[(int)value] = true;
        int *count = letter == 'G' ? &scan->g_count : &scan->m_count;
        if (*count < MOST_CODES)
            (letter == 'G' ? scan->g_codes : scan->m_codes)[(*count)++] = (int)lround(value * 10);
        scan_mark_if(scan, letter == 'M' && value == 6, MARK_MILL_CODE);
    } else if (letter == 'T' && end - digits == 3 && after_digits(digits, end) == end) {
        scan_mark_if(scan, digits[0] == digits[2] && digits[1] == '0', MARK_PACKED_TOOL);
    } else if (letter == 'T' && end - digits == 4 && after_digits(digits, end) == end) {
        scan_mark_if(scan, *digits == '0' || memcmp(digits, digits + 2, 2) == 0, MARK_PACKED_TOOL);
    }
}

static const char *scan_word(struct scan *scan, const char *text) {
    char letter = in_upper_case(*text);
    const char *digits = after_blanks(text + 1, scan->end);
    double value = 0;
    const char *end = number_read(digits, scan->end, &value);
    char next = character_at(after_blanks(end, scan->end), scan->end);
    if (letter == 'O' && !scan->has_words) {
        scan->has_o = true;
        return end;
    }
    scan->has_words |= letter != 'N';
    bool indexes = letter == 'R' && next == '[' && end == digits && !scan->has_hash &&
                   memchr(end, '=', (size_t)(scan->end - end));
    if (next == '=' || indexes)
        scan_mark(scan, letter == 'R' ? MARK_R_ASSIGNMENT : MARK_EQUALS_ADDRESS);
    if (letter == 'R' && next == '[' && end == digits &&
        evidence_has(scan->evidence, MARK_R_ASSIGNMENT))
        scan_mark(scan, MARK_FLOW);
    if (next == '=' && end > digits)
        return end;
    if (letter == 'L' && end > digits && !(scan->letters & ~letter_bits("N")))
        scan_mark(scan, MARK_L_CALL);
    if (letter == 'L' && end > digits)
        keep_name(scan, text, end);
    uint32_t bit = 1U << (letter - 'A');
    scan->letters |= bit;
    scan->value[letter - 'A'] = value;
    if (value != 0 && !memchr(digits, '.', (size_t)(end - digits)))
        scan->whole |= bit;
    if (end > digits)
        note_code(scan, letter, value, digits, end);
    return end;
}

static const char *scan_header(const struct scan *scan, const char *text) {
    const char *name = after_blanks(text + 1, scan->end);
    const char *end = after_name(name, scan->end);
    if (end == name || (in_upper_case(*name) == 'O' && after_digits(name + 1, end) == end))
        return name;
    bool numbered = after_word(name, end, "MPF") || after_word(name, end, "SPF");
    scan_note_header(scan, numbered          ? MARK_PERCENT_MPF
                           : is_digit(*name) ? MARK_PERCENT_NUMBER
                                             : MARK_PERCENT_NAME);
    scan_mark_if(
        scan, after_word(name, end, "SPF") || (end - name > 3 && after_word(end - 3, end, "SPF")),
        MARK_FLOW);
    return end;
}

static const char *scan_comment(const struct scan *scan, const char *text) {
    const char *close = *text == '(' ? comment_end(text + 1, scan->end) : NULL;
    note_comment(scan, text, close ? close : scan->end);
    const char *rest = after_blanks(text + 1, scan->end);
    scan_mark_if(scan, *text == '(', MARK_ROUND_COMMENT);
    /* A bare semicolon is the end of a block. */
    scan_mark_if(scan, *text == ';' && rest < scan->end && *rest != '(', MARK_SEMICOLON_COMMENT);
    return close ? close + 1 : scan->end;
}

static const char *scan_sign(struct scan *scan, const char *text) {
    const char *next = after_blanks(text + 1, scan->end);
    char following = character_at(next, scan->end);
    const char *close = NULL;
    switch (*text) {
    case '(': return opens_arithmetic(scan, text) ? next : scan_comment(scan, text);
    case ';': return scan_comment(scan, text);
    case '%': scan->evidence->has_percent = true; return scan_header(scan, text);
    case '"':
        close = memchr(text + 1, '"', (size_t)(scan->end - text - 1));
        return close ? close + 1 : scan->end;
    case '#':
        scan->has_hash = true;
        scan_mark(scan, following == '<' ? MARK_NAMED_VARIABLE : MARK_HASH);
        scan_mark_if(scan, following == '[' || following == '#', MARK_FLOW);
        break;
    case '<':
        if (text == scan->start)
            scan_note_header(scan, MARK_O_NUMBER);
        close = scan->has_hash || scan->has_o || text == scan->start
                    ? memchr(text, '>', (size_t)(scan->end - text))
                    : NULL;
        return close ? close + 1 : next;
    case '@':
        scan_mark_if(scan, after_digits(next, scan->end) == next + 3 && !scan->has_words,
                     MARK_AT_CODE);
        scan_mark(scan, MARK_AT_SIGN);
        break;
    case ',': scan_mark_if(scan, following == 'C' || following == 'R', MARK_COMMA_WORD); break;
    case '$':
        scan_mark_if(scan, memchr(text, '_', (size_t)(scan->end - text)), MARK_DOLLAR_NAME);
        break;
    case ':': scan_mark_if(scan, text == scan->start, MARK_COLON_NUMBER); break;
    case '[': scan_mark_if(scan, !scan->has_words && !scan->has_hash, MARK_FLOW); break;
    default: break;
    }
    return next;
}

static void scan_line(struct scan *scan, const char *text) {
    scan->letters = scan->whole = 0;
    scan->g_count = scan->m_count = 0;
    scan->has_hash = scan->has_o = scan->has_words = scan->declares = false;
    while ((text = after_blanks(text, scan->end)) < scan->end) {
        char second = character_at(text + 1, scan->end);
        if ((is_letter(*text) || *text == '_') && (is_letter(second) || second == '_'))
            text = scan_name(scan, text);
        else if (is_letter(*text))
            text = scan_word(scan, text);
        else
            text = scan_sign(scan, text);
    }
    scan_note_line(scan);
}

struct evidence *evidence_create(struct arena *arena) {
    struct evidence *evidence = NEW(arena, struct evidence);
    evidence->arena = arena;
    return evidence;
}

/* Where a line must be scanned from, if it is quiet up to `stranger`. Before a comment that follows
 * a space and a decimal, there is nothing more to see. */
static const char *first_to_scan(const struct scan *scan, const char *stranger) {
    bool is_comment = stranger - scan->start >= 2 && (*stranger == '(' || *stranger == ';') &&
                      stranger[-1] == ' ' && stranger[-2] >= '.' && stranger[-2] != '/';
    return is_comment ? stranger : scan->start;
}

/* The first lines are read in full, which settles how the program begins. */
void evidence_gather(struct evidence *evidence, const struct source *piece) {
    enum { LINES_READ_IN_FULL = 200 };
    struct scan scan = {.evidence = evidence, .source = piece, .line = piece->lines_before};
    const char *end = piece->text + piece->length;
    for (const char *text = piece->text; text < end; text = scan.end + (scan.end < end)) {
        const char *stranger = scan.line >= LINES_READ_IN_FULL && evidence->has_begun
                                   ? quiet_until(evidence, text, end, &scan.line)
                                   : text;
        for (scan.start = stranger; scan.start > text && scan.start[-1] != '\n';)
            scan.start--;
        scan.end = end_of_line(stranger, end);
        scan.line++;
        scan_line(&scan, first_to_scan(&scan, stranger));
    }
}
