/* A person's decisions on a merge, kept for when the same merge is opened again. They are a
 * convenience, so what cannot be read or written is passed over. */
#ifndef PLEACH_MERGING_KEPT_DECISIONS_H
#define PLEACH_MERGING_KEPT_DECISIONS_H

#include "ui/editor/host.h"

void kept_decisions_load(const Host *host, Merge *merge);
void kept_decisions_save(const Host *host, Merge *merge);
void kept_decisions_forget(const Host *host, Merge *merge);

#endif
