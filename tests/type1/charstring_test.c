#include <criterion/criterion.h>
#include <string.h>

#include "type1/charstring.h"

#define N(small_number) ((small_number) + 139)
#define ESCAPED(op) T1_ESCAPE, (op)-T1_DOTSECTION
#define CODE(program, ...) add_code(program, (unsigned char[]){ __VA_ARGS__ }, sizeof((unsigned char[]){ __VA_ARGS__ }))
#define SUBROUTINE(...)                                                                                                \
    do {                                                                                                               \
        pare_type1_entry added = CODE(&program, __VA_ARGS__, T1_RETURN);                                               \
        cr_assert(pare_array_push(&program.subroutines, added));                                                       \
    } while (0)
#define FLEX_STEP(dx) N(dx), T1_HMOVETO, N(2), T1_CALLSUBR
#define DIRECT_STEP(dx) N(dx), T1_HMOVETO, N(0), N(2), ESCAPED(T1_CALLOTHERSUBR)

static pare_type1_program program;
static pare_type1_glyph glyph;
static pare_path path;
static pare_buffer written;

static pare_type1_entry add_code(pare_type1_program *to, const unsigned char *code, size_t size)
{
    pare_buffer_append(&to->code, code, size);
    return (pare_type1_entry){ .code = { to->code.size - size, to->code.size } };
}

static void define_subroutines(void)
{
    SUBROUTINE(N(3), N(0), ESCAPED(T1_CALLOTHERSUBR), ESCAPED(T1_POP), ESCAPED(T1_POP), ESCAPED(T1_SETCURRENTPOINT));
    SUBROUTINE(N(0), N(1), ESCAPED(T1_CALLOTHERSUBR));
    SUBROUTINE(N(0), N(2), ESCAPED(T1_CALLOTHERSUBR));
    SUBROUTINE(N(3), T1_CALLSUBR); /* calls itself */
    SUBROUTINE(N(1), N(3), ESCAPED(T1_CALLOTHERSUBR), ESCAPED(T1_POP), T1_CALLSUBR);
    SUBROUTINE(N(0), N(20), T1_VSTEM);
    SUBROUTINE(N(5), N(4), T1_CALLSUBR, N(30), T1_VLINETO);
}

static void release(void)
{
    pare_type1_program_free(&program);
    pare_type1_glyph_free(&glyph);
    pare_path_clear(&path);
    pare_buffer_free(&written);
}

static void run(pare_type1_entry entry)
{
    size_t steps = 1000;
    cr_assert_eq(pare_type1_read_glyph(&program, &entry, &steps, &glyph, &path), PARE_OK);
}

static void expect_rewritten(pare_type1_entry given, pare_type1_entry expected)
{
    run(given);
    cr_assert_null(glyph.fault, "%s", glyph.fault);
    pare_type1_pin_marks(&glyph, &path);
    cr_assert(pare_type1_write_glyph(&glyph, &path, &path, NULL, &written));
    cr_assert_eq(written.size, expected.code.end - expected.code.start);
    cr_expect(!memcmp(written.bytes, program.code.bytes + expected.code.start, written.size));
}

TestSuite(type1_charstring, .init = define_subroutines, .fini = release);

Test(type1_charstring, flex_and_hint_replacement_come_back_in_their_places)
{
    pare_type1_entry entry =
        CODE(&program, N(10), N(99), T1_HSBW, N(5), T1_HMOVETO, N(1), T1_CALLSUBR, FLEX_STEP(30), FLEX_STEP(-20),
             FLEX_STEP(10), FLEX_STEP(10), FLEX_STEP(10), FLEX_STEP(10), FLEX_STEP(10), N(50), N(75), N(0), N(0),
             T1_CALLSUBR, N(5), N(4), T1_CALLSUBR, N(40), T1_VLINETO, T1_CLOSEPATH, T1_ENDCHAR);
    expect_rewritten(entry, entry);
    cr_expect(path.segments.items[1].flags & PARE_SEGMENT_LOCKED);
    cr_expect(path.segments.items[2].flags & PARE_START_PINNED);
    cr_expect_eq(glyph.stems.items[0].from, 10, "stems count from the side bearing");
}

Test(type1_charstring, a_flex_without_the_reserved_subroutines_stays_so)
{
    pare_type1_entry entry =
        CODE(&program, N(0), N(99), T1_HSBW, N(5), T1_HMOVETO, N(0), N(1), ESCAPED(T1_CALLOTHERSUBR), DIRECT_STEP(30),
             DIRECT_STEP(-20), DIRECT_STEP(10), DIRECT_STEP(10), DIRECT_STEP(10), DIRECT_STEP(10), DIRECT_STEP(10),
             N(50), N(65), N(0), N(3), N(0), ESCAPED(T1_CALLOTHERSUBR), ESCAPED(T1_POP), ESCAPED(T1_POP),
             ESCAPED(T1_SETCURRENTPOINT), N(40), T1_VLINETO, T1_CLOSEPATH, T1_ENDCHAR);
    expect_rewritten(entry, entry);
}

Test(type1_charstring, a_subroutine_that_hints_and_draws_is_spelled_out)
{
    expect_rewritten(CODE(&program, N(0), N(99), T1_HSBW, N(5), T1_HMOVETO, N(9), T1_HLINETO, N(6), T1_CALLSUBR,
                          T1_CLOSEPATH, T1_ENDCHAR),
                     CODE(&program, N(0), N(99), T1_HSBW, N(5), T1_HMOVETO, N(9), T1_HLINETO, N(5), N(1), N(3),
                          ESCAPED(T1_CALLOTHERSUBR), ESCAPED(T1_POP), T1_CALLSUBR, N(30), T1_VLINETO, T1_CLOSEPATH,
                          T1_ENDCHAR));
}

Test(type1_charstring, fractions_and_vertical_metrics_are_kept)
{
    pare_type1_entry entry = CODE(&program, N(1), N(2), N(100), N(3), ESCAPED(T1_DIV), N(4), ESCAPED(T1_SBW), N(-22),
                                  N(7), ESCAPED(T1_DIV), T1_HMOVETO, N(9), T1_VLINETO, T1_CLOSEPATH, T1_ENDCHAR);
    expect_rewritten(entry, entry);
}

Test(type1_charstring, closepath_leaves_the_current_point)
{
    run(CODE(&program, N(0), N(99), T1_HSBW, N(0), T1_HMOVETO, N(9), T1_VLINETO, T1_CLOSEPATH, N(5), T1_HMOVETO, N(9),
             T1_VLINETO, T1_CLOSEPATH, T1_ENDCHAR));
    cr_assert_eq(path.contours.count, 2);
    cr_expect(pare_same(path.contours.items[1].start, (pare_point){ 5, 9 }));
}

Test(type1_charstring, endless_recursion_is_a_fault)
{
    run(CODE(&program, N(0), N(99), T1_HSBW, N(3), T1_CALLSUBR, T1_ENDCHAR));
    cr_expect_not_null(glyph.fault);
}

Test(type1_charstring, a_missing_operand_is_a_fault)
{
    run(CODE(&program, N(0), N(99), T1_HSBW, N(3), T1_RLINETO, T1_ENDCHAR));
    cr_expect_not_null(glyph.fault);
}

Test(type1_container, only_font_programs_are_claimed)
{
    static const unsigned char font[] = "%!PS-AdobeFont-1.0: A", job[] = "%!PS-Adobe-3.0\n%!PS-AdobeFont-1.0: A";
    cr_expect(pare_type1_recognises(font, sizeof font));
    cr_expect_not(pare_type1_recognises(job, sizeof job));
}
