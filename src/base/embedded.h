/* A text file that scripts/embed-files has compiled in. A table of them ends with a row of nulls.
 */
#ifndef PARTC_BASE_EMBEDDED_H
#define PARTC_BASE_EMBEDDED_H

struct embedded_file {
    const char *name; /* without its folder and extension */
    const char *text;
};

#endif
