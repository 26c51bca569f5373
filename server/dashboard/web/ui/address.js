// Addresses of the form #/view/id?name=value.

export function currentAddress() {
  const [path, ...query] = location.hash.replace(/^#\/?/, '').split('?');
  const [view, id = ''] = path.split('/');
  return { view, id, query: new URLSearchParams(query.join('?')) };
}

/** @typedef {Record<string, string | number | null | undefined>} Parameters */

/**
 * A path with those of the parameters that are not empty.
 * @param {string} path
 * @param {Parameters} parameters
 */
export function withQuery(path, parameters) {
  const pairs = Object.entries(parameters).filter(([, value]) => value || value === 0);
  const query = new URLSearchParams(pairs.map(([name, value]) => [name, String(value)]));
  return pairs.length ? `${path}?${query.toString().replaceAll('%2C', ',')}` : path;
}

/**
 * Records a view's settings in its address, without drawing it again or adding to the history.
 * @param {Parameters} changes
 */
export function remember(changes) {
  const parameters = { ...Object.fromEntries(currentAddress().query), ...changes };
  history.replaceState(
    history.state,
    '',
    withQuery(location.hash.split('?')[0] || '#/', parameters),
  );
}

/** Draws the current view again. */
export function refresh() {
  window.dispatchEvent(new Event('hashchange'));
}
