/* A site stores only the text of its base. All others are made when they are needed.
 *
 * Texts, named by their digests, are the nodes of a graph. Each step in a batch links a parent's
 * text to the batch's, and since a delta can be undone, back again; a checkpoint links nothing to
 * its text. A breadth-first search from the base and from nothing gives a route to every text that
 * can be made. Routes are shortest in links, whatever the size of their deltas, and no text is
 * cached.
 *
 * Batches come from other machines, so each text on the way is checked against its digest. A batch
 * that fails is marked as broken, and the routes are found again without it.
 *
 * A lineage cannot be undone, so it is composed only along links that lead forwards. */
#include "src/peer/texts.h"

#include "merge/diff/diff.h"

#include <assert.h>

typedef struct TextLink {
    SiteBatch *held;
    size_t parent; /* which of the batch's steps it is */
    Direction direction;
    Digest from, to; /* a checkpoint's comes from nothing */
    size_t next;     /* the one before it from the same text, counted from 1 */
} TextLink;

/* In a table of routes, which otherwise holds the link that leads to a text, counted from 1. */
#define ROUTE_START SIZE_MAX

static uint64_t key_of_text(Digest digest)
{
    return slice_hash(digest_bytes(&digest));
}

void texts_free(Texts *texts)
{
    ARRAY_FREE(&texts->links);
    table_free(&texts->first_link);
    table_free(&texts->routes);
}

void texts_note_base(Texts *texts, Slice text)
{
    texts->at_hand = text;
    texts->has_routes = false;
}

static bool add_link(Texts *texts, TextLink link)
{
    size_t *first = table_at(&texts->first_link, key_of_text(link.from));
    link.next = first ? *first : 0;
    if (!first || !ARRAY_PUSH(&texts->links, link))
        return false;
    *first = texts->links.count;
    return true;
}

static bool link_new_batches(Texts *texts)
{
    bool ok = true;
    assert(texts->linked <= texts->site->held.count); /* see Texts on site_batches_forget */
    for (; ok && texts->linked < texts->site->held.count; texts->linked++) {
        SiteBatch *held = texts->site->held.items[texts->linked];
        const Batch *batch = &held->batch;
        const Digest made = batch->version.digest;
        texts->has_routes = false;
        if (batch->kind == BATCH_CHECKPOINT)
            ok = add_link(texts, (TextLink){.held = held, .to = made});
        for (size_t i = 0; ok && i < batch->kind; i++)
            ok =
                add_link(texts, (TextLink){held, i, FORWARDS, batch->parents[i].digest, made, 0}) &&
                add_link(texts, (TextLink){held, i, BACKWARDS, made, batch->parents[i].digest, 0});
    }
    return ok;
}

typedef enum { FORWARDS_ONLY, BOTH_WAYS } Ways;

/* Replaces `routes` by those from the starts, breadth first. */
static bool find_routes(Texts *texts, const Digest *starts, size_t count, Ways ways, Table *routes)
{
    Hashes queue = {0};
    bool ok = link_new_batches(texts);
    table_free(routes);
    for (size_t i = 0; ok && i < count; i++)
        ok = table_set(routes, key_of_text(starts[i]), ROUTE_START) &&
             ARRAY_PUSH(&queue, key_of_text(starts[i]));
    for (size_t done = 0; ok && done < queue.count; done++) {
        for (size_t at = table_get(&texts->first_link, queue.items[done]); ok && at;
             at = texts->links.items[at - 1].next) {
            const TextLink *link = &texts->links.items[at - 1];
            const uint64_t key = key_of_text(link->to);
            const bool is_usable = link->held->size && !link->held->is_broken;
            if (is_usable && (link->direction == FORWARDS || ways == BOTH_WAYS) &&
                !table_get(routes, key))
                ok = table_set(routes, key, at) && ARRAY_PUSH(&queue, key);
        }
    }
    ARRAY_FREE(&queue);
    return ok;
}

/* Replaces `path` by the links of a route, the last first, and moves `*text` to its start. */
static bool trace_route(const Texts *texts, const Table *routes, Digest *text, Offsets *path)
{
    path->count = 0;
    for (;;) {
        const size_t at = table_get(routes, key_of_text(*text));
        assert(at); /* every text on a route has a route itself */
        if (at == ROUTE_START)
            return true;
        if (!ARRAY_PUSH(path, at - 1))
            return false;
        *text = texts->links.items[at - 1].from;
    }
}

bool texts_can_make(Texts *texts, Digest digest, bool *can, Error *error)
{
    const Digest starts[] = {texts->site->base.digest, {{0}}};
    if (!link_new_batches(texts) ||
        (!texts->has_routes &&
         !find_routes(texts, starts, COUNT_OF(starts), BOTH_WAYS, &texts->routes)))
        return out_of_memory(error);
    texts->has_routes = true;
    *can = digest_is_set(digest) && table_get(&texts->routes, key_of_text(digest));
    return true;
}

static BatchStep step_of(const TextLink *link, const Buffer *body)
{
    WireReader reader = {.rest = buffer_slice(body)};
    const BatchStep first = batch_take_step(&reader);
    return link->parent ? batch_take_step(&reader) : first;
}

/* Whatever is wrong with the batch itself only marks it as broken. */
static bool follow(Site *site, const TextLink *link, Slice from, Buffer *to, Error *error)
{
    Buffer file = {0}, body = {0};
    Delta delta = {0};
    Error fault = {0};
    const bool ok = site_batch_read_file(site, link->held, &file, error);
    const bool is_checkpoint = link->held->batch.kind == BATCH_CHECKPOINT;
    buffer_clear(to);
    bool is_sound = ok &&
                    batch_read_body(buffer_slice(&file), is_checkpoint ? to : &body, &fault) &&
                    (is_checkpoint || delta_decode(step_of(link, &body).delta, &delta, &fault));
    if (is_sound && link->direction == BACKWARDS)
        delta_invert(&delta);
    is_sound = is_sound && (is_checkpoint || delta_apply(&delta, from, to, &fault)) &&
               digest_equal(digest_of(buffer_slice(to)), link->to);
    link->held->is_broken = !is_sound;
    ARRAY_FREE(&delta);
    buffer_free(&file);
    buffer_free(&body);
    return ok && allocated(fault.kind != ERROR_MEMORY, error);
}

/* Leaves `has_routes` unset if a link proves broken. */
static bool follow_route(Texts *texts, Digest digest, Buffer *text, Error *error)
{
    Offsets path = {0};
    Buffer next = {0};
    bool ok = allocated(trace_route(texts, &texts->routes, &digest, &path), error);
    /* `digest` is the route's start: the base's, or none before a checkpoint. */
    Slice present = texts->at_hand;
    if (ok && digest_is_set(digest) && !present.data) {
        ok = contents_get(&texts->site->database, digest, text, error);
        present = buffer_slice(text);
    } else if (ok && !path.count) {
        ok = buffer_assign(text, present, error);
    }
    for (size_t i = path.count; ok && texts->has_routes && i-- > 0;) {
        const TextLink *link = &texts->links.items[path.items[i]];
        ok = follow(texts->site, link, present, &next, error);
        texts->has_routes = !link->held->is_broken;
        const Buffer earlier = *text;
        *text = next;
        next = earlier;
        present = buffer_slice(text);
    }
    ARRAY_FREE(&path);
    buffer_free(&next);
    return ok;
}

bool texts_make(Texts *texts, Digest digest, Buffer *text, bool *can, Error *error)
{
    do {
        if (!texts_can_make(texts, digest, can, error) ||
            (*can && !follow_route(texts, digest, text, error)))
            return false;
    } while (!texts->has_routes);
    return true;
}

static bool find_descent(Texts *texts, Digest older, Digest newer, Offsets *path, bool *descends)
{
    Table routes = {0};
    bool ok = find_routes(texts, &older, 1, FORWARDS_ONLY, &routes);
    *descends = ok && table_get(&routes, key_of_text(newer));
    ok = ok && (!*descends || trace_route(texts, &routes, &newer, path));
    table_free(&routes);
    return ok;
}

bool texts_descends(Texts *texts, Digest older, Digest newer, bool *descends, Error *error)
{
    Offsets path = {0};
    const bool ok = find_descent(texts, older, newer, &path, descends);
    ARRAY_FREE(&path);
    return allocated(ok, error);
}

bool texts_lineage(Texts *texts, Digest older, Digest newer, Lineage *lineage, Error *error)
{
    Offsets path = {0};
    ARRAY(Lineage) steps = {0};
    Buffer body = {0};
    Error fault = {0};
    bool descends = false;
    bool ok = allocated(find_descent(texts, older, newer, &path, &descends) &&
                            (!path.count || ARRAY_EXTEND(&steps, path.count)),
                        error);
    lineage_free(lineage);
    for (size_t i = 0; ok && !fault.kind && i < steps.count; i++) {
        const TextLink *link = &texts->links.items[path.items[path.count - 1 - i]];
        if (site_batch_read_body(texts->site, link->held, &body, &fault))
            (void)lineage_read(step_of(link, &body).lineage, &steps.items[i], &fault);
    }
    ok = ok && allocated(fault.kind != ERROR_MEMORY, error);
    ok = ok &&
         (fault.kind || !steps.count ||
          allocated(lineage_fold(steps.items, steps.count) && lineage_copy(lineage, steps.items),
                    error));
    EACH (step, &steps)
        lineage_free(step);
    ARRAY_FREE(&steps);
    ARRAY_FREE(&path);
    buffer_free(&body);
    return ok;
}

bool texts_put_step(const Source *older, const Source *newer, Lineage *lineage,
                    const Vocabulary *vocabulary, bool *is_sound, Buffer *body, Error *error)
{
    Delta delta = {0};
    Buffer operations = {0}, written = {0};
    bool ok = diff_sources(older, newer, lineage, vocabulary, &delta, is_sound, error) &&
              delta_encode(&delta, &operations, error);
    lineage_write(lineage, &written);
    ok = ok && buffer_ok(&written, error);
    if (ok && (!is_sound || *is_sound))
        batch_put_step(body, (BatchStep){buffer_slice(&operations), buffer_slice(&written)});
    ARRAY_FREE(&delta);
    buffer_free(&operations);
    buffer_free(&written);
    return ok && buffer_ok(body, error);
}
