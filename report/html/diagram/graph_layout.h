/* Places a small graph in columns, and draws it. No line passes through a label or a node.
 *
 * A node's column is its distance from the roots, whichever way the arrows point. So an arrow
 * stays in a column or leads to the next, and its label has a place of its own between the two. */
#ifndef FMSS_REPORT_HTML_DIAGRAM_GRAPH_LAYOUT_H
#define FMSS_REPORT_HTML_DIAGRAM_GRAPH_LAYOUT_H

#include "report/html/diagram/canvas.h"

enum {
    MOST_DRAWN_NODES = 36,
    MOST_DRAWN_ARROWS = 72,
    WIDEST_LABEL = 340,
    BEND = 24 /* The room on each side of a label. */
};

typedef struct vertex {
    card face;
    bool is_root, is_goal; /* The one goal is drawn however far it is. */

    /* The layout: */
    int column, x, y, width;
} vertex;

typedef struct graph_arrow {
    size_t from, to;
    const char *label;
    bool two_way, dashed;

    /* The layout: */
    bool upright; /* It runs straight to the node above or below, */
    int lane;     /* alone (0), or as the left (-1) or right (1) of two. */
    int y;        /* Of its label's place. */
} graph_arrow;

typedef struct graph {
    size_t node_count, arrow_count;
    vertex *nodes;
    graph_arrow *arrows;
    const char *description;
    const char *node_noun, *arrow_noun; /* Plurals, for what is left out. */
} graph;

/* The nodes must have their columns, and stand in the order of those. */
void put_small_graph(writer *out, graph *drawn);

#endif
