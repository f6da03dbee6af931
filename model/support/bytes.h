/* Two searches that some C libraries do much faster than standard C can. */
#ifndef PLEACH_SUPPORT_BYTES_H
#define PLEACH_SUPPORT_BYTES_H

#include <stddef.h>

/* The first place of a needle that is not empty, or NULL. */
const char *bytes_find(const char *bytes, size_t size, const char *needle, size_t needle_size);

/* The last place of a byte, or NULL. */
const char *bytes_find_last(const char *bytes, char byte, size_t size);

#endif
