// Numbers, times and the API's names, as people read them.

export const UNKNOWN = '—';

/** @type {Record<string, string>} */
const NAMES = {
  auto: 'Automatic',
  'two-way': 'Two-way',
  'owns-exact': 'Exact OWNS',
  modes: 'Spectrum',
  upload: 'Uploaded flow',
  'kelvin-helmholtz': 'Kelvin–Helmholtz',
  'tollmien-schlichting': 'Tollmien–Schlichting',
  mean: 'Mean flow',
  neutral: 'Neutral curve',
  overall: 'Overall level',
  rho: 'ρ',
  chu: 'Chu’s energy',
  kinetic: 'Kinetic energy',
  listeners: 'Probes and observers',
  pade: 'Padé',
  avx512: 'AVX-512',
};
const ACRONYM = /^(owns-.|pse|lst|bdf2|dirk2|umfpack|avx2|csv|hdf5|vtk|json|matlab)$/;

/**
 * "flat-plate" as "Flat plate", "owns-r" as "OWNS-R". A symbol, such as "u", stays as it is.
 * @param {string} name
 */
export function label(name) {
  if (Object.hasOwn(NAMES, name)) {
    return NAMES[name];
  }
  if (ACRONYM.test(name)) {
    return name.toUpperCase();
  }
  return name.length < 2
    ? name
    : name[0].toUpperCase() + name.slice(1).replace(/[-_]/g, ' ').replace('mack', 'Mack');
}

/**
 * @param {number | null | undefined} value
 * @param {number} digits significant ones, at most
 */
export function number(value, digits = 4) {
  if (typeof value !== 'number' || !Number.isFinite(value)) {
    return UNKNOWN;
  }
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  const plain = size === 0 || (size >= 1e-3 && size < 1e6);
  return (plain ? String(rounded) : rounded.toExponential().replace('+', '')).replace(/-/g, '−');
}

/** @param {Complex} value */
export function complex([re, im]) {
  return `${number(re)} ${im < 0 ? '−' : '+'} ${number(Math.abs(im))}i`;
}

/** @param {number | null | undefined} fraction */
export function percent(fraction) {
  const readable = fraction === 0 || Number(fraction) >= 1e-5;
  return readable ? `${number(100 * Number(fraction), 2)}%` : number(fraction, 2);
}

/** @param {number | null | undefined} value */
export function count(value) {
  return typeof value === 'number' ? value.toLocaleString('en') : UNKNOWN;
}

/**
 * In the largest of the units that the value fills.
 * @param {number | null | undefined} value
 * @param {[number, string][]} units ascending
 */
function measure(value, units) {
  if (typeof value !== 'number') {
    return UNKNOWN;
  }
  const [size, unit] = units.findLast(([least]) => value >= least) ?? units[0];
  return `${number(value / size, 3)} ${unit}`;
}

/** @param {number | null | undefined} value */
export function seconds(value) {
  return measure(value, [
    [1e-6, 'µs'],
    [1e-3, 'ms'],
    [1, 's'],
    [60, 'min'],
    [3600, 'h'],
  ]);
}

/** @param {number | null | undefined} value */
export function bytes(value) {
  return measure(value, [
    [1, 'B'],
    [1e3, 'kB'],
    [1e6, 'MB'],
    [1e9, 'GB'],
  ]);
}

/**
 * In local time. It names the day, so that it stays true on a page left open.
 * @param {string} time
 */
export function moment(time) {
  return new Date(time).toLocaleString(undefined, {
    month: 'short',
    day: 'numeric',
    hour: '2-digit',
    minute: '2-digit',
    hourCycle: 'h23',
  });
}

/** @param {unknown} value any JSON */
export function anything(value) {
  if (typeof value === 'number') {
    return number(value);
  }
  return typeof value === 'string' ? value : JSON.stringify(value);
}

/**
 * JSON as a person would lay it out: whatever is short stays on one line.
 * @param {unknown} value
 * @param {string} indent
 * @returns {string}
 */
export function prettyJson(value, indent = '') {
  if (value === null || typeof value !== 'object') {
    return JSON.stringify(value ?? null);
  }
  const list = Array.isArray(value);
  const items = Object.entries(value)
    .filter(([, item]) => list || item !== undefined)
    .map(
      ([key, item]) => (list ? '' : `${JSON.stringify(key)}: `) + prettyJson(item, `${indent}  `),
    );
  const [open, close] = list ? '[]' : '{}';
  const line = open + items.join(', ') + close;
  return line.length + indent.length <= 72 && (indent || !items.length)
    ? line
    : `${open}\n${items.map((item) => `${indent}  ${item}`).join(',\n')}\n${indent}${close}`;
}
