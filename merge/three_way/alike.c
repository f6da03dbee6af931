#include "merge/three_way/alike.h"

#include "merge/diff/likeness.h"
#include "model/tree/scan.h"

static uint64_t meaning_of(const Merge *merge, Slice text)
{
    Tree tree;
    tree_init(&tree, text, merge->format);
    tree_set_vocabulary(&tree, merge->request.vocabulary);
    const uint64_t meaning = likeness_meaning(&tree.root);
    tree_free(&tree);
    return meaning;
}

/* Whether the first difference between two documents is one of words, which no layout explains. It
 * usually is, and neither need be read to its end. */
static bool first_differ_in_words(Slice a, Slice b)
{
    const size_t same = slice_common_prefix(a, b);
    size_t at = 0;
    while ((at = slice_find_byte(a, at, '<')) <= same && at < a.size)
        if ((at = scan_markup(a, at).end) > same)
            return false;
    const size_t i = skip_space(a, same), j = skip_space(b, same);
    return i < a.size && j < b.size && a.data[i] != b.data[j];
}

bool alike_either_way(const Merge *merge)
{
    const Slice local = buffer_slice(&merge->outputs[SIDE_LOCAL].text),
                remote = buffer_slice(&merge->outputs[SIDE_REMOTE].text);
    return slice_equal(local, remote) ||
           (merge->format == FORMAT_XML && !first_differ_in_words(local, remote) &&
            meaning_of(merge, local) == meaning_of(merge, remote));
}
