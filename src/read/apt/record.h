/* One record of an APT CL file, and the scanner and parser that gather it. */
#ifndef PARTC_READ_APT_RECORD_H
#define PARTC_READ_APT_RECORD_H

#include "base/buffer.h"
#include "base/context.h"

enum item_kind { ITEM_WORD, ITEM_NUMBER };

struct item {
    enum item_kind kind;
    char word[20]; /* in capitals, and cut short if it is long; empty for a number */
    double number;
    struct span span;
};

struct record_kind;

/* Brackets and empty items leave no trace. */
struct record {
    struct item major;
    const struct record_kind *kind; /* NULL if the word is not known */
    LIST(struct item) items;
    struct buffer text; /* in place of items */
};

struct apt_scanner {
    struct context *context;
    bool (*take)(struct apt_scanner *scanner, const struct record *record); /* false to stop */
    struct record record;
    bool has_stopped;

    void *flex;
    struct apt_pstate *parser;
    struct span place; /* of the last token */
    size_t column;
    bool is_remark; /* the text follows $$ */
};

/* apt.l. Set `context` and `take` first. */
void scanner_start(struct apt_scanner *scanner);
void scanner_feed(struct apt_scanner *scanner, const struct source *piece);
/* False if the file ends after a $. */
bool scanner_end(struct apt_scanner *scanner);

/* plain.c: takes the record on that line, and returns the next line. NULL if it needs the grammar.
 */
const char *record_read_plain(struct apt_scanner *scanner, const char *line);

/* For the scanner and the parser. */
struct item item_of_word(const char *text, size_t length, struct span span);
/* Returns whether free text follows. */
bool record_begin(struct apt_scanner *scanner, const char *major, size_t length);
void record_add(struct apt_scanner *scanner, const struct item *item);
void record_add_text(struct apt_scanner *scanner, const char *text, size_t length);
bool record_end(struct apt_scanner *scanner);
void record_refuse(struct apt_scanner *scanner);

/* `words` are separated by spaces. */
bool item_is(const struct item *item, const char *words);
/* The first item that is one of the words; NULL if there is none. */
const struct item *record_find(const struct record *record, const char *words);
/* How many numbers stand in a row from that item on. */
size_t record_count_numbers(const struct record *record, size_t first);
/* The number right after one of the words; NULL if there is none. */
const struct item *record_number_after(const struct record *record, const char *words);
/* The first number that does not follow one of the words; NULL if there is none. */
const struct item *record_own_number(const struct record *record, const char *words);

#endif
