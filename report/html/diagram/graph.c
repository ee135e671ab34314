/* Ranks a graph's nodes, and cuts it down to a size that can be read. */
#include "report/html/diagram/graph.h"

enum {
    MOST_IN_COLUMN = 8,
    WIDEST_GRAPH = 1050,
    MOST_LISTED_ARROWS = 12,
    UNRANKED = -1
};

/* The nodes nearest the roots, in the order of their columns. */
typedef struct node_order {
    size_t count;
    size_t nodes[MOST_DRAWN_NODES + 2];
} node_order;

static void enlist(graph *whole, node_order *order, size_t node, int column)
{
    if (whole->nodes[node].column != UNRANKED || order->count == COUNT_OF(order->nodes))
        return;
    whole->nodes[node].column = column;
    order->nodes[order->count++] = node;
}

static node_order rank(graph *whole)
{
    node_order order = {0};
    for (size_t i = 0; i < whole->node_count; i++) {
        whole->nodes[i].column = UNRANKED;
        if (whole->nodes[i].is_root)
            enlist(whole, &order, i, 0);
    }
    for (size_t next = 0; next < whole->node_count && next < COUNT_OF(order.nodes); next++) {
        const int last = next > 0 ? whole->nodes[order.nodes[next - 1]].column : -1;
        for (size_t i = 0; next == order.count && i < whole->node_count; i++)
            enlist(whole, &order, i, last + 1); /* No arrow joins it to those before. */
        const size_t node = order.nodes[next];
        for (size_t k = 0; k < whole->arrow_count; k++) {
            const graph_arrow *link = &whole->arrows[k];
            if (link->from == node || link->to == node)
                enlist(whole, &order, link->from + link->to - node, whole->nodes[node].column + 1);
        }
    }
    return order;
}

/* How many of the ranked nodes there is room for. */
static size_t fitting_count(const graph *whole, const node_order *order, size_t *places)
{
    int left = 0;
    int widest_node = 0;
    int widest_label = 0;
    size_t arrow_count = 0;
    size_t in_column = 0;
    size_t count = 0;
    for (; count < order->count && count < MOST_DRAWN_NODES; count++) {
        const size_t node = order->nodes[count];
        if (count > 0 && whole->nodes[node].column > whole->nodes[order->nodes[count - 1]].column) {
            left += widest_node + widest_label + 2 * BEND;
            widest_node = widest_label = 0;
            in_column = 0;
        }
        widest_node = larger(widest_node, card_width(&whole->nodes[node].face));
        for (size_t k = 0; k < whole->arrow_count; k++) {
            const graph_arrow *link = &whole->arrows[k];
            if ((link->from == node && places[link->to] > 0) ||
                (link->to == node && places[link->from] > 0)) {
                widest_label = larger(widest_label, label_width(link->label, WIDEST_LABEL));
                arrow_count++;
            }
        }
        const bool full = ++in_column > MOST_IN_COLUMN || arrow_count > MOST_DRAWN_ARROWS ||
                          left + widest_node + widest_label > WIDEST_GRAPH;
        if (full && count + 1 < whole->node_count)
            break;
        places[node] = count + 1;
    }
    return count;
}

/* Arrows that come to have the same ends are drawn as one, which says how many they are. */
static void add_arrow(writer *out, graph *part, size_t *counts, graph_arrow added)
{
    size_t k = 0;
    for (; k < part->arrow_count; k++) {
        const graph_arrow *old = &part->arrows[k];
        if (old->from == added.from && old->to == added.to && old->dashed == added.dashed &&
            old->two_way == added.two_way)
            break;
    }
    part->arrow_count += k == part->arrow_count;
    if (++counts[k] > 1)
        added.label = PRINTED(out, "%s %s", count_text(out, counts[k]), part->arrow_noun);
    part->arrows[k] = added;
}

/* `places` holds each kept node's position from 1, and 0 for the others, which become one node. */
static bool cut_down(writer *out, const graph *whole, size_t kept, const size_t *places,
                     graph *part)
{
    *part = *whole;
    part->node_count = kept + (kept < whole->node_count);
    part->arrow_count = 0;
    part->nodes = writer_allocate(out, kept + 1, sizeof *part->nodes);
    part->arrows = writer_allocate(out, whole->arrow_count, sizeof *part->arrows);
    size_t *counts = writer_allocate(out, whole->arrow_count, sizeof *counts);
    if (part->nodes == NULL || part->arrows == NULL || counts == NULL)
        return false;
    const char *more = PRINTED(out, "and %s more", count_text(out, whole->node_count - kept));
    part->nodes[kept].face = (card){"plain", {more, whole->node_noun}};
    for (size_t i = 0; i < whole->node_count; i++)
        if (places[i] > 0)
            part->nodes[places[i] - 1] = whole->nodes[i];
    for (size_t k = 0; k < whole->arrow_count; k++) {
        graph_arrow link = whole->arrows[k];
        link.from = places[link.from] > 0 ? places[link.from] - 1 : kept;
        link.to = places[link.to] > 0 ? places[link.to] - 1 : kept;
        if (link.from != link.to)
            add_arrow(out, part, counts, link);
    }
    return true;
}

static void put_hidden_arrows(writer *out, const graph *whole, const size_t *places)
{
    size_t count = 0;
    for (size_t k = 0; k < whole->arrow_count; k++) {
        const graph_arrow *link = &whole->arrows[k];
        if ((places[link->from] > 0 && places[link->to] > 0) || count++ >= MOST_LISTED_ARROWS)
            continue;
        put(out, count == 1 ? "<ul class=\"rest\">" : "");
        put_html(out, "<li>%s %s %s: %s</li>", whole->nodes[link->from].face.lines[0],
                 link->two_way ? "↔" : "→", whole->nodes[link->to].face.lines[0], link->label);
    }
    if (count > MOST_LISTED_ARROWS)
        put_html(out, "<li>and %s more %s</li>", count_text(out, count - MOST_LISTED_ARROWS),
                 whole->arrow_noun);
    put(out, count > 0 ? "</ul>\n" : "");
}

void put_graph(writer *out, graph *whole)
{
    size_t *places = writer_allocate(out, whole->node_count, sizeof *places);
    if (places == NULL)
        return;
    node_order order = rank(whole);
    size_t kept = fitting_count(whole, &order, places);
    for (size_t i = 0; i < whole->node_count; i++)
        if (whole->nodes[i].is_goal && places[i] == 0)
            places[i] = ++kept;
    graph part;
    graph sorted;
    if (!cut_down(out, whole, kept, places, &part))
        return;

    /* The node that stands for the rest makes new ways, and so new distances. */
    order = rank(&part);
    size_t positions[COUNT_OF(order.nodes)] = {0};
    for (size_t i = 0; i < order.count; i++)
        positions[order.nodes[i]] = i + 1;
    if (!cut_down(out, &part, order.count, positions, &sorted))
        return;
    put_small_graph(out, &sorted);
    put_hidden_arrows(out, whole, places);
}
