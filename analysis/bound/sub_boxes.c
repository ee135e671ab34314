#include "analysis/bound/sub_boxes.h"

fmss_status sub_box_new(sub_boxes *all, sub_box *out)
{
    if (all->spare.count > 0) {
        *out = all->spare.items[--all->spare.count];
        return FMSS_OK;
    }
    ALLOCATE(out->box, all->axis_count, all->memory, all->error);
    ALLOCATE(out->centre, all->axis_count, all->memory, all->error);
    return FMSS_OK;
}

fmss_status sub_box_push(sub_boxes *all, sub_box next)
{
    size_t at = all->heap.count;
    APPEND(all->heap, next, all->memory, all->error);
    for (; at > 0 && all->heap.items[(at - 1) / 2].bound > next.bound; at = (at - 1) / 2)
        all->heap.items[at] = all->heap.items[(at - 1) / 2];
    all->heap.items[at] = next;
    return FMSS_OK;
}

double sub_box_least(const sub_boxes *all)
{
    return all->heap.count > 0 ? all->heap.items->bound : WHOLE_LINE.high;
}

sub_box sub_box_pop(sub_boxes *all)
{
    sub_box *items = all->heap.items;
    const sub_box first = items[0];
    const sub_box last = items[--all->heap.count];
    size_t at = 0;
    for (size_t child = 1; child < all->heap.count; at = child, child = 2 * at + 1) {
        child += child + 1 < all->heap.count && items[child + 1].bound < items[child].bound;
        if (items[child].bound >= last.bound)
            break;
        items[at] = items[child];
    }
    items[at] = last;
    return first;
}

fmss_status sub_box_drop(sub_boxes *all, sub_box done, double bound)
{
    all->dropped = lesser(all->dropped, bound);
    APPEND(all->spare, done, all->memory, all->error);
    return FMSS_OK;
}
