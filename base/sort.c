#include "base/sort.h"

static size_t run_end(size_t count, const keyed *items, size_t start)
{
    size_t end = start < count ? start + 1 : count;
    while (end < count && items[end - 1].key <= items[end].key)
        end++;
    return end;
}

static void merge(const keyed *from, size_t start, size_t middle, size_t end, keyed *to)
{
    size_t left = start;
    size_t right = middle;
    size_t at = start;
    while (left < middle && right < end) {
        const bool from_right = from[right].key < from[left].key;
        to[at++] = from[from_right ? right : left];
        right += from_right;
        left += !from_right;
    }
    while (left < middle)
        to[at++] = from[left++];
    while (right < end)
        to[at++] = from[right++];
}

fmss_status sort_keyed(size_t count, keyed **items, arena *scratch, fmss_error *error)
{
    keyed *from = *items;
    keyed *to = NULL;
    size_t *starts = NULL; /* Of each rising run, and then twice the end of the last. */
    size_t runs = 0;
    if (run_end(count, from, 0) == count)
        return FMSS_OK;
    ALLOCATE(to, count, scratch, error);
    for (size_t start = 0; start < count; start = run_end(count, from, start))
        to[runs++].position = start;
    ALLOCATE(starts, runs + 2, scratch, error);
    for (size_t i = 0; i < runs; i++)
        starts[i] = to[i].position;
    while (runs > 1) {
        starts[runs] = starts[runs + 1] = count;
        for (size_t i = 0; i < runs; i += 2) {
            merge(from, starts[i], starts[i + 1], starts[i + 2], to);
            starts[i / 2] = starts[i];
        }
        runs = (runs + 1) / 2;
        keyed *sorted = to;
        to = from;
        from = sorted;
    }
    *items = from;
    return FMSS_OK;
}

fmss_status sort_numbers(size_t count, const double *numbers, arena *memory, keyed **out,
                         fmss_error *error)
{
    ALLOCATE(*out, count, memory, error);
    for (size_t i = 0; i < count; i++)
        (*out)[i] = (keyed){numbers[i], i};
    return sort_keyed(count, out, memory, error);
}

fmss_status sort_distinct(size_t *count, double *numbers, arena *scratch, fmss_error *error)
{
    keyed *order = NULL;
    size_t kept = 0;
    TRY(sort_numbers(*count, numbers, scratch, &order, error));
    for (size_t i = 0; i < *count; i++)
        if (i == 0 || order[i].key != order[i - 1].key)
            numbers[kept++] = order[i].key;
    *count = kept;
    return FMSS_OK;
}
