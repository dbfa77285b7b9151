/* Reduces users' names and comments to what a control accepts, so that none can become code. */
#include <string.h>

#include "back/gcode/syntax.h"
#include "base/characters.h"
#include "base/encoding.h"

/* For a control that has only ASCII; NULL if there is no such spelling. */
static const char *in_ascii(uint32_t character) {
    static const char *const latin[] = {
        "A", "A", "A", "A", "Ae", "A", "AE", "C", "E", "E", "E", "E", "I",  "I", "I",  "I",
        "D", "N", "O", "O", "O",  "O", "Oe", "x", "D", "U", "U", "U", "Ue", "Y", "Th", "ss",
        "a", "a", "a", "a", "ae", "a", "ae", "c", "e", "e", "e", "e", "i",  "i", "i",  "i",
        "d", "n", "o", "o", "o",  "o", "oe", "/", "o", "u", "u", "u", "ue", "y", "th", "y"};
    switch (character) {
    case 0xB0: return " deg";
    case 0xB1: return "+/-";
    case 0xB5:
    case 0x3BC: return "u";
    case 0x2013:
    case 0x2014:
    case 0x2212: return "-";
    case 0x2300: return "D";
    default: return character >= 0xC0 && character <= 0xFF ? latin[character - 0xC0] : NULL;
    }
}

/* What stands in for a character that could end the comment, the block or the program. */
static const char *stand_in(const struct dialect_text *form, uint32_t character) {
    bool in_parentheses = form->comments == COMMENT_PARENTHESES;
    if (character < ' ' || (character >= 0x7F && character <= 0xA0) || character == 0x2028 ||
        character == 0x2029 || character == 0xFEFF)
        return " ";
    switch (character) {
    case '(':
    case 0xFF08: return in_parentheses ? "[" : "(";
    case ')':
    case 0xFF09: return in_parentheses ? "]" : ")";
    case '%': return " pct";
    case '"': return "'";
    case ';': return ",";
    case ':': return form->upper_case ? "," : NULL;
    default: break;
    }
    if (character < 0x80 || form->encoding)
        return NULL;
    return in_ascii(character) ? in_ascii(character) : "?";
}

static void add_plainly(struct buffer *safe, const char *bytes, size_t count, bool capitalises) {
    for (size_t i = 0; i < count; i++) {
        char last = (char)(safe->length ? safe->text[safe->length - 1] : ' ');
        if (bytes[i] != last || (last != ' ' && last != '?'))
            buffer_add_character(safe, (char)(capitalises ? in_upper_case(bytes[i]) : bytes[i]));
    }
}

const char *print_safe_text(struct printer *printer, const char *text) {
    const struct dialect_text *form = &printer->listing->dialect->text;
    struct buffer *safe = &printer->safe_text;
    buffer_set_length(safe, 0);
    for (const char *end = text + strlen(text); text < end;) {
        uint32_t character = 0;
        size_t length = utf8_read(text, end, &character);
        const char *other = length ? stand_in(form, character) : "?";
        printer->has_lost_text |= other && *other == '?';
        add_plainly(safe, other ? other : text, other ? strlen(other) : length, form->upper_case);
        text += length ? length : 1;
    }
    if (safe->length && safe->text[safe->length - 1] == ' ')
        buffer_set_length(safe, safe->length - 1);
    return buffer_text(safe);
}

static bool starts_with_command(const char *text, const char *command) {
    for (; *command; text++)
        if (in_upper_case(*text) == *command)
            command++;
        else if (*text != ' ')
            return false;
    return true;
}

const char *safe_comment(struct printer *printer, const char *text) {
    struct buffer *safe = &printer->safe_text;
    bool had_lost_text = printer->has_lost_text;
    text = print_safe_text(printer, text);
    if (printer->has_lost_text && !had_lost_text)
        diagnose_note(printer->listing->context, printer->instruction->span,
                      "%s is written in ASCII, so some letters of the comments are left out; a "
                      "dialect file can set the 'encoding' that your control shows",
                      printer->listing->dialect->name);
    if (strchr(text, '?') && !text[strspn(text, " ?-,.:()[]")])
        return "";
    for (const char *const *command = printer->syntax->commands; *command; command++) {
        if (starts_with_command(text, *command)) {
            buffer_add(safe, "- ");
            memmove(safe->text + 2, safe->text, safe->length - 2);
            memcpy(safe->text, "- ", 2 * sizeof(char));
            break;
        }
    }
    return buffer_text(safe);
}

/* Letters, digits and underscores, of which the first two are letters. */
const char *safe_program_name(struct printer *printer, const char *name, long number) {
    const struct listing *listing = printer->listing;
    struct buffer safe = {.arena = listing->context->arena};
    for (const char *next = print_safe_text(printer, name ? name : ""); *next; next++) {
        char character = in_upper_case(*next);
        if (is_letter(character) || is_digit(character))
            buffer_add_character(&safe, character);
        else if (safe.length && safe.text[safe.length - 1] != '_')
            buffer_add_character(&safe, '_');
    }
    if (safe.length == 0)
        buffer_format(&safe, "PART%ld", number);
    char *text = is_letter(safe.text[0]) && is_letter(safe.text[1])
                     ? safe.text
                     : arena_format(safe.arena, "NC%s", safe.text);
    size_t length = strlen(text);
    size_t most = (size_t)listing->dialect->text.name_length;
    if (most && length > most)
        length = most;
    text[length - (text[length - 1] == '_')] = '\0';
    return text;
}
