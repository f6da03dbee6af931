/* The callbacks for spelling, and the team's word list: one word on each line, in order. */
#ifndef PLEACH_HOST_SPELLING_H
#define PLEACH_HOST_SPELLING_H

#include "src/host/hosting.h"

void host_spelling(Host *host);

#endif
