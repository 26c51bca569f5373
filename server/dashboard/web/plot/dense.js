// A march may take steps of half a wavelength, so its curves are drawn by way of their envelope.

const POINTS_PER_RADIAN = 3;
const MOST_POINTS = 20000;
const STENCIL = 4;

/**
 * Cubic interpolation, between stations k and k + 1.
 * @param {number[]} x
 * @param {number[]} values
 * @param {number} k
 * @param {number} at
 */
function interpolate(x, values, k, at) {
  const first = Math.max(0, Math.min(k - 1, x.length - STENCIL));
  const nodes = x.slice(first, first + STENCIL);
  return nodes.reduce(
    (sum, node, i) =>
      sum +
      values[first + i] *
        nodes.reduce(
          (weight, other, j) => (i === j ? weight : (weight * (at - other)) / (node - other)),
          1,
        ),
    0,
  );
}

/**
 * Re q along x, from q exp(-i phase), which is smooth.
 * @param {number[]} x
 * @param {number[]} phase
 * @param {{re: number[], im: number[]}} q
 * @returns {Point[]}
 */
export function realPart(x, phase, { re, im }) {
  const a = x.map((_, k) => re[k] * Math.cos(phase[k]) + im[k] * Math.sin(phase[k]));
  const b = x.map((_, k) => im[k] * Math.cos(phase[k]) - re[k] * Math.sin(phase[k]));
  return x.flatMap((start, k) => {
    if (k + 1 === x.length) {
      return [{ x: start, y: re[k] }];
    }
    const wanted = Math.max(POINTS_PER_RADIAN * Math.abs(phase[k + 1] - phase[k]), STENCIL);
    const parts = Math.ceil(Math.min(wanted, MOST_POINTS / x.length));
    return Array.from({ length: parts }, (_, part) => {
      const at = start + ((x[k + 1] - start) * part) / parts;
      const [real, imaginary, angle] = [a, b, phase].map((values) => interpolate(x, values, k, at));
      return { x: at, y: real * Math.cos(angle) - imaginary * Math.sin(angle) };
    });
  });
}
