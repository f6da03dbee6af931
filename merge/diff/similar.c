/* Each possible pair gets a score, and dynamic programming finds the pairs in order with the
 * highest sum: the alignment of Needleman and Wunsch, with no cost for a gap.
 *
 * That is quadratic, so the shortcut is to align a window of each sequence at a time, and to go
 * on after the last pair. An insertion longer than the window is stepped over only if the
 * lengths of the sequences give it away. */
#include "merge/diff/similar.h"

#include "merge/diff/likeness.h"
#include "merge/diff/tuning.h"
#include "model/support/unicode.h"
#include "model/tree/scan.h"

#include <assert.h>

/* A word has only `node`. */
typedef struct {
    Node *node;
    Sketch sketch;
    NodeKey key;
    uint64_t hash;
} Candidate;

typedef struct {
    Matcher *matcher;
    const List *siblings; /* NULL if the nodes come from several lists */
    Evidence evidence;
    bool counts_agree; /* as many nodes on one side as on the other */
    bool is_one_for_one;
    Candidate base[SIMILAR_WINDOW], other[SIMILAR_WINDOW];
    float scores[SIMILAR_WINDOW][SIMILAR_WINDOW];
    float best[SIMILAR_WINDOW + 1][SIMILAR_WINDOW + 1]; /* the best total from each point on */
} Aligner;

/* Whether `inner` is more like a child of `outer` than like `outer`, which then wraps it. */
static bool is_wrapped(Matcher *matcher, const Node *inner, Node *outer, float likeness)
{
    if (inner->kind != NODE_ELEMENT || span_size(outer->span) <= span_size(inner->span) ||
        !matcher_open(matcher, outer))
        return false;
    const List *children = node_list(outer, LIST_CONTENT);
    for (size_t i = 0; i < min_size(children->count, SIMILAR_CHILDREN_TRIED); i++) {
        if (!slice_equal(node_name(&children->items[i]), node_name(inner)))
            continue;
        const float to_child = likeness_of_nodes(inner, &children->items[i]);
        if (to_child > likeness ||
            (to_child >= likeness && !slice_equal(node_name(outer), node_name(inner))))
            return true;
    }
    return false;
}

bool similar_one_wraps_other(Matcher *matcher, Node *a, Node *b, float likeness)
{
    return is_wrapped(matcher, a, b, likeness) || is_wrapped(matcher, b, a, likeness);
}

static Slice after_start_tag(const Node *element)
{
    return slice_from(node_text(element), scan_markup(node_text(element), 0).end);
}

/* Different keys mean different things, unless little but the key has changed. */
static bool only_key_changed(const Candidate *a, const Candidate *b, float likeness)
{
    if (a->node->kind != NODE_ELEMENT)
        return a->node->kind == NODE_ENTRY && likeness >= LIKENESS_CLEAR;
    const Slice content = after_start_tag(a->node);
    const bool has_content = content.size && !slice_has_at(content, skip_space(content, 0), "</");
    return (has_content && slice_equal(content, after_start_tag(b->node))) ||
           (likeness >= LIKENESS_NEARLY_EQUAL &&
            min_size(a->sketch.weight, b->sketch.weight) >= SIMILAR_LIGHTEST_REKEYED);
}

static float score_words(const Aligner *aligner, const Node *a, const Node *b)
{
    if (aligner->evidence == EVIDENCE_STRONG || a->kind == NODE_LINE || !aligner->siblings)
        return 0;
    const float likeness = likeness_of_words(node_text(a), node_text(b));
    const bool is_spelling = a->kind == NODE_WORD && likeness >= LIKENESS_CLEAR &&
                             !unicode_is_unspaced(utf8_read(node_text(a), 0).code);
    return is_spelling || aligner->is_one_for_one
               ? (likeness + SCORE_LEAST_BONUS) / SCORE_WORD_DIVISOR
               : 0;
}

/* Whether two nodes with different names may be one element. */
static bool is_rename(const Aligner *aligner, const Candidate *a, const Candidate *b,
                      float likeness)
{
    if (a->node->kind != NODE_ELEMENT || !aligner->siblings)
        return false;
    if (aligner->evidence == EVIDENCE_STRONG)
        return likeness >= LIKENESS_NEARLY_EQUAL;
    const bool are_roots = a->node->depth == 1 && b->node->depth == 1;
    const bool are_wordless = !a->sketch.count && !b->sketch.count;
    return likeness >= LIKENESS_CLEAR || are_roots || (aligner->is_one_for_one && are_wordless);
}

/* 0 if the two may not be paired. */
static float score(const Aligner *aligner, const Candidate *a, const Candidate *b)
{
    const bool is_weak = aligner->evidence == EVIDENCE_WEAK;
    if (a->node->kind != b->node->kind)
        return 0;
    if (node_is_wordlike(a->node))
        return score_words(aligner, a->node, b->node);
    /* A bare <br/> is like any other, so only being all of a wrapper shows that it was wrapped. */
    if (!aligner->siblings && !a->sketch.count && a->node->list->count > 1 &&
        b->node->list->count > 1)
        return 0;
    if (a->hash == b->hash)
        return SCORE_EQUAL;
    const float likeness = sketch_likeness(&a->sketch, &b->sketch);
    if (!slice_equal(node_name(a->node), node_name(b->node)))
        return is_rename(aligner, a, b, likeness)
                   ? likeness / SCORE_RENAME_DIVISOR + SCORE_LEAST_BONUS
                   : 0;
    if (a->key.is_strong && b->key.is_strong && a->key.hash != b->key.hash)
        return is_weak && only_key_changed(a, b, likeness) ? likeness + SCORE_LEAST_BONUS : 0;
    if (!a->sketch.count && !b->sketch.count &&
        likeness_meaning(a->node) == likeness_meaning(b->node))
        return SCORE_WORDLESS;
    if (likeness >= (is_weak ? LIKENESS_WEAK : LIKENESS_CLEAR) ||
        (is_weak && aligner->counts_agree))
        return likeness + SCORE_NAMESAKE_BONUS;
    return 0;
}

static void describe(const Aligner *aligner, Node *const *nodes, size_t count,
                     Candidate *candidates)
{
    for (size_t i = 0; i < count; i++) {
        candidates[i].node = nodes[i];
        if (node_is_wordlike(nodes[i]))
            continue;
        candidates[i].hash = node_hash(nodes[i]);
        sketch_of_node(nodes[i], &candidates[i].sketch);
        candidates[i].key =
            key_of(aligner->matcher->keys, aligner->siblings ? aligner->siblings : nodes[i]->list,
                   nodes[i]);
    }
}

static float larger(float a, float b)
{
    return a > b ? a : b;
}

static void accept(Aligner *aligner, const Candidate *a, const Candidate *b)
{
    Matcher *matcher = aligner->matcher;
    if (!matching_is_free(matcher->matching, a->node) ||
        !matching_is_free(matcher->matching, b->node))
        return;
    if (node_is_leaf(a->node) || a->hash == b->hash)
        matcher_pair(matcher, a->node, b->node);
    else if (!similar_one_wraps_other(matcher, a->node, b->node,
                                      sketch_likeness(&a->sketch, &b->sketch)))
        matcher_guess(matcher, a->node, b->node);
}

/* Aligns `n` against `m` described nodes; `*used_n` and `*used_m` end after the last pair. */
static void align_window(Aligner *aligner, size_t n, size_t m, size_t *used_n, size_t *used_m)
{
    for (size_t i = n + 1; i-- > 0;) {
        for (size_t j = m + 1; j-- > 0;) {
            aligner->best[i][j] = 0;
            if (i == n || j == m)
                continue;
            aligner->scores[i][j] = score(aligner, &aligner->base[i], &aligner->other[j]);
            aligner->best[i][j] = larger(larger(aligner->best[i + 1][j], aligner->best[i][j + 1]),
                                         aligner->scores[i][j] + aligner->best[i + 1][j + 1]);
        }
    }
    for (size_t i = 0, j = 0; i < n && j < m;) { /* along a best path */
        const float here = aligner->scores[i][j];
        if (here > 0 && here + aligner->best[i + 1][j + 1] >= aligner->best[i][j]) {
            accept(aligner, &aligner->base[i], &aligner->other[j]);
            *used_n = ++i;
            *used_m = ++j;
        } else if (aligner->best[i + 1][j] >= aligner->best[i][j + 1]) {
            i++;
        } else {
            j++;
        }
    }
}

void similar_pair(Matcher *matcher, const List *base_siblings, const Nodes *base,
                  const Nodes *other, Evidence evidence)
{
    if (!base->count || !other->count)
        return;
    Aligner *aligner = malloc(sizeof *aligner);
    if (!aligner) {
        matcher->failed = true;
        return;
    }
    aligner->matcher = matcher;
    aligner->siblings = base_siblings;
    aligner->evidence = evidence;
    aligner->counts_agree = base->count == other->count;
    aligner->is_one_for_one = aligner->counts_agree && base->count == 1;
    for (size_t i = 0, j = 0; i < base->count && j < other->count;) {
        const size_t window = matcher->budget ? SIMILAR_WINDOW : SIMILAR_NARROW_WINDOW;
        const size_t n = min_size(base->count - i, window), m = min_size(other->count - j, window);
        /* With no pair in sight, the longer rest is taken to hold the surplus. */
        size_t used_n = base->count - i + window > other->count - j ? n : 0;
        size_t used_m = other->count - j + window > base->count - i ? m : 0;
        describe(aligner, base->items + i, n, aligner->base);
        describe(aligner, other->items + j, m, aligner->other);
        align_window(aligner, n, m, &used_n, &used_m);
        matcher->budget -= min_size(matcher->budget, n * m);
        if (i + n == base->count && j + m == other->count)
            break;
        assert(used_n || used_m);
        i += used_n;
        j += used_m;
    }
    free(aligner);
}
