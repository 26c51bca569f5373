// Shown in place of any view while the daemon wants a token.

import { ApiError, token } from '../api/client.js';
import { identify } from '../api/session.js';
import { refresh } from '../ui/address.js';
import { labelled } from '../ui/controls.js';
import { el, fill } from '../ui/dom.js';
import { explain } from '../ui/states.js';

/** @param {Page} page */
export function signInView({ root }) {
  const input = el('input', {
    type: 'password',
    name: 'token',
    required: true,
    autocomplete: 'off',
    pattern: '\\s*[!-~]+\\s*',
  });
  const fault = el('p', { class: 'fault', role: 'alert' });

  /** @param {Event} event */
  async function onsubmit(event) {
    event.preventDefault();
    token.set(input.value.trim());
    try {
      await identify();
      refresh();
    } catch (error) {
      fault.textContent =
        error instanceof ApiError && error.status === 401
          ? 'That token is unknown or has been revoked. Check it, or ask for a new one.'
          : explain(error);
      input.select();
    }
  }

  document.title = 'Sign in · owns';
  fill(
    root,
    el(
      'form',
      { class: 'card sign-in', onsubmit },
      el('h1', {}, 'Sign in'),
      el(
        'p',
        { class: 'muted' },
        'This server needs a token. Whoever runs it can make you one with ',
        el('code', {}, 'owns token create NAME'),
        '. It stays in this browser until you sign out.',
      ),
      labelled('Token', input),
      fault,
      el('button', { class: 'primary' }, 'Sign in'),
    ),
  );
  input.focus();
}
