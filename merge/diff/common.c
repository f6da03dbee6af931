/* The first document is matched with the second, and the base is the first with all that they do
 * not share cut out. A node that moved counts as not shared. Cutting can remove a declaration
 * that the rest needs, and then there is no base. */
#include "merge/diff/common.h"

#include "merge/diff/diff.h"
#include "model/encoding/names.h"
#include "model/xml/check.h"

typedef struct {
    const Matching *matching;
    Keys *keys;
    Buffer *base;
    size_t done; /* how much of the first document was copied or cut */
} Cutting;

static void cut(Cutting *cutting, Span span)
{
    buffer_add(cutting->base, slice_cut(cutting->matching->base->text, cutting->done, span.start));
    cutting->done = span.end;
}

/* Two lone entries are paired for want of others, though their keys tell them apart. */
static bool have_different_keys(Keys *keys, const Node *node, const Node *partner)
{
    const NodeKey key = key_of(keys, node->list, node);
    return node->depth > 1 && key.is_strong && key.hash != key_of(keys, node->list, partner).hash;
}

static bool is_shared(const Cutting *cutting, const Node *node)
{
    const Matching *matching = cutting->matching;
    const Node *partner = matching_partner(matching, node);
    return matching_has(matching, node, MATCH_STABLE) &&
           (matching_has(matching, node, MATCH_SAME) ||
            (node_is_block(node) && slice_equal(node_name(node), node_name(partner)) &&
             !have_different_keys(cutting->keys, node, partner)));
}

/* Neither of two texts is the older, so both count as written into an empty element. */
static void keep_shared(Cutting *cutting, const Node *node)
{
    const Node *partner = matching_partner(cutting->matching, node);
    if (matching_has(cutting->matching, node, MATCH_SAME) || !node->inner || !partner->inner)
        return;
    for (ListKind kind = 0; kind < LIST_COUNT; kind++) {
        const List *own = node_list(node, kind), *other = node_list(partner, kind);
        if (own->has_words || other->has_words) {
            if (!slice_equal(slice_span(own->tree->text, own->span),
                             slice_span(other->tree->text, other->span)))
                cut(cutting, own->span);
            continue;
        }
        EACH (child, own) {
            if (is_shared(cutting, child))
                keep_shared(cutting, child);
            else
                cut(cutting, (Span){list_gap(own, node_index(child)).start, child->span.end});
        }
    }
}

bool common_base_make(const Source *a, const Source *b, const Vocabulary *vocabulary, Buffer *base,
                      Error *error)
{
    Diff diff;
    Error fault = {0};
    buffer_clear(base);
    if (diff_common_format(a->format, b->format) != FORMAT_XML || !encoding_is_utf8(&a->encoding) ||
        !encoding_is_utf8(&b->encoding))
        return true;
    const bool ok = diff_init(&diff, a->text, b->text, FORMAT_XML, NULL, vocabulary, error);
    Cutting cutting = {&diff.matching, &diff.keys, base, 0};
    if (ok) {
        keep_shared(&cutting, &diff.older.root);
        cut(&cutting, (Span){a->text.size, a->text.size});
    }
    diff_free(&diff);
    if (!ok || !buffer_ok(base, error))
        return false;
    if (!xml_check(buffer_slice(base), &fault))
        buffer_clear(base);
    return allocated(fault.kind != ERROR_MEMORY, error);
}
