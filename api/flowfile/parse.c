/* Recognises a file by its content, and hands it to its reader. */
#include "flowfile/formats/formats.h"
#include "flowfile/formats/zones.h"
#include "flowfile/stages.h"

/* The first that matches is taken. */
static const flowfile_format *const formats[] = {
    &flowfile_mat,    &flowfile_hdf5,    &flowfile_netcdf, &flowfile_cgns_adf, &flowfile_numpy,
    &flowfile_su2,    &flowfile_nek,     &flowfile_vtk,    &flowfile_vtk_xml,  &flowfile_vtk_text,
    &flowfile_fluent, &flowfile_tecplot, &flowfile_table};

static const flowfile_format *find_format(text_span bytes, bool binary) {
  for (size_t i = 0; i < sizeof formats / sizeof formats[0]; i++) {
    if (formats[i]->binary == binary && formats[i]->matches(bytes)) {
      return formats[i];
    }
  }
  return NULL;
}

const flowfile_format *flowfile_binary_format(text_span bytes) { return find_format(bytes, true); }

static flowfile_status fill_rows(flowfile_reading *reading, flowfile_source *source,
                                 const flowfile_format *format) {
  if (!format) {
    const char *foreign = flowfile_foreign_kind(source->bytes, &reading->settings);
    if (foreign) {
      return FLOWFILE_REFUSE(reading->error, "the file is %s", foreign);
    }
    FLOWFILE_TRY(flowfile_source_decode(source, reading->error));
    format = find_format(source->bytes, false);
  }
  if (!format) {
    return FLOWFILE_REFUSE(
        reading->error,
        "the file is not a text table, Tecplot ASCII, MATLAB 5 or 7.3, HDF5, netCDF, "
        "CGNS, NumPy, VTK, Nek5000 or an SU2 restart");
  }
  reading->gzip = source->gzip;
  FLOWFILE_TRY(format->read(reading, source));
  FLOWFILE_TRY(flowfile_merge_coordinates(reading));
  FLOWFILE_TRY(flowfile_apply_marks(reading));
  FLOWFILE_TRY(flowfile_settle_zones(reading));
  return flowfile_check_stated_x(reading);
}

flowfile_status flowfile_parse_as(flowfile_source *source, const flowfile_format *format,
                                  const json_t *options, flowfile **dataset,
                                  flowfile_error *error) {
  flowfile_reading reading;
  flowfile_status status = flowfile_reading_init(&reading, options, error);
  if (status == FLOWFILE_OK) {
    status = fill_rows(&reading, source, format);
  }
  if (status == FLOWFILE_OK) {
    status = flowfile_assemble(&reading, dataset);
  }
  flowfile_reading_release(&reading);
  return status;
}

flowfile_status flowfile_parse(flowfile_source *source, const json_t *options, flowfile **dataset,
                               flowfile_error *error) {
  return flowfile_parse_as(source, find_format(source->bytes, true), options, dataset, error);
}
