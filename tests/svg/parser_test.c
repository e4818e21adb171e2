/* The built-in XML parser against libxml2. */
#include "svg/support.h"

#include "xml/events.h"

static bool log_start(void *log, const pare_xml_tag *tag)
{
    svg_print(log, "<{%s}%s %zu %d", tag->uri ? tag->uri : "", tag->name, tag->line, tag->from_entity);
    for (const pare_xml_raw_attribute *a = tag->attributes; a && a < tag->attributes + tag->attribute_count; a++)
        svg_print(log, " {%s}%s=[%.*s]", a->uri ? a->uri : "", a->name, (int)a->length, a->value);
    svg_print(log, ">");
    return true;
}

static bool log_text(void *log, const char *text, size_t length)
{
    svg_print(log, "%.*s", (int)length, text);
    return true;
}

static bool log_end(void *log)
{
    svg_print(log, "</>");
    return true;
}

static void log_name(void *log, const char *name)
{
    svg_print(log, "(%s)", name);
}

static void log_outside(void *log)
{
    svg_print(log, "(outside)");
}

static pare_status expect_alike(const char *text, size_t size)
{
    static const pare_xml_handlers handlers = { log_start, log_text, log_end, log_name, log_name, log_outside };
    pare_buffer ours = { 0 }, theirs = { 0 };
    pare_error error = { "" };
    pare_xml_events builtin = { &handlers, &ours, .error = &error }, library = { &handlers, &theirs, .error = NULL };
    pare_xml_run_builtin(&builtin, (const unsigned char *)text, size, false);
    pare_xml_run_libxml2(&library, (const unsigned char *)text, size, false);
    cr_expect_eq(builtin.status, library.status, "%s: %.*s", error.message, (int)size, text);
    if (builtin.status == PARE_OK && library.status == PARE_OK)
        cr_expect(!strcmp((const char *)ours.bytes, (const char *)theirs.bytes), "%s\n%s", ours.bytes, theirs.bytes);
    else
        cr_expect(!strncmp(error.message, "line ", 5), "%s", error.message);
    pare_buffer_free(&ours);
    pare_buffer_free(&theirs);
    return builtin.status;
}

static const char *const well_formed[] = {
    "<?xml version=\"1.0\" encoding=\"utf-8\"?>\r\n<!-- Generator -->\r\n"
    "<!DOCTYPE svg PUBLIC \"-//W3C//DTD SVG 1.1//EN\" \"absent.dtd\" [\r\n\t<!ENTITY ns_svg \"urn:svg\">\r\n"
    "\t<!ENTITY st0 \"fill:none;\r\nstroke:&ink;\"><!ENTITY ink '&#35;f00'><!ENTITY ink 'second'>\r\n]>\r\n"
    "<svg xmlns=\"&ns_svg;\"\r\n xml:space='preserve'><path style=\"&st0;\" d='M0\t0\r\n&#10;1 1'/>\r\n</svg >",
    "\xef\xbb\xbf<a><![CDATA[ <b> ]] &amp; ]]>&lt;&gt;&amp;&apos;&quot;&#xe9;&#128512;\xc3\xa9<?p q?><!--c--></a>",
    "<a xmlns='urn:1' xmlns:p='urn:2'><p:b p:c='1' c='2' xmlns:p='urn:3'/><p:b xmlns=''><d/></p:b><e/></a>",
    "<!DOCTYPE a [<!ENTITY b \"<b c='&#38;#60;'>t&c;</b>\"><!ENTITY c '<c/>'>]><a>&b;x&c;</a>",
    "<!DOCTYPE a [<!ELEMENT a ANY><!ATTLIST a xmlns:x CDATA #FIXED 'urn:x' t NMTOKENS #IMPLIED e (p|q) 'p'\n"
    "d CDATA ' 1  2'><!ATTLIST a d CDATA 'second'><!NOTATION n SYSTEM 'a>'>]><a t='  p   q '><x:b/><a d='3'/></a>",
    "<!DOCTYPE a [<!ENTITY % p '<!ENTITY e \"f\">'>%p;<!ENTITY o SYSTEM 'absent'><?p ]>?>]><a>&e;&o;</a>",
    "<!DOCTYPE a SYSTEM 'absent.dtd'><a>&elsewhere;</a>",
    "<?xml version='1.0' encoding='ISO-8859-1'?><?xml-stylesheet href='a'?><a \xe9='\xff'/>",
};

Test(xml_parsers, well_formed_text_gives_the_same_events)
{
    for (size_t i = 0; i < PARE_COUNT(well_formed); i++)
        cr_expect_eq(expect_alike(well_formed[i], strlen(well_formed[i])), PARE_OK, "%s", well_formed[i]);
}

Test(xml_parsers, every_truncation_is_refused)
{
    for (size_t i = 0; i < PARE_COUNT(well_formed); i++)
        for (size_t size = 1; size < strlen(well_formed[i]); size++)
            cr_expect_eq(expect_alike(well_formed[i], size), PARE_BAD_INPUT);
}

Test(xml_parsers, malformed_text_is_refused)
{
    const char *texts[] = { "<a></b>",
                            "<a b=c/>",
                            "<a b='' b=''/>",
                            "<a b=''c=''/>",
                            "<a b='<'/>",
                            "<a>&b;</a>",
                            "<a>&</a>",
                            "<p:a/>",
                            "<a p:b=''/>",
                            "<a>\xff</a>",
                            "<a>\x01</a>",
                            "<a>&#0;</a>",
                            "<a>&#x110000000;</a>",
                            "<a/><a/>",
                            "<a/>b",
                            "<a><!-- -- --></a>",
                            " <?xml version='1.0'?><a/>",
                            "<!DOCTYPE a [<!ENTITY b '&c;'><!ENTITY c '&b;'>]><a>&b;</a>",
                            "<!DOCTYPE a [<!ENTITY b '<b>'>]><a>&b;</b></a>",
                            "<!DOCTYPE a [<!ENTITY b '</a>'>]><a>&b;",
                            "<?xml version='1.0' standalone='yes'?><!DOCTYPE a SYSTEM 'absent.dtd'><a>&b;</a>" };
    for (size_t i = 0; i < PARE_COUNT(texts); i++)
        cr_expect_eq(expect_alike(texts[i], strlen(texts[i])), PARE_BAD_INPUT, "%s", texts[i]);
}

Test(xml_parsers, the_limits_are_the_same)
{
    pare_buffer deep = { 0 }, wide = { 0 };
    svg_print(&wide, "<!DOCTYPE a [<!ENTITY e0 '%900d'>", 0);
    for (int i = 0; i < 40; i++)
        svg_print(&wide, "<!ENTITY e%d '&e%d;&e%d;'>", i + 1, i, i);
    svg_print(&wide, "]><a b='&e40;'/>");
    for (int i = 0; i <= PARE_XML_MAX_DEPTH; i++)
        svg_print(&deep, "<a>");
    cr_expect_eq(expect_alike((const char *)wide.bytes, wide.size), PARE_TOO_LARGE);
    cr_expect_eq(expect_alike((const char *)deep.bytes, deep.size), PARE_TOO_LARGE);
    pare_buffer_free(&deep);
    pare_buffer_free(&wide);
}
