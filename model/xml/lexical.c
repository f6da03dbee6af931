#include "model/xml/lexical.h"

#include "model/support/unicode.h"
#include "model/tree/scan.h"

Slice xml_prefix_of(Slice name)
{
    const size_t with_colon = name.size - scan_local_name(name).size;
    return slice_cut(name, 0, with_colon ? with_colon - 1 : 0);
}

bool xml_declares_namespace(Slice attribute)
{
    return slice_is(attribute, "xmlns") || slice_has_at(attribute, 0, "xmlns:");
}

Slice xml_next_token(Slice text, size_t *at)
{
    const size_t start = skip_space(text, *at);
    for (*at = start; *at < text.size && !is_space(text.data[*at]);)
        ++*at;
    return slice_cut(text, start, *at);
}
