// The fields that a sweep varies, and their values.

import { select } from '../ui/controls.js';
import { el } from '../ui/dom.js';
import { redrawable } from './groups.js';
import { field, input, parse, print } from './inputs.js';
import { scalarFields } from './schema.js';

/** @import { Place } from './place.js' */

const USUAL_COUNT = 11;
const FREQUENCIES = ['omega', 'F', 'strouhal', 'frequency'].map((key) => `/wave/${key}`);
/** @type {[string, string][]} */
const SPACINGS = [
  ['linear', 'Equal steps'],
  ['log', 'Equal ratios'],
  ['list', 'A list'],
];

/**
 * @param {Place} job
 * @param {string} pointer
 */
function valueAt(job, pointer) {
  return pointer
    .split('/')
    .slice(1)
    .reduce((place, key) => place.at(key), job).value;
}

/**
 * Something to start from, around the job's own value.
 * @param {unknown} value
 */
function valuesAround(value) {
  if (typeof value !== 'number' || value === 0) {
    return value === undefined ? [] : [value];
  }
  const [from, to] = [0.5, 1.5].map((factor) => Number((factor * value).toPrecision(3)));
  return { from, to, count: USUAL_COUNT };
}

/** @param {Place} axis */
function valueFields(axis) {
  if (Array.isArray(axis.value)) {
    const box = el('input', {
      value:
        axis.value.length === 1 ? print(axis.value[0]) : print(axis.value).replace(/^\[]$/, ''),
      oninput: () => {
        axis.value = [parse(box.value) ?? []].flat();
      },
    });
    return field({ title: 'Values', description: 'With commas between them.' }, axis.pointer, box);
  }
  return [
    ['from', 'From'],
    ['to', 'To'],
    ['count', 'Count'],
  ].map(([key, title]) => field({ title }, axis.at(key).pointer, input({}, axis.at(key), [])));
}

/**
 * @param {Schema} schema of a job
 * @param {Place} draft it holds "job" and "vary"
 */
export function sweepGroup(schema, draft) {
  const [job, vary] = [draft.at('job'), draft.at('vary')];
  return redrawable(el('div', { class: 'stack list', 'data-pointer': vary.pointer }), (redraw) => {
    const varied = Object.keys(vary.value ?? {});
    const unused = () =>
      scalarFields(schema, job.value).filter(([pointer]) => !varied.includes(pointer));

    /** @type {(old: string | null, pointer: string | null) => void} */
    function replace(old, pointer) {
      const keys = old ? varied.map((key) => (key === old ? pointer : key)) : [...varied, pointer];
      const axes = keys.flatMap((key) =>
        key ? [[key, vary.at(key).value ?? valuesAround(valueAt(job, key))]] : [],
      );
      vary.value = axes.length ? Object.fromEntries(axes) : undefined;
      redraw(pointer ? `field${pointer}` : 'add/vary');
    }

    function add() {
      const free = unused()
        .map(([pointer]) => pointer)
        .filter((pointer) => valueAt(job, pointer));
      replace(
        null,
        free.find((pointer) => FREQUENCIES.includes(pointer)) ?? free[0] ?? '/flow/mach',
      );
    }

    /** @param {string} pointer */
    function row(pointer) {
      const axis = vary.at(pointer);
      const list = Array.isArray(axis.value);
      const own = scalarFields(schema, job.value).filter(([each]) => each === pointer);
      const spacing = select(SPACINGS, list ? 'list' : (axis.value?.scale ?? 'linear'), (scale) => {
        const { from, to, count } = Array.isArray(axis.value)
          ? { from: axis.value[0], to: axis.value.at(-1), count: USUAL_COUNT }
          : axis.value;
        axis.value =
          scale === 'list' ? [from, to].filter(Number.isFinite) : { from, to, count, scale };
        redraw(`spacing${pointer}`);
      });
      return el(
        'div',
        { class: 'item' },
        el(
          'div',
          { class: 'group', 'data-pointer': list ? null : axis.pointer },
          el('p', { class: 'fault' }),
          field(
            { title: 'Vary' },
            `field${pointer}`,
            select([...own, ...unused()], pointer, (next) => replace(pointer, next)),
          ),
          field({ title: 'By' }, `spacing${pointer}`, spacing),
          valueFields(axis),
        ),
        el(
          'button',
          {
            type: 'button',
            class: 'quiet',
            'aria-label': `Stop varying ${pointer}`,
            onclick: () => replace(pointer, null),
          },
          'Remove',
        ),
      );
    }

    return [
      el('p', { class: 'fault' }),
      ...varied.map(row),
      el(
        'div',
        {},
        el('button', { type: 'button', name: 'add/vary', onclick: add }, 'Vary a field'),
      ),
    ];
  });
}
