/* libxml2 reaches files in two ways. DTDs, entities and schemas come through its entity loader,
 * which here asks the locator. Catalogs come through its input callbacks, which here open nothing
 * but a local regular file. */
#include "model/xml/sandbox.h"

#include "model/xml/locator_paths.h"

#include <libxml/catalog.h>
#include <libxml/parserInternals.h>
#include <pthread.h>
#include <stdio.h>
#include <sys/stat.h>

static int match_any(const char *uri)
{
    (void)uri;
    return 1;
}

static void *open_local_file(const char *uri)
{
    Buffer path = {0};
    locator_path_of_uri(slice_of(uri), &path);
    struct stat status;
    FILE *file = NULL;
    if (path.size && !path.failed && stat(path.data, &status) == 0 && S_ISREG(status.st_mode))
        file = fopen(path.data, "rbe");
    buffer_free(&path);
    return file;
}

static int read_local_file(void *file, char *into, int size)
{
    const size_t got = fread(into, 1, (size_t)size, file);
    return ferror((FILE *)file) ? -1 : (int)got;
}

static int close_local_file(void *file)
{
    return fclose(file);
}

static void ignore_message(void *context, const char *format, ...)
{
    (void)context;
    (void)format;
}

/* libxml2 has one loader for the whole process, which is handed nothing of ours. */
static _Thread_local Locator *active_locator;

void sandbox_use_locator(Locator *locator)
{
    active_locator = locator;
}

static xmlParserInput *input_of(xmlParserCtxt *context, Slice content, const char *path)
{
    Buffer uri = {0};
    locator_uri_of_path(path, &uri);
    xmlParserInputBuffer *bytes =
        uri.failed ? NULL
                   : xmlParserInputBufferCreateMem(content.data, (int)content.size,
                                                   XML_CHAR_ENCODING_NONE);
    xmlParserInput *input =
        bytes ? xmlNewIOInputStream(context, bytes, XML_CHAR_ENCODING_NONE) : NULL;
    if (input)
        input->filename = (char *)xmlStrdup((const xmlChar *)uri.data);
    else
        xmlFreeParserInputBuffer(bytes);
    buffer_free(&uri);
    return input;
}

xmlParserInput *sandbox_open(xmlParserCtxt *context, Address address)
{
    Buffer path = {0}, content = {0};
    Error why, unread;
    xmlParserInput *input = NULL;
    if (!active_locator)
        return NULL;
    const Lookup lookup = locator_find(active_locator, address, WANT_SCHEMA, &path, &why);
    /* An editor or an update may have a file that the disk lacks. */
    if (lookup_may_read(lookup)) {
        if (locator_read(active_locator, path.data, SIZE_MAX, &content, &unread)) {
            input = input_of(context, buffer_slice(&content), path.data);
            (void)allocated(input != NULL, &why);
        } else if (lookup == FILE_FOUND || unread.kind == ERROR_MEMORY) {
            why = unread;
        }
    }
    if (!input && !active_locator->miss.kind)
        active_locator->miss = why;
    buffer_free(&path);
    buffer_free(&content);
    return input;
}

static xmlParserInput *load_file(const char *uri, const char *public_id, xmlParserCtxt *context)
{
    return sandbox_open(
        context, (Address){slice_of(uri ? uri : ""), slice_of(public_id ? public_id : ""), NULL});
}

static void prepare_process(void)
{
    xmlSetGenericErrorFunc(NULL, ignore_message); /* starting up can complain too */
    xmlInitParser();
    /* With its HTTP and FTP handlers gone, no schema, include or catalog can reach the network. */
    xmlCleanupInputCallbacks();
    (void)xmlRegisterInputCallbacks(match_any, open_local_file, read_local_file, close_local_file);
    xmlSetExternalEntityLoader(load_file);
    xmlCatalogSetDefaults(XML_CATA_ALLOW_GLOBAL);
}

void sandbox_prepare(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    (void)pthread_once(&once, prepare_process);
    xmlSetGenericErrorFunc(NULL, ignore_message); /* each thread has its own */
}
