#include "report/html/diagram/block_layout.h"

enum {
    WIDEST_ROW = 680, /* A longer series goes on in the next row. */
    WIRE = 16,
    GAP = 10,
    STACK_DEPTH = 6,
    CAPTION_WIDTH = 300,
    CAPTION_LINES = 3
};

static void measure_card(block *item)
{
    const int depth = item->kind == BLOCK_STACK ? STACK_DEPTH : 0;
    item->width = card_width(&item->face) + depth;
    item->height = card_height(&item->face) + depth;
    item->entry = item->exit = depth + card_height(&item->face) / 2;
}

/* Lines up the wires of one row below what the group holds so far. Returns the next row. */
static block *place_row(block *group, block *first, int room)
{
    const int top = first == group->first ? 0 : group->height + 2 * GAP;
    block *end = first;
    int x = WIRE / 2;
    int wire = 0;
    int rise = 0;
    for (; end != NULL && (end == first || x + end->width <= room); end = end->next) {
        end->x = x;
        end->y = wire - end->entry;
        wire = end->y + end->exit;
        rise = larger(rise, -end->y);
        x += end->width + WIRE;
    }
    for (block *item = first; item != end; item = item->next) {
        item->y += top + rise;
        group->height = larger(group->height, item->y + item->height);
        group->exit = item->y + item->exit;
    }
    group->width = larger(group->width, x - WIRE / 2);
    return end;
}

static void place_series(block *group, int room)
{
    for (block *row = group->first; row != NULL;)
        row = place_row(group, row, room);
    group->entry = group->first->y + group->first->entry;
}

static void place_side_by_side(block *group)
{
    const int margin = group->kind == BLOCK_PARALLEL && group->first->next != NULL ? WIRE : 0;
    for (const block *item = group->first; item != NULL; item = item->next)
        group->width = larger(group->width, item->width + 2 * margin);
    const block *last = group->first;
    for (block *item = group->first; item != NULL; item = item->next) {
        item->x = (group->width - item->width) / 2;
        item->y = group->height + (item == group->first ? 0 : GAP);
        group->height = item->y + item->height;
        last = item;
    }
    group->entry = (group->first->entry + last->y + last->entry) / 2;
    group->exit = (group->first->exit + last->y + last->exit) / 2;
}

static void add_frame(writer *out, block *group)
{
    const int room = larger(group->width, label_width(group->caption, CAPTION_WIDTH));
    const size_t lines = wrap_text(out, group->caption, room, CAPTION_LINES, group->face.lines);
    const int top = GAP + LINE_HEIGHT * (int)lines;
    for (block *item = group->first; item != NULL; item = item->next) {
        item->x += GAP + (room - group->width) / 2;
        item->y += top;
    }
    group->width = room + 2 * GAP;
    group->height += top + GAP;
    group->entry += top;
    group->exit += top;
}

static void measure_block(writer *out, block *item, int room)
{
    if (item->first == NULL) {
        measure_card(item);
        return;
    }
    for (block *member = item->first; member != NULL; member = member->next)
        measure_block(out, member, room - 2 * WIRE);
    if (item->kind == BLOCK_SERIES)
        place_series(item, room);
    else
        place_side_by_side(item);
    if (item->caption != NULL)
        add_frame(out, item);
}

static void put_frame(writer *out, const block *group)
{
    put_html(out, "<rect class=\"frame\" width=\"%d\" height=\"%d\"/>", group->width,
             group->height);
    for (int i = 0; i < CAPTION_LINES && group->face.lines[i] != NULL; i++)
        put_label(out, group->face.lines[i], group->width / 2, GAP / 2 + i * LINE_HEIGHT,
                  group->width - 2 * GAP, "note");
}

static int top_of_row(const block *first)
{
    int top = first->y;
    for (const block *item = first; item->next != NULL && item->next->x > item->x;
         item = item->next)
        top = smaller(top, item->next->y);
    return top;
}

static void put_series_wires(writer *out, const block *group)
{
    put_html(out, "M0 %dH%d", group->entry, group->first->x);
    for (const block *item = group->first; item != NULL; item = item->next) {
        const block *next = item->next;
        put_html(out, "M%d %d", item->x + item->width, item->y + item->exit);
        if (next != NULL && next->x <= item->x)
            put_html(out, "h%dV%dH%dV%d", WIRE / 2 - 1, top_of_row(next) - GAP,
                     next->x - WIRE / 2 + 1, next->y + next->entry);
        put_html(out, "H%d", next != NULL ? next->x : group->width);
    }
}

static void put_parallel_wires(writer *out, const block *group)
{
    int left = group->width;
    for (const block *item = group->first; item != NULL; item = item->next)
        left = smaller(left, larger(0, item->x - WIRE));
    const int right = group->width - left;
    for (const block *item = group->first; item != NULL; item = item->next) {
        put_html(out, "M0 %dH%dV%dH%d", group->entry, left, item->y + item->entry, item->x);
        put_html(out, "M%d %dH%dV%dH%d", group->width, group->exit, right, item->y + item->exit,
                 item->x + item->width);
    }
}

static void put_face(writer *out, const block *item)
{
    const int depth = item->kind == BLOCK_STACK ? STACK_DEPTH : 0;
    for (int shift = depth; shift > 0; shift -= STACK_DEPTH / 2)
        put_html(out,
                 "<g class=\"card %s\"><rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\"/></g>",
                 item->face.style, shift, depth - shift, item->width - depth, item->height - depth);
    put_card(out, &item->face, 0, depth, item->width - depth);
}

static void put_block(writer *out, const block *item)
{
    put_html(out, "<g transform=\"translate(%d %d)\">", item->x, item->y);
    if (item->first == NULL)
        put_face(out, item);
    if (item->caption != NULL)
        put_frame(out, item);
    if (item->kind == BLOCK_SERIES || item->kind == BLOCK_PARALLEL) {
        put(out, "<path d=\"");
        (item->kind == BLOCK_SERIES ? put_series_wires : put_parallel_wires)(out, item);
        put(out, "\"/>");
    }
    for (const block *member = item->first; member != NULL; member = member->next)
        put_block(out, member);
    put(out, "</g>");
}

void put_blocks(writer *out, block *root)
{
    measure_block(out, root, WIDEST_ROW);
    root->x = WIRE + 4;
    root->y = 2;
    open_picture(out, "Block diagram of the system", root->width + 2 * root->x, root->height + 4);
    const int entry = root->y + root->entry;
    const int exit = root->y + root->exit;
    const int right = root->x + root->width;
    put_html(out, "<path d=\"M4 %dh%dM%d %dh%d\"/>", entry, WIRE, right, exit, WIRE);
    put_html(out, "<circle cx=\"4\" cy=\"%d\" r=\"3\"/><circle cx=\"%d\" cy=\"%d\" r=\"3\"/>",
             entry, right + WIRE, exit);
    put_block(out, root);
    close_picture(out);
}
