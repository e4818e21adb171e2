#include "pipeline/formats.h"

#include "base/error.h"
#include "dxf/dxf.h"
#include "nurbs/geomdl.h"

static const pare_format *const formats[] = {
    &pare_opentype_format, &pare_type1_format,      &pare_ufo_format, &pare_designspace_format, &pare_svg_format,
    &pare_nurbs_format,    &pare_postscript_format, &pare_pdf_format, &pare_dxf_format,         NULL
};

const pare_format *pare_format_of(const void *bytes, size_t size)
{
    const pare_format *const *format = formats;
    while (*format && !(size && (*format)->recognises && (*format)->recognises(bytes, size)))
        format++;
    return *format;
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
    if (!file->format)
        return pare_fail(error, PARE_UNSUPPORTED, size ? "not in a format that pare reads" : "the file is empty");
    pare_status status = file->format->read(bytes, size, &file->document, error);
    return status == PARE_OK && pare_format_for_extension(asked.extension, NULL) == &pare_dxf_format
               ? pare_dxf_adapt(&file->document, file->format->shapes_stand_alone, error)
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
    for (const pare_format *const *format = formats; *format && extension; format++)
        for (const char *const *known = (*format)->extensions; *known; known++)
            if (is_extension(extension, *known)) {
                if (canonical)
                    *canonical = *known;
                return *format;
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
