// A link for each form that a result can be had in.

import { withQuery } from '../ui/address.js';
import { card } from '../ui/controls.js';
import { el } from '../ui/dom.js';
import { label } from '../ui/format.js';
import { downloadLink } from '../ui/save.js';
import { pathOf } from './work.js';

/** By the API's name for the format: its own name, and its extension. */
const FORMATS = {
  hdf5: ['HDF5', 'h5'],
  mat: ['MATLAB', 'mat'],
  vtk: ['VTK', 'vtk'],
  tecplot: ['Tecplot', 'dat'],
};

/**
 * @param {Work} work
 * @param {string} title of the whole files
 * @param {(keyof FORMATS)[]} formats
 * @param {Record<string, unknown>} tables by the API's name: whether the result has it
 */
function downloadCard(work, title, formats, tables) {
  const [path, name] = [`/v1${pathOf(work)}`, `owns-${work.id}`];
  const files = formats.map((format) => {
    const [text, extension] = FORMATS[format];
    return downloadLink(text, withQuery(`${path}/export`, { format }), `${name}.${extension}`);
  });
  const sheets = Object.keys(tables)
    .filter((content) => tables[content])
    .map((content) =>
      downloadLink(
        label(content),
        withQuery(`${path}/export`, { format: 'csv', content }),
        `${name}-${content}.csv`,
      ),
    );
  /** @type {(text: string, links: HTMLElement[]) => HTMLElement} */
  const row = (text, links) =>
    el(
      'div',
      { class: 'downloads' },
      el('small', {}, text),
      el('div', { class: 'actions' }, links),
    );
  return card(
    'Download',
    row(title, files),
    row('As CSV', sheets),
    row('As the API gives it', [downloadLink('JSON', `${path}/result`, `${name}.json`)]),
  );
}

/**
 * @param {Job} job
 * @param {Result} result
 */
export function jobDownloads(job, { x, observers, modes, gains }) {
  const plane = job.has_fields && job.analysis !== 'modes';
  return downloadCard(
    job,
    plane ? 'Whole fields' : 'Everything',
    plane ? ['hdf5', 'mat', 'vtk', 'tecplot'] : ['hdf5', 'mat'],
    {
      curves: x.length > 1,
      observers: observers.length,
      modes: modes.length,
      gains: gains.length,
      mean: plane,
    },
  );
}

/** @param {Sweep} sweep */
export function sweepDownloads(sweep) {
  const march = sweep.analysis === 'march';
  const heard = sweep.job.observers?.length || '/observers' in sweep.vary;
  return downloadCard(sweep, 'Everything', ['hdf5', 'mat'], {
    sound: heard,
    overall: heard,
    members: true,
    curves: march,
    envelope: march,
    neutral: march,
    observers: heard,
    modes: sweep.analysis === 'modes',
    gains: sweep.analysis === 'resolvent',
  });
}
