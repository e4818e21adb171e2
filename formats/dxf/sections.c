#include "dxf/sections.h"

#include "dxf/tags.h"

enum { EXTENT_DECIMALS = 3 };

static const double VIEW_MARGIN = 1.1;

/* AutoCAD 2007 has the same tags, and is the first version whose text is UTF-8. */
static void add_header(pare_buffer *out, bool is_utf8, pare_box extent, size_t next_handle)
{
    pare_dxf_add(out, "0 SECTION|2 HEADER|9 $ACADVER");
    pare_dxf_add(out, is_utf8 ? "1 AC1021" : "1 AC1015");
    pare_dxf_add(out, "9 $DWGCODEPAGE|3 ANSI_1252|9 $INSUNITS|70 4|9 $MEASUREMENT|70 1|9 $LUNITS|70 2|9 $EXTMIN");
    pare_dxf_add_point(out, PARE_DXF_POINT, extent.low, EXTENT_DECIMALS);
    pare_dxf_add(out, "30 0|9 $EXTMAX");
    pare_dxf_add_point(out, PARE_DXF_POINT, extent.high, EXTENT_DECIMALS);
    pare_dxf_add(out, "30 0|9 $HANDSEED");
    pare_dxf_add_handle(out, PARE_DXF_HANDLE, next_handle);
    pare_dxf_add(out, "0 ENDSEC|0 SECTION|2 CLASSES|0 ENDSEC");
}

/* The view that a CAD program opens with shows the whole drawing. */
static void add_viewport(pare_buffer *out, pare_box extent)
{
    const int centre = 12, height = 40;
    pare_dxf_add(out, "0 TABLE|2 VPORT|5 8|330 0|100 AcDbSymbolTable|70 1|"
                      "0 VPORT|5 29|330 8|100 AcDbSymbolTableRecord|100 AcDbViewportTableRecord|2 *Active|70 0|"
                      "10 0|20 0|11 1|21 1");
    pare_dxf_add_point(out, centre, pare_lerp(extent.low, extent.high, 0.5), EXTENT_DECIMALS);
    pare_dxf_add(out, "13 0|23 0|14 10|24 10|15 10|25 10|16 0|26 0|36 1|17 0|27 0|37 0");
    pare_dxf_add_number(out, height, pare_max(VIEW_MARGIN * pare_box_longer_side(extent), 1), EXTENT_DECIMALS);
    pare_dxf_add(out, "41 1|42 50|43 0|44 0|50 0|51 0|71 0|72 1000|73 1|74 3|75 0|76 0|77 0|78 0|0 ENDTAB");
}

/* Much cutting software tells layers apart by colour alone. These are AutoCAD's six named hues, and then its others. */
static size_t colour_of(size_t layer)
{
    const size_t black = 7, named = 6, first_other = 10, others = 240, hue_step = 11;
    return !layer ? black : layer <= named ? layer : first_other + (layer - named) * hue_step % others;
}

static void add_layers(pare_buffer *out, const pare_dxf_layers *layers)
{
    const double most_counted = 32767; /* the count is a hint in 16 bits */
    pare_dxf_add(out, "0 TABLE|2 LAYER|5 2|330 0|100 AcDbSymbolTable");
    pare_dxf_add_number(out, PARE_DXF_FLAGS, pare_min((double)layers->list.count, most_counted), 0);
    for (size_t i = 0; i < layers->list.count; i++) {
        pare_dxf_add(out, "0 LAYER");
        pare_dxf_add_handle(out, PARE_DXF_HANDLE, PARE_DXF_FIRST_HANDLE + i);
        pare_dxf_add(out, "330 2|100 AcDbSymbolTableRecord|100 AcDbLayerTableRecord");
        pare_dxf_add_text(out, PARE_DXF_NAME, layers->list.items[i].name);
        pare_dxf_add(out, "70 0");
        pare_dxf_add_number(out, PARE_DXF_COLOUR, (double)colour_of(i), 0);
        pare_dxf_add(out, "6 Continuous|370 -3|390 F");
    }
    pare_dxf_add(out, "0 ENDTAB");
}

#define LINE_TYPE(handle, name)                                                                                        \
    "0 LTYPE|5 " handle "|330 5|100 AcDbSymbolTableRecord|100 AcDbLinetypeTableRecord|2 " name                         \
    "|70 0|3 |72 65|73 0|40 0|"
#define BLOCK_RECORD(handle, name)                                                                                     \
    "0 BLOCK_RECORD|5 " handle "|330 1|100 AcDbSymbolTableRecord|100 AcDbBlockTableRecord|2 " name "|"
#define BLOCK(handle, end_handle, record, name)                                                                        \
    "0 BLOCK|5 " handle "|330 " record "|100 AcDbEntity|8 0|100 AcDbBlockBegin|2 " name "|70 0|10 0|20 0|30 0|3 " name \
    "|1 |0 ENDBLK|5 " end_handle "|330 " record "|100 AcDbEntity|8 0|100 AcDbBlockEnd|"

static void add_tables(pare_buffer *out, const pare_dxf_layers *layers, pare_box extent)
{
    pare_dxf_add(out, "0 SECTION|2 TABLES");
    add_viewport(out, extent);
    pare_dxf_add(out, "0 TABLE|2 LTYPE|5 5|330 0|100 AcDbSymbolTable|70 3");
    pare_dxf_add(out, LINE_TYPE("14", "ByBlock") LINE_TYPE("15", "ByLayer") LINE_TYPE("16", "Continuous") "0 ENDTAB");
    add_layers(out, layers);
    pare_dxf_add(out, "0 TABLE|2 STYLE|5 3|330 0|100 AcDbSymbolTable|70 1|"
                      "0 STYLE|5 11|330 3|100 AcDbSymbolTableRecord|100 AcDbTextStyleTableRecord|2 Standard|70 0|"
                      "40 0|41 1|50 0|71 0|42 2.5|3 txt|4 |0 ENDTAB|"
                      "0 TABLE|2 VIEW|5 6|330 0|100 AcDbSymbolTable|70 0|0 ENDTAB|"
                      "0 TABLE|2 UCS|5 7|330 0|100 AcDbSymbolTable|70 0|0 ENDTAB|"
                      "0 TABLE|2 APPID|5 9|330 0|100 AcDbSymbolTable|70 1|"
                      "0 APPID|5 12|330 9|100 AcDbSymbolTableRecord|100 AcDbRegAppTableRecord|2 ACAD|70 0|0 ENDTAB|"
                      "0 TABLE|2 DIMSTYLE|5 A|330 0|100 AcDbSymbolTable|70 1|100 AcDbDimStyleTable|71 0|"
                      "0 DIMSTYLE|105 27|330 A|100 AcDbSymbolTableRecord|100 AcDbDimStyleTableRecord|2 Standard|70 0|"
                      "340 11|0 ENDTAB|"
                      "0 TABLE|2 BLOCK_RECORD|5 1|330 0|100 AcDbSymbolTable|70 2");
    pare_dxf_add(out, BLOCK_RECORD("1F", "*Model_Space") BLOCK_RECORD("1B", "*Paper_Space") "0 ENDTAB|0 ENDSEC");
}

void pare_dxf_add_file(pare_buffer *out, const pare_dxf_layers *layers, const pare_buffer *entities, pare_box extent,
                       size_t next_handle)
{
    add_header(out, layers->is_utf8, extent, next_handle);
    add_tables(out, layers, extent);
    pare_dxf_add(out, "0 SECTION|2 BLOCKS");
    pare_dxf_add(out, BLOCK("20", "21", "1F", "*Model_Space") BLOCK("1C", "1D", "1B", "*Paper_Space"));
    pare_dxf_add(out, "0 ENDSEC|0 SECTION|2 ENTITIES");
    if (entities->size)
        pare_buffer_append(out, entities->bytes, entities->size);
    pare_dxf_add(out, "0 ENDSEC|0 SECTION|2 OBJECTS|"
                      "0 DICTIONARY|5 C|330 0|100 AcDbDictionary|281 1|3 ACAD_GROUP|350 D|3 ACAD_PLOTSTYLENAME|350 E|"
                      "0 DICTIONARY|5 D|330 C|100 AcDbDictionary|281 1|"
                      "0 ACDBDICTIONARYWDFLT|5 E|330 C|100 AcDbDictionary|281 1|3 Normal|350 F|"
                      "100 AcDbDictionaryWithDefault|340 F|"
                      "0 ACDBPLACEHOLDER|5 F|330 E|0 ENDSEC|0 EOF");
}
