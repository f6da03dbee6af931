/* `pleach serve`: the far side of a connection, which holds the repository. */
#ifndef PLEACH_REMOTE_SERVER_H
#define PLEACH_REMOTE_SERVER_H

#include "model/support/error.h"

typedef struct {
    const char *root; /* the folder that repositories must lie in; NULL for any */
    bool is_read_only;
    int input, output;
} Server;

/* Answers one request. What goes wrong with it is told to the client; this fails only if the
 * conversation itself does. */
bool server_run(const Server *server, Error *error);

#endif
