/* What a client and `pleach serve` say to each other; docs/formats.md has the format. */
#ifndef PLEACH_REMOTE_PROTOCOL_H
#define PLEACH_REMOTE_PROTOCOL_H

#include "model/support/wire.h"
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

/* The numbers are sent. A server speaks both, a client only the newest. */
typedef enum {
    PROTOCOL_WITHOUT_LINEAGE = 1, /* nor has it traits, signatures, tags or claims */
    PROTOCOL_NEWEST = 2,
    PROTOCOL_FUTURE /* never sent: stands for any that this program does not know */
} Protocol;

/* Each side starts with a line that names the protocol's version. */
bool protocol_send_greeting(int channel, Protocol protocol, Error *error);
bool protocol_receive_greeting(int channel, Protocol *protocol, Error *error);

/* Fails for lack of memory if building `message` did. */
bool protocol_send_message(int channel, const Buffer *message, Error *error);
/* Replaces `message`. */
bool protocol_receive_message(int channel, Buffer *message, Error *error);

/* Appends a commit with its payloads. It must be the last thing in the message. */
void protocol_put_commit(Buffer *message, Protocol protocol, const Commit *commit);
/* Fills an empty commit from the rest of a message. The caller frees it in any case. */
bool protocol_take_commit(WireReader *reader, Protocol protocol, Commit *commit, Error *error);

#endif
