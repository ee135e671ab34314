/* Bounds on the distribution of the system less the demand. To a fleet, that is its risk against
 * added load. */
#ifndef FMSS_REPORT_HTML_RISK_H
#define FMSS_REPORT_HTML_RISK_H

#include "report/html/page.h"

void put_risk(const html_page *html);

#endif
