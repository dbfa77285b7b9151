AC_INIT([partc], [0.1.0])
AC_CONFIG_SRCDIR([src/ir/expr.h])
AC_CONFIG_AUX_DIR([build-aux])
AM_INIT_AUTOMAKE([foreign subdir-objects -Wall -Wno-portability])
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

AC_SEARCH_LIBS([cos], [m])
AC_SEARCH_LIBS([pthread_create], [pthread])
AC_SEARCH_LIBS([iconv_open], [iconv])

AC_ARG_ENABLE([werror],
  [AS_HELP_STRING([--enable-werror], [treat compiler warnings as errors])])
AS_IF([test "$enable_werror" = yes], [AC_SUBST([WERROR], [-Werror])])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
