// Several jobs' curves, each kind on one plot.

import { curvePlot, points } from '../plot/curves.js';
import { card } from '../ui/controls.js';
import { el, fill } from '../ui/dom.js';
import { probeModes, probeName, probePlot } from './curves.js';
import { axesOf } from './work.js';

/** @typedef {Required<import('./costs.js').Entry>} Finished */

/**
 * The jobs' probes, by what they measure and where.
 * @param {Finished[]} entries
 */
function probesInCommon(entries) {
  /** @type {Map<string, import('./curves.js').Trace[]>} */
  const traces = new Map();
  for (const { job, name, index, result } of entries) {
    for (const probe of result.probes) {
      const key = probeName(probe, axesOf(job.job));
      traces.set(key, [...(traces.get(key) ?? []), { label: name, index, result, probe }]);
    }
  }
  return [...traces];
}

/**
 * @param {Finished[]} entries
 * @param {Axes} axes
 * @param {URLSearchParams} query
 */
export function overlays(entries, axes, query) {
  /**
   * @param {string} name
   * @param {import('../plot/plot.js').Axis[]} scales
   * @param {(result: Result) => Point[]} read
   */
  function overlay(name, [x, y], read) {
    const curves = entries
      .map(({ name: label, index, result }) => ({ label, index, data: read(result) }))
      .filter(({ data }) => data.length);
    return curves.length > 0 && card(name, curvePlot(name, x, y, curves, true));
  }
  const probes = probesInCommon(entries);
  const plots = el('div', { class: 'pair' });
  const modes = probeModes(query, 'linear', (mode) =>
    fill(
      plots,
      probes.map(([name, traces]) => card(name, probePlot(name, traces, axes, mode, true))),
      overlay('N-factor', [{ title: axes.x }, { title: 'N-factor' }], ({ x, n_factor: n }) =>
        n.length ? points(x, n) : [],
      ),
      overlay(
        'Gains',
        [
          { title: 'Mode', whole: true },
          { title: 'Gain in energy', log: true },
        ],
        ({ gains }) => gains.map((y, k) => ({ x: k + 1, y })),
      ),
    ),
  );
  return [
    probes.length > 0 &&
      el('div', { class: 'toolbar' }, el('span', { class: 'muted' }, 'Probes'), modes),
    plots,
  ];
}
