/* The two formats of font sources. The input of a UFO is its metainfo.plist. */
#include <string.h>

#include "ufo/font.h"

static const double DEFAULT_TOLERANCE_SHARE = 0.001; /* of the em */

enum { SHORT_FILE = 1024 };

/* A list that is cut short is taken, so that its fault is reported. */
static bool recognises_ufo(const unsigned char *bytes, size_t size)
{
    pare_xml_text text = pare_xml_text_of(bytes, size);
    return pare_xml_root_is(&text, "plist") == PARE_XML_YES &&
           (pare_xml_mentions(&text, ">formatVersion<") ||
            (size < SHORT_FILE && !pare_xml_mentions(&text, "</plist>")));
}

static bool recognises_designspace(const unsigned char *bytes, size_t size)
{
    pare_xml_text text = pare_xml_text_of(bytes, size);
    return pare_xml_root_is(&text, "designspace") == PARE_XML_YES;
}

static pare_status start(pare_document *document, pare_ufo_font **font, pare_error *error)
{
    if (!document->asked.read_file)
        return pare_fail(error, PARE_UNSUPPORTED,
                         "it is one of several files: name a UFO's folder, or a .designspace file in its place");
    document->source = *font = calloc(1, sizeof **font);
    if (!*font)
        return pare_fail_memory(error);
    (*font)->document = document;
    document->y_is_up = document->keeps_extrema = true;
    return PARE_OK;
}

static pare_status read_sources(pare_ufo_font *font, pare_error *error)
{
    pare_document *document = font->document;
    const pare_read_options *asked = &document->asked;
    bool converts = asked->extension && strcmp(asked->extension, document->form) != 0;
    font->converts = converts;
    pare_status status = pare_ufo_read_layers(font, error);
    document->default_tolerance = DEFAULT_TOLERANCE_SHARE * document->percent_base;
    if (status == PARE_OK)
        status = pare_ufo_make_shapes(font, converts, error);
    if (status == PARE_OK && !converts)
        status = pare_ufo_read_enlargements(font, error);
    if (status == PARE_OK && !converts && !asked->as_drawn)
        status = pare_ufo_read_data(font, error);
    if (status == PARE_OK)
        status = pare_ufo_follow_components(font, error);
    if (status == PARE_OK && (converts || (asked->as_drawn && font->space.sources.count == 1)))
        status = pare_ufo_draw_components(font, error);
    return status;
}

static pare_status read_ufo(const unsigned char *bytes, size_t size, pare_document *document, pare_error *error)
{
    (void)bytes; /* they are read again by name, as those of any source are */
    (void)size;
    pare_ufo_font *font;
    pare_status status = start(document, &font, error);
    if (status != PARE_OK)
        return status;
    document->form = "ufo";
    if (!pare_array_push(&font->space.sources, (pare_ufo_source){ 0 }) ||
        !(font->space.sources.items->package = strdup(".")))
        return pare_fail_memory(error);
    return read_sources(font, error);
}

static pare_status read_designspace(const unsigned char *bytes, size_t size, pare_document *document, pare_error *error)
{
    pare_ufo_font *font;
    pare_status status = start(document, &font, error);
    if (status != PARE_OK)
        return status;
    document->form = "designspace";
    status = pare_designspace_read(bytes, size, &font->space, error);
    return status == PARE_OK ? read_sources(font, error) : status;
}

static pare_status write_sources(pare_document *document, const pare_write_options *options, pare_buffer *out,
                                 pare_error *error)
{
    pare_buffer_append(out, document->file, document->file_size);
    return out->failed ? pare_fail_memory(error) : pare_ufo_write_files(document->source, options, error);
}

static void release(void *source)
{
    pare_ufo_font_free(source);
}

const pare_format pare_ufo_format = {
    .name = "UFO",
    .extensions = (const char *const[]){ "ufo", NULL },
    .shapes_stand_alone = true,
    .is_font_source = true,
    .recognises = recognises_ufo,
    .read = read_ufo,
    .write = write_sources,
    .lost_in_conversion = "only the outlines of the default layer are converted",
    .release = release,
};

const pare_format pare_designspace_format = {
    .name = "designspace",
    .extensions = (const char *const[]){ "designspace", NULL },
    .shapes_stand_alone = true,
    .is_font_source = true,
    .recognises = recognises_designspace,
    .read = read_designspace,
    .write = write_sources,
    .lost_in_conversion = "only the outlines of the default source are converted",
    .release = release,
};
