#include "report/html/diagram/graph_layout.h"

enum {
    LABEL_PITCH = 24,
    NODE_GAP = 24,
    UPRIGHT_GAP = 60,
    MARGIN = 4,
    LANE = 7,
    HEAD = 7
};

/* A column of nodes, and the labels to its right. */
typedef struct column {
    int x, width; /* Of the nodes with the labels between them. */
    int node_width, label_width;
    int node_height, label_count;
} column;

static int middle(const vertex *node)
{
    return node->y + card_height(&node->face) / 2;
}

static int left_column(const graph *drawn, const graph_arrow *link)
{
    return smaller(drawn->nodes[link->from].column, drawn->nodes[link->to].column);
}

static bool joins(const graph_arrow *link, size_t a, size_t b)
{
    return (link->from == a && link->to == b) || (link->from == b && link->to == a);
}

/* Makes upright the arrows between a node and the one above it, if there are one or two. Returns
 * the width that they need, or 0. */
static int raise_arrows(graph *drawn, size_t node)
{
    graph_arrow *found[2] = {NULL, NULL};
    size_t count = 0;
    for (size_t k = 0; k < drawn->arrow_count; k++)
        if (joins(&drawn->arrows[k], node - 1, node) && count++ < COUNT_OF(found))
            found[count - 1] = &drawn->arrows[k];
    int width = 0;
    for (size_t k = 0; k < count && count <= COUNT_OF(found); k++) {
        const int label = label_width(found[k]->label, WIDEST_LABEL);
        found[k]->upright = true;
        found[k]->lane = count == 1 ? 0 : 2 * (int)k - 1;
        width = larger(width, count == 1 ? label : 2 * (LANE + MARGIN + label));
    }
    return width;
}

static void measure_columns(graph *drawn, column *columns)
{
    for (size_t i = 0; i < drawn->node_count; i++) {
        vertex *node = &drawn->nodes[i];
        column *own = &columns[node->column];
        if (own->node_height > 0) {
            const int needed = raise_arrows(drawn, i);
            own->width = larger(own->width, needed);
            own->node_height += needed > 0 ? UPRIGHT_GAP : NODE_GAP;
        }
        node->y = own->node_height;
        own->node_height += card_height(&node->face);
        own->node_width = larger(own->node_width, card_width(&node->face));
        own->width = larger(own->width, own->node_width);
    }
    for (size_t k = 0; k < drawn->arrow_count; k++) {
        const graph_arrow *link = &drawn->arrows[k];
        column *own = &columns[left_column(drawn, link)];
        if (link->upright)
            continue;
        own->label_width = larger(own->label_width, label_width(link->label, WIDEST_LABEL));
        own->label_count++;
    }
}

static int wanted_height(const graph *drawn, const graph_arrow *link)
{
    return (middle(&drawn->nodes[link->from]) + middle(&drawn->nodes[link->to])) / 2;
}

/* Each label goes as near to halfway between its ends as those above and below it allow. */
static void place_labels(graph *drawn, int at, int count, int height)
{
    int least = MARGIN + LINE_HEIGHT;
    for (; count > 0; count--) {
        graph_arrow *next = NULL;
        int twins = 0;
        for (graph_arrow *link = drawn->arrows; link < drawn->arrows + drawn->arrow_count; link++) {
            if (link->upright || link->y > 0 || left_column(drawn, link) != at)
                continue;
            if (next == NULL || wanted_height(drawn, link) < wanted_height(drawn, next)) {
                next = link;
                twins = 0;
            } else {
                twins += wanted_height(drawn, link) == wanted_height(drawn, next);
            }
        }
        if (next == NULL)
            return;
        const int most = height - MARGIN - LINE_HEIGHT / 2 - (count - 1) * LABEL_PITCH;
        next->y =
            larger(least, smaller(most, wanted_height(drawn, next) - twins * LABEL_PITCH / 2));
        least = next->y + LABEL_PITCH;
    }
}

/* The arrows on one side of a node meet it in the order of their labels. */
static int port(const graph *drawn, const graph_arrow *link, size_t node)
{
    int count = 0;
    int above = 0;
    for (const graph_arrow *other = drawn->arrows; other < drawn->arrows + drawn->arrow_count;
         other++)
        if (!other->upright && (other->from == node || other->to == node) &&
            left_column(drawn, other) == left_column(drawn, link)) {
            count++;
            above += other->y < link->y;
        }
    const vertex *end = &drawn->nodes[node];
    const int pitch = smaller(LABEL_PITCH, (card_height(&end->face) - 6) / larger(count, 1));
    return middle(end) + pitch * (2 * above + 1 - count) / 2;
}

/* The head has its tip at (x, y), and points along the unit step (dx, dy). */
static void put_head(writer *out, int x, int y, int dx, int dy)
{
    put_html(out, "<path class=\"head\" d=\"M%d %dl%d %dl%d %dz\"/>", x, y, 3 * dy - HEAD * dx,
             3 * dx - HEAD * dy, -6 * dy, -6 * dx);
}

static void open_line(writer *out, const graph_arrow *link)
{
    put(out, link->dashed ? "<path class=\"dashed\" d=\"" : "<path d=\"");
}

/* The half of an arrow between one of its nodes and its label. */
static void put_half(writer *out, const graph *drawn, const column *own, const graph_arrow *link,
                     size_t node)
{
    const vertex *end = &drawn->nodes[node];
    const int side = end->column == left_column(drawn, link) ? 1 : -1;
    const int x = side > 0 ? end->x + end->width : end->x;
    const int y = port(drawn, link, node);
    const int edge = side > 0 ? own->x + own->width : own[1].x;
    const int bend = edge + side * (BEND + HEAD) / 2;
    const bool turns_back = drawn->nodes[link->from].column == drawn->nodes[link->to].column;
    open_line(out, link);
    put_html(out, "M%d %dH%dC%d %d %d %d %d %dh%d\"/>", x, y, edge + side * HEAD, bend, y, bend,
             link->y, edge + side * BEND, link->y,
             turns_back ? 0 : side * (own->label_width + 1) / 2);
    if (node == link->to || link->two_way)
        put_head(out, x, y, -side, 0);
}

static void put_upright(writer *out, const graph *drawn, const graph_arrow *link)
{
    const bool falls = link->from < link->to;
    const vertex *lower = &drawn->nodes[falls ? link->to : link->from];
    const int x = lower->x + lower->width / 2 + link->lane * LANE;
    const int top = lower->y - UPRIGHT_GAP;
    const int above_label = (UPRIGHT_GAP - LINE_HEIGHT) / 2;
    const int reach = link->lane == 0 ? above_label - 1 : UPRIGHT_GAP / 2;
    const int aside = link->lane * (MARGIN + label_width(link->label, WIDEST_LABEL) / 2);
    open_line(out, link);
    put_html(out, "M%d %dv%dM%d %dv%d\"/>", x, top, reach, x, lower->y, -reach);
    if (falls || link->two_way)
        put_head(out, x, lower->y, 0, 1);
    if (!falls || link->two_way)
        put_head(out, x, top, 0, -1);
    put_label(out, link->label, x + aside, top + above_label, WIDEST_LABEL, "link");
}

static void put_arrow(writer *out, const graph *drawn, const column *columns,
                      const graph_arrow *link)
{
    if (link->upright) {
        put_upright(out, drawn, link);
        return;
    }
    const column *own = &columns[left_column(drawn, link)];
    const int left = own->x + own->width + BEND;
    put_half(out, drawn, own, link, link->from);
    put_half(out, drawn, own, link, link->to);
    if (drawn->nodes[link->from].column == drawn->nodes[link->to].column) {
        const int width = label_width(link->label, WIDEST_LABEL);
        put_label(out, link->label, left + 2 + width / 2, link->y - LINE_HEIGHT + 3, WIDEST_LABEL,
                  "link");
    } else {
        put_label(out, link->label, left + own->label_width / 2, link->y - LINE_HEIGHT - 1,
                  WIDEST_LABEL, "link");
    }
}

void put_small_graph(writer *out, graph *drawn)
{
    column columns[MOST_DRAWN_NODES + 2] = {{0}};
    const int last = drawn->nodes[drawn->node_count - 1].column;
    measure_columns(drawn, columns);
    int width = MARGIN;
    int height = 0;
    for (int at = 0; at <= last; at++) {
        column *own = &columns[at];
        own->x = width;
        width += own->width + own->label_width;
        width += at < last ? 2 * BEND : MARGIN + (own->label_count > 0) * BEND;
        height = larger(height, larger(own->node_height, own->label_count * LABEL_PITCH + 8));
    }
    height += 2 * MARGIN;
    for (vertex *node = drawn->nodes; node < drawn->nodes + drawn->node_count; node++) {
        const column *own = &columns[node->column];
        node->x = own->x + (own->width - own->node_width) / 2;
        node->y += (height - own->node_height) / 2;
        node->width = own->node_width;
    }
    for (int at = 0; at <= last; at++)
        place_labels(drawn, at, columns[at].label_count, height);
    open_picture(out, drawn->description, width, height);
    for (size_t k = 0; k < drawn->arrow_count; k++)
        put_arrow(out, drawn, columns, &drawn->arrows[k]);
    for (const vertex *node = drawn->nodes; node < drawn->nodes + drawn->node_count; node++)
        put_card(out, &node->face, node->x, node->y, node->width);
    close_picture(out);
}
