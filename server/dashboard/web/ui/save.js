// Saving files from the page.

import { request, token, url } from '../api/client.js';
import { attempt } from './controls.js';
import { el } from './dom.js';

/**
 * @param {Blob} blob
 * @param {string} name
 */
export function saveBlob(blob, name) {
  const href = URL.createObjectURL(blob);
  el('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/**
 * A link that downloads a route. A plain link cannot send a token, so with one the file is fetched.
 * @param {string} text
 * @param {string} path
 * @param {string} name of the file
 */
export function downloadLink(text, path, name) {
  const link = el('a', { class: 'button', href: url(path), download: name }, text);
  link.addEventListener('click', (event) => {
    if (token.get()) {
      event.preventDefault();
      attempt(link, async () => saveBlob(await (await request(path)).blob(), name));
    }
  });
  return link;
}
