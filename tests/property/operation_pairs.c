/* Every pair of operations on every small tree, merged by their recorded lineage, against an answer
 * that shares no code with the merge: both operations done on the bytes of the base. Pairs that
 * cannot both hold must conflict, pairs that are apart must not, and no pair may depend on which
 * side did which. */
#include "merge/markers/markers.h"
#include "merge/three_way/choose.h"
#include "merge/three_way/merge.h"
#include "model/xml/check.h"
#include "tests/support/testing.h"

typedef enum { VERB_INSERT, VERB_DELETE, VERB_MOVE, VERB_COUNT } Verb;
enum { TYPE_COUNT = VERB_COUNT * NODE_KIND_COUNT };

typedef struct {
    Span span;
    Slice text;
} Splice;

/* One operation. A move takes its node to `destination`. */
typedef struct {
    Verb verb;
    NodeKind kind;
    Span node; /* that it deletes, moves, or changes the characters of; otherwise empty */
    Splice splices[2];
    size_t destination;
    Buffer text;
    Lineage lineage;
    Span reach; /* of the base: all that it touches */
} Variant;

typedef ARRAY(Variant) Variants;

typedef struct {
    Slice base;
    Variants variants;
} Catalogue;

enum { LONGEST_BASE = 128 };

static bool seen[TYPE_COUNT][TYPE_COUNT];
static size_t pairs_apart, pairs_meeting, pairs_clashing;

/* An insertion clings to the byte before it or to the one after, which matters if that moves. */
typedef struct {
    const Variant *variant;
    Direction clings;
} Deed;

static void move_bytes(size_t *order, size_t size, const Variant *move)
{
    size_t moved[LONGEST_BASE], count = 0;
    for (size_t i = 0; i <= size; i++) {
        for (size_t j = 0; order[i] == move->destination && j <= size; j++)
            if (span_holds(move->node, order[j]))
                moved[count++] = order[j];
        if (!span_holds(move->node, order[i]))
            moved[count++] = order[i];
    }
    memcpy(order, moved, count * sizeof *order);
}

static void add_clinging(const Deed *deeds, size_t count, size_t at, Direction clings, Buffer *out)
{
    for (const Deed *deed = deeds; deed < deeds + count; deed++)
        for (size_t i = 0; i < COUNT_OF(deed->variant->splices); i++)
            if (deed->variant->splices[i].span.start == at &&
                (at ? deed->clings : FORWARDS) == clings)
                buffer_add(out, deed->variant->splices[i].text);
}

/* The independent answer. `kept`, unless NULL, gains the bytes that survive. */
static void carry_out(Slice base, const Deed *deeds, size_t count, Buffer *out, Trace *kept)
{
    size_t order[LONGEST_BASE];
    assert_true(base.size < LONGEST_BASE);
    for (size_t at = 0; at <= base.size; at++)
        order[at] = at;
    for (const Deed *deed = deeds; deed < deeds + count; deed++)
        if (deed->variant->verb == VERB_MOVE)
            move_bytes(order, base.size, deed->variant);
    buffer_clear(out);
    for (size_t i = 0; i <= base.size; i++) {
        const size_t at = order[i];
        bool is_gone = at == base.size;
        add_clinging(deeds, count, at, FORWARDS, out);
        for (const Deed *deed = deeds; deed < deeds + count; deed++)
            is_gone |= span_holds(deed->variant->splices[0].span, at) ||
                       span_holds(deed->variant->splices[1].span, at);
        const bool is_moved =
            deeds->variant->verb == VERB_MOVE && span_holds(deeds->variant->node, at);
        if (!is_gone) {
            assert_true(!kept || trace_add(kept, (Piece){at, out->size, 1, is_moved, BASIS_PLAIN}));
            buffer_add_byte(out, base.data[at]);
        }
        add_clinging(deeds, count, at + 1, BACKWARDS, out);
    }
}

static void add_variant(Catalogue *catalogue, Variant variant)
{
    const Splice *last = &variant.splices[variant.splices[1].text.size > 0];
    Error error;
    variant.reach = variant.verb == VERB_MOVE
                        ? (Span){variant.node.start, variant.destination}
                        : (Span){variant.splices[0].span.start, last->span.end};
    variant.lineage.is_known = true;
    carry_out(catalogue->base, &(Deed){&variant, FORWARDS}, 1, &variant.text,
              &variant.lineage.kept);
    trace_sort(&variant.lineage.kept);
    if (!xml_check(buffer_slice(&variant.text), &error) ||
        slice_equal(buffer_slice(&variant.text), catalogue->base) ||
        !ARRAY_PUSH(&catalogue->variants, variant)) {
        buffer_free(&variant.text);
        lineage_free(&variant.lineage);
    }
}

static void add_splice(Catalogue *catalogue, NodeKind kind, Span node, Span span, const char *text)
{
    add_variant(catalogue, (Variant){.verb = *text ? VERB_INSERT : VERB_DELETE,
                                     .kind = kind,
                                     .node = node,
                                     .splices = {{span, slice_of(text)}}});
}

static void add_tag_operations(Catalogue *catalogue, const Node *element)
{
    const Span span = element->span, content = node_list(element, LIST_CONTENT)->span;
    const size_t name_end = node_list(element, LIST_ATTRIBUTES)->span.start;
    const bool is_collapsed = element->inner->collapsed;
    add_variant(catalogue, (Variant){.verb = VERB_INSERT,
                                     .kind = NODE_CHARACTERS,
                                     .node = {span.start, name_end},
                                     .splices = {{{name_end, name_end}, slice_of("z")},
                                                 {{span.end - 1, span.end - 1},
                                                  slice_of(is_collapsed ? "" : "z")}}});
    add_splice(catalogue, NODE_ATTRIBUTE, (Span){0}, (Span){name_end, name_end}, " m=\"2\"");
    if (is_collapsed)
        add_splice(catalogue, NODE_CLOSING_TAG, (Span){0}, (Span){span.end - 2, span.end - 1},
                   "></a");
    else if (!span_size(content))
        add_variant(catalogue,
                    (Variant){.verb = VERB_DELETE,
                              .kind = NODE_CLOSING_TAG,
                              .splices = {{{content.start - 1, span.end - 1}, slice_of("/")}}});
}

static void add_insertions(Catalogue *catalogue, const List *list, size_t at)
{
    static const struct {
        NodeKind kind;
        const char *text;
    } insertions[] = {{NODE_ELEMENT, "<n/>"},     {NODE_WORD, " new "},
                      {NODE_SEPARATOR, "\n"},     {NODE_COMMENT, "<!--d-->"},
                      {NODE_REFERENCE, "&gt;"},   {NODE_CDATA, "<![CDATA[]]>"},
                      {NODE_INSTRUCTION, "<?q?>"}};
    for (size_t i = 0; i < COUNT_OF(insertions) && list->owner->kind == NODE_ELEMENT &&
                       !list->owner->inner->collapsed;
         i++)
        add_splice(catalogue, insertions[i].kind, (Span){0}, (Span){at, at}, insertions[i].text);
    if (list->owner->kind == NODE_DOCTYPE)
        add_splice(catalogue, NODE_DECLARATION, (Span){0}, (Span){at, at}, "<!ENTITY g ''>");
    if (list->owner->kind == NODE_ROOT)
        add_splice(catalogue, NODE_DOCTYPE, (Span){0}, (Span){at, at}, "<!DOCTYPE r>");
}

static void add_operations(Catalogue *catalogue, Node *node)
{
    const Span span = node->span;
    if (node->kind != NODE_ROOT)
        add_splice(catalogue, node->kind, span,
                   (Span){span.start - (node->kind == NODE_ATTRIBUTE), span.end}, "");
    if (node->kind == NODE_WORD || node->kind == NODE_ATTRIBUTE) {
        const size_t end = span.end - (node->kind == NODE_ATTRIBUTE);
        add_splice(catalogue, NODE_CHARACTERS, span, (Span){end, end}, "s");
        add_splice(catalogue, NODE_CHARACTERS, span, (Span){end - 1, end}, "");
    }
    if (node_is_leaf(node) || !node_open(node))
        return;
    if (node->kind == NODE_ELEMENT)
        add_tag_operations(catalogue, node);
    EACH (attribute, node_list(node, LIST_ATTRIBUTES))
        add_operations(catalogue, attribute);
    const List *list = node_list(node, LIST_CONTENT);
    for (size_t i = 0; i <= list->count; i++) {
        const Span gap = list_gap(list, i);
        add_insertions(catalogue, list, gap.start);
        add_splice(catalogue, NODE_SEPARATOR, (Span){0}, gap, "");
        if (i == list->count)
            break;
        add_operations(catalogue, &list->items[i]);
        if (list->items[i].kind == NODE_ELEMENT && i + 1 < list->count)
            add_variant(catalogue, (Variant){.verb = VERB_MOVE,
                                             .kind = NODE_ELEMENT,
                                             .node = list->items[i].span,
                                             .destination = list->span.end});
    }
}

/* Replaces `result` by the merge in which `winner` has its way, and counts the conflicts. */
static size_t merge_pair(Slice base, const Variant *local, const Variant *remote, Side winner,
                         Buffer *result)
{
    const MergeOptions options = {.unit = UNIT_WORD,
                                  .policy = winner == SIDE_LOCAL ? POLICY_LOCAL : POLICY_REMOTE};
    const MergeRequest request = {
        .name = "t.xml",
        .files = {buffer_slice(&local->text), buffer_slice(&remote->text), base},
        .lineages = {&local->lineage, &remote->lineage},
        .options = &options,
        .local_goes_first = winner == SIDE_LOCAL};
    Error error;
    Slice file = {0};
    Merge *merge = merge_open(&request, &error);
    MUST(merge && merge_finish(merge, NULL, &file, &error) && buffer_assign(result, file, &error) &&
         xml_check(file, &error));
    const size_t conflicts = merge_conflict_count(merge);
    merge_free(merge);
    return conflicts;
}

/* Whether markup that neither touches stands between the two. */
static bool are_apart(Slice base, const Variant *first, const Variant *second)
{
    return first->reach.end < second->reach.start &&
           slice_has_byte(slice_cut(base, first->reach.end, second->reach.start), '<');
}

static bool is_layout(const Variant *variant)
{
    return variant->kind == NODE_SEPARATOR || variant->kind == NODE_CLOSING_TAG;
}

static bool deletes_node(const Variant *variant)
{
    return variant->verb == VERB_DELETE && span_size(variant->node) &&
           variant->kind != NODE_CHARACTERS;
}

static bool lies_in(Span inner, Span outer)
{
    return inner.start >= outer.start && inner.end <= outer.end &&
           (span_size(inner) || (inner.start > outer.start && inner.end < outer.end));
}

static Span subject_of(const Variant *variant)
{
    return span_size(variant->node) ? variant->node : variant->reach;
}

static bool is_the_same(const Variant *a, const Variant *b)
{
    return slice_equal(buffer_slice(&a->text), buffer_slice(&b->text));
}

/* One deletes what the other works on, or they change the same characters differently. */
static bool clashes_with(const Variant *a, const Variant *b)
{
    if (a->kind == NODE_CHARACTERS && b->kind == NODE_CHARACTERS)
        return !is_the_same(a, b) && a->node.start == b->node.start;
    return !is_the_same(a, b) && deletes_node(a) && !deletes_node(b) && !is_layout(b) &&
           lies_in(subject_of(b), a->node);
}

static bool is_equal_but_for_space(Slice a, Slice b)
{
    size_t i = skip_space(a, 0), j = skip_space(b, 0);
    for (; i < a.size && j < b.size && a.data[i] == b.data[j]; j = skip_space(b, j + 1))
        i = skip_space(a, i + 1);
    return i == a.size && j == b.size;
}

/* Layout gives way to a deletion around it, and a deleted closing tag to new content. */
static bool gives_way(const Variant *a, const Variant *b)
{
    return (is_layout(a) && deletes_node(b) && lies_in(a->reach, b->node)) ||
           (a->kind == NODE_CLOSING_TAG && a->verb == VERB_DELETE && b->kind != NODE_CHARACTERS &&
            lies_in(b->reach, a->reach));
}

/* A rename and a change of form meet in the end tag, which only one of them knows of. */
static bool is_renamed_in_new_form(Slice result, const Variant *form, const Variant *rename)
{
    return form->kind == NODE_CLOSING_TAG && rename->kind == NODE_CHARACTERS &&
           rename->splices[0].text.size && rename->splices[0].text.data[0] == 'z' &&
           (form->verb == VERB_INSERT
                ? slice_contains(result, "<az></az>")
                : slice_contains(result, "z/>") || slice_contains(result, "z k=\"ab\"/>"));
}

static bool is_both(Slice base, Slice result, const Variant *a, const Variant *b, bool is_exact)
{
    /* One entity is declared once, wherever the two put it. */
    if (a->kind == NODE_DECLARATION && b->kind == a->kind && a->verb == VERB_INSERT &&
        b->verb == a->verb)
        return slice_equal(result, buffer_slice(&a->text)) ||
               slice_equal(result, buffer_slice(&b->text));
    if (a == b || gives_way(a, b) || gives_way(b, a))
        return is_equal_but_for_space(result, buffer_slice(gives_way(a, b) ? &b->text : &a->text));
    Buffer both = {0};
    bool is_found = is_renamed_in_new_form(result, a, b) || is_renamed_in_new_form(result, b, a);
    for (unsigned choice = 0; choice < 8; choice++) {
        const Deed deeds[] = {{choice & 1 ? a : b, choice & 2 ? FORWARDS : BACKWARDS},
                              {choice & 1 ? b : a, choice & 4 ? FORWARDS : BACKWARDS}};
        carry_out(base, deeds, COUNT_OF(deeds), &both, NULL);
        is_found |= (is_exact ? slice_equal : is_equal_but_for_space)(result, buffer_slice(&both));
    }
    buffer_free(&both);
    return is_found;
}

static void check_pair(Slice base, const Variant *a, const Variant *b)
{
    Buffer here = {0}, there = {0};
    const size_t conflicts = merge_pair(base, a, b, SIDE_REMOTE, &here);
    const bool clash = clashes_with(a, b) || clashes_with(b, a);
    const bool is_apart = are_apart(base, a, b) || are_apart(base, b, a);
    const char *fault = NULL;
    if (merge_pair(base, b, a, SIDE_LOCAL, &there) != conflicts ||
        !slice_equal(buffer_slice(&here), buffer_slice(&there)))
        fault = "the sides are not treated alike";
    else if (clash && !conflicts)
        fault = "a clash went unseen";
    else if (conflicts && (a == b || (is_apart && a->kind != NODE_DOCTYPE)))
        fault = "a needless conflict";
    else if (!conflicts && !is_both(base, buffer_slice(&here), a, b, is_apart))
        fault = "the result is not both operations";
    EXPECT(!fault, "%s on %.*s\nA: %s\nB: %s\nhere:  %s\nthere: %s", fault, WHOLE(base),
           a->text.data, b->text.data, here.data, there.data);
    seen[a->verb * NODE_KIND_COUNT + a->kind][b->verb * NODE_KIND_COUNT + b->kind] = true;
    ++*(clash ? &pairs_clashing : (is_apart ? &pairs_apart : &pairs_meeting));
    buffer_free(&here);
    buffer_free(&there);
}

static void check_tree(Slice base)
{
    Catalogue catalogue = {base, {0}};
    Tree tree;
    tree_init(&tree, base, FORMAT_XML);
    add_operations(&catalogue, &tree.root);
    EACH (a, &catalogue.variants)
        EACH (b, &catalogue.variants)
            check_pair(base, a, b);
    EACH (variant, &catalogue.variants) {
        buffer_free(&variant->text);
        lineage_free(&variant->lineage);
    }
    ARRAY_FREE(&catalogue.variants);
    tree_free(&tree);
}

static void every_pair_of_operations_gives_both_or_conflicts(void **state)
{
    static const char *const children[] = {
        "",      "word", "<a/>", "<b k=\"ab\"></b>", "<c>in</c>", "<!--c-->", "<![CDATA[c]]>",
        "<?p?>", "&lt;"};
    (void)state;
    for (size_t i = 0; i < COUNT_OF(children) * COUNT_OF(children); i++) {
        const char *first = children[i / COUNT_OF(children)],
                   *second = children[i % COUNT_OF(children)];
        Buffer base = {0};
        buffer_printf(&base, "<r>%s%s%s</r>", first, *first && *second ? " " : "", second);
        if ((*first || !*second) && (first != second || !*first))
            check_tree(buffer_slice(&base));
        buffer_free(&base);
    }
    /* One tree with every kind of node, so that every pair of types meets. */
    check_tree(slice_of("<!DOCTYPE r [<!ENTITY f ''>]><r k=\"ab\"><a/><b></b> "
                        "word&lt;<!--c--><![CDATA[c]]><?p?></r>"));
    size_t types = 0, type_pairs = 0;
    for (size_t i = 0; i < TYPE_COUNT; i++) {
        types += seen[i][i];
        for (size_t j = 0; j < TYPE_COUNT; j++)
            type_pairs += seen[i][j];
    }
    print_message("%zu types of operation; pairs: %zu apart, %zu meeting, %zu clashing\n", types,
                  pairs_apart, pairs_meeting, pairs_clashing);
    assert_int_equal(types, 25);
    /* A doctype cannot be inserted where there is one to change. */
    assert_true(type_pairs >= types * types - 6);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_pair_of_operations_gives_both_or_conflicts)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
