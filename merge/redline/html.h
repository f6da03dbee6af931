/* Redlines as one page that needs nothing else: no script, and no other file. */
#ifndef PLEACH_REDLINE_HTML_H
#define PLEACH_REDLINE_HTML_H

#include "merge/redline/redline.h"

/* Appends the page. The redlines should have their sources. `subtitle` may have several lines. */
void redlines_write_html(const Redlines *redlines, const char *title, const char *subtitle,
                         Buffer *out);

#endif
