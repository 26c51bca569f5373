// The input for one value of a job.

import { flowTitle } from '../panels/flow.js';
import { select } from '../ui/controls.js';
import { el, uniqueId } from '../ui/dom.js';
import { label } from '../ui/format.js';

/** @import { Place } from './place.js' */

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/**
 * A number, a list such as "0.1, 0", or JSON. Anything else stays text, for the daemon to fault.
 * @param {string} typed
 * @returns {unknown}
 */
export function parse(typed) {
  const text = typed.trim().replaceAll('−', '-');
  if (DECIMAL.test(text) && Number.isFinite(Number(text))) {
    return Number(text);
  }
  if (text.includes(',') && !/[[{"]/.test(text)) {
    return text
      .split(',')
      .map(parse)
      .filter((item) => item !== undefined);
  }
  try {
    return JSON.parse(text, (_, value) => (Math.abs(value) === Infinity ? text : value));
  } catch {
    return text || undefined;
  }
}

/**
 * What parse() reads back as the same value.
 * @param {unknown} value
 * @returns {string}
 */
export function print(value) {
  if (typeof value === 'number') {
    const plain = value === 0 || (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e6);
    return plain ? String(value) : value.toExponential().replace('+', '');
  }
  if (Array.isArray(value) && value.length > 1 && value.every((item) => typeof item !== 'object')) {
    return value.map(print).join(', ');
  }
  return typeof value === 'string' ? value : (JSON.stringify(value) ?? '');
}

/**
 * The schema's prose, in which `this` is code.
 * @param {string} text
 */
export function prose(text = '') {
  return text.split('`').map((part, k) => (k % 2 ? el('code', {}, part) : part));
}

/**
 * @param {Schema} schema
 * @param {Place} place
 * @param {[string, string][]} options
 */
function listInput(schema, place, options) {
  const absent = schema.enum?.find((name) => schema['x-absent'] === `\`${name}\``);
  /** @type {[string, string][]} */
  const unset =
    (place.value ?? schema.default) === undefined
      ? [['', absent ? `Default: ${label(absent)}` : 'Choose…']]
      : [];
  return select([...unset, ...options], String(place.value ?? schema.default ?? ''), (value) => {
    place.value = value || undefined;
  });
}

/**
 * Any of some names. With none ticked the field is left out.
 * @param {Place} place
 * @param {string[]} names
 */
function tickInput(place, names) {
  const given = Array.isArray(place.value) ? place.value : [];
  const boxes = names.map((name) =>
    el('input', { type: 'checkbox', value: name, checked: given.includes(name) }),
  );
  const onchange = () => {
    const ticked = names.filter((_, k) => boxes[k].checked);
    place.value = ticked.length > 0 ? ticked : undefined;
  };
  return el(
    'div',
    { class: 'ticks', role: 'group', onchange },
    boxes.map((box, k) => el('label', {}, box, label(names[k]))),
  );
}

/**
 * @param {Schema} schema
 * @param {Place} place
 * @param {Flow[]} flows
 */
export function input(schema, place, flows) {
  if (schema.enum) {
    return listInput(
      schema,
      place,
      schema.enum.map((name) => [name, label(name)]),
    );
  }
  if (schema.items?.enum) {
    return tickInput(place, schema.items.enum);
  }
  if (place.path.at(-1) === 'id') {
    const kind = place.path.includes('flow') ? 'mean' : 'disturbance';
    return listInput(
      schema,
      place,
      flows.filter((flow) => flow.kind === kind).map((flow) => [flow.id, flowTitle(flow)]),
    );
  }
  if (schema.type === 'boolean') {
    /** @type {[string, string][]} */
    const answers = [
      ['', `Default: ${schema.default ? 'yes' : 'no'}`],
      ['true', 'Yes'],
      ['false', 'No'],
    ];
    return select(answers, String(place.value ?? ''), (value) => {
      place.value = value ? value === 'true' : undefined;
    });
  }
  const box = el('input', {
    value: print(place.value),
    autocomplete: 'off',
    spellcheck: 'false',
    placeholder: place.varied
      ? 'set by the sweep'
      : print(schema.default ?? schema['x-absent']).replaceAll('`', ''),
    oninput: () => {
      place.value = schema.type === 'string' ? box.value || undefined : parse(box.value);
    },
  });
  return box;
}

/**
 * A control with its title, its help and the place for its faults.
 * @param {Schema} schema
 * @param {string} pointer
 * @param {HTMLElement} control
 * @param {HTMLElement} [title] in place of a plain label
 */
export function field(schema, pointer, control, title) {
  const id = uniqueId();
  Object.assign(control, { id, name: pointer });
  control.setAttribute('aria-describedby', `${id}-fault ${id}-help`);
  control.ariaLabel = title || control.role === 'group' ? (schema.title ?? null) : null;
  return el(
    'div',
    { class: 'field', 'data-pointer': pointer },
    title ?? el('label', { for: id }, schema.title),
    control,
    el('p', { class: 'fault', id: `${id}-fault` }),
    el(
      'small',
      { id: `${id}-help` },
      prose(schema.description),
      schema.items?.enum && ` With none ticked: ${schema['x-absent']}.`,
      schema.format === 'complex' && ' Write it as: real, imaginary.',
    ),
  );
}
