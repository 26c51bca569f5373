/* Files that people try and that are not read: what each is, and the way round. */
#include "flowfile/formats/formats.h"
#include "flowfile/formats/numbers.h"

#include <math.h>
#include <string.h>

static const char plot3d[] =
    "a Plot3D grid or solution, and neither holds a flow without the other; open the pair in "
    "ParaView or Tecplot, and save one plane as .vts, CGNS or Tecplot ASCII";

static bool is_plot3d_size(double size) { return size >= 1 && size <= 1e7 && size == floor(size); }

/* `header` holds the number of blocks, if `multiple`, and then each block's sizes. Returns how many
 * points they come to, or 0. */
static double count_points(const double *header, size_t count, bool multiple, size_t dimensions) {
  if (multiple &&
      !(is_plot3d_size(header[0]) && 1 + header[0] * (double)dimensions <= (double)count)) {
    return 0;
  }
  double points = 0;
  const double *size = header + multiple;
  for (size_t block = 0; block < (multiple ? (size_t)header[0] : 1); block++) {
    double product = 1;
    for (size_t axis = 0; axis < dimensions; axis++, size++) {
      product *= is_plot3d_size(*size) ? *size : 0;
    }
    if (product < 4) {
      return 0;
    }
    points += product;
  }
  return points;
}

enum { HEADER_NUMBERS = 512, MOST_SLACK = 16 }; /* the second: header values for each block */

/* Whether a file that begins so has the length, in values, of a grid or of a solution. */
static bool fits_plot3d(const double *header, size_t count, double values) {
  for (size_t form = 0; form < 4 && count >= 4; form++) {
    const size_t dimensions = 2 + form % 2;
    const bool multiple = form >= 2;
    const double points = count_points(header, count, multiple, dimensions);
    const double slack = MOST_SLACK * (multiple ? header[0] + 1 : 2);
    /* Coordinates alone, with blanking of half or of full width, or the conserved variables. */
    static const double more[] = {0, 0.5, 1, 2};
    for (size_t k = 0; points > 0 && k < sizeof more / sizeof *more; k++) {
      const double extra = values - points * ((double)dimensions + more[k]);
      if (extra >= 1 && extra <= slack) {
        return true;
      }
    }
  }
  return false;
}

/* Fortran puts a record's length on both sides of it; C does not. */
static bool is_binary_plot3d(text_span bytes) {
  const size_t length = text_length(bytes);
  const size_t count = length / 4 < HEADER_NUMBERS ? length / 4 : HEADER_NUMBERS;
  for (int big = 0; big < 2 && count > 4; big++) {
    double header[HEADER_NUMBERS];
    for (size_t i = 0; i < count; i++) {
      header[i] = flowfile_decode(bytes.begin + 4 * i, (flowfile_number_type){'i', 4, big});
    }
    size_t first = 0;
    if (header[0] == 4 && header[2] == 4) {
      first = 3;
      header[first] = header[1];
    } else if ((header[0] == 8 && header[3] == 8) || (header[0] == 12 && header[4] == 12)) {
      first = 1;
    }
    if (fits_plot3d(header + first, count - first, (double)length / 4) ||
        fits_plot3d(header + first, count - first, (double)length / 8)) {
      return true;
    }
  }
  return false;
}

/* Only numbers, of which the first line has no more than three. */
static bool is_text_plot3d(text_span text) {
  const text_span first = text_take_line(&(text_span){text_trim(text).begin, text.end});
  double header[HEADER_NUMBERS];
  size_t count = 0;
  if (text_split(first, ' ', NULL, 0) > 3) {
    return false;
  }
  for (text_span word = text_take_word(&text); word.begin < word.end;
       word = text_take_word(&text)) {
    word.end -= word.end[-1] == ',';
    if (count < HEADER_NUMBERS && (text_number(word, &header[count]) == CELL_TEXT ||
                                   (count < 2 && !is_plot3d_size(header[count])))) {
      return false;
    }
    count++;
  }
  return fits_plot3d(header, count < HEADER_NUMBERS ? count : HEADER_NUMBERS, (double)count);
}

static bool is_openfoam_field(text_span text) {
  enum { BANNER_LINES = 12 };
  for (int lines = 0; lines < BANNER_LINES; lines++) {
    if (text_starts(text_take_line(&text), "FoamFile")) {
      return true;
    }
  }
  return false;
}

static const char *kind_by_signature(text_span bytes) {
  static const char *const kinds[][2] = {
      {"\xD0\xCF\x11\xE0", "an Excel workbook; save the sheet as CSV"},
      {"#!TDV", "a binary Tecplot file; write it from Tecplot as ASCII"},
      {"#!SZPLT", "a binary Tecplot file; write it from Tecplot as ASCII"},
      {"# Created by Octave", "in Octave's own format; save it with -v7"},
      {"Octave-1-", "in Octave's own format; save it with -v7"},
      {"$MeshFormat", "a Gmsh file; save the flow as VTK"},
      {"<Xdmf", "XDMF, which only points to its data; save it from ParaView as .vtu or CSV"},
      {"<?xml", "XML, but not VTK's; save it from ParaView as .vtu, .vts or CSV"},
      {"(0 \"", "a Fluent case or data file; export the flow as ASCII, CGNS or a profile"},
      {"NDIME=", "an SU2 mesh, which holds no flow; send the restart file"},
      {"PAR1", "a Parquet table; write it as CSV"},
      {"\x80\4\x95", "a Python pickle; write the arrays with numpy.savez"},
      {"\x80\5\x95", "a Python pickle; write the arrays with numpy.savez"},
      {"BZh", "compressed by bzip2; use gzip"},
      {"\3757zXZ", "compressed by xz; use gzip"},
      {"\x28\xB5\x2F\xFD", "compressed by zstd; use gzip"},
      {"\x1F\x8B", "gzipped twice"},
      {"{", "JSON, not a flow"},
      {"[{", "JSON; write the table as CSV"},
      {"version https://git-lfs", "a Git LFS pointer; fetch the file that it stands for"}};
  for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
    if (text_starts(bytes, kinds[i][0])) {
      return kinds[i][1];
    }
  }
  return NULL;
}

const char *flowfile_foreign_kind(text_span bytes, const flowfile_settings *settings) {
  text_span rest = bytes;
  if (text_starts(text_take_line(&rest), "--") && text_starts(rest, "Content-Disposition")) {
    return "a form; send the file itself as the body, as curl --data-binary @FILE does";
  }
  if (is_openfoam_field(bytes)) {
    return "one of OpenFOAM's fields, which has no coordinates; write the case with foamToVTK, or "
           "sample it on lines or a plane";
  }
  /* A table under a line of sizes looks the same as Plot3D, but comes with its columns' names. */
  if (is_binary_plot3d(bytes) ||
      (flowfile_listed_columns(settings) == 0 && is_text_plot3d(bytes))) {
    return plot3d;
  }
  return kind_by_signature(bytes);
}
