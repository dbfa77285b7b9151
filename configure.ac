AC_INIT([partc], [0.1.0])
AC_CONFIG_SRCDIR([src/ir/expr/expr.h])
AC_CONFIG_AUX_DIR([build-aux])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_PROG_CC
AM_PROG_AR
AC_PROG_RANLIB
AC_SYS_LARGEFILE

# A tarball carries the generated parsers, so only a checkout needs these two.
AC_CHECK_PROGS([FLEX], [flex], [false])
AC_CHECK_PROGS([BISON], [bison], [false])
AS_IF([test ! -f "$srcdir/generated/part_parser.c"], [
  AS_IF([test "$FLEX" = false || test "$BISON" = false],
    [AC_MSG_ERROR([flex and bison are needed to build from a checkout])])
])

AC_CANONICAL_HOST
AS_CASE([$host_os], [mingw*], [AC_CHECK_TOOL([WINDRES], [windres])])
AM_CONDITIONAL([WINDOWS], [test -n "$WINDRES"])
AM_CONDITIONAL([NATIVE], [test "$cross_compiling" = no])

AC_SEARCH_LIBS([cos], [m])
AC_SEARCH_LIBS([pthread_create], [pthread])
AC_SEARCH_LIBS([iconv_open], [iconv])

AC_ARG_WITH([cjson],
  [AS_HELP_STRING([--without-cjson], [leave out the language server, which needs cJSON])])
found_cjson=no
AS_IF([test "$with_cjson" != no],
  [AC_CHECK_HEADER([cjson/cJSON.h], [AC_SEARCH_LIBS([cJSON_Parse], [cjson], [found_cjson=yes])])])
AS_CASE([$found_cjson,$with_cjson],
  [yes,*], [AC_DEFINE([HAVE_CJSON])],
  [no,yes], [AC_MSG_ERROR([cJSON was not found])],
  [no,], [AC_MSG_WARN([cJSON was not found, so 'partc lsp' is left out])])

# The translations are built in as well, so neither gettext's library nor its tools are required.
AC_ARG_ENABLE([nls],
  [AS_HELP_STRING([--disable-nls], [neither install nor read gettext catalogues])])
AS_IF([test "$enable_nls" != no],
  [AC_CHECK_HEADER([libintl.h], [AC_SEARCH_LIBS([dgettext], [intl], [
    AC_DEFINE([ENABLE_NLS])
    AC_CHECK_PROGS([MSGFMT], [msgfmt])])])])
AM_CONDITIONAL([CATALOGUES], [test -n "$MSGFMT"])

AC_ARG_ENABLE([werror],
  [AS_HELP_STRING([--enable-werror], [treat compiler warnings as errors])])
AS_IF([test "$enable_werror" = yes], [AC_SUBST([WERROR], [-Werror])])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
