#include "patch/words.h"

#include "base/characters.h"
#include "base/number.h"
#include "read/gcode/comment.h"

/* Room for the words that may be added: two codes, three axes, a centre, a feed and stops. */
enum { SPARE_WORDS = 12 };

static bool is_opening(const struct family_facts *family, char character) {
    return character == '[' || (character == '(' && family->open == '(');
}

/* Whether a letter here starts the next word, and is no part of a function's or variable's name. */
static bool starts_word(const struct family_facts *family, const char *start, const char *text) {
    const char *before = text;
    while (before > start && is_blank(before[-1]))
        before--;
    if (before == start || strchr("+-*/=#$", before[-1]))
        return false;
    return before < text ||
           !(family->words == WORDS_NAMED ? is_name_part(before[-1]) : is_letter(before[-1]));
}

static const char *after_expression(const struct family_facts *family, const char *start,
                                    const char *end) {
    const char *last = start;
    int depth = 0;
    for (const char *text = start; text < end && *text != ';' && *text > 0; text++) {
        bool is_name = *text == '<' && text > start && text[-1] == '#';
        const char *close = is_name || *text == '"'
                                ? memchr(text + 1, is_name ? '>' : '"', (size_t)(end - text - 1))
                                : NULL;
        if (close)
            text = close;
        else if (is_opening(family, *text))
            depth++;
        else if (*text == ']' || (*text == ')' && depth > 0))
            depth--;
        else if (!depth &&
                 (strchr("(),", *text) || (is_letter(*text) && starts_word(family, start, text))))
            break;
        last = is_blank(*text) ? last : text + 1;
    }
    return last;
}

static void read_value(const struct family_facts *family, struct text_word *word, const char *text,
                       const char *end) {
    text = after_blanks(text, end);
    word->has_equals = text < end && *text == '=';
    if (word->has_equals) {
        text = after_blanks(text + 1, end);
        word->distance = after_word(text, end, "AC(")   ? DISTANCE_ABSOLUTE
                         : after_word(text, end, "IC(") ? DISTANCE_INCREMENTAL
                                                        : DISTANCE_MODAL;
        text += word->distance ? strlen("AC(") : 0;
    }
    word->value = text;
    word->value_end = number_read(text, end, &word->number);
    const char *next = after_blanks(word->value_end, end);
    word->is_number = word->value_end > text && !(next < end && *next && strchr("+-*/", *next));
    if (!word->is_number)
        word->value_end = after_expression(family, text, end);
    word->end = word->value_end;
    if (word->distance && (next = after_blanks(word->end, end)) < end)
        word->end = next + 1;
}

/* NULL if the address is one letter. */
static const char *end_of_name(const struct family_facts *family, const char *text,
                               const char *end) {
    if (*text == ',')
        return text + 2;
    if (family->words == WORDS_JOINED)
        return NULL;
    const char *name_end = after_name(text, end);
    const char *digits_end = after_digits(text + 1, end);
    if (digits_end > text + 1 && character_at(digits_end, end) == '=')
        return digits_end;
    return is_letter(character_at(text + 1, end)) || *text == '_' ? name_end : NULL;
}

static void read_word(const struct family_facts *family, struct text_word *word, const char *text,
                      const char *end) {
    *word = (struct text_word){.start = text};
    const char *name_end = end_of_name(family, text, end);
    if (!name_end) {
        word->letter = in_upper_case(*text);
        read_value(family, word, text + 1, end);
        word->end = word->end > text ? word->end : text + 1;
        return;
    }
    word->name_length = (uint8_t)(name_end - text);
    word->value = word->value_end = word->end = name_end;
    char next = character_at(after_blanks(name_end, end), end);
    if (next == ':')
        word->letter = 'N';
    if (next == ':')
        word->end = after_blanks(name_end, end) + 1;
    else if (next == '=' || *text == ',' || is_opening(family, next))
        read_value(family, word, name_end, end);
}

static void note_style(struct text_line *line) {
    for (size_t i = 0; i < line->count; i++) {
        const struct text_word *word = &line->words[i];
        line->is_lower_case |= word->letter && word->letter != 'N' && *word->start >= 'a';
        line->is_spaced |= i > 0 && (word->start > word[-1].end || word->has_equals);
    }
    line->is_packed = line->count > 1 && !line->is_spaced;
}

static void begin(struct text_line *line, struct raw_text text) {
    line->text = text;
    line->first = text.end;
    line->count = 0;
    line->has_comment = line->is_changed = false;
    buffer_set_length(&line->changes, 0);
}

bool line_read(struct text_line *line, const struct family_facts *family, struct raw_text raw) {
    begin(line, raw);
    line->skip_mark = (struct raw_text){raw.start, raw.start};
    line->is_spaced = line->is_lower_case = false;
    const char *end = raw.end;
    for (const char *text = raw.start; text < end;) {
        char next = character_at(text + 1, end);
        if (is_letter(*text) || *text == '#' || *text == '_' || (*text == ',' && is_letter(next)) ||
            *text == '@' || *text == '^' || *text == ':') {
            if (line->count == MOST_LINE_WORDS - SPARE_WORDS)
                return false;
            read_word(family, &line->words[line->count], text, end);
            text = line->words[line->count++].end;
        } else if (*text == '(' || *text == ';' || *text & 0x80) {
            /* A byte beyond ASCII stands for a bracket or a semicolon of full width. */
            const char *close = *text == '(' ? comment_end(text + 1, end) : NULL;
            line->has_comment |= *text != ';' || after_blanks(text + 1, end) < end;
            text = close ? close + 1 : end;
        } else if (*text == '/' && line->count < 2) {
            line->skip_mark = (struct raw_text){text, after_blanks(text + 1 + is_digit(next), end)};
            text = line->skip_mark.end;
        } else {
            text++;
        }
    }
    if (line->count)
        line->first = line->words[0].start;
    note_style(line);
    return true;
}

void line_begin_like(struct text_line *line, const struct text_line *model) {
    line->skip_mark = model->skip_mark;
    line->is_spaced = model->is_spaced;
    line->is_packed = model->is_packed;
    line->is_lower_case = model->is_lower_case;
    begin(line, line->skip_mark);
}

struct text_word *line_find(struct text_line *line, char letter) {
    for (struct text_word *word = line->words; word < line->words + line->count; word++)
        if (word->letter == letter && !word->is_removed)
            return word;
    return NULL;
}

struct text_word *line_find_address(struct text_line *line, const char *address) {
    if (!address || !address[1])
        return address ? line_find(line, *address) : NULL;
    for (struct text_word *word = line->words; word < line->words + line->count; word++)
        if (!word->letter && !word->is_removed && word->start &&
            after_word(word->start, word->end, address) == word->start + word->name_length)
            return word;
    return NULL;
}

void line_remove(struct text_line *line, struct text_word *word) {
    if (word)
        line->is_changed = word->is_removed = true;
}

void line_set_value(struct text_line *line, struct text_word *word, const char *value,
                    size_t length) {
    word->change = (uint32_t)line->changes.length;
    word->change_length = (uint32_t)length;
    buffer_add_bytes(&line->changes, value, length);
    line->is_changed = true;
}

/* 0 for a word that has no usual place. */
static int rank_of(char letter) {
    static const char order[] = "N:GXUYVZWABCIJKRFM";
    const char *place = letter ? strchr(order, letter) : NULL;
    return place ? (int)(place - order) + 1 : 0;
}

void line_add(struct text_line *line, char letter, const char *word, size_t length) {
    int rank = rank_of(letter);
    size_t place = 0;
    for (size_t i = 0; i < line->count; i++) {
        int other = rank_of(line->words[i].letter);
        /* A coordinate stays beside the others, wherever the codes stand. */
        bool is_before = other > rank_of('G') || letter == 'G' ? other && other <= rank
                                                               : place == i && letter != 'G';
        place = is_before ? i + 1 : place;
    }
    struct text_word *added = &line->words[place];
    memmove(added + 1, added, (line->count++ - place) * sizeof *added);
    *added = (struct text_word){.letter = letter};
    line_set_value(line, added, word, length);
    char *address = line->changes.text + added->change;
    if (line->is_lower_case)
        *address = in_lower_case(*address);
}

bool line_says_anything(const struct text_line *line) {
    for (const struct text_word *word = line->words; word < line->words + line->count; word++)
        if (!word->is_removed && (word->letter != 'N' || word->name_length))
            return true;
    return line->has_comment;
}

static void add_range(struct buffer *out, const char *start, const char *end) {
    buffer_add_bytes(out, start, (size_t)(end - start));
}

static void write_word(const struct text_line *line, const struct text_word *word,
                       struct buffer *out) {
    if (!word->change_length) {
        add_range(out, word->start, word->end);
        return;
    }
    if (word->start)
        add_range(out, word->start, word->value);
    buffer_add_bytes(out, line->changes.text + word->change, word->change_length);
    if (word->start)
        add_range(out, word->value_end, word->end);
}

void line_write(const struct text_line *line, struct buffer *out) {
    const char *next = line->first;
    bool has_word = false;
    bool follows_added = false;
    add_range(out, line->text.start, next);
    for (const struct text_word *word = line->words; word < line->words + line->count; word++) {
        const char *gap = next;
        const char *gap_end = word->start ? word->start : next;
        next = word->start ? word->end : next;
        while (word->is_removed && gap_end > gap && is_blank(gap_end[-1]))
            gap_end--;
        add_range(out, has_word ? gap : after_blanks(gap, gap_end), gap_end);
        if (word->is_removed)
            continue;
        if (has_word && gap == gap_end && !line->is_packed && (follows_added || !word->start))
            buffer_add_character(out, ' ');
        write_word(line, word, out);
        has_word = true;
        follows_added = !word->start;
    }
    add_range(out, has_word ? next : after_blanks(next, line->text.end), line->text.end);
}
