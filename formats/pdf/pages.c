#include "pdf/pages.h"

#include "base/error.h"
#include "pdf/layers.h"
#include "pdf/walk.h"
#include "placement.h"

enum { ANNOTATION_HIDDEN = 2 };

/* What a page may take from the nodes above it. */
typedef struct {
    qpdf_oh resources, media_box, crop_box, rotation;
} attributes;

typedef struct {
    pare_pdf_walk walk;
    pare_box box; /* around all pages */
} book;

/* An appearance is stretched until its box, under its own matrix, fills the annotation's rectangle. */
static pare_status read_appearance(pare_pdf_walk *walk, qpdf_oh annotation, qpdf_oh form, qpdf_oh resources,
                                   pare_matrix page, bool hidden)
{
    pare_pdf_file *file = walk->file;
    pare_box from, to;
    pare_matrix fit = { 0 };
    if (pare_pdf_box(file, pare_pdf_get(file, form, "/BBox"), &from) &&
        pare_pdf_box(file, pare_pdf_get(file, annotation, "/Rect"), &to)) {
        from = pare_placed_box(pare_pdf_matrix(file, pare_pdf_get(file, form, "/Matrix")), from);
        fit.a = (to.high.x - to.low.x) / (from.high.x - from.low.x);
        fit.d = (to.high.y - to.low.y) / (from.high.y - from.low.y);
        fit.e = to.low.x - fit.a * from.low.x;
        fit.f = to.low.y - fit.d * from.low.y;
    }
    return pare_pdf_walk_appearance(walk, form, resources, pare_matrix_compose(page, fit), hidden);
}

/* The appearance that a printed page shows, or 0. */
static pare_pdf_id shown_appearance(pare_pdf_file *file, qpdf_oh annotation, qpdf_oh normal)
{
    if (fmod(pare_pdf_number(file, pare_pdf_get(file, annotation, "/F")), 2 * ANNOTATION_HIDDEN) >= ANNOTATION_HIDDEN)
        return 0;
    qpdf_oh state = pare_pdf_get(file, annotation, "/AS");
    if (pare_pdf_is(file, normal, ot_dictionary) && pare_pdf_is(file, state, ot_name))
        normal = pare_pdf_get(file, normal, qpdf_oh_get_name(file->qpdf, state));
    return pare_pdf_id_of(file, normal);
}

static pare_status read_annotation(pare_pdf_walk *walk, qpdf_oh annotation, qpdf_oh resources, pare_matrix page)
{
    static const char *const occasions[] = { "/N", "/R", "/D" };
    pare_pdf_file *file = walk->file;
    qpdf_oh appearances = pare_pdf_get(file, annotation, "/AP");
    pare_pdf_id shown = shown_appearance(file, annotation, pare_pdf_get(file, appearances, "/N"));
    if (pare_pdf_layer_hides(file, &walk->layers, pare_pdf_get(file, annotation, "/OC")))
        shown = 0;
    pare_status status = PARE_OK;
    for (size_t k = 0; k < PARE_COUNT(occasions) && status == PARE_OK; k++) {
        qpdf_oh entry = pare_pdf_get(file, appearances, occasions[k]);
        size_t count = pare_pdf_is(file, entry, ot_stream) ? 1 : pare_pdf_hold_values(file, entry);
        file->budget.steps -= PARE_PDF_LOOKUP_STEPS * (int64_t)(count + 1);
        for (size_t i = file->held.count - count; count && status == PARE_OK; i++, count--) {
            qpdf_oh form = file->held.items[i];
            status = read_appearance(walk, annotation, form, resources, page, k || pare_pdf_id_of(file, form) != shown);
        }
    }
    return status == PARE_OK && file->budget.steps < 0 ? PARE_TOO_LARGE : status;
}

/* From the page's default space to points, turned clockwise as it is shown. A turned page starts at the origin. */
static pare_matrix page_matrix(pare_box box, double degrees, double unit)
{
    double turns = fmod(fmod(degrees / 90, 4) + 4, 4);
    pare_matrix turn = turns == 1   ? (pare_matrix){ 0, -1, 1, 0, -box.low.y, box.high.x }
                       : turns == 2 ? (pare_matrix){ -1, 0, 0, -1, box.high.x, box.high.y }
                       : turns == 3 ? (pare_matrix){ 0, 1, -1, 0, box.high.y, -box.low.x }
                                    : pare_matrix_identity();
    unit = unit > 0 && isfinite(unit) ? unit : 1;
    return pare_matrix_compose((pare_matrix){ unit, 0, 0, unit, 0, 0 }, turn);
}

static pare_status read_page(book *all, qpdf_oh page, const attributes *own)
{
    pare_pdf_walk *walk = &all->walk;
    pare_pdf_file *file = walk->file;
    pare_box box = { { 0, 0 }, { 612, 792 } }; /* viewers fall back on Letter */
    if (!pare_pdf_box(file, own->crop_box, &box))
        pare_pdf_box(file, own->media_box, &box);
    pare_matrix matrix = page_matrix(box, pare_pdf_number(file, own->rotation),
                                     pare_pdf_number(file, pare_pdf_get(file, page, "/UserUnit")));
    all->box = pare_box_union(all->box, pare_placed_box(matrix, box));
    pare_box media = box;
    pare_pdf_box(file, own->media_box, &media);
    walk->media_box = pare_placed_box(matrix, pare_box_union(media, box));
    walk->page++;
    if (!pare_pdf_note_private_copy(walk, page))
        return PARE_NO_MEMORY;
    walk->page_clip = (pare_print_clip){ 0 };
    pare_status status =
        walk->document->lists_copies
            ? pare_print_clip_to_box(walk->document, &file->budget.copies, walk->page, box, matrix, &walk->page_clip)
            : PARE_OK;
    if (status == PARE_OK)
        status = pare_pdf_walk_contents(walk, pare_pdf_get(file, page, "/Contents"), own->resources, matrix);
    qpdf_oh annotations = pare_pdf_get(file, page, "/Annots");
    for (size_t i = 0; i < pare_pdf_count(file, annotations) && status == PARE_OK; i++) {
        size_t mark = file->held.count;
        status = read_annotation(walk, pare_pdf_item(file, annotations, i), own->resources, matrix);
        pare_pdf_release(file, mark);
    }
    return status;
}

static void inherit(pare_pdf_file *file, qpdf_oh node, const char *key, qpdf_oh *value)
{
    qpdf_oh own = pare_pdf_get(file, node, key);
    *value = own ? own : *value;
}

/* libqpdf's own list of pages repairs the tree as it goes, and has no limit on depth. */
static pare_status read_node(book *all, qpdf_oh node, attributes inherited, int depth)
{
    pare_pdf_file *file = all->walk.file;
    if (depth > PARE_PDF_MAX_DEPTH || !pare_pdf_is(file, node, ot_dictionary))
        return PARE_BAD_INPUT;
    if ((file->budget.steps -= 2 * PARE_PDF_LOOKUP_STEPS) < 0)
        return PARE_TOO_LARGE;
    inherit(file, node, "/Resources", &inherited.resources);
    inherit(file, node, "/MediaBox", &inherited.media_box);
    inherit(file, node, "/CropBox", &inherited.crop_box);
    inherit(file, node, "/Rotate", &inherited.rotation);
    qpdf_oh kids = pare_pdf_get(file, node, "/Kids");
    if (!kids)
        return pare_pdf_has_name(file, node, "/Type", "/Pages") ? PARE_BAD_INPUT : read_page(all, node, &inherited);
    pare_status status = PARE_OK;
    for (size_t i = 0; i < pare_pdf_count(file, kids) && status == PARE_OK; i++) {
        size_t mark = file->held.count;
        status = read_node(all, pare_pdf_item(file, kids, i), inherited, depth + 1);
        pare_pdf_release(file, mark);
    }
    return status;
}

pare_status pare_pdf_read_pages(pare_document *document, pare_error *error)
{
    pare_pdf_file *file = &((pare_pdf_source *)document->source)->file;
    book all = { .walk = { .document = document, .file = file, .labels = { .document = document, .file = file } },
                 .box = pare_box_empty() };
    pare_status status = pare_pdf_note_private_copy(&all.walk, file->root) &&
                                 (!document->lists_copies || pare_pdf_read_layers(file, &all.walk.layers))
                             ? read_node(&all, pare_pdf_get(file, file->root, "/Pages"), (attributes){ 0 }, 0)
                             : PARE_NO_MEMORY;
    free(all.walk.seen.slots);
    free(all.walk.layers.slots);
    pare_pdf_labels_free(&all.walk.labels);
    size_t page = document->page_count = all.walk.page;
    if (status == PARE_BAD_INPUT)
        return pare_fail(error, status, "page %zu: the page tree is broken, or deeper than the limit of %d", page + 1,
                         PARE_PDF_MAX_DEPTH);
    if (status == PARE_TOO_LARGE && all.walk.too_deep)
        return pare_fail(error, status, "page %zu: a form draws itself, or forms nest deeper than the limit of %d",
                         page, PARE_PDF_MAX_DEPTH);
    if (status == PARE_TOO_LARGE)
        return pare_fail(error, status, "page %zu: %s", page, pare_content_excess(&file->budget));
    if (status != PARE_OK)
        return pare_fail_memory(error);
    pare_print_set_page(document, page ? all.box : (pare_box){ 0 });
    pare_pdf_skip_unsure_shapes(document);
    return pare_pdf_status(file, error);
}
