AC_PREREQ([2.69])
AC_INIT([smpi], [0.1.0])
AC_CONFIG_SRCDIR([kernel/engine/engine.c])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AC_CANONICAL_HOST
AM_INIT_AUTOMAKE([1.15 foreign subdir-objects tar-ustar -Wall -Werror -Wno-portability])
AM_SILENT_RULES([yes])

AS_CASE([$host], [x86_64-*-linux-gnu], [],
    [AC_MSG_ERROR([smpi needs x86-64 Linux with glibc, and this is $host: it switches between ranks
in x86-64 assembly, and its loader binds programs to glibc. A virtual machine or a container will do.])])

# smpicc runs the compiler that was asked for, without the flags that AC_PROG_CC may append to it.
DEFAULT_C_COMPILER=$CC
AC_PROG_CC
AC_SUBST([DEFAULT_C_COMPILER], [${DEFAULT_C_COMPILER:-${CC%% *}}])
# smpi itself needs neither of these, but for the Fortran module. They are the compilers that the wrappers run.
AC_ARG_VAR([CXX], [the C++ compiler for smpicxx to run])
AC_ARG_VAR([FC], [the Fortran compiler for smpif90 to run, and to build the mpi module with])
AC_CHECK_PROGS([CXX], [g++ clang++ c++], [g++])
AC_CHECK_PROGS([FC], [gfortran], [gfortran])
AS_IF([$FC --version >/dev/null 2>&1], [have_fortran=yes],
    [AC_MSG_WARN([without gfortran, there will be mpif.h but no mpi module])])
AM_CONDITIONAL([HAVE_FORTRAN], [test "$have_fortran" = yes])
AS_IF([test "$have_fortran" != yes || echo end | $FC -fallow-argument-mismatch -fsyntax-only -ffree-form -x f95 - >/dev/null 2>&1],
    [AC_SUBST([FORTRAN_LENIENCE], [-fallow-argument-mismatch])])
AM_PROG_AS
AM_PROG_AR
AC_PROG_LN_S
LT_INIT([disable-static pic-only])
AC_SUBST([LT_OBJDIR], [$lt_cv_objdir])
AM_PATH_PYTHON([3.9])
AC_CHECK_PROGS([PYTEST], [pytest-3 pytest], [pytest])

AC_CHECK_DECL([__GLIBC__], [],
    [AC_MSG_ERROR([smpi needs glibc: its loader binds programs to that C library.])], [[#include <stdio.h>]])
AC_CHECK_SIZEOF([void *])
AS_IF([test "$ac_cv_sizeof_void_p" != 8], [AC_MSG_ERROR([smpi needs 64-bit addresses for the stacks of its ranks.])])
AC_SEARCH_LIBS([dlvsym], [dl])
AC_SEARCH_LIBS([pthread_create], [pthread])
AC_SEARCH_LIBS([fmax], [m])

PKG_CHECK_MODULES([EXPAT], [expat])
PKG_CHECK_MODULES([ELF], [libelf libdw])
PKG_CHECK_MODULES([UNWIND], [libunwind])
PKG_CHECK_MODULES([HWLOC], [hwloc >= 2.4])
PKG_CHECK_MODULES([CMOCKA], [cmocka], [], [AC_MSG_WARN([without cmocka, make check cannot run])])

# The path of a message crosses many small files, and gains a tenth from being compiled as one.
AC_MSG_CHECKING([whether to optimize at link time])
plain_CFLAGS=$CFLAGS
CFLAGS="$CFLAGS -flto=auto"
AC_LINK_IFELSE([AC_LANG_PROGRAM([[#if defined __clang__ || defined __SANITIZE_ADDRESS__
#error only for the plain build with gcc
#endif]])], [AC_SUBST([LTO], [-flto=auto])])
CFLAGS=$plain_CFLAGS
AC_MSG_RESULT([${LTO:-no}])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat the compiler's warnings as errors])])
AS_IF([test "$enable_werror" = yes], [AC_SUBST([WERROR], [-Werror])])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
