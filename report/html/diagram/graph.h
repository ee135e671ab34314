/* Boxes joined by labelled arrows: a network, or the states of a component. */
#ifndef FMSS_REPORT_HTML_DIAGRAM_GRAPH_H
#define FMSS_REPORT_HTML_DIAGRAM_GRAPH_H

#include "report/html/diagram/graph_layout.h"

/* Draws the nodes nearest the roots, with one box for the rest and a table of the first
 * arrows that this hides. */
void put_graph(writer *out, graph *whole);

#endif
