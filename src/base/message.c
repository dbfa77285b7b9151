/* The built-in catalogues serve where gettext cannot: on Windows, before `make install`, and when
 * the user's locale has not been generated. They are chosen by gettext's rules. */
#include "base/message.h"

#include <errno.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#ifdef ENABLE_NLS
#include <libintl.h>
#endif
#ifdef _WIN32
#include <windows.h>
#endif

static const char *variable_or(const char *name, const char *fallback) {
    const char *value = getenv(name);
    return value && *value ? value : fallback;
}

static const char *system_language(void) {
#ifdef _WIN32
    if (GetUserDefaultUILanguage() == MAKELANGID(LANG_CHINESE, SUBLANG_CHINESE_SIMPLIFIED))
        return "zh_CN";
#endif
    return "";
}

/* In order of preference, separated by colons. */
static const char *wanted_languages(void) {
    const char *locale =
        variable_or("LC_ALL", variable_or("LC_MESSAGES", variable_or("LANG", system_language())));
    bool is_plain = strcmp(locale, "C") == 0 || strcmp(locale, "POSIX") == 0;
    return is_plain ? "" : variable_or("LANGUAGE", locale);
}

/* "zh" and "zh_CN.UTF-8" both name zh_CN; "zh_TW" does not. */
static bool names_language(const char *wanted, const char *language) {
    size_t length = strcspn(wanted, ":.@");
    return strncmp(wanted, language, length) == 0 && strchr("_", language[length]);
}

static const struct translation *built_in_translations(const char *wanted) {
    while (wanted && *wanted && strncmp(wanted, "en", 2) != 0) {
        for (const struct catalogue *row = message_catalogues; row->language; row++)
            if (names_language(wanted, row->language))
                return row->translations;
        wanted += strcspn(wanted, ":");
        wanted += *wanted == ':';
    }
    return NULL;
}

const char *message_translate(const char *text) {
#ifdef ENABLE_NLS
    /* The empty text would give the catalogue's header. */
    const char *installed = *text ? dgettext("partc", text) : text;
    if (installed != text)
        return installed;
#endif
    return message_in(wanted_languages(), text);
}

const char *message_in(const char *language, const char *text) {
    for (const struct translation *row = built_in_translations(language); row && row->english;
         row++)
        if (strcmp(row->english, text) == 0)
            return row->text;
    return text;
}

const char *message_for_errno(int cause) {
    switch (cause) {
    case ENOENT: return _("No such file or directory");
    case EACCES: return _("Permission denied");
    case EISDIR: return _("Is a directory");
    case ENOSPC: return _("No space left on device");
    case EROFS: return _("Read-only file system");
    default: return strerror(cause);
    }
}
