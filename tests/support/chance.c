#include "tests/support/chance.h"

#include "model/edit/completion.h"
#include "model/edit/deleting.h"
#include "model/edit/drafts.h"
#include "model/edit/indenting.h"
#include "model/edit/lines.h"
#include "model/edit/nodes.h"
#include "model/edit/pasting.h"
#include "model/edit/refilling.h"
#include "model/edit/reindenting.h"
#include "model/edit/search.h"
#include "model/edit/structure.h"
#include "model/edit/typing.h"

size_t below(Chance *chance, size_t bound)
{
    chance->state++;
    uint64_t value = hash_mix(chance->state, chance->state >> 7) >> 16;
    if (chance->script.size) {
        value = (unsigned char)chance->script.data[0] + (bound > UINT8_MAX ? value << 8 : 0);
        chance->script = slice_from(chance->script, 1);
    }
    return bound ? (size_t)(value % bound) : 0;
}

static const char *const names[] = {"a", "b", "para", "n:x", "\u00E9l", "a-1"};
static const char *const spaces[] = {" ", " ", "\n", "\n  ", "\t", "  "};

static void add_words(Chance *chance, Buffer *out)
{
    static const char *const words[] = {"one",          "two",     "three.", "x]]",    "a>b",
                                        "\"q\"",        "it's",    "&amp;",  "&#x41;", "&e;",
                                        "\u5C71\u5DDD", "e\u0301", "1.2.0"};
    for (size_t count = 1 + below(chance, 4); count--;)
        buffer_printf(out, "%s%s", ONE_OF(chance, words), ONE_OF(chance, spaces));
}

static void add_element(Chance *chance, size_t depth, Buffer *out)
{
    static const char *const attributes[] = {" i=\"1\"", " j='a \"b\"'", "\n k = \"&lt;>\"",
                                             " n:l=\"\"", " xml:space=\"preserve\""};
    static const char *const remarks[] = {"<!-- a - b -->", "<!---->",       "<![CDATA[<x> ]] ]]]>",
                                          "<![CDATA[]]>",   "<?pi a?b ?\?>", "<?pi?>"};
    const char *name = depth ? ONE_OF(chance, names) : "doc";
    buffer_printf(out, "<%s%s", name, depth ? "" : " xmlns:n=\"urn:n\"");
    for (size_t i = 0; i < COUNT_OF(attributes); i++)
        buffer_add_string(
            out, below(chance, i + 1 < COUNT_OF(attributes) ? 5 : 20) ? "" : attributes[i]);
    buffer_add_string(out, below(chance, 6) ? "" : " ");
    if (depth && !below(chance, 5)) {
        buffer_add_string(out, "/>");
        return;
    }
    buffer_add_byte(out, '>');
    for (size_t count = below(chance, depth < 3 ? 6 : 2) + (depth ? 0 : 2); count--;) {
        const size_t kind = below(chance, 8);
        if (kind < 3 && depth < 4)
            add_element(chance, depth + 1, out);
        else if (kind < 6)
            add_words(chance, out);
        else
            buffer_add_string(out, kind == 6 ? ONE_OF(chance, remarks) : ONE_OF(chance, spaces));
    }
    buffer_printf(out, "</%s%s>", name, below(chance, 8) ? "" : " ");
}

void random_document(Chance *chance, Buffer *out)
{
    static const char *const declarations[] = {
        "", "<?xml version=\"1.0\"?>\n", "<?xml version='1.0' encoding='UTF-8' ?><!-- top -->"};
    static const char *const doctypes[] = {
        "<!DOCTYPE doc SYSTEM \"a'b>.dtd\">\n", "<!DOCTYPE doc [<!ENTITY e 'v'>]>",
        "<!DOCTYPE doc [\n <!-- ' ] -->\n <!ENTITY e \"x]y\">\n <?pi ]?>\n <!ENTITY % p ''>%p;\n "
        "<!ELEMENT b (#PCDATA|a)*>\n] >\n"};
    buffer_add_string(out, ONE_OF(chance, declarations));
    buffer_add_string(out, ONE_OF(chance, doctypes));
    add_element(chance, 0, out);
    buffer_add_string(out, below(chance, 2) ? "\n" : "");
}

size_t random_position(Chance *chance, Document *document)
{
    const size_t offset =
        max_size(below(chance, document_size(document) + 1), lines_first_position(document));
    size_t start = offset;
    while (start && utf8_is_tail(document_byte_at(document, start)))
        start--;
    return start == document_size(document)
               ? start
               : lines_previous_position(document, lines_next_position(document, start));
}

static bool type_something(Chance *chance, Document *document, Error *error)
{
    static const char *const bursts[] = {
        "<",         ">",    "/",     "&",      ";",       "\"",  "'",       "=",
        " ",         "-",    "]",     "?",      "!",       "[",   ":",       "a",
        "b",         "1",    "#",     "\u00E9", "\u5C71",  "<b>", "</",      "<!--",
        "<![CDATA[", "<?p ", "&amp;", " c=\"",  "-->",     "]]>", "?>",      "word ",
        "<!D",       "%",    "</b>",  "</a>",   "</para>", "</>", "</a><a>", "</para>\n<b>",
        "--x",       "<b,"};
    const Slice burst = slice_of(ONE_OF(chance, bursts));
    bool ok = true;
    for (size_t at = 0; ok && at < burst.size; at += utf8_read(burst, at).size)
        ok = edit_type(document, utf8_read(burst, at).code, error);
    return ok;
}

static bool cut_and_paste(Chance *chance, Document *document, Error *error)
{
    Buffer removed = {0};
    size_t identity = 0;
    const bool ok =
        (!span_size(document_selection(document)) ||
         edit_delete_span(document, document_selection(document), &removed, &identity, error)) &&
        drafts_move_caret(document, (Caret){random_position(chance, document), NO_OFFSET}, error) &&
        edit_paste(document, buffer_slice(&removed), identity, PASTE_AS_IT_FITS, error);
    buffer_free(&removed);
    return ok;
}

static bool replace_something(Chance *chance, Document *document, Error *error)
{
    static const char *const texts[] = {"a", "para", "one", "<", ">", "\"", "-",
                                        "&", "e;",   " ",   "/", "]", "",   "<b/>"};
    Replaced counts;
    const char *pattern = ONE_OF(chance, texts);
    Search *search = search_new(document, *pattern ? pattern : "two",
                                (SearchMode){.scope = (SearchScope)below(chance, 2)}, error);
    const bool ok =
        search && search_replace(search, (Span){document->caret.cursor, SIZE_MAX},
                                 ONE_OF(chance, texts), below(chance, 2) ? 1 : 5, &counts, error);
    search_free(search);
    return ok;
}

static bool complete_something(Chance *chance, Document *document, Error *error)
{
    const Blank blank = completion_blank_at_cursor(document);
    Completions list = {0};
    bool ok =
        !blank.kind || completion_list(document, NULL, &(LinkTargets){0}, blank, &list, error);
    if (ok && list.names.count && !span_size(blank.typed))
        ok = edit_complete(document, NULL, blank,
                           slice_of(list.names.items[below(chance, list.names.count)]), error);
    strings_free(&list.names);
    return ok;
}

static bool refill_narrowly(Document *document, Error *error)
{
    return edit_refill(document, 12, error);
}

static bool restructure(Chance *chance, Document *document, Error *error)
{
    static bool (*const commands[])(Document *, Error *) = {
        edit_unwrap, edit_split, edit_join, edit_comment, edit_reindent, refill_narrowly};
    static const char *const tags[] = {"w", "n:w", "w k='1'", "1", "w/", "w><v", ""};
    const Direction direction = below(chance, 2) ? FORWARDS : BACKWARDS;
    const size_t action = below(chance, document->format == FORMAT_XML ? 14 : 3);
    if (action < 3)
        return action == 0 ? edit_duplicate(document, error)
                           : (action == 1 ? edit_move : edit_indent)(document, direction, error);
    if (action < 5)
        return (action == 3 ? edit_wrap : edit_rename)(document, slice_of(ONE_OF(chance, tags)),
                                                       error);
    if (action == 5) {
        const Span grown = nodes_grow_span(document, document_selection(document));
        return drafts_move_caret(document, (Caret){grown.end, grown.start}, error);
    }
    if (action == 13)
        return complete_something(chance, document, error);
    if (action == 6)
        return nodes_matching_tag(document) == NO_OFFSET ||
               drafts_move_caret(document, (Caret){nodes_matching_tag(document), NO_OFFSET}, error);
    return commands[action - 7](document, error);
}

bool random_action(Chance *chance, Document *document, Aim *aim, Error *error)
{
    static const char *const pastes[] = {"<b>x</b>",
                                         "<b>",
                                         "</a><a>",
                                         "a & b",
                                         "]]>",
                                         "--",
                                         " z='1'",
                                         "\"",
                                         "line\nline",
                                         "<!-- c -->",
                                         "<!ENTITY f 'g'>",
                                         "?>",
                                         "  <a>\n    <b/>\n  </a>\n",
                                         "x <y &z;"};
    const size_t cursor = document->caret.cursor;
    const size_t action = below(chance, 20);
    *aim = action < 4 ? AIM_MOVE
                      : (action < 7 || action == 8 || action == 10
                             ? AIM_REMOVE
                             : (action > 10 && action < 15 ? AIM_RESTRUCTURE : AIM_WRITE));
    switch (action) {
    case 0:
    case 1:
    case 2:
        return drafts_move_caret(document, (Caret){random_position(chance, document), NO_OFFSET},
                                 error);
    case 3:
        return drafts_move_caret(document,
                                 (Caret){below(chance, 2) ? lines_next_word(document, cursor)
                                                          : random_position(chance, document),
                                         cursor},
                                 error);
    case 4:
    case 5:
    case 6:
        return edit_delete(document, below(chance, 2) ? FORWARDS : BACKWARDS, error);
    case 7:
        return edit_new_line(document, error);
    case 8:
        return (below(chance, 3) ? document_undo : document_redo)(document, error);
    case 9:
        return edit_paste(document, slice_of(ONE_OF(chance, pastes)), 0,
                          below(chance, 3) ? PASTE_AS_IT_FITS : PASTE_ESCAPED, error);
    case 10:
        return (below(chance, 2) ? cut_and_paste : replace_something)(chance, document, error);
    case 11:
    case 12:
    case 13:
    case 14:
        return restructure(chance, document, error);
    default:
        return type_something(chance, document, error);
    }
}
