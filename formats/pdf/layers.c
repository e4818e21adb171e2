#include "pdf/layers.h"

/* A group that the catalog does not list, or that is meant for another purpose than viewing, has no effect. */
typedef enum { NO_EFFECT, ON, OFF } layer_state;

/* `names` is an array or one name. */
static bool lists_name(pare_pdf_file *file, qpdf_oh names, const char *name)
{
    bool found = false;
    for (size_t i = 0; i < pare_pdf_count(file, names) && !found; i++)
        found = pare_pdf_is_name(file, pare_pdf_item(file, names, i), name);
    return found;
}

static bool has_intent(pare_pdf_file *file, qpdf_oh owner, const char *intent)
{
    qpdf_oh intents = pare_pdf_get(file, owner, "/Intent");
    return intents ? lists_name(file, intents, intent) || lists_name(file, intents, "/All") : !strcmp(intent, "/View");
}

static bool shares_intent(pare_pdf_file *file, qpdf_oh group, qpdf_oh configuration)
{
    return (has_intent(file, group, "/View") && has_intent(file, configuration, "/View")) ||
           (has_intent(file, group, "/Design") && has_intent(file, configuration, "/Design"));
}

static layer_state state_on_screen(pare_pdf_file *file, qpdf_oh group)
{
    qpdf_oh view = pare_pdf_get(file, pare_pdf_get(file, group, "/Usage"), "/View");
    return pare_pdf_has_name(file, view, "/ViewState", "/OFF")  ? OFF
           : pare_pdf_has_name(file, view, "/ViewState", "/ON") ? ON
                                                                : NO_EFFECT;
}

/* With NO_EFFECT, each group gets the state that it asks for on a screen. */
static bool switch_groups(pare_pdf_file *file, qpdf_oh groups, layer_state state, pare_pdf_table *layers)
{
    bool stored = true;
    for (size_t i = 0; i < pare_pdf_count(file, groups) && stored; i++) {
        size_t mark = file->held.count;
        qpdf_oh group = pare_pdf_item(file, groups, i);
        pare_pdf_id id = pare_pdf_id_of(file, group);
        layer_state own = state ? state : state_on_screen(file, group);
        stored = !own || !pare_pdf_table_get(layers, id) || pare_pdf_table_set(layers, id, own);
        pare_pdf_release(file, mark);
    }
    return stored;
}

bool pare_pdf_read_layers(pare_pdf_file *file, pare_pdf_table *layers)
{
    qpdf_oh properties = pare_pdf_get(file, file->root, "/OCProperties");
    qpdf_oh groups = pare_pdf_get(file, properties, "/OCGs"), configuration = pare_pdf_get(file, properties, "/D");
    layer_state base = pare_pdf_has_name(file, configuration, "/BaseState", "/OFF") ? OFF : ON;
    bool stored = true;
    for (size_t i = 0; i < pare_pdf_count(file, groups) && stored; i++) {
        size_t mark = file->held.count;
        qpdf_oh group = pare_pdf_item(file, groups, i);
        stored =
            !shares_intent(file, group, configuration) || pare_pdf_table_set(layers, pare_pdf_id_of(file, group), base);
        pare_pdf_release(file, mark);
    }
    stored = stored && switch_groups(file, pare_pdf_get(file, configuration, "/ON"), ON, layers) &&
             switch_groups(file, pare_pdf_get(file, configuration, "/OFF"), OFF, layers);
    qpdf_oh usages = pare_pdf_get(file, configuration, "/AS");
    for (size_t i = 0; i < pare_pdf_count(file, usages) && stored; i++) {
        qpdf_oh usage = pare_pdf_item(file, usages, i);
        if (pare_pdf_has_name(file, usage, "/Event", "/View") &&
            lists_name(file, pare_pdf_get(file, usage, "/Category"), "/View"))
            stored = switch_groups(file, pare_pdf_get(file, usage, "/OCGs"), NO_EFFECT, layers);
    }
    return stored;
}

typedef struct {
    bool any_on, any_off;
} tally;

static layer_state evaluate(pare_pdf_file *file, const pare_pdf_table *layers, qpdf_oh expression, int depth);

static tally tally_of(pare_pdf_file *file, const pare_pdf_table *layers, qpdf_oh operands, size_t first, int depth)
{
    tally found = { 0 };
    for (size_t i = first; i < pare_pdf_count(file, operands) && (file->budget.steps -= PARE_PDF_LOOKUP_STEPS) >= 0;
         i++) {
        size_t mark = file->held.count;
        layer_state state = evaluate(file, layers, pare_pdf_item(file, operands, i), depth + 1);
        found.any_on |= state == ON;
        found.any_off |= state == OFF;
        pare_pdf_release(file, mark);
    }
    return found;
}

static layer_state verdict(tally found, bool shows)
{
    return !found.any_on && !found.any_off ? NO_EFFECT : shows ? ON : OFF;
}

/* A visibility expression is a group, or an array of And, Or or Not and its operands. */
static layer_state evaluate(pare_pdf_file *file, const pare_pdf_table *layers, qpdf_oh expression, int depth)
{
    if (!pare_pdf_is(file, expression, ot_array))
        return (layer_state)pare_pdf_table_get(layers, pare_pdf_id_of(file, expression));
    tally found = depth < PARE_PDF_MAX_DEPTH ? tally_of(file, layers, expression, 1, depth) : (tally){ 0 };
    qpdf_oh operation = pare_pdf_item(file, expression, 0);
    return pare_pdf_is_name(file, operation, "/And")   ? verdict(found, !found.any_off)
           : pare_pdf_is_name(file, operation, "/Or")  ? verdict(found, found.any_on)
           : pare_pdf_is_name(file, operation, "/Not") ? verdict(found, !found.any_on)
                                                       : NO_EFFECT;
}

bool pare_pdf_layer_hides(pare_pdf_file *file, const pare_pdf_table *layers, qpdf_oh layer)
{
    if (!pare_pdf_has_name(file, layer, "/Type", "/OCMD"))
        return pare_pdf_table_get(layers, pare_pdf_id_of(file, layer)) == OFF;
    qpdf_oh expression = pare_pdf_get(file, layer, "/VE");
    if (pare_pdf_is(file, expression, ot_array))
        return evaluate(file, layers, expression, 0) == OFF;
    tally found = tally_of(file, layers, pare_pdf_get(file, layer, "/OCGs"), 0, 0);
    qpdf_oh policy = pare_pdf_get(file, layer, "/P");
    return verdict(found, pare_pdf_is_name(file, policy, "/AllOn")    ? !found.any_off
                          : pare_pdf_is_name(file, policy, "/AnyOff") ? found.any_off
                          : pare_pdf_is_name(file, policy, "/AllOff") ? !found.any_on
                                                                      : found.any_on) == OFF;
}
