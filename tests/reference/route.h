/* Runs a test twice: by the default route, and by the papers', which is CVODE and NLopt. */
#ifndef FMSS_TESTS_REFERENCE_ROUTE_H
#define FMSS_TESTS_REFERENCE_ROUTE_H

#include "tests/support/solve.h"

/* The reference values were computed with SciPy, by enumeration, and have six decimals. */
#define REFERENCE_TOLERANCE 2e-6

/* Two entries for a list of tests. */
#define by_both_routes(test) cmocka_unit_test(test), by_papers_route(test, #test)
#define by_papers_route(test, name)                                                                \
    ((struct CMUnitTest){name ", by the papers' route", test, take_papers_route, NULL, NULL})

int take_papers_route(void **state);

/* `asked`, by the route of the test whose state this is. */
question routed(void **state, question asked);

#endif
