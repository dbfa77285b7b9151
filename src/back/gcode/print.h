/* Turns instructions into lines of a control's text. Each function that prints returns false after
 * a diagnostic, or when the line sink has refused a line. */
#ifndef PARTC_BACK_GCODE_PRINT_H
#define PARTC_BACK_GCODE_PRINT_H

#include "back/listing.h"
#include "base/number.h"
#include "control/family.h"

struct printer {
    struct listing *listing;
    struct line_sink *lines;
    const struct family_facts *family;
    const struct syntax *syntax;
    const struct instruction *instruction; /* the one in hand */
    struct buffer line, safe_text;
    size_t waiting_label;  /* goes in front of the next line; 0 for none */
    size_t position;       /* of the instruction in the listing */
    LIST(long) structures; /* the numbers of the loops and branches around the instruction */
    long last_structure;   /* the last such number that was used */
    long routine;          /* the number of the one in hand; 0 in the main program */
    const struct line_heads *heads; /* NULL unless the input's block numbers are kept */
    uint32_t numbered_origin;       /* of the last line */
    bool *is_numbered, *is_written; /* by origin, for a listing that is whole */
    bool merges_lines, has_lost_number;
    int label_spacing;           /* between block numbers */
    int brackets, most_brackets; /* that are open in the line */
    bool has_lost_text;          /* a comment had letters that the control lacks */
    enum block_numbering numbers;
    long last_block, block_spacing;  /* where all blocks are numbered */
    long waiting_number, tool_calls; /* where only the tools are */
    bool is_counting;
    bool writes_title;   /* G-code brings its title along, as a comment */
    bool omits_comments; /* but for the texts of alarms and stops */
    bool failed;
};

/* The listing's context, program, dialect and variant must be set. */
void printer_start(struct printer *printer, struct listing *listing, struct line_sink *lines);
/* The dialect's first and last lines, with the program's name and number. */
bool print_header(struct printer *printer);
bool print_footer(struct printer *printer);
/* Prints at once an instruction with no variables or flow. A label gets its number when it is first
 * met. */
bool print_instruction(struct printer *printer, const struct instruction *instruction);
/* A user's text, reduced to what can stand in a comment or between quotes. Valid until the next
 * call on this printer. Comments and alarms of instructions are reduced by the printer itself. */
const char *print_safe_text(struct printer *printer, const char *text);
/* Whether a block, an assignment or a condition fits one line, with room for a label. */
bool print_fits(struct printer *printer, const struct instruction *instruction);

/* numbers.c */
/* Notes the number that the instruction's line, or else the next, gets for beginning a tool. */
void number_tool(struct printer *printer, const struct instruction *instruction);
/* Begins a line. One that has a numbered `label` needs no other number; else that is 0. */
void spell_block_number(struct printer *printer, size_t label);
/* Settles the labels' numbers, by a trial of `print`. */
bool number_blocks(struct printer *printer, bool (*print)(struct printer *printer));

/* block_numbers.c */
/* Gives the labels of a whole listing the input's numbers, where they can have them. */
void plan_block_numbers(struct printer *printer);
/* 0 if the input's line has none that is still to be written. */
long block_number_of(struct printer *printer, uint32_t origin);
/* Prints the numbers of the lines before that one which have written nothing. */
void print_silent_numbers(struct printer *printer, uint32_t origin);
/* False if there is none to spell. */
bool spell_kept_number(struct printer *printer, uint32_t origin);
/* Sends the line that has been spelled. */
void print_line(struct printer *printer);

#endif
