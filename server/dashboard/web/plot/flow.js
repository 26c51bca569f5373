// An uploaded file's own data.

import { label, number } from '../ui/format.js';
import { SHADES, orderedColour } from './colours.js';
import { evenly, line, points, range } from './curves.js';
import { Plot } from './plot.js';
import { raster } from './raster.js';
import { locate, resample } from './resample.js';

const MOST_PROFILES = 7;

/**
 * A few of the profiles, evenly chosen, with y upwards.
 * @param {Profile[]} profiles
 * @param {string} variable
 */
export function profilePlot(profiles, variable) {
  const chosen = evenly(profiles, MOST_PROFILES);
  const count = chosen.length;
  return new Plot('Profiles', () => ({
    x: { title: label(variable) },
    y: { title: 'y', ...range(chosen.flatMap(({ y }) => y)) },
    legend: count > 1,
    datasets: chosen.map((profile, k) =>
      line(
        `x = ${number(profile.x, 3)}`,
        points(profile[variable], profile.y),
        orderedColour(k, count),
      ),
    ),
  }));
}

/**
 * The variable over the plane, blank where there is no data.
 * @param {Profile[]} profiles
 * @param {string} variable
 */
export function planePlot(profiles, variable) {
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
        values.forEach((value, k) => {
          pixels[k] = Number.isNaN(value)
            ? 0
            : map[Math.round(((SHADES - 1) * (value - min)) / span)];
        });
    },
    () => ({ map: 'sequential', title: label(variable), min, max: min + span }),
  );
  return new Plot('Uploaded field', () => ({
    x: { title: 'x', ...range(stations) },
    y: { title: 'y', ...range(profiles.flatMap(({ y }) => y)) },
    raster: picture(),
  }));
}
