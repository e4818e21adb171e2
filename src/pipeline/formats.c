#include "pipeline/formats.h"

#include "base/error.h"
#include "base/gzip.h"

/* In the order in which content is tried. */
static const struct {
    const pare_format *format;
    pare_file_kind kind;
} formats[] = { { &pare_opentype_format, PARE_FILE_OPENTYPE },
                { &pare_type1_format, PARE_FILE_TYPE1 },
                { &pare_ufo_format, PARE_FILE_UFO },
                { &pare_designspace_format, PARE_FILE_DESIGNSPACE },
                { &pare_svg_format, PARE_FILE_SVG },
                { &pare_nurbs_format, PARE_FILE_NURBS },
                { &pare_postscript_format, PARE_FILE_POSTSCRIPT },
                { &pare_pdf_format, PARE_FILE_PDF },
                { &pare_dxf_format, PARE_FILE_DXF } };

const pare_format *pare_format_of(const void *bytes, size_t size)
{
    for (size_t i = 0; i < PARE_COUNT(formats) && size; i++)
        if (formats[i].format->recognises && formats[i].format->recognises(bytes, size))
            return formats[i].format;
    return NULL;
}

static pare_file_kind kind_of(const pare_format *format)
{
    for (size_t i = 0; i < PARE_COUNT(formats); i++)
        if (formats[i].format == format)
            return formats[i].kind;
    return PARE_FILE_UNKNOWN;
}

pare_file_kind pare_kind_of_file(const void *bytes, size_t size)
{
    return kind_of(pare_format_of(bytes, size));
}

pare_file_kind pare_kind_of_extension(const char *extension)
{
    return pare_extension_is_foreign(extension) ? PARE_FILE_FOREIGN
                                                : kind_of(pare_format_for_extension(extension, NULL));
}

pare_status pare_format_require(const pare_format *format, pare_error *error)
{
    return format && format->lacking
               ? pare_fail(error, PARE_UNSUPPORTED,
                           "this build of pare has no support for %s: build it with the part '%s'", format->name,
                           format->lacking)
               : PARE_OK;
}

bool pare_file_recognised(const void *bytes, size_t size)
{
    return pare_format_of(bytes, size);
}

pare_status pare_file_open(const void *bytes, size_t size, pare_read_options asked, pare_open_file *file,
                           pare_error *error)
{
    *file = (pare_open_file){ .format = pare_format_of(bytes, size),
                              .document = { .asked = asked, .file = bytes, .file_size = size } };
#ifdef PARE_WITHOUT_ZLIB
    if (pare_gzip_recognises(bytes, size))
        return pare_gzip_expand(bytes, size, 0, NULL, error);
#endif
    if (!file->format)
        return pare_fail(error, PARE_UNSUPPORTED, size ? "not in a format that pare reads" : "the file is empty");
    const pare_format *wanted = pare_format_for_extension(asked.extension, NULL);
    pare_status status = pare_format_require(file->format->lacking ? file->format : wanted, error);
    if (status == PARE_OK)
        status = file->format->read(bytes, size, &file->document, error);
    return status == PARE_OK && wanted && wanted->adapt
               ? wanted->adapt(&file->document, file->format->shapes_stand_alone, error)
               : status;
}

void pare_file_close(pare_open_file *file)
{
    pare_document_free(&file->document, file->format);
}

/* strcasecmp() follows the locale. */
static bool is_extension(const char *given, const char *lower)
{
    while (*lower && (*given == *lower || (*lower >= 'a' && *given == *lower - 'a' + 'A')))
        given++, lower++;
    return !*given && !*lower;
}

const pare_format *pare_format_for_extension(const char *extension, const char **canonical)
{
    for (size_t i = 0; i < PARE_COUNT(formats) && extension; i++)
        for (const char *const *known = formats[i].format->extensions; *known; known++)
            if (is_extension(extension, *known)) {
                if (canonical)
                    *canonical = *known;
                return formats[i].format;
            }
    return NULL;
}

bool pare_extension_is_foreign(const char *extension)
{
    static const char *const foreign[] = {
        /* Pictures */
        "png", "apng", "jpg", "jpeg", "jxl", "jp2", "gif", "webp", "avif", "heic", "heif", "bmp", "tif", "tiff", "ico",
        "icns", "pbm", "pgm", "ppm", "pnm", "tga", "pcx", "psd", "xcf",
        /* Drawings */
        "ai", "cdr", "cgm", "emf", "emz", "wmf", "wmz", "fig", "odg", "pict", "sketch", "afdesign", "vsd", "vsdx",
        "xps", "oxps", "swf", "tikz", "geojson", "topojson", "shp", "kml", "gpx",
        /* Plotters, cutters, machine tools, printers and embroidery */
        "hpgl", "hpgl2", "hpg", "hgl", "hp2", "plt", "gpgl", "dmpl", "gcode", "gco", "gc", "nc", "ngc", "cnc", "tap",
        "lbrn", "lbrn2", "rd", "studio", "studio3", "fcm", "gbr", "pcl", "dst", "pes", "jef",
        /* CAD */
        "dwg", "dwf", "dgn", "step", "stp", "iges", "igs", "3dm", "stl", "obj", "3mf", "scad",
        /* Fonts */
        "eot", "glyphs", "glyphspackage", "glif", "ufoz", "sfd", "vfb", "vfc", "vfj", "ttx", "dfont", "afm", "pfm",
        "t42", "bdf", "pcf", "fon",
        /* Documents and archives */
        "html", "htm", "doc", "docx", "ppt", "pptx", "odt", "indd", "gz", "br", "bz2", "xz", "zst", "zip", "tar", "tgz",
        "7z"
    };
    for (size_t i = 0; i < PARE_COUNT(foreign) && extension; i++)
        if (is_extension(extension, foreign[i]))
            return true;
    return false;
}
