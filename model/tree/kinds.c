#include "model/tree/kinds.h"

const char *node_kind_name(NodeKind kind)
{
    static const char *const names[NODE_KIND_COUNT] = {
        [NODE_ROOT] = "document",           [NODE_INSTRUCTION] = "processing instruction",
        [NODE_DOCTYPE] = "doctype",         [NODE_DECLARATION] = "declaration",
        [NODE_ELEMENT] = "element",         [NODE_ATTRIBUTE] = "attribute",
        [NODE_COMMENT] = "comment",         [NODE_CDATA] = "CDATA section",
        [NODE_REFERENCE] = "reference",     [NODE_WORD] = "word",
        [NODE_SEPARATOR] = "white space",   [NODE_PARAGRAPH] = "paragraph",
        [NODE_SENTENCE] = "sentence",       [NODE_LINE] = "line",
        [NODE_BYTES] = "content",           [NODE_CHARACTERS] = "characters",
        [NODE_CLOSING_TAG] = "closing tag", [NODE_ENTRY] = "entry",
    };
    return names[kind];
}
