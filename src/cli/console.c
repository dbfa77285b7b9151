#include "cli/console.h"

#include <locale.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "cli/journal.h"
#include "job/diagnostics.h"

#ifdef ENABLE_NLS
#include <libintl.h>
#endif
#ifdef _WIN32
#include <stdlib.h>
#include <windows.h>
#endif

/* A longer line is shown only around its fault. */
enum { WIDEST_EXCERPT = 160, EXCERPT_LEAD = 60 };

enum { NONE_SHOWN = -1 };

static const char *volatile unfinished_path;
static volatile sig_atomic_t is_opening, held_signal;
static time_t started;
static int percent_shown = NONE_SHOWN;

void console_forget_unfinished(void) {
    unfinished_path = NULL;
}

void console_remove_unfinished(void) {
    const char *path = unfinished_path;
    if (path)
        unlink(path);
}

static void end_by_signal(int number) {
    if (is_opening) {
        held_signal = number;
        return;
    }
    /* NOLINTNEXTLINE(bugprone-signal-handler): POSIX allows unlink and raise in a handler. */
    console_remove_unfinished();
    signal(number, SIG_DFL);
    raise(number); /* NOLINT(bugprone-signal-handler) */
}

/* A signal waits while the temporary file exists and its name is not yet known here. */
struct output *console_open_output(struct context *context, const char *path,
                                   struct output_form form) {
    is_opening = true;
    struct output *output = output_open(context, path, form);
    unfinished_path = output ? output_temporary_path(output) : NULL;
    is_opening = false;
    if (held_signal)
        end_by_signal(held_signal);
    return output;
}

/* `signal` may put the default action back before the handler runs, and `timeout` signals twice. */
static void catch_signal(int number) {
#ifdef _WIN32
    if (signal(number, end_by_signal) == SIG_IGN)
        signal(number, SIG_IGN);
#else
    struct sigaction action;
    if (sigaction(number, NULL, &action) != 0 || action.sa_handler == SIG_IGN)
        return;
    action = (struct sigaction){.sa_handler = end_by_signal, .sa_flags = SA_RESTART};
    sigfillset(&action.sa_mask);
    sigaction(number, &action, NULL);
#endif
}

#ifdef _WIN32
static UINT earlier_code_page;

static void restore_code_page(void) {
    fflush(NULL);
    SetConsoleOutputCP(earlier_code_page);
}

/* The console must get each character's bytes in one write, so standard error is buffered too. */
static void show_utf8(void) {
    earlier_code_page = GetConsoleOutputCP();
    if (!earlier_code_page || !SetConsoleOutputCP(CP_UTF8))
        return;
    atexit(restore_code_page);
    setvbuf(stdout, NULL, _IOFBF, BUFSIZ * 64);
    setvbuf(stderr, NULL, _IOFBF, BUFSIZ * 64);
}
#endif

void console_set_up(void) {
    started = time(NULL);
#ifdef _WIN32
    show_utf8();
#endif
#ifdef ENABLE_NLS
    /* Only the language: numbers and letters never depend on the locale. */
    setlocale(LC_MESSAGES, "");
    bindtextdomain("partc", LOCALEDIR);
    bind_textdomain_codeset("partc", "UTF-8");
#endif
    catch_signal(SIGINT);
    catch_signal(SIGTERM);
#ifdef SIGPIPE
    catch_signal(SIGHUP);
    catch_signal(SIGQUIT);
    catch_signal(SIGXCPU);
    /* A failed write then gives a message, and not a silent death. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
#endif
}

void console_show_progress(double share) {
    int percent = (int)(100 * share);
    if (percent == percent_shown || time(NULL) - started < 2 || !isatty(STDERR_FILENO))
        return;
    fprintf(stderr, "\r%3d %%", percent);
    fflush(stderr);
    percent_shown = percent;
}

static bool continues_character(char byte) {
    return ((unsigned char)byte & 0xC0) == 0x80;
}

/* Columns on a terminal: East Asian characters take two. */
static int character_width(const char *character) {
    unsigned char lead = (unsigned char)*character;
    if (continues_character(*character))
        return 0;
    bool is_wide = (lead >= 0xE3 && lead <= 0xED) || lead >= 0xF0 ||
                   (lead == 0xEF && (unsigned char)character[1] >= 0xB8);
    return is_wide ? 2 : 1;
}

static int text_width(const char *text, size_t from, size_t to) {
    int width = 0;
    for (size_t i = from; i < to; i++)
        width += character_width(text + i);
    return width;
}

/* Control characters from a file must not reach the terminal. */
static void print_plainly(const char *text, size_t length) {
    for (size_t i = 0; i < length; i++)
        fputc((unsigned char)text[i] < ' ' || text[i] == '\x7f' ? ' ' : text[i], stderr);
}

static size_t at_most(size_t value, size_t most) {
    return value < most ? value : most;
}

static void print_excerpt(const struct diagnostic *diagnostic) {
    const char *text = diagnostic->line_text;
    size_t length = strlen(text);
    size_t fault = at_most(diagnostic->offset, length);
    size_t first = length > WIDEST_EXCERPT && fault > EXCERPT_LEAD ? fault - EXCERPT_LEAD : 0;
    size_t last = at_most(first + WIDEST_EXCERPT, length);
    while (continues_character(text[first]))
        first++;
    while (continues_character(text[last]))
        last++;
    fprintf(stderr, "%5lu | ", (unsigned long)diagnostic->line);
    print_plainly(text + first, last - first);
    fprintf(stderr, "\n      | %*s^", text_width(text, first, fault), "");
    for (int i = text_width(text, fault, at_most(fault + diagnostic->length, last)); i > 1; i--)
        fputc('~', stderr);
    fputc('\n', stderr);
}

static void print_diagnostic(const struct diagnostic *diagnostic) {
    const char *file = diagnostic->file ? diagnostic->file : "partc";
    print_plainly(file, strlen(file));
    if (diagnostic->file && diagnostic->line)
        fprintf(stderr, ":%lu:%lu", (unsigned long)diagnostic->line,
                (unsigned long)diagnostic_column(diagnostic, diagnostic->offset));
    fprintf(stderr, ": %s: ", severity_name(diagnostic->severity));
    print_plainly(diagnostic->message, strlen(diagnostic->message));
    fputc('\n', stderr);
    if (diagnostic->line_text)
        print_excerpt(diagnostic);
}

void console_print_diagnostics(struct context *context) {
    if (percent_shown != NONE_SHOWN)
        fputs("\r     \r", stderr);
    percent_shown = NONE_SHOWN;
    bool prints = journal_keep(context);
    for (size_t i = 0; prints && i < context->diagnostics.count; i++)
        print_diagnostic(&context->diagnostics.items[i]);
    if (prints && context->unlisted_count)
        fprintf(stderr, _("partc: note: %lu more are not shown\n"),
                (unsigned long)context->unlisted_count);
    context->diagnostics.count = 0;
    context->unlisted_count = 0;
}
