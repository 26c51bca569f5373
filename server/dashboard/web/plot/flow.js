// An uploaded file's own data.

import { number } from '../ui/format.js';
import { SHADES, orderedColour } from './colours.js';
import { line, points, range } from './curves.js';
import { Plot } from './plot.js';
import { raster } from './raster.js';
import { locate, resample } from './resample.js';

/** @import { Axis } from './plot.js' */

const MOST_PROFILES = 6;
/** The layer ends where a profile is within this share of its range from its far value. */
const LAYER_EDGE = 0.02;

/**
 * The range of y in which the variable changes, with a margin: most of a domain is free stream.
 * @param {Profile[]} profiles
 * @param {string} variable
 */
export function layerOf(profiles, variable) {
  const whole = range(profiles.flatMap(({ y }) => y));
  const { min, max } = range(
    profiles.flatMap(({ y, [variable]: values }) => {
      const ends = range(values);
      /** @type {(from: number) => (value: number) => boolean} */
      const differs = (from) => (value) =>
        Math.abs(value - values[from]) > LAYER_EDGE * (ends.max - ends.min);
      return [y[values.findIndex(differs(0))], y[values.findLastIndex(differs(y.length - 1))]];
    }),
  );
  const margin = (max - min) / 2;
  return margin > 0
    ? { min: Math.max(min - margin, whole.min), max: Math.min(max + margin, whole.max) }
    : whole;
}

/**
 * A few of the profiles, about evenly spaced in x, with y upwards.
 * @param {Profile[]} profiles
 * @param {string} variable
 * @param {Axis} value
 * @param {Axis} y
 */
export function profilePlot(profiles, variable, value, y) {
  const stations = profiles.map(({ x }) => x);
  const { min, max } = range(stations);
  const wanted = Array.from({ length: MOST_PROFILES }, (_, k) =>
    Math.min(min + (k * (max - min)) / (MOST_PROFILES - 1), max),
  );
  const nearest = new Set(locate(stations, wanted).map(Math.round));
  const chosen = profiles.filter((_, k) => profiles.length <= MOST_PROFILES || nearest.has(k));
  return new Plot('Profiles', () => ({
    x: value,
    y,
    legend: chosen.length > 1,
    datasets: chosen.map((profile, k) =>
      line(
        `x = ${number(profile.x, 3)}`,
        points(profile[variable], profile.y),
        orderedColour(k, chosen.length),
      ),
    ),
  }));
}

/**
 * The variable over the plane, blank where there is no data.
 * @param {Profile[]} profiles
 * @param {string} variable
 * @param {Axis} value
 * @param {Axis} yAxis
 */
export function planePlot(profiles, variable, value, yAxis) {
  const { min, max } = range(profiles.flatMap((profile) => profile[variable]));
  const span = max - min || 1;
  const stations = profiles.map(({ x }) => x);
  const picture = raster(
    (x, y) => {
      const columns = profiles.map((profile) =>
        resample([profile[variable]], locate(profile.y, y), [0]),
      );
      const rows = y.map((_, j) => columns.map((column) => column[j]));
      const values = resample(
        rows,
        locate(stations, x),
        y.map((_, j) => j),
      );
      return (pixels, map) =>
        values.forEach((each, k) => {
          pixels[k] = Number.isNaN(each)
            ? 0
            : map[Math.round(((SHADES - 1) * (each - min)) / span)];
        });
    },
    () => ({ map: 'sequential', ...value, min, max: min + span }),
  );
  return new Plot('Uploaded field', () => ({
    x: { title: 'x', ...range(stations) },
    y: yAxis,
    raster: picture(),
  }));
}
