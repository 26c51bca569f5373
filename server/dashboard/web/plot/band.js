// The band in which a level may lie.

import { number } from '../ui/format.js';
import { line, range } from './curves.js';

/** An error as large as the amplitude allows silence, so a band must end somewhere. */
const DEEPEST_DECIBELS = 20;
/** Two sides of a band within this ratio are given as one. */
const ALIKE = 1.2;
const OPACITY = 0.2;

/**
 * How many decibels a relative error of the amplitude may add.
 * @param {number | null | undefined} error
 */
export function uncertaintyOf(error) {
  return 20 * Math.log10(1 + (error ?? NaN));
}

/**
 * How many decibels the same error may take away.
 * @param {number} uncertainty
 */
function depth(uncertainty) {
  const least = Math.max(2 - 10 ** (uncertainty / 20), 0);
  return Math.min(-20 * Math.log10(least), DEEPEST_DECIBELS);
}

/**
 * Such as "± 0.1 dB", or where the two sides differ "+3.5, −6 dB".
 * @param {number} uncertainty
 */
export function marginText(uncertainty) {
  const [above, below] = [uncertainty, depth(uncertainty)];
  if (below < ALIKE * above || above === 0) {
    return `± ${number(below, 2)} dB`;
  }
  const open = below < DEEPEST_DECIBELS ? '' : ' or more';
  return `+${number(above, 2)}, −${number(below, 2)} dB${open}`;
}

/**
 * The two edges of the band about some levels, or nothing if none has an uncertainty.
 * @param {Point[]} data
 * @param {string} colour
 */
export function band(data, colour) {
  if (!(range(data.map(({ uncertainty }) => uncertainty ?? null)).max >= 0)) {
    return [];
  }
  /** @type {(note: string, offset: (uncertainty: number) => number) => Point[]} */
  const edge = (note, offset) =>
    data.map(({ x, y, uncertainty }) => ({ x, y: y + offset(uncertainty ?? NaN), note }));
  const tint = `color-mix(in srgb, ${colour} ${100 * OPACITY}%, transparent)`;
  const style = { borderWidth: 0, order: 3, pointHitRadius: 0 };
  return [
    line(
      '',
      edge('Lower edge of the error band', (above) => -depth(above)),
      colour,
      style,
    ),
    line(
      '',
      edge('Upper edge of the error band', (above) => above),
      tint,
      { ...style, fill: '-1' },
    ),
  ];
}
