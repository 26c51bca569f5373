// Colours for lines and for maps, in the current theme.

import { colour, isDark } from '../ui/theme.js';

const SERIES = 8;
export const SHADES = 511;

/** @typedef {'diverging' | 'sequential'} MapName */

/** The diverging maps have the card's own colour at zero, so that silence is blank. */
const STOPS = {
  light: {
    diverging: ['#10357a', '#2f6fc0', '#8dbbe4', '#ffffff', '#f5a98b', '#d24535', '#7d0d21'],
    sequential: ['#ffffff', '#fde9b0', '#f9b266', '#e8684a', '#b02e64', '#5c1a70', '#1a1040'],
  },
  dark: {
    diverging: ['#7fd0ff', '#3b8fe4', '#214c88', '#171b23', '#8a2e27', '#e25a3a', '#ffa868'],
    sequential: ['#171b23', '#35205e', '#752a7c', '#bd3f6c', '#ee7a50', '#fbbf6b', '#fdf4c4'],
  },
};
const ORDERED_STOPS = ['#5b4bc4', '#2f7fd1', '#1aa6a0', '#62b344', '#e0a020', '#e0552f'];

/**
 * @param {string[]} stops evenly spaced
 * @param {number} fraction from 0 to 1
 * @returns {number[]} red, green and blue
 */
function blend(stops, fraction) {
  const position = fraction * (stops.length - 1);
  const first = Math.min(Math.floor(position), stops.length - 2);
  return [1, 3, 5].map((digit) => {
    const [from, to] = [first, first + 1].map((k) =>
      parseInt(stops[k].slice(digit, digit + 2), 16),
    );
    return Math.round(from + (position - first) * (to - from));
  });
}

/**
 * A map's SHADES colours, each as one pixel of an ImageData.
 * @param {MapName} name
 * @param {(part: number) => number} shade rearranges it, from 0 to 1
 */
export function colourMap(name, shade = (part) => part) {
  const stops = STOPS[isDark() ? 'dark' : 'light'][name];
  const channels = new Uint8Array(4 * SHADES);
  for (let k = 0; k < SHADES; k++) {
    channels.set([...blend(stops, shade(k / (SHADES - 1))), 255], 4 * k);
  }
  return new Uint32Array(channels.buffer);
}

/**
 * For the k-th of a few unrelated lines.
 * @param {number} k
 */
export function seriesColour(k) {
  return colour(`series-${k % SERIES}`);
}

/**
 * For the k-th of a family of lines that have an order.
 * @param {number} k
 * @param {number} count
 */
export function orderedColour(k, count) {
  return `rgb(${blend(ORDERED_STOPS, k / Math.max(count - 1, 1)).join(',')})`;
}
