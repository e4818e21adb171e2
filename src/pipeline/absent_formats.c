/* Stand-ins for the formats that a build leaves out. They know the usual signatures, so that such a file is refused
 * with what the build lacks. */
#include <string.h>

#include "pipeline/formats.h"

#define EXTENSIONS(...)                                                                                                \
    (const char *const[])                                                                                              \
    {                                                                                                                  \
        __VA_ARGS__, NULL                                                                                              \
    }

enum { SNIFFED_SIZE = 1024 };

__attribute__((unused)) static bool mentions(const unsigned char *bytes, size_t size, size_t within, const char *text)
{
    for (size_t at = 0, length = strlen(text); at <= within && at + length <= size; at++)
        if (!memcmp(bytes + at, text, length))
            return true;
    return false;
}

#ifdef PARE_WITHOUT_FONTS
static bool is_opentype(const unsigned char *bytes, size_t size)
{
    static const char *const tags[] = { "\0\1\0\0", "OTTO", "true", "ttcf", "wOFF", "wOF2" };
    for (size_t i = 0; i < PARE_COUNT(tags) && size >= 4; i++)
        if (!memcmp(bytes, tags[i], 4))
            return true;
    return false;
}

static bool is_type1(const unsigned char *bytes, size_t size)
{
    return mentions(bytes, size, 6, "%!PS-AdobeFont") || mentions(bytes, size, 6, "%!FontType1");
}

const pare_format pare_opentype_format = { .name = "OpenType",
                                           .extensions = EXTENSIONS("ttf", "otf", "ttc", "otc", "woff", "woff2"),
                                           .lacking = "fonts",
                                           .recognises = is_opentype };
const pare_format pare_type1_format = {
    .name = "Type 1", .extensions = EXTENSIONS("pfb", "pfa", "t1"), .lacking = "fonts", .recognises = is_type1
};
#endif

#ifdef PARE_WITHOUT_UFO
static bool is_other_xml(const unsigned char *bytes, size_t size)
{
    return mentions(bytes, size, SNIFFED_SIZE, "<svg");
}

static bool is_ufo(const unsigned char *bytes, size_t size)
{
    return mentions(bytes, size, SNIFFED_SIZE, ">formatVersion<") && !is_other_xml(bytes, size);
}

static bool is_designspace(const unsigned char *bytes, size_t size)
{
    return mentions(bytes, size, SNIFFED_SIZE, "<designspace ") && !is_other_xml(bytes, size);
}

const pare_format pare_ufo_format = {
    .name = "UFO", .extensions = EXTENSIONS("ufo"), .lacking = "ufo", .recognises = is_ufo
};
const pare_format pare_designspace_format = {
    .name = "designspace", .extensions = EXTENSIONS("designspace"), .lacking = "ufo", .recognises = is_designspace
};

pare_status pare_designspace_packages(const void *bytes, size_t size, pare_result **result, pare_error *error)
{
    (void)bytes, (void)size;
    *result = NULL;
    return pare_format_require(&pare_designspace_format, error);
}
#endif

#ifdef PARE_WITHOUT_SVG
static bool is_svg(const unsigned char *bytes, size_t size)
{
    return mentions(bytes, size, SNIFFED_SIZE, "<svg");
}

const pare_format pare_svg_format = {
    .name = "SVG", .extensions = EXTENSIONS("svg", "svgz"), .lacking = "svg", .recognises = is_svg
};

pare_status pare_path_from_data(const char *data, pare_path **out, pare_error *error)
{
    (void)data;
    *out = NULL;
    return pare_format_require(&pare_svg_format, error);
}

pare_status pare_path_to_data(const pare_path *path, pare_byte_sink *sink, void *context, pare_error *error)
{
    (void)path, (void)sink, (void)context;
    return pare_format_require(&pare_svg_format, error);
}
#endif

#ifdef PARE_WITHOUT_POSTSCRIPT
static bool is_postscript(const unsigned char *bytes, size_t size)
{
    return mentions(bytes, size, 0, "%!") || mentions(bytes, size, 0, "\xc5\xd0\xd3\xc6");
}

const pare_format pare_postscript_format = { .name = "PostScript",
                                             .extensions = EXTENSIONS("eps", "ps", "epsf", "epsi"),
                                             .lacking = "postscript",
                                             .recognises = is_postscript };
#endif

#ifdef PARE_WITHOUT_PDF
static bool is_pdf(const unsigned char *bytes, size_t size)
{
    return mentions(bytes, size, SNIFFED_SIZE, "%PDF-");
}

const pare_format pare_pdf_format = {
    .name = "PDF", .extensions = EXTENSIONS("pdf"), .lacking = "pdf", .recognises = is_pdf
};
#endif

#ifdef PARE_WITHOUT_DXF
const pare_format pare_dxf_format = { .name = "DXF", .extensions = EXTENSIONS("dxf"), .lacking = "dxf" };
#endif

#ifdef PARE_WITHOUT_NURBS
static bool is_nurbs(const unsigned char *bytes, size_t size)
{
    return mentions(bytes, size, 3, "{") && mentions(bytes, size, SNIFFED_SIZE, "\"knotvector");
}

const pare_format pare_nurbs_format = {
    .name = "NURBS JSON", .extensions = EXTENSIONS("json"), .lacking = "nurbs", .recognises = is_nurbs
};

pare_status pare_file_reduce(const void *bytes, size_t size, const pare_reduce_options *reducing,
                             const pare_options *options, pare_result **result, pare_error *error)
{
    (void)bytes, (void)size, (void)reducing, (void)options;
    *result = NULL;
    return pare_format_require(&pare_nurbs_format, error);
}
#endif
