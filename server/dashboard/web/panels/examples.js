// The examples that the daemon offers.

import { get } from '../api/client.js';
import { el } from '../ui/dom.js';

/** @returns {Promise<Example[]>} */
export async function examples() {
  return (await get('/v1/examples')).examples;
}

export async function exampleCards() {
  return el(
    'div',
    { class: 'examples' },
    (await examples()).map(({ id, name, description }) =>
      el('a', { href: `#/run?example=${id}` }, el('strong', {}, name), el('span', {}, description)),
    ),
  );
}
