#include "model/grammar/names.h"

#include "model/tree/scan.h"

bool bindings_declare(Grammar *grammar, Bindings *bindings, Slice attribute, Slice value)
{
    if (!xml_declares_namespace(attribute))
        return false;
    const Slice prefix = slice_from(attribute, min_size(attribute.size, strlen("xmlns:")));
    grammar->failed |=
        !ARRAY_PUSH(bindings, (NamespaceBinding){prefix, pattern_namespace(grammar, value)});
    return true;
}

void bindings_enter(Grammar *grammar, Bindings *bindings, Slice tag)
{
    for (Attribute attribute = {0}; scan_next_attribute(tag, &attribute);)
        (void)bindings_declare(grammar, bindings, slice_span(tag, attribute.name),
                               slice_span(tag, attribute.value));
}

PatternId bindings_find(Grammar *grammar, const Bindings *bindings, Slice prefix)
{
    for (size_t i = bindings->count; i-- > 0;)
        if (slice_equal(bindings->items[i].prefix, prefix))
            return bindings->items[i].space;
    if (slice_is(prefix, "xml"))
        return pattern_namespace(grammar, slice_of(XML_NAMESPACE));
    return prefix.size ? 0 : pattern_namespace(grammar, prefix);
}

PatternId name_read(Grammar *grammar, const Bindings *bindings, PatternKind kind, Slice written)
{
    const Slice local = scan_local_name(written), prefix = xml_prefix_of(written);
    if (grammar->naming == NAMES_LOCAL && kind == PATTERN_ELEMENT)
        return pattern_plain_name(grammar, local);
    /* The default namespace does not hold for attributes. */
    const bool has_space =
        grammar->naming == NAMES_QUALIFIED && (kind != PATTERN_ATTRIBUTE || prefix.size);
    const PatternId space = has_space ? bindings_find(grammar, bindings, prefix) : 0;
    return space ? pattern_name(grammar, space, local) : pattern_plain_name(grammar, written);
}

/* Returns whether the namespace is bound here; see name_write. */
static bool find_prefix(Grammar *grammar, const Bindings *bindings, PatternKind kind,
                        PatternId space, Slice *prefix)
{
    const Slice uri = pattern_at(grammar, space).text;
    *prefix = slice_of(slice_is(uri, XML_NAMESPACE) ? "xml" : "");
    if (prefix->size ||
        (kind == PATTERN_ATTRIBUTE ? !uri.size
                                   : bindings_find(grammar, bindings, *prefix) == space))
        return true;
    EACH (binding, bindings)
        if (binding->prefix.size && bindings_find(grammar, bindings, binding->prefix) == space)
            *prefix = binding->prefix;
    if (prefix->size)
        return true;
    if (kind == PATTERN_ATTRIBUTE)
        *prefix = pattern_at(grammar, table_get(&grammar->prefixes, space)).text;
    return false;
}

bool name_write(Grammar *grammar, const Bindings *bindings, PatternKind kind, PatternId name,
                Buffer *out)
{
    const Pattern named = pattern_at(grammar, name);
    Slice prefix = {0};
    const bool is_bound = grammar->naming != NAMES_QUALIFIED ||
                          find_prefix(grammar, bindings, kind, named.second, &prefix);
    buffer_add(out, prefix);
    buffer_add_string(out, prefix.size ? ":" : "");
    buffer_add(out, named.text);
    return is_bound;
}
