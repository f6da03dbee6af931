#include "tests/support/invariants.h"

#include "merge/diff/diff.h"
#include "merge/markers/markers.h"
#include "merge/markers/share.h"
#include "merge/three_way/choose.h"
#include "merge/three_way/set_aside.h"
#include "merge/three_way/shared_merge.h"
#include "model/edit/drafts.h"
#include "model/xml/check.h"

#include <ctype.h>

static const char *broken_node(Node *node)
{
    if (node_is_leaf(node))
        return span_size(node->span) ? NULL : "a leaf is empty";
    if (!node_open(node))
        return "out of memory";
    for (ListKind kind = 0; kind < LIST_COUNT; kind++) {
        const List *list = node_list(node, kind);
        for (size_t i = 0; i <= list->count; i++) {
            const Span gap = list_gap(list, i);
            if (gap.start > gap.end || gap.start < node->span.start || gap.end > node->span.end ||
                !is_blank(slice_span(list->tree->text, gap)))
                return "bytes lie between two nodes";
            const char *broken = i < list->count ? broken_node(&list->items[i]) : NULL;
            if (broken)
                return broken;
        }
    }
    return NULL;
}

const char *broken_tree(Slice text, Format format)
{
    Tree tree;
    tree_init(&tree, text, format);
    const char *broken = broken_node(&tree.root);
    tree_free(&tree);
    return broken;
}

/* The edited rope must see every element where scanning the saved bytes does. */
static bool agrees_with_scan(Document *document, Node *parent)
{
    if (!node_open(parent))
        return false;
    EACH (node, node_list(parent, LIST_CONTENT)) {
        if (node_is_wordlike(node))
            continue;
        const Token token = context_token_starting(document, node->span.start);
        if (token.kind != node->kind ||
            context_node_of_token(document, token).end != node->span.end ||
            context_parent_start(document, node->span.start) !=
                (parent->kind == NODE_ROOT ? NO_OFFSET : parent->span.start) ||
            (node->kind == NODE_ELEMENT && !agrees_with_scan(document, node)))
            return false;
    }
    return true;
}

static bool has_matching_names(Slice text)
{
    ARRAY(Slice) open = {0};
    bool match = true;
    for (size_t at = 0; match && (at = slice_find_byte(text, at, '<')) < text.size;) {
        const Markup markup = scan_markup(text, at);
        const Slice name = scan_markup_name(slice_from(text, at));
        if (markup.tag == TAG_START)
            match = ARRAY_PUSH(&open, name);
        else if (markup.tag == TAG_END)
            match = open.count && slice_equal(open.items[--open.count], name);
        at = markup.end;
    }
    match &= open.count == 0;
    ARRAY_FREE(&open);
    return match;
}

static const char *broken_state(Document *document, Slice text)
{
    Error fault;
    const RopeTally end = rope_tally(&document->rope, text.size);
    if (end.depth || !lex_in_content(end.state) || !has_matching_names(text))
        return "the tags do not balance";
    if (document->caret.cursor > text.size ||
        (document->caret.anchor != NO_OFFSET && document->caret.anchor > text.size))
        return "the caret is outside the text";
    if (xml_check(text, &fault)) {
        Tree tree;
        tree_init(&tree, text, FORMAT_XML);
        const bool agrees = agrees_with_scan(document, &tree.root);
        tree_free(&tree);
        return agrees ? broken_tree(text, FORMAT_XML) : "replay differs from reparse";
    }
    Drafts drafts = {0};
    drafts_find(document, (Span){0, text.size}, &drafts);
    const size_t count = drafts.count;
    ARRAY_FREE(&drafts);
    const bool depends_on_declarations =
        strstr(fault.message, "ntity") || strstr(fault.message, "amespace") ||
        strstr(fault.message, "xml") || strstr(fault.message, "PI") ||
        slice_contains(slice_cut(text, fault.offset - min_size(fault.offset, 4),
                                 min_size(fault.offset + 4, text.size)),
                       "&e;");
    return count || depends_on_declarations || fault.offset <= scan_prolog(text) + 1
               ? NULL
               : "the text is ill-formed, and no draft says so";
}

static const char *broken_record(const Document *document, Slice file, Slice text)
{
    Lineage lineage = {0};
    Error error;
    const char *broken = document_lineage(document, &lineage, &error) ? NULL : "out of memory";
    EACH (piece, &lineage.kept)
        if (piece->from + piece->size > file.size || piece->to + piece->size > text.size ||
            !slice_equal(slice_cut(file, piece->from, piece->from + piece->size),
                         slice_cut(text, piece->to, piece->to + piece->size)))
            broken = "the recorded operations claim that other bytes survived";
    lineage_free(&lineage);
    return broken;
}

/* How often each letter and digit stands in the content, and anywhere but in end tags. */
typedef struct {
    size_t in_content[UINT8_MAX + 1], anywhere[UINT8_MAX + 1];
} Letters;

static Letters count_letters(Slice text, Span left_out)
{
    Letters letters = {{0}, {0}};
    LexState state = {0};
    for (size_t at = 0; at < text.size; at++) {
        const uint8_t byte = (uint8_t)text.data[at];
        const bool counts = (isalnum(byte) || byte >= 0x80) && !span_holds(left_out, at);
        letters.in_content[byte] += counts && (lex_in_content(state) || state.place == LEX_CDATA);
        letters.anywhere[byte] += counts && state.place != LEX_END_TAG;
        (void)lex_step(&state, (char)byte);
    }
    return letters;
}

static bool has_fewer(const size_t *before, const size_t *after)
{
    for (size_t byte = 0; byte <= UINT8_MAX; byte++)
        if (after[byte] < before[byte])
            return true;
    return false;
}

/* Commands on structure may take tags away, or make a comment of content. */
static bool has_lost_text(Aim aim, const Letters *before, Slice text)
{
    const Letters after = count_letters(text, (Span){0});
    return aim != AIM_REMOVE && has_fewer(before->anywhere, after.anywhere) &&
           (aim != AIM_RESTRUCTURE || has_fewer(before->in_content, after.in_content));
}

/* A selection in an end tag's name stands for the same in the start tag. */
static Span selected_by_user(Document *document, bool is_guards)
{
    const Span selection = document_selection(document);
    if (is_guards || !span_size(selection) ||
        context_state_at(document, selection.start).place != LEX_END_TAG)
        return is_guards ? (Span){0} : selection;
    return (Span){context_parent_start(document, selection.start), selection.end};
}

const char *broken_editing(Slice file, Chance *chance, size_t steps)
{
    Source source;
    Document document = {0};
    Buffer text = {0};
    Error error = {0};
    const char *broken =
        source_read_xml(&source, file, &error) && document_init(&document, &source, &error)
            ? NULL
            : "cannot open";
    document.indents = below(chance, 2);
    buffer_add(&text, source.text);
    Span guarded = {0};
    for (size_t step = 0; !broken && step < steps; step++) {
        const Span selection = document_selection(&document);
        const Letters before = count_letters(
            buffer_slice(&text),
            selected_by_user(&document, span_size(guarded) && selection.start == guarded.start &&
                                            selection.end == guarded.end));
        Aim aim = AIM_WRITE;
        error = (Error){0};
        const bool is_done = random_action(chance, &document, &aim, &error);
        if (aim == AIM_MOVE || (is_done && aim == AIM_RESTRUCTURE))
            guarded = (Span){0};
        else if (!is_done && !span_size(selection))
            guarded = document_selection(&document);
        if (!is_done && (!error.message[0] || error.kind == ERROR_MEMORY))
            broken = "an action was refused without a reason";
        else if (!document_text(&document, &text, &error))
            broken = "out of memory";
        else if (has_lost_text(aim, &before, buffer_slice(&text)))
            broken = "a key removed text that the user had not selected";
        else
            broken = broken_state(&document, buffer_slice(&text));
        document_forget_peeks(&document);
    }
    if (!broken)
        broken = broken_record(&document, source.text, buffer_slice(&text));
    while (!broken && document_undo(&document, &error))
        continue;
    if (!broken &&
        !(document_text(&document, &text, &error) && slice_equal(buffer_slice(&text), source.text)))
        broken = "undoing everything does not give the file";
    buffer_free(&text);
    document_free(&document);
    source_free(&source);
    return broken;
}

const char *broken_diff(const char *name, Slice older, Slice newer)
{
    Source from = {0}, to = {0};
    Delta delta = {0}, read = {0};
    Lineage lineage = {0};
    Buffer stored = {0}, forwards = {0}, backwards = {0};
    Error error;
    bool ok = source_load(&from, older, name, &error) && source_load(&to, newer, name, &error) &&
              diff_sources(&from, &to, &lineage, NULL, &delta, NULL, &error) &&
              delta_encode(&delta, &stored, &error) &&
              delta_decode(buffer_slice(&stored), &read, &error) &&
              delta_apply(&read, older, &forwards, &error) &&
              slice_equal(buffer_slice(&forwards), newer);
    delta_invert(&read);
    ok = ok && delta_apply(&read, newer, &backwards, &error) &&
         slice_equal(buffer_slice(&backwards), older);
    ARRAY_FREE(&delta);
    ARRAY_FREE(&read);
    lineage_free(&lineage);
    buffer_free(&stored);
    buffer_free(&forwards);
    buffer_free(&backwards);
    source_free(&from);
    source_free(&to);
    return ok ? NULL : "the delta does not lead from one file to the other";
}

static bool is_sound(const char *name, Slice file, Format format)
{
    Source source;
    Error error;
    const bool ok = source_load(&source, file, name, &error) &&
                    (format != FORMAT_XML || source.format == FORMAT_XML);
    source_free(&source);
    return ok;
}

static bool accept_sound(void *context, const SetAside *set_aside, Error *error)
{
    return is_sound(merge_name(context), set_aside->file, merge_format(context)) ||
           FAIL(error, "ill-formed");
}

/* `*conflicts` is NO_OFFSET if the merge fails or gives something ill-formed. */
static void merge_into(MergeRequest request, MergeOptions options, Buffer *result,
                       size_t *conflicts)
{
    Error error;
    Slice file;
    request.options = &options;
    Merge *merge = merge_open(&request, &error);
    const bool ok = merge && merge_finish(merge, NULL, &file, &error) &&
                    buffer_assign(result, file, &error) &&
                    (merge_needs_person(merge) ||
                     is_sound(request.name, buffer_slice(result), merge_format(merge))) &&
                    merge_each_set_aside(merge, SET_ASIDE_WITH_FILES, accept_sound, merge, &error);
    *conflicts = ok ? merge_conflict_count(merge) : NO_OFFSET;
    merge_free(merge);
}

static bool shares_come_apart(const char *name, Slice file)
{
    SharedMerge shared;
    Error error;
    bool ok = shared_merge_open(&shared, name, file, NULL, &error);
    EACH_SIDE (side)
        ok = ok && !merge_fallback_reason(shared.merge) &&
             !share_count(buffer_slice(&shared.texts[side]));
    shared_merge_free(&shared);
    return ok;
}

const char *broken_merge(const char *name, Slice base, Slice local, Slice remote)
{
    const MergeRequest request = {.name = name, .files = {local, remote, base}};
    Buffer result = {0}, mirrored = {0};
    size_t conflicts = 0, mirrored_conflicts = 0;
    const char *broken = NULL;
    merge_into((MergeRequest){.name = name, .files = {local, base, base}}, (MergeOptions){0},
               &result, &conflicts);
    if (conflicts || !slice_equal(buffer_slice(&result), local))
        broken = "a side merged with an unchanged one is not itself";
    for (Policy policy = POLICY_MANUAL; !broken && policy < POLICY_COUNT; policy++) {
        const Unit unit = (Unit)(UNIT_CHAR + (local.size + policy) % (UNIT_COUNT - UNIT_CHAR));
        merge_into(
            request,
            (MergeOptions){.policy = policy, .unit = policy == POLICY_MANUAL ? UNIT_UNSET : unit},
            &result, &conflicts);
        if (conflicts == NO_OFFSET)
            broken = "a merge failed or is ill-formed";
        else if (policy == POLICY_SHARE && conflicts && !share_may_occur(base) &&
                 !share_may_occur(local) && !share_may_occur(remote) &&
                 share_may_occur(buffer_slice(&result)) &&
                 !shares_come_apart(name, buffer_slice(&result)))
            broken = "shared conflicts do not come apart";
        if (policy != POLICY_MANUAL || conflicts)
            continue;
        merge_into(
            (MergeRequest){.name = name, .files = {remote, local, base}, .local_goes_first = true},
            (MergeOptions){0}, &mirrored, &mirrored_conflicts);
        if (mirrored_conflicts || !slice_equal(buffer_slice(&result), buffer_slice(&mirrored)))
            broken = "the two sites do not converge";
    }
    buffer_free(&result);
    buffer_free(&mirrored);
    return broken;
}
