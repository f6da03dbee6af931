#include "model/xml/surroundings.h"

#include "model/tree/scan.h"

const Surroundings SURROUNDINGS_ANY_BOOK = {
    .is_fragment = true, .allows_any_entity = true, .allows_any_prefix = true};

bool surroundings_declare(const Surroundings *surroundings, Slice entity)
{
    return surroundings->allows_any_entity ||
           slice_among(entity, buffer_string(&surroundings->entities));
}

bool surroundings_bind(const Surroundings *surroundings, Slice prefix)
{
    const Slice tag = buffer_slice(&surroundings->tag);
    for (Attribute attribute = {0}; scan_next_attribute(tag, &attribute);)
        if (slice_equal(scan_local_name(slice_span(tag, attribute.name)), prefix))
            return true;
    return surroundings->allows_any_prefix;
}

bool surroundings_copy(Surroundings *to, const Surroundings *from, Error *error)
{
    surroundings_free(to);
    *to = *from;
    to->entities = to->tag = (Buffer){0};
    return buffer_assign(&to->entities, buffer_slice(&from->entities), error) &&
           buffer_assign(&to->tag, buffer_slice(&from->tag), error);
}

void surroundings_free(Surroundings *surroundings)
{
    buffer_free(&surroundings->entities);
    buffer_free(&surroundings->tag);
    *surroundings = (Surroundings){0};
}
