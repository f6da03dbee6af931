/* Findings as bytes, for their way from the background to the editor. The same program is at
 * both ends, so this is no stored format. Each take reads what its put wrote. */
#ifndef PLEACH_EDITOR_FINDINGS_WIRE_H
#define PLEACH_EDITOR_FINDINGS_WIRE_H

#include "model/support/buffer.h"
#include "model/support/wire.h"
#include "ui/editor/findings.h"

/* All but the survey's home, waiting and baseline. */
void findings_put(const Findings *findings, Buffer *out);
/* Fills empty findings; false if memory runs out. The reader tells whether the bytes were
 * in order. */
bool findings_take(WireReader *reader, Findings *findings);

/* Only an ERROR_CONTENT crosses; any other arrives as no error. */
void findings_put_fault(Buffer *out, const Error *fault);
Error findings_take_fault(WireReader *reader);

void findings_put_surroundings(Buffer *out, const Surroundings *surroundings);
/* Fills empty surroundings. */
void findings_take_surroundings(WireReader *reader, Surroundings *surroundings);

#endif
