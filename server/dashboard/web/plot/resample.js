// From a field's own grid to the pixels of a plot.

/**
 * Where each position falls on an ascending grid, as a fractional index; NaN outside it.
 * @param {number[]} grid
 * @param {number[]} positions
 */
export function locate(grid, positions) {
  return positions.map((position) => {
    let [low, high] = [0, grid.length - 1];
    if (!(position >= grid[low] && position <= grid[high])) {
      return NaN;
    }
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      [low, high] = grid[middle] <= position ? [middle, high] : [low, middle];
    }
    return low + (position - grid[low]) / (grid[high] - grid[low] || 1);
  });
}

/**
 * Bilinear interpolation, row by row. Pixels outside the grid are NaN.
 * @param {number[][]} values [j][i]
 * @param {number[]} columns from locate()
 * @param {number[]} rows
 */
export function resample(values, columns, rows) {
  const pixels = new Float32Array(columns.length * rows.length).fill(NaN);
  rows.forEach((row, k) => {
    if (Number.isNaN(row)) {
      return;
    }
    const [below, above] = [values[Math.floor(row)], values[Math.ceil(row)]];
    const up = row % 1;
    for (let n = 0; n < columns.length; n++) {
      if (columns[n] >= 0) {
        const left = Math.floor(columns[n]);
        const right = Math.ceil(columns[n]);
        const along = columns[n] - left;
        pixels[k * columns.length + n] =
          (1 - up) * (below[left] + along * (below[right] - below[left])) +
          up * (above[left] + along * (above[right] - above[left]));
      }
    }
  });
  return pixels;
}
