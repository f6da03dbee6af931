/* Setting and clearing a workspace's pins: its locks and marks. */
#ifndef PLEACH_WORKSPACE_PINNING_H
#define PLEACH_WORKSPACE_PINNING_H

#include "src/workspace/working.h"

typedef enum { PIN_SET, PIN_CLEAR, PIN_TOGGLE } PinAction;

/* Names nodes of the file as it is now, or as `edited` has it. */
typedef struct {
    PinKind kind;
    PinAction action;
    const char *xpath; /* if NULL, the node that starts at `offset` */
    size_t offset;
} PinRequest;

/* `edited` may be NULL. `done` gains the path of each node whose pin was set or cleared. */
bool workspace_pin(Workspace *workspace, const Tracked *tracked, const Edited *edited,
                   const PinRequest *request, Strings *done, Error *error);

/* Appends the path of a pin's node, after working_localise_pins. */
bool pinning_path(const Working *working, const Pin *pin, Buffer *path, Error *error);

#endif
