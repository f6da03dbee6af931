#include "model/xml/faults.h"

#include "model/support/text.h"
#include "model/xml/locator_paths.h"

/* A message may quote any amount of the document. */
enum { LONGEST_MESSAGE = 400 };

bool xml_lacks_memory(const xmlError *fault)
{
    return fault->code == XML_ERR_NO_MEMORY || fault->code == XML_XPATH_MEMORY_ERROR;
}

void xml_set_error(Error *error, size_t offset, const xmlError *fault)
{
    Buffer line = {0};
    text_add_excerpt(&line, slice_of(fault->message ? fault->message : "not well-formed"),
                     LONGEST_MESSAGE);
    error_set_at(error, offset, "%s", buffer_string(&line));
    error->rule = fault->code;
    (void)allocated(!line.failed && !xml_lacks_memory(fault), error);
    buffer_free(&line);
}

void xml_set_schema_error(Error *error, const xmlError *fault)
{
    Buffer path = {0};
    xml_set_error(error, NO_OFFSET, fault);
    locator_path_of_uri(slice_of(fault->file ? fault->file : ""), &path);
    if (buffer_ok(&path, error) && path.size && error->kind != ERROR_MEMORY)
        error_prefix(error, "%s:%d: ", path.data, fault->line);
    buffer_free(&path);
}

void xml_ignore_error(void *context, LibxmlFault *fault)
{
    (void)context;
    (void)fault;
}
