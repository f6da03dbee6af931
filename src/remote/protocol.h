/* What a client and `pleach serve` say to each other; docs/remote.md has the format. */
#ifndef PLEACH_PROTOCOL_H
#define PLEACH_PROTOCOL_H

#include "src/store/commit.h"

/* The numbers are sent. Each message starts with one. */
typedef enum {
    MESSAGE_REQUEST = 1,
    MESSAGE_WELCOME = 2,
    MESSAGE_VERSION = 3,
    MESSAGE_DONE = 4,
    MESSAGE_FAILED = 5,
    MESSAGE_REFUSED = 6,
} MessageKind;

/* The numbers are sent. A server speaks them all, a client only the newest. */
typedef enum { PROTOCOL_WITHOUT_LINEAGE = 1, PROTOCOL_NEWEST = 2, PROTOCOL_FUTURE } Protocol;

/* Each side starts with a line that names the protocol's version. */
bool send_greeting(int channel, Protocol protocol, Error *error);
bool receive_greeting(int channel, Protocol *protocol, Error *error);

bool send_message(int channel, const Buffer *message, Error *error);
/* Replaces `message`. */
bool receive_message(int channel, Buffer *message, Error *error);

void put_commit(Buffer *message, Protocol protocol, const Commit *commit);
/* Fills an empty commit from the rest of a message. The caller frees it in any case. */
bool take_commit(WireReader *reader, Protocol protocol, Commit *commit, Error *error);

#endif
