/* Recognises a file by its content, and hands it to its reader. */
#include "flowfile/formats/formats.h"
#include "flowfile/stages.h"

/* The first that matches is taken. */
static const flowfile_format *const formats[] = {&flowfile_mat,     &flowfile_hdf5,
                                                 &flowfile_vtk,     &flowfile_vtk_text,
                                                 &flowfile_tecplot, &flowfile_table};

static const flowfile_format *find_format(text_span bytes, bool binary) {
  for (size_t i = 0; i < sizeof formats / sizeof formats[0]; i++) {
    if (formats[i]->binary == binary && formats[i]->matches(bytes)) {
      return formats[i];
    }
  }
  return NULL;
}

/* What the file is, if it is something that people try and we do not read. */
static const char *foreign_kind(text_span bytes) {
  static const char *const kinds[][2] = {
      {"PK\3\4", "a zip archive or an Excel workbook; unpack it, or save the sheet as CSV"},
      {"\xD0\xCF\x11\xE0", "an Excel workbook; save the sheet as CSV"},
      {"#!TDV", "a binary Tecplot file; write it from Tecplot as ASCII"},
      {"#!SZPLT", "a binary Tecplot file; write it from Tecplot as ASCII"},
      {"\x93NUMPY", "a NumPy file; write the arrays with h5py or scipy.io.savemat"},
      {"CDF\1", "a classic netCDF file; convert it with nccopy -k nc4"},
      {"CDF\2", "a classic netCDF file; convert it with nccopy -k nc4"},
      {"# Created by Octave", "in Octave's own format; save it with -v7"},
      {"<VTKFile", "XML VTK; save it from ParaView as CSV or as legacy VTK"},
      {"<?xml", "XML; save it from ParaView as CSV or as legacy VTK"},
      {"BZh", "compressed by bzip2; use gzip"},
      {"\3757zXZ", "compressed by xz; use gzip"},
      {"\x28\xB5\x2F\xFD", "compressed by zstd; use gzip"},
      {"\x1F\x8B", "gzipped twice"},
      {"{", "JSON, not a flow"},
      {"version https://git-lfs", "a Git LFS pointer; fetch the file that it stands for"}};
  for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
    if (text_starts(bytes, kinds[i][0])) {
      return kinds[i][1];
    }
  }
  text_span rest = bytes;
  if (text_starts(text_take_line(&rest), "--") && text_starts(rest, "Content-Disposition")) {
    return "a form; send the file itself as the body, as curl --data-binary @FILE does";
  }
  return NULL;
}

static flowfile_status fill_rows(flowfile_reading *reading, flowfile_source *source) {
  const flowfile_format *format = find_format(source->bytes, true);
  if (!format) {
    const char *foreign = foreign_kind(source->bytes);
    if (foreign) {
      return FLOWFILE_REFUSE(reading->error, "the file is %s", foreign);
    }
    FLOWFILE_TRY(flowfile_source_decode(source, reading->error));
    format = find_format(source->bytes, false);
  }
  if (!format) {
    return FLOWFILE_REFUSE(reading->error,
                           "the file is not a text table, Tecplot ASCII, MATLAB 5 or 7.3, HDF5 or "
                           "VTK");
  }
  reading->gzip = source->gzip;
  return format->read(reading, source);
}

flowfile_status flowfile_parse(flowfile_source *source, const json_t *options, flowfile **dataset,
                               flowfile_error *error) {
  flowfile_reading reading;
  flowfile_status status = flowfile_reading_init(&reading, options, error);
  if (status == FLOWFILE_OK) {
    status = fill_rows(&reading, source);
  }
  if (status == FLOWFILE_OK) {
    status = flowfile_assemble(&reading, dataset);
  }
  flowfile_reading_release(&reading);
  return status;
}

flowfile_status flowfile_read(const char *path, const json_t *options, flowfile **dataset,
                              flowfile_error *error) {
  *dataset = NULL;
  FLOWFILE_TRY(flowfile_check_options(options, error));
  flowfile_source source;
  flowfile_status status = flowfile_source_open(path, &source, error);
  if (status == FLOWFILE_OK) {
    status = find_format(source.bytes, true)
                 ? flowfile_parse_in_child(&source, options, dataset, error)
                 : flowfile_parse(&source, options, dataset, error);
  }
  flowfile_source_close(&source);
  return status;
}
