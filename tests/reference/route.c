#include "tests/reference/route.h"

int take_papers_route(void **state)
{
    static char mark;
    *state = &mark;
    return 0;
}

question routed(void **state, question asked)
{
    asked.cvode = asked.nlopt = *state != NULL;
    return asked;
}
