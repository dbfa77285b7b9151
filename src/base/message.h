/* Translation of what people read. The diagnose_ functions translate their format themselves. */
#ifndef PARTC_BASE_MESSAGE_H
#define PARTC_BASE_MESSAGE_H

/* Marks text in a table, which is translated with _() where it is shown. */
#define N_(text) text
#define _(text) message_translate(text)

/* From an installed gettext catalogue, else from the built-in one, else `text` itself. */
const char *message_translate(const char *text) __attribute__((format_arg(1)));

/* From the built-in catalogue of that language, whatever the user's own is. NULL is English. */
const char *message_in(const char *language, const char *text) __attribute__((format_arg(2)));

/* As strerror(), whose texts are English wherever the system has no catalogue of its own. */
const char *message_for_errno(int cause);

/* The files of po/, which scripts/embed-catalogues builds in. Both tables end with {0}. */
struct translation {
    const char *english, *text;
};

struct catalogue {
    const char *language; /* such as "zh_CN" */
    const struct translation *translations;
};

extern const struct catalogue message_catalogues[];

#endif
