// How to show a field at first: far enough saturated to bring out its sound, or else cropped to
// the layer that it lives in.

import { range } from './curves.js';
import { extent, magnitudes } from './field.js';

/** Sound is this far over the peak at least, and lies this far inside the colour bar. */
const FAINTEST_SOUND = 1e-4;
const HEADROOM = 2.5;
/** Sound is left to the user to bring out, if that saturates more of the plane than this. */
const MOST_SATURATED = 0.3;
/** A row below this share of the peak is blank to the eye. */
const BLANK = 0.02;

/**
 * The largest amplitude at each y, over the field's peak.
 * @param {Field} field
 */
function rowPeaks(field) {
  return magnitudes(field).map((row) => range(row).max / (field.max || 1));
}

/**
 * The amplitude of the sound at the edge of the domain, over the peak; 0 if there is none. A
 * wave's own near field falls off exponentially, where sound hardly falls at all.
 * @param {Field} field
 */
function soundIn(field) {
  const peaks = rowPeaks(field);
  const source = field.y[peaks.indexOf(range(peaks).max)];
  const distances = field.y.map((y) => Math.abs(y - source));
  const reach = range(distances).max;
  const [outer, edge] = [0.6, 0.9].map(
    (part) => range(peaks.filter((_, j) => distances[j] >= part * reach)).max,
  );
  return field.variable === 'p' && edge > Math.max(outer / 2.5, FAINTEST_SOUND) ? outer : 0;
}

/**
 * The share of the plane in which the amplitude is above this share of the peak.
 * @param {Field} field
 * @param {number} level
 */
function shareAbove(field, level) {
  const { x, y, max } = field;
  const area = magnitudes(field)
    .slice(1)
    .reduce(
      (sum, row, j) => sum + (y[j + 1] - y[j]) * row.filter((size) => size > level * max).length,
      0,
    );
  return area / (x.length * (y[y.length - 1] - y[0]));
}

/**
 * @param {Field[]} fields that are shown alike
 * @returns {{saturation: number, box: Box | null}}
 */
export function framing(fields) {
  const sound = Math.max(...fields.map(soundIn));
  if (sound > 0) {
    const level = Math.min(HEADROOM * sound, 1);
    const legible = fields.every((field) => shareAbove(field, level) < MOST_SATURATED);
    return { saturation: legible ? level : 1, box: null };
  }
  const [x, y] = [0, 2].map((k) => range(fields.flatMap((field) => extent(field).slice(k, k + 2))));
  const layer = range(
    fields.flatMap((field) => rowPeaks(field).map((peak, j) => (peak > BLANK ? field.y[j] : null))),
  );
  const margin = (layer.max - layer.min) / 5;
  const [bottom, top] = [Math.max(layer.min - margin, y.min), Math.min(layer.max + margin, y.max)];
  const thin = margin > 0 && top - bottom < 0.7 * (y.max - y.min);
  return { saturation: 1, box: thin ? [x.min, x.max, bottom, top] : null };
}
