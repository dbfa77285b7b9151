/* The words of each family's flow, and the rank of its operators. How functions and operators are
 * spelled is the dialect's business. */
#include <string.h>

#include "base/spelling.h"
#include "nc_parser.h"

enum {
    IN_HASH = 1 << FAMILY_HASH,
    IN_R = 1 << FAMILY_R,
    IN_O = 1 << FAMILY_O_WORD,
    LONGEST_KEYWORD = 18
};

static const struct keyword {
    const char *text;
    unsigned families;
    int token;
    int choice; /* the token's value */
} keywords[] = {
    {"IF", IN_HASH | IN_R, TOKEN_IF, 0},
    {"THEN", IN_HASH, TOKEN_THEN, 0},
    {"ELSE", IN_HASH | IN_R, TOKEN_ELSE, 0},
    {"ENDIF", IN_HASH | IN_R, TOKEN_CLOSER, OPENING_IF},
    {"WHILE", IN_HASH | IN_R, TOKEN_WHILE, 0},
    {"WH", IN_HASH, TOKEN_WHILE, 0},
    {"ENDW", IN_HASH, TOKEN_CLOSER, OPENING_WHILE},
    {"ENDWHILE", IN_R, TOKEN_CLOSER, OPENING_WHILE},
    {"DO", IN_HASH, TOKEN_DO, 0},
    {"END", IN_HASH, TOKEN_END, 0},
    {"GOTO", IN_HASH | IN_R, TOKEN_GOTO, SEARCH_BOTH_WAYS},
    {"GOTOC", IN_R, TOKEN_GOTO, SEARCH_IF_THERE},
    {"GOTOF", IN_R, TOKEN_GOTO, SEARCH_FORWARD},
    {"GOTOB", IN_R, TOKEN_GOTO, SEARCH_BACKWARD},
    {"FOR", IN_R, TOKEN_FOR, 0},
    {"TO", IN_R, TOKEN_TO, 0},
    {"ENDFOR", IN_R, TOKEN_CLOSER, OPENING_FOR},
    {"LOOP", IN_R, TOKEN_LOOP, 0},
    {"ENDLOOP", IN_R, TOKEN_CLOSER, OPENING_LOOP},
    {"REPEAT", IN_R, TOKEN_REPEAT, 0},
    {"REPEATB", IN_R, TOKEN_REPEAT_BLOCK, 0},
    {"UNTIL", IN_R, TOKEN_UNTIL, 0},
    {"CASE", IN_R, TOKEN_CASE, 0},
    {"OF", IN_R, TOKEN_OF, 0},
    {"DEFAULT", IN_R, TOKEN_DEFAULT, 0},
    {"DEF", IN_R, TOKEN_DEF, 0},
    {"PROC", IN_R, TOKEN_PROC, 0},
    {"SET", IN_R, TOKEN_FILL, false},
    {"REP", IN_R, TOKEN_FILL, true},
    {"AC", IN_R, TOKEN_DISTANCE, DISTANCE_ABSOLUTE},
    {"DC", IN_R, TOKEN_DISTANCE, DISTANCE_ABSOLUTE},
    {"IC", IN_R, TOKEN_DISTANCE, DISTANCE_INCREMENTAL},
    {"TRUE", IN_HASH | IN_R, TOKEN_CONSTANT, 1},
    {"FALSE", IN_HASH | IN_R, TOKEN_CONSTANT, 0},
    {"SUB", IN_O, TOKEN_O_KEYWORD, O_SUB},
    {"ENDSUB", IN_O, TOKEN_O_KEYWORD, O_END_SUB},
    {"CALL", IN_O, TOKEN_O_KEYWORD, O_CALL},
    {"RETURN", IN_O, TOKEN_O_KEYWORD, O_RETURN},
    {"IF", IN_O, TOKEN_O_KEYWORD, O_IF},
    {"ELSEIF", IN_O, TOKEN_O_KEYWORD, O_ELSE_IF},
    {"ELSE", IN_O, TOKEN_O_KEYWORD, O_ELSE},
    {"ENDIF", IN_O, TOKEN_O_KEYWORD, O_END_IF},
    {"DO", IN_O, TOKEN_O_KEYWORD, O_DO},
    {"WHILE", IN_O, TOKEN_O_KEYWORD, O_WHILE},
    {"ENDWHILE", IN_O, TOKEN_O_KEYWORD, O_END_WHILE},
    {"REPEAT", IN_O, TOKEN_O_KEYWORD, O_REPEAT},
    {"ENDREPEAT", IN_O, TOKEN_O_KEYWORD, O_END_REPEAT},
    {"BREAK", IN_O, TOKEN_O_KEYWORD, O_BREAK},
    {"CONTINUE", IN_O, TOKEN_O_KEYWORD, O_CONTINUE},
};

/* Operations that a dialect file has no word for. */
static const struct {
    const char *text;
    unsigned families;
    struct nc_operator operation;
} built_in_operators[] = {
    {"*", ~0U, {OPERATOR_MULTIPLY, NUANCE_NONE}},
    {"/", ~0U, {OPERATOR_DIVIDE, NUANCE_NONE}},
    {"DIV", IN_R, {OPERATOR_DIVIDE, NUANCE_WHOLE_QUOTIENT}},
    {"<<", IN_R, {OPERATOR_ADD, NUANCE_JOIN}},
};

static bool in_family(const struct nc_reader *reader, unsigned families) {
    return family_has(families, reader->dialect->family);
}

/* The tokens of the operators whose rank differs between families. */
static const struct ranks {
    int all; /* if it computes strictly from left to right */
    int comparison, exclusive_or, conjunction, bit_or, bit_exclusive_or, bit_and;
} rank_table[] = {
    [FAMILY_HASH] = {0, TOKEN_LEVEL_8, TOKEN_LEVEL_4, TOKEN_LEVEL_5, TOKEN_SUM, TOKEN_SUM,
                     TOKEN_PRODUCT},
    [FAMILY_R] = {0, TOKEN_LEVEL_1, TOKEN_LEVEL_4, TOKEN_LEVEL_5, TOKEN_LEVEL_6, TOKEN_LEVEL_7,
                  TOKEN_LEVEL_8},
    [FAMILY_AT] = {.all = TOKEN_SUM},
    [FAMILY_O_WORD] = {0, TOKEN_LEVEL_8, TOKEN_LEVEL_3, TOKEN_LEVEL_3, TOKEN_SUM, TOKEN_SUM,
                       TOKEN_PRODUCT},
};

static int rank_of(const struct nc_reader *reader, struct nc_operator operation) {
    const struct ranks *ranks = &rank_table[reader->dialect->family];
    if (ranks->all)
        return ranks->all;
    if (operation.nuance == NUANCE_JOIN)
        return TOKEN_LEVEL_2;
    switch (operation.kind) {
    case OPERATOR_OR: return TOKEN_LEVEL_3;
    case OPERATOR_XOR: return ranks->exclusive_or;
    case OPERATOR_AND: return ranks->conjunction;
    case OPERATOR_BIT_OR: return ranks->bit_or;
    case OPERATOR_BIT_XOR: return ranks->bit_exclusive_or;
    case OPERATOR_BIT_AND: return ranks->bit_and;
    case OPERATOR_POWER: return TOKEN_POWER;
    default: return operator_is_comparison(operation.kind) ? ranks->comparison : TOKEN_PRODUCT;
    }
}

static int token_of_pi(struct nc_reader *reader, union token_value *value) {
    value->term = (struct term){.value = nc_make(reader, OPERATOR_PI, (expr){0}, (expr){0})};
    return TOKEN_CONSTANT;
}

static int token_of_spelling(struct nc_reader *reader, const struct operator_spelling *spelling,
                             union token_value *value) {
    enum operator_kind kind = spelling->kind;
    if (kind == OPERATOR_PI)
        return token_of_pi(reader, value);
    value->operation = (struct nc_operator){kind, spelling->squares ? NUANCE_SQUARE : NUANCE_NONE};
    if (kind == OPERATOR_NOT)
        return TOKEN_NOT;
    if (spelling->infix)
        return rank_of(reader, value->operation);
    if (kind == OPERATOR_ROUND && reader->line.in_address && reader->dialect->numbers.increments)
        value->operation.nuance = NUANCE_IN_ADDRESS;
    reader->line.follows_arc_tangent = (kind == OPERATOR_ATAN || kind == OPERATOR_ATAN2) &&
                                       reader->dialect->arithmetic.atan2_form == ATAN2_SLASH;
    return TOKEN_FUNCTION;
}

/* The token for a word in upper case; 0 if it is no keyword, operator or function. */
static int look_up(struct nc_reader *reader, const char *word, union token_value *value) {
    for (const struct keyword *row = keywords; row < keywords + COUNT_OF(keywords); row++) {
        if (*row->text != *word || !in_family(reader, row->families) ||
            strcmp(row->text, word) != 0)
            continue;
        if (row->token == TOKEN_CONSTANT)
            value->term = (struct term){.value = expr_number(row->choice)};
        else
            value->choice = row->choice;
        return row->token;
    }
    for (size_t i = 0; i < COUNT_OF(built_in_operators); i++) {
        if (in_family(reader, built_in_operators[i].families) &&
            strcmp(built_in_operators[i].text, word) == 0) {
            value->operation = built_in_operators[i].operation;
            return rank_of(reader, value->operation);
        }
    }
    if (reader->dialect->calls.own_locals && strcmp(word, "AR") == 0) {
        value->operation = (struct nc_operator){OPERATOR_IS_SET, NUANCE_PASSED};
        return TOKEN_FUNCTION;
    }
    const struct operator_spelling *spelling = dialect_operator(reader->dialect, word);
    return spelling ? token_of_spelling(reader, spelling, value) : 0;
}

int nc_scan_operator(struct nc_reader *reader, union token_value *value) {
    int token = look_up(reader, nc_token_name(reader), value);
    return token ? token : TOKEN_STRAY;
}

/* Fanuc takes the first two letters of a function for the whole. */
static int look_up_abbreviation(struct nc_reader *reader, const char *word,
                                union token_value *value) {
    const struct line *line = &reader->line;
    if (reader->dialect->flow.loops != LOOP_DO_END || strlen(word) != 2 ||
        character_at(after_blanks(line->token_end, line->end), line->end) != '[')
        return 0;
    for (size_t i = 0; i < reader->dialect->operators.count; i++) {
        const struct operator_spelling *spelling = &reader->dialect->operators.items[i];
        if (!spelling->infix && strncmp(spelling->text, word, 2) == 0)
            return token_of_spelling(reader, spelling, value);
    }
    return 0;
}

static int look_up_prefix(struct nc_reader *reader, char *word, union token_value *value) {
    for (size_t length = strlen(word); length >= 2; length--) {
        word[length] = '\0';
        int token = look_up(reader, word, value);
        if (token) {
            nc_shorten_token(reader, length);
            return token;
        }
    }
    return 0;
}

/* Letters with no space between them, as in LTSIN[ or XCOS[: gives the first word among them. */
int nc_scan_joined_words(struct nc_reader *reader, union token_value *value) {
    char word[LONGEST_KEYWORD + 1] = "";
    size_t length = nc_token_length(reader);
    for (size_t i = 0; i < length && i < LONGEST_KEYWORD; i++)
        word[i] = in_upper_case(reader->line.token[i]);
    int token = look_up(reader, word, value);
    if (!token)
        token = look_up_abbreviation(reader, word, value);
    if (token)
        return token;
    bool rest_is_function = look_up(reader, word + 1, value) == TOKEN_FUNCTION;
    reader->line.follows_arc_tangent = false;
    if (rest_is_function)
        return nc_scan_letter(reader, value);
    token = look_up_prefix(reader, word, value);
    if (token)
        return token;
    /* An address of two letters, such as RC=5. */
    value->name = nc_token_name(reader);
    const char *next = after_blanks(reader->line.token_end, reader->line.end);
    return character_at(next, reader->line.end) == '=' ? TOKEN_NAME : TOKEN_STRAY;
}

int nc_scan_name(struct nc_reader *reader, union token_value *value) {
    const char *name = nc_token_name(reader);
    if (strcmp(name, "$PI") == 0)
        return token_of_pi(reader, value);
    int token = nc_declared(reader, name) ? 0 : look_up(reader, name, value);
    if (token)
        return token;
    value->name = name;
    return TOKEN_NAME;
}

const char *nc_nearest_keyword(const struct nc_reader *reader, const char *name) {
    struct suggestion suggestion = {.wanted = name};
    for (size_t i = 0; i < reader->dialect->operators.count; i++)
        suggestion_offer(&suggestion, reader->dialect->operators.items[i].text);
    for (size_t i = 0; i < COUNT_OF(keywords); i++)
        if (in_family(reader, keywords[i].families) || strcmp(keywords[i].text, name) == 0)
            suggestion_offer(&suggestion, keywords[i].text);
    return suggestion.nearest && strcmp(suggestion.nearest, name) != 0 ? suggestion.nearest : NULL;
}
