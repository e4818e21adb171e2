#include "svg/support.h"

#include <criterion/redirect.h>
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

#include "base/gzip.h"

#define LONG "M 0 0 L 9 0"
#define SHORT "M0 0H9"
#define PLAIN(data) SVG_PAGE("<path d='" data "'/>")

static const pare_write_options as_given = { 0 };

static void expect_bytes(const void *given, size_t given_size, const void *expected, size_t expected_size)
{
    cr_expect(pare_svg_format.recognises(given, given_size));
    pare_buffer out = svg_rewrite(given, given_size, as_given);
    cr_expect(out.size == expected_size && !memcmp(out.bytes, expected, out.size), "%s", out.bytes);
    pare_buffer_free(&out);
}

static void expect_text(const char *given, const char *expected)
{
    expect_bytes(given, strlen(given), expected, strlen(expected));
}

static void expect_failure(const char *text, pare_status status, const char *start)
{
    pare_error error = { "" };
    cr_expect_eq(svg_try(text, strlen(text), &error), status, "%.200s", text);
    cr_expect(!strncmp(error.message, start, strlen(start)) && strlen(error.message) > strlen(start), "%s",
              error.message);
}

Test(svg_file, only_the_geometry_changes)
{
#define CLUTTERED(data)                                                                                                \
    "<?xml version='1.0'?>\r\n<!-- <path d='" LONG "'/> --><svg " SVG_NAMESPACES " xmlns:x='urn:x'>\r\n"               \
    "<desc><![CDATA[<path d='" LONG "'/>]]></desc><?note <path d='1'?><x:path d='" LONG "'/>"                          \
    "<path id=\"a>'b\" x:d='" LONG "' data-d=' d=\"1\"'\r\n  d = \"" data "\" ></path ></svg>\r\n"
    expect_text(CLUTTERED("M 0 0\r\nL 9 0"), CLUTTERED(SHORT));
}

Test(svg_file, prefixes_and_one_byte_encodings_stay)
{
#define PREFIXED(data) "<s:svg xmlns:s='http://www.w3.org/2000/svg'><path d='" LONG "'/><s:path d='" data "'/></s:svg>"
#define LATIN(data) "<?xml version='1.0' encoding='ISO-8859-1'?><svg><path id='\xe9\xff' d='" data "'/></svg>"
    expect_text(PREFIXED(LONG), PREFIXED(SHORT));
    expect_text("\xef\xbb\xbf" PLAIN(LONG), "\xef\xbb\xbf" PLAIN(SHORT));
    expect_text(LATIN(LONG), LATIN(SHORT));
    pare_document document = svg_read(LATIN(LONG));
    cr_expect_str_eq(document.shapes.items[0].name, "\xc3\xa9\xc3\xbf");
    svg_release(&document);
}

/* A tilde becomes a surrogate pair whose bytes include '<'. */
static pare_buffer utf16(const char *ascii, bool big_endian, bool marked)
{
    pare_buffer out = { 0 };
    for (const char *at = ascii; *at; at++) {
        unsigned units[] = { marked && at == ascii ? 0xfeff : 0, *at == '~' ? 0xd83c : 0, *at == '~' ? 0xdf3c : *at };
        for (size_t i = 0; i < 2 * PARE_COUNT(units); i++)
            if (units[i / 2])
                pare_buffer_append_byte(&out, (unsigned char)(units[i / 2] >> (i % 2 == big_endian ? 0 : 8)));
    }
    return out;
}

Test(svg_file, utf16_stays_in_either_byte_order)
{
#define WIDE(data) "<?xml version='1.0' encoding='UTF-16'?><svg><title>~</title><path d='" data "'/></svg>"
    for (int form = 0; form < 4; form++) {
        pare_buffer given = utf16(WIDE(LONG), form & 1, form & 2), expected = utf16(WIDE(SHORT), form & 1, form & 2);
        expect_bytes(given.bytes, given.size, expected.bytes, expected.size);
        cr_expect_eq(svg_try(given.bytes, given.size - 1, NULL), PARE_BAD_INPUT);
        pare_buffer_free(&given);
        pare_buffer_free(&expected);
    }
}

#define DOCTYPE                                                                                                        \
    "<!DOCTYPE svg PUBLIC '-//W3C//DTD SVG 1.1//EN' 'absent.dtd' [<!-- it's ] -->"                                     \
    "<!ENTITY ns 'http://www.w3.org/2000/svg'><!ENTITY pen 'stroke:red;stroke-width:6'><!ENTITY to 'L 9 0'>"           \
    "<!ENTITY part \"<path id='p' d='" LONG "'/>\">]>"

Test(svg_file, internal_entities_are_expanded)
{
#define WITH_ENTITIES(data) DOCTYPE "<svg xmlns='&ns;'>&part;<path d='" data "'/>&part;</svg>"
    expect_text(WITH_ENTITIES("M 0 0 &to;"), WITH_ENTITIES(SHORT));
    svg_expect_skip(WITH_ENTITIES(LONG), "entity");
    cr_expect_eq(svg_shape(DOCTYPE SVG_PAGE(SVG_SHAPE("style='&pen;'"))).constraints.stroke.half_width, 3);
    svg_expect_skip("<!DOCTYPE svg [<!ATTLIST path d CDATA 'M0 0H9'>]><svg><path id='p'/></svg>", "DOCTYPE");
    svg_expect_skip(DOCTYPE "<svg><path id='p' d='M0 0&elsewhere;'/></svg>", "outside entity");
}

Test(svg_file, nothing_outside_is_loaded)
{
    char name[] = "/tmp/pare-test-XXXXXX";
    int file = mkstemp(name);
    cr_assert_geq(file, 0);
    cr_assert_eq(write(file, "<!malformed", 11), 11);
    close(file);
    pare_buffer entity = { 0 }, subset = { 0 };
    svg_print(&entity, "<!DOCTYPE svg [<!ENTITY e SYSTEM '%s'>]><svg>&e;" SVG_SHAPE("") "</svg>", name);
    svg_print(&subset, "<!DOCTYPE svg SYSTEM '%s' [<!ENTITY %% e SYSTEM '%s'>%%e;]><svg>" SVG_SHAPE("") "</svg>", name,
              name);
    svg_expect_skip((const char *)entity.bytes, "outside entity");
    svg_expect_skip((const char *)subset.bytes, NULL);
    unlink(name);
    pare_buffer_free(&entity);
    pare_buffer_free(&subset);
}

Test(svg_file, entity_expansion_is_capped)
{
    const char *bodies[] = { "<svg>&e40;</svg>", "<svg id='&e40;'/>" };
    for (size_t k = 0; k < PARE_COUNT(bodies); k++) {
        pare_buffer text = { 0 };
        svg_print(&text, "<!DOCTYPE svg [<!ENTITY e0 '%900d'>", 0);
        for (int i = 0; i < 40; i++)
            svg_print(&text, "<!ENTITY e%d '&e%d;&e%d;'>", i + 1, i, i);
        svg_print(&text, "]>%s", bodies[k]);
        expect_failure((const char *)text.bytes, PARE_TOO_LARGE, "line 1: entities expand");
        pare_buffer_free(&text);
    }
    expect_failure("<!DOCTYPE svg [<!ENTITY a '&b;'><!ENTITY b '&a;'>]><svg>&a;</svg>", PARE_BAD_INPUT, "line 1: ");
}

Test(svg_file, nesting_is_capped)
{
    pare_buffer text = { 0 };
    for (int i = 0; i < 2000; i++)
        svg_print(&text, "<svg>");
    expect_failure((const char *)text.bytes, PARE_TOO_LARGE, "line 1: elements nest");
    pare_buffer_free(&text);
}

Test(svg_file, malformed_xml_gives_line_and_cause_and_prints_nothing, .init = cr_redirect_stderr)
{
    expect_failure("", PARE_BAD_INPUT, "line 1: ");
    expect_failure("<svg>\n<g>\n</svg>", PARE_BAD_INPUT, "line 3: ");
    expect_failure("<svg>\r\n<path d=M0/></svg>", PARE_BAD_INPUT, "line 2: ");
    expect_failure("<svg>\n\n<path d='' d=''/></svg>", PARE_BAD_INPUT, "line 3: ");
    expect_failure("<svg>\n&unknown;</svg>", PARE_BAD_INPUT, "line 2: ");
    expect_failure("<svg>\n<x:g/></svg>", PARE_BAD_INPUT, "line 2: ");
    expect_failure("<svg>\n\xff\xfe</svg>", PARE_BAD_INPUT, "line 2: ");
    expect_failure("<?xml version='1.0' encoding='none'?><svg/>", PARE_BAD_INPUT, "line 1: ");
    expect_failure("<html/>", PARE_UNSUPPORTED, "line 1: ");
    cr_expect_eq(fflush(stderr), 0);
    cr_expect_stderr_eq_str("");
}

Test(svg_file, every_truncation_fails_cleanly)
{
    const char *text = WITH_ENTITIES(LONG);
    for (size_t size = 0; size < strlen(text); size++)
        cr_expect_eq(svg_try(text, size, NULL), PARE_BAD_INPUT, "%zu bytes", size);
}

Test(svg_file, shapes_carry_their_kind_and_line)
{
    pare_document document = svg_read("<svg>\n<path\nd=''/>\r\n<polygon/><polyline id='a&amp;b'/></svg>");
    cr_assert_eq(document.shapes.count, 3);
    const pare_shape *shapes = document.shapes.items;
    cr_expect(shapes[0].line == 2 && shapes[1].line == 4 && !shapes[0].name);
    cr_expect_str_eq(shapes[1].kind, "polygon");
    cr_expect_str_eq(shapes[2].name, "a&b");
    cr_expect_eq(shapes[2].constraints.storage->kinds, PARE_KIND(PARE_LINE));
    svg_release(&document);
}

Test(svg_file, a_longer_form_can_be_refused)
{
    const char *text = "<!DOCTYPE svg [<!ENTITY d '" LONG "'>]><svg><path d='&d;'/></svg>";
    pare_buffer out = svg_rewrite(text, strlen(text), (pare_write_options){ .no_shape_larger = true });
    cr_expect_str_eq((const char *)out.bytes, text);
    pare_buffer_free(&out);
}

Test(svg_file, shapes_that_share_a_border_are_written_together_even_if_one_is_longer)
{
    pare_document document = svg_read("<!DOCTYPE svg [<!ENTITY d '" LONG "'>]><svg><path d='&d;'/>"
                                      "<path d='M +0.000 , 0e17 L 9.00E-0 , -0e345 Z'/></svg>");
    for (pare_shape *shape = document.shapes.items; shape < document.shapes.items + 2; shape++) {
        shape->changed = shape->result.shares_border = true;
        cr_assert(pare_path_copy(&shape->path, &shape->result.path));
        pare_segment *first = shape->result.path.segments.items;
        *first = pare_segment_quadratic(first->curve.p0, (pare_point){ 4, 1 }, first->curve.p3);
    }
    pare_buffer out = { 0 };
    cr_expect_eq(pare_svg_format.write(&document, &(pare_write_options){ .no_shape_larger = true }, &out, NULL),
                 PARE_OK);
    pare_buffer_append_byte(&out, 0);
    cr_expect(document.shapes.items[0].changed && !strstr((const char *)out.bytes, "'&d;'"));
    cr_expect_str_eq(document.form, "svg");
    svg_release(&document);
    pare_buffer_free(&out);
}

Test(svg_file, a_conversion_carries_dashes)
{
    const char *text = SVG_PAGE(SVG_SHAPE("stroke='red' stroke-dasharray='6, 2.5% 1in' stroke-dashoffset='-1'"));
    pare_document document = { .asked.extension = "eps" };
    pare_buffer out = { 0 };
    cr_assert_eq(pare_svg_format.read((const unsigned char *)text, strlen(text), &document, NULL), PARE_OK);
    cr_assert_eq(pare_svg_format.create(&document, false, &out, NULL), PARE_OK);
    pare_buffer_append_byte(&out, 0);
    cr_expect(strstr((const char *)out.bytes, "dasharray=\"6 2.5 96\" stroke-dashoffset=\"-1\""), "%s", out.bytes);
    svg_release(&document);
    pare_buffer_free(&out);
}

Test(svg_file, svgz_comes_back_compressed_unless_converted)
{
    pare_buffer given = { 0 }, expected = { 0 };
    cr_assert_eq(pare_gzip_compress((const unsigned char *)PLAIN(LONG), strlen(PLAIN(LONG)), &given, NULL), PARE_OK);
    cr_assert_eq(pare_gzip_compress((const unsigned char *)PLAIN(SHORT), strlen(PLAIN(SHORT)), &expected, NULL),
                 PARE_OK);
    expect_bytes(given.bytes, given.size, expected.bytes, expected.size);
    pare_buffer plain = svg_rewrite(given.bytes, given.size, (pare_write_options){ .extension = "svg" });
    pare_buffer packed = svg_rewrite(plain.bytes, plain.size, (pare_write_options){ .extension = "svgz" });
    cr_expect_str_eq((const char *)plain.bytes, PLAIN(SHORT));
    cr_expect(packed.size == expected.size && !memcmp(packed.bytes, expected.bytes, packed.size));
    cr_expect_eq(svg_try(given.bytes, given.size - 1, NULL), PARE_BAD_INPUT);
    pare_buffer *buffers[] = { &given, &expected, &plain, &packed };
    for (size_t i = 0; i < PARE_COUNT(buffers); i++)
        pare_buffer_free(buffers[i]);
}

Test(svg_file, other_content_is_not_recognised)
{
    const char *texts[] = { "", "%!PS", "<html><svg/></html>", "<?xml version='1.0'?><plist/>", "svg" };
    for (size_t i = 0; i < PARE_COUNT(texts); i++)
        cr_expect_not(pare_svg_format.recognises((const unsigned char *)texts[i], strlen(texts[i])), "%s", texts[i]);
}

typedef struct {
    const char *text, *message;
    int mistakes;
} svg_reader;

static void *read_repeatedly(void *argument)
{
    svg_reader *reader = argument;
    for (int i = 0; i < 300; i++) {
        pare_error error = { "fine" };
        svg_try(reader->text, strlen(reader->text), &error);
        reader->mistakes += strncmp(error.message, reader->message, strlen(reader->message)) != 0;
    }
    return NULL;
}

Test(svg_file, threads_keep_their_errors_apart)
{
    svg_reader readers[] = { { PLAIN(LONG), "fine", 0 }, { "<svg><", "line 1", 0 }, { "<svg>\n<", "line 2", 0 } };
    pthread_t threads[PARE_COUNT(readers)];
    for (size_t i = 0; i < PARE_COUNT(readers); i++)
        cr_assert_eq(pthread_create(&threads[i], NULL, read_repeatedly, &readers[i]), 0);
    for (size_t i = 0; i < PARE_COUNT(readers); i++) {
        pthread_join(threads[i], NULL);
        cr_expect_eq(readers[i].mistakes, 0);
    }
}
