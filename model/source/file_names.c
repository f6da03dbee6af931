#include "model/source/file_names.h"

#include "model/support/slice.h"

#include <ctype.h>

#define SURELY_XML                                                                                 \
    "xml xsl xslt xsd rng sch svg xhtml dita ditamap ditaval dbk docbook tei odd xlf xliff tmx "   \
    "tbx resx resw csproj vbproj fsproj vcxproj nuspec wxs wxi wxl xaml wsdl rdf rss atom opf "    \
    "ncx fo kml gpx mml pom iml fxml bpmn mei musicxml fodt qrc"

const char SOURCE_XML_EXTENSIONS[] = SURELY_XML
    " plist entitlements stringsdict storyboard xib xcscheme xcworkspacedata ui glade config props "
    "targets proj projitems vcproj sqlproj wixproj slnx manifest appxmanifest vsixmanifest ruleset "
    "axml axaml mxml jats nxml osm xul jrxml graphml sdf urdf xacro xmi xpl xspec ttml ssml smil "
    "fods fodp opml";
static const char text_extensions[] = "txt md markdown rst adoc tex csv tsv dtd ent mod php vue";

static bool has_extension(const char *name, const char *extensions)
{
    const char *dot = name ? strrchr(name, '.') : NULL;
    char lower[16];
    if (!dot || strlen(dot) > sizeof lower)
        return false;
    for (size_t i = 0; dot[i]; i++)
        lower[i] = (char)tolower((unsigned char)dot[i + 1]);
    return slice_among(slice_of(lower), extensions);
}

bool source_has_xml_name(const char *name)
{
    return has_extension(name, SOURCE_XML_EXTENSIONS);
}

bool source_has_sure_xml_name(const char *name)
{
    return has_extension(name, SURELY_XML);
}

bool source_has_text_name(const char *name)
{
    return has_extension(name, text_extensions);
}
