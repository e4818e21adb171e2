#include "cli/arguments.h"

static const char *const usages[COMMAND_COUNT] = {
    [COMMAND_SIMPLIFY] = "pare simplify INPUT... (-o OUTPUT | --in-place) [options]",
    [COMMAND_FLATTEN] = "pare flatten INPUT... (-o OUTPUT | --in-place) [options]",
    [COMMAND_REDUCE] = "pare reduce INPUT... (-o OUTPUT | --in-place) --degree D[,D] [options]",
    [COMMAND_CHECK] = "pare check INPUT... [--fix (-o OUTPUT | --in-place)] [options]",
    [COMMAND_COMPARE] = "pare compare BEFORE AFTER [options]",
};

static const char *const summaries[COMMAND_COUNT] = {
    [COMMAND_SIMPLIFY] = "Removes nodes from outlines, within a tolerance that holds.",
    [COMMAND_FLATTEN] = "Replaces curves by the fewest chords, or by lines and arcs.",
    [COMMAND_REDUCE] = "Lowers the degree of B-spline and NURBS curves and surfaces, in geomdl's JSON.",
    [COMMAND_CHECK] = "Finds paths with too many points for a device, and faults in letterforms.",
    [COMMAND_COMPARE] = "Measures how far the outlines of two files or folders lie apart.",
};

#define OUTPUT_OPTIONS                                                                                                 \
    "  -o, --output PATH    a file, a folder or -; another extension converts\n"                                       \
    "      --in-place       replace the inputs\n"                                                                      \
    "      --dry-run        report, but write nothing\n"
#define WRITING_OPTIONS                                                                                                \
    OUTPUT_OPTIONS                                                                                                     \
    "      --precision N    write N decimals, and put fewer segments before fewer bytes\n"                             \
    "      --hints H        keep (the default), or drop to edit hinted glyphs too\n"                                   \
    "      --join D         chain open strokes of one style whose ends lie this near\n"                                \
    "      --crop           drop what lies wholly outside the clip or the page\n"                                      \
    "      --pack-arcs      write SVG's arc flags without spaces\n"
#define DEVICE_OPTIONS                                                                                                 \
    "      --dpi N          the device's resolution (default: 2400)\n"                                                 \
    "      --max-points N   the most in a flattened path (default: 1500 in print files, else any)\n"

static const char *const own_options[COMMAND_COUNT] = {
    [COMMAND_SIMPLIFY] =
        WRITING_OPTIONS "      --tidy           redraw as a designer would; it may add nodes and remove junk\n"
                        "      --budget N       at most N segments a shape, at the least tolerance that allows it\n"
                        "      --to-paths       a polyline or polygon may become a path\n"
                        "      --method M       best (the default), fast, exact, near or curvature\n"
                        "      --curves KIND    write only cubic or only quadratic curves\n"
                        "      --keep LIST      none, or any of corners,smooth,lines,symmetry,extrema,convexity\n"
                        "                       (default: all for fonts, else the first four)\n" DEVICE_OPTIONS,
    [COMMAND_FLATTEN] =
        WRITING_OPTIONS "      --arcs           lines and circular arcs, for cutters; to .dxf or .svg\n"
                        "      --method M       fewest (the default), fast, flatness, hull or midpoint\n"
                        "      --vertices V     on-curve (the default), or free to use the tolerance on both sides\n"
                        "      --dpi N          a tolerance of half a pixel at this resolution\n",
    [COMMAND_REDUCE] =
        OUTPUT_OPTIONS "      --degree D[,D]   the new degree; for a surface, along u and v\n"
                       "      --points N[,N]   control points, on even knots (default: keep the knots); -t adds more\n"
                       "      --ends E         free, or keep the derivatives up to 0 (the default), 1 or 2\n"
                       "      --method M       minimax (the default), least-squares or weighted\n",
    [COMMAND_CHECK] = DEVICE_OPTIONS "      --strict         faults in a font's outlines also give exit status 1\n"
                                     "      --method M, --keep LIST, --hints H   as for simplify\n"
                                     "      --fix            repair the paths that are over the limit, and no others\n"
                                     "  -o, --output PATH, --in-place, --dry-run   where the repaired file goes\n",
    [COMMAND_COMPARE] = "",
};

static const char common_options[] =
    "  -t, --tolerance D    the furthest an outline may move: 0.5, 0.1px, 0.03pt, 0.01mm or 0.1%\n"
    "      --select REGEX   only the shapes whose name matches\n"
    "      --exclude REGEX  not the shapes whose name matches\n"
    "      --spot NAME      only the shapes in this spot colour\n"
    "      --layer NAME     only the shapes on this layer\n"
    "      --pages LIST     only these pages, such as 1,3-5\n"
    "      --assume-static  no script or outside style sheet changes an SVG's paths\n"
    "  -j, --jobs N         threads (default: all cores)\n"
    "      --json           print the results as JSON on standard output\n"
    "      --report FILE    write an HTML page that shows every shape before and after\n"
    "  -q, --quiet          print only errors\n"
    "  -v, --verbose        list every shape that is reported\n"
    "\n"
    "An input is a font, UFO, designspace, SVG, PostScript, PDF or spline file, a folder\n"
    "of them, or - for standard input. The tolerance counts from the input, so a\n"
    "second run adds its own error.\n"
    "Exit status: 0 done, 1 something was found, 2 wrong usage, 3 a file failed.\n";

void cli_print_help(FILE *out, cli_command command)
{
    if (command) {
        fprintf(out, "Usage: %s\n\n%s\n\n%s%s", usages[command], summaries[command], own_options[command],
                common_options);
        return;
    }
    for (int each = COMMAND_NONE + 1; each < COMMAND_COUNT; each++)
        fprintf(out, "%s\n    %s\n", usages[each], summaries[each]);
    fputs("\n'pare COMMAND --help' lists the options; 'man pare' has the manual.\n", out);
}
