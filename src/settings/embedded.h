/* Files of share/ that are compiled in, so that the program works from any folder. */
#ifndef PLEACH_SETTINGS_EMBEDDED_H
#define PLEACH_SETTINGS_EMBEDDED_H

#include "model/support/slice.h"

/* By its path below share/; empty if there is none. */
Slice embedded_file(const char *name);

#endif
