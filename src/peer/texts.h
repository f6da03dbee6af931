/* The texts that a site can make from the batches it holds, and the lineages between them. */
#ifndef PLEACH_PEER_TEXTS_H
#define PLEACH_PEER_TEXTS_H

#include "model/lineage/lineage.h"
#include "model/source/source.h"
#include "model/tree/vocabulary.h"
#include "src/peer/site_batches.h"

/* Set `site`, zero the rest; release with texts_free. It follows the batches that the site gains,
 * but must not outlive site_batches_forget. */
typedef struct {
    Site *site;
    Slice at_hand; /* see texts_note_base */
    ARRAY(struct TextLink) links;
    Table first_link; /* for each text, the latest link from it, counted from 1 */
    Table routes;     /* to all texts that can be made */
    size_t linked;    /* so many of the held batches */
    bool has_routes;  /* they are up to date */
} Texts;

void texts_free(Texts *texts);

/* Call this when the site's base changes. It borrows its text; `{0}` if that is not at hand. */
void texts_note_base(Texts *texts, Slice text);

/* As far as is known: no batch is read, so texts_make may still find one broken. */
bool texts_can_make(Texts *texts, Digest digest, bool *can, Error *error);
/* Replaces `text`. Clears `*can` if there is no route to it, or only by way of broken batches. */
bool texts_make(Texts *texts, Digest digest, Buffer *text, bool *can, Error *error);

/* Whether steps lead forwards from the one text to the other. */
bool texts_descends(Texts *texts, Digest older, Digest newer, bool *descends, Error *error);
/* Replaces `lineage`; it is unknown unless the one text was made from the other. */
bool texts_lineage(Texts *texts, Digest older, Digest newer, Lineage *lineage, Error *error);

/* Appends the step between two texts to a batch's body. It follows `lineage` if that is known, and
 * otherwise infers it. For `is_sound`, see diff_sources. */
bool texts_put_step(const Source *older, const Source *newer, Lineage *lineage,
                    const Vocabulary *vocabulary, bool *is_sound, Buffer *body, Error *error);

#endif
