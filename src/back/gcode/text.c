/* Reduces users' names and comments to what a control accepts, so that none can become code. */
#include <string.h>

#include "back/gcode/syntax.h"
#include "base/characters.h"
#include "base/encoding.h"

/* Stands for letters that the control lacks, until the gap is closed. */
#define LOST "\1"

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
static const char *stand_in(const struct dialect_text *form, uint32_t character, bool is_encoded) {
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
    if (character < 0x80 || is_encoded)
        return NULL;
    return in_ascii(character) ? in_ascii(character) : LOST;
}

static void add_plainly(struct buffer *safe, const char *bytes, size_t count, bool capitalises) {
    for (size_t i = 0; i < count; i++) {
        char last = (char)(safe->length ? safe->text[safe->length - 1] : ' ');
        if (bytes[i] != last || last != ' ')
            buffer_add_character(safe, (char)(capitalises ? in_upper_case(bytes[i]) : bytes[i]));
    }
}

static bool is_gap(const char *text) {
    return *text && (strchr(LOST " ,:", *text) || (*text == '-' && (!text[1] || text[1] == ' ')));
}

/* Leaves one sign where letters were lost between others, and nothing at either end. */
static void close_gaps(struct buffer *safe) {
    char *out = safe->text;
    for (const char *next = safe->text; *next;) {
        size_t length = 0;
        while (is_gap(next + length))
            length++;
        if (!memchr(next, *LOST, length)) {
            for (length += length == 0; length > 0; length--)
                *out++ = *next++;
            continue;
        }
        size_t sign = strspn(next, LOST " ");
        bool is_inside = out > safe->text && next[length];
        if (is_inside && sign < length && next[sign] != '-')
            *out++ = next[sign];
        if (is_inside)
            *out++ = ' ';
        next += length;
    }
    buffer_set_length(safe, (size_t)(out - safe->text));
    if (!safe->text[strspn(safe->text, " -,.:()[]")])
        buffer_set_length(safe, 0);
}

/* The operator finds a parameter whose name cannot be shown by its variable. Returns the place of
 * the one whose name starts the text, and passes that name. */
static const char *take_parameter(const struct listing *listing, const char **text) {
    const struct variable *found = NULL;
    for (size_t i = 0; listing->places && i < listing->program->parameters.count; i++) {
        const struct variable *variable = listing->program->parameters.items[i].variable;
        if (strncmp(*text, variable->name, strlen(variable->name)) == 0 &&
            (!found || strlen(variable->name) > strlen(found->name)) &&
            !encoding_shows(listing->dialect->text.encoding, variable->name))
            found = variable;
    }
    *text += found ? strlen(found->name) : 0;
    return found ? listing->places[found->index] : NULL;
}

static void note_lost_text(struct printer *printer) {
    const struct dialect *dialect = printer->listing->dialect;
    if (!printer->has_lost_text)
        diagnose_note(printer->listing->context,
                      printer->instruction ? printer->instruction->span : NOWHERE,
                      "%s is written in %s, so some letters of the comments are left out; a "
                      "dialect file can set the 'encoding' that your control shows",
                      dialect->name, dialect->text.encoding ? dialect->text.encoding : "ASCII");
    printer->has_lost_text = true;
}

const char *print_safe_text(struct printer *printer, const char *text) {
    const struct dialect_text *form = &printer->listing->dialect->text;
    struct buffer *safe = &printer->safe_text;
    const char *end = text + strlen(text);
    bool is_whole = encoding_holds(form->encoding, text, (size_t)(end - text));
    buffer_set_length(safe, 0);
    while (text < end) {
        const char *place = is_whole ? NULL : take_parameter(printer->listing, &text);
        if (place) {
            note_lost_text(printer);
            buffer_add(safe, place);
            continue;
        }
        uint32_t character = 0;
        size_t length = utf8_read(text, end, &character);
        const char *other = length
                                ? stand_in(form, character,
                                           is_whole || encoding_holds(form->encoding, text, length))
                                : LOST;
        add_plainly(safe, other ? other : text, other ? strlen(other) : length, form->upper_case);
        text += length ? length : 1;
    }
    if (strchr(buffer_text(safe), *LOST)) {
        note_lost_text(printer);
        close_gaps(safe);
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
    text = print_safe_text(printer, text);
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
