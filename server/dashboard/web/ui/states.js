// What is shown in place of content, and passing messages.

import { ApiError } from '../api/client.js';
import { refresh } from './address.js';
import { el, fill, landmark } from './dom.js';

/** @import { Child } from './dom.js' */

/** @param {string} text */
export function loading(text) {
  return el('p', { class: 'state loading', role: 'status' }, text);
}

/**
 * @param {string} title
 * @param {string} advice what to do next
 * @param {Child[]} actions
 */
export function empty(title, advice, ...actions) {
  return el(
    'div',
    { class: 'state' },
    el('h2', {}, title),
    el('p', {}, advice),
    el('div', { class: 'actions' }, actions.flat(2)),
  );
}

/** @param {unknown} error */
export function explain(error) {
  return error instanceof Error ? error.message : String(error);
}

/**
 * Whether the error only means that the user has moved on.
 * @param {unknown} error
 */
export function abandoned(error) {
  return error instanceof DOMException && error.name === 'AbortError';
}

/** @param {unknown} error */
export function failed(error) {
  const state =
    error instanceof ApiError && error.status === 404
      ? empty(
          'Not found',
          'It may have been deleted, or the address may be mistyped.',
          el('a', { class: 'button', href: '#/queue' }, 'Go to the queue'),
        )
      : empty(
          'This could not be loaded',
          explain(error),
          el('button', { onclick: refresh }, 'Try again'),
        );
  state.setAttribute('role', 'alert');
  return state;
}

/**
 * A place that says it is loading, and then holds the content or the reason that there is none.
 * @param {string} text
 * @param {() => Promise<Child>} load
 */
export function deferred(text, load) {
  const place = el('div', { class: 'stack' }, loading(text));
  load().then(
    (content) => fill(place, content),
    (error) => fill(place, failed(error)),
  );
  return place;
}

/**
 * Shows a message at the foot of the window, and returns what takes it away.
 * @param {string} text
 * @param {'good' | 'warning' | 'bad'} tone
 */
export function announce(text, tone) {
  const message = el('p', { class: `note ${tone}` }, text);
  landmark('#messages').append(message);
  return () => message.remove();
}

/**
 * @param {string} text
 * @param {'good' | 'warning' | 'bad'} tone
 */
export function toast(text, tone = 'good') {
  setTimeout(announce(text, tone), tone === 'good' ? 2500 : 10000);
}
