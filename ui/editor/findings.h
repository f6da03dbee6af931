/* What a look in the background finds out about a sheet, and its way back to the editor. */
#ifndef PLEACH_EDITOR_FINDINGS_H
#define PLEACH_EDITOR_FINDINGS_H

#include "model/support/wire.h"
#include "ui/editor/sheet.h"

/* Fills in the problems, the coverage and the targets. A problem in another file stands at the
 * place that includes it. */
void findings_validate(Book *book, Findings *findings);

void findings_put(const Findings *findings, Buffer *out);
bool findings_take(WireReader *reader, Findings *findings);

void findings_put_fault(Buffer *out, const Error *fault);
Error findings_take_fault(WireReader *reader);

void findings_put_surroundings(Buffer *out, const Surroundings *surroundings);
/* Fills empty surroundings. */
void findings_take_surroundings(WireReader *reader, Surroundings *surroundings);

#endif
