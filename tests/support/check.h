/* cmocka, assertions that NaN fails, and seeded random numbers. */
#ifndef FMSS_TESTS_SUPPORT_CHECK_H
#define FMSS_TESTS_SUPPORT_CHECK_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "fmss/fmss.h"

/* A failed assertion ends the test, which cmocka does not tell the analyzer. */
#ifdef __clang_analyzer__
#undef assert_true
#undef assert_non_null
#define assert_true(condition) ((condition) ? (void)0 : __builtin_trap())
#define assert_non_null(pointer) assert_true((pointer) != NULL)
#endif

/* Declares a cmocka test that needs no state. */
#define TEST(name) static void name(void **state __attribute__((unused)))

#define assert_near(actual, expected, tolerance)                                                   \
    check_near(actual, expected, tolerance, #actual, __FILE__, __LINE__)

/* Within `share` of the expected value's size. */
#define assert_relative(actual, expected, share)                                                   \
    check_near(actual, expected, fabs(expected) * (share), #actual, __FILE__, __LINE__)

/* `call` returns FMSS_OK; else the test fails with the message in the fmss_error `error`. */
#define assert_ok(call, error) check_ok(call, &(error), __FILE__, __LINE__)

#define assert_contains(text, part) check_contains(text, part, __FILE__, __LINE__)

void check_near(double actual, double expected, double tolerance, const char *what,
                const char *file, int line);
void check_ok(fmss_status status, const fmss_error *error, const char *file, int line);
void check_contains(const char *text, const char *part, const char *file, int line);

/* Uniform over [low, high) and over 0 to count - 1. Each call advances `seed`. */
double random_between(uint64_t *seed, double low, double high);
size_t random_below(uint64_t *seed, size_t count);

#endif
