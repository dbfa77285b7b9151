/* The files of dialects/, compiled in by scripts/embed-dialects. */
#ifndef PARTC_CONTROL_DIALECT_FILES_H
#define PARTC_CONTROL_DIALECT_FILES_H

struct dialect_file {
    const char *name;
    const char *text;
};

/* Ends with a row of nulls. */
extern const struct dialect_file dialect_files[];

#endif
