// A link for each form that a result can be had in.

import { card } from '../ui/controls.js';
import { el } from '../ui/dom.js';
import { downloadLink } from '../ui/save.js';

/** Each one's text, `format` and extension. */
const FORMATS = [
  ['HDF5', 'hdf5', 'h5'],
  ['MATLAB', 'mat', 'mat'],
  ['VTK', 'vtk', 'vtk'],
  ['CSV', 'csv', 'csv'],
];

/**
 * @param {string} path of a job or a sweep
 * @param {string} id
 * @param {boolean} withFields
 */
export function downloadCard(path, id, withFields) {
  const links = FORMATS.filter(([, format]) => withFields || format !== 'vtk').map(
    ([text, format, extension]) =>
      downloadLink(text, `/v1${path}/export?format=${format}`, `owns-${id}.${extension}`),
  );
  return card(
    'Download',
    el(
      'div',
      { class: 'actions' },
      links,
      downloadLink('JSON', `/v1${path}/result`, `owns-${id}.json`),
    ),
    withFields &&
      el(
        'p',
        { class: 'caption' },
        'HDF5, MATLAB and VTK hold whole fields; CSV and JSON, the curves.',
      ),
  );
}
