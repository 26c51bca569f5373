// A request as a command for a POSIX shell.

import { token, url } from '../api/client.js';
import { action, ask } from '../ui/controls.js';
import { el } from '../ui/dom.js';
import { prettyJson } from '../ui/format.js';

/** @param {string} text */
function quote(text) {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

/**
 * Where a job or a sweep is posted.
 * @param {Json} request
 */
export function collectionOf(request) {
  return 'vary' in request ? 'sweeps' : 'jobs';
}

/**
 * The token is left to the environment, so that the command can be shared.
 * @param {Json} request
 */
function curlCommand(request) {
  return [
    `curl -sS ${quote(url(`/v1/${collectionOf(request)}`))} -H 'Prefer: wait=60'`,
    token.get() && '-H "Authorization: Bearer $OWNS_TOKEN"',
    `-H 'Content-Type: application/json' -d ${quote(prettyJson(request))}`,
  ]
    .filter(Boolean)
    .join(' \\\n  ');
}

/** @param {() => Json} request */
export function curlButton(request) {
  return action('Copy as curl', async () => {
    const command = curlCommand(request());
    const text = el(
      'textarea',
      { class: 'code', readonly: true, rows: 16, 'aria-label': 'Command' },
      command,
    );
    // A page has no clipboard over plain HTTP, except on loopback.
    const copied = await navigator.clipboard?.writeText(command).then(
      () => true,
      () => false,
    );
    ask(
      'As a curl command',
      [
        el(
          'p',
          { class: 'muted' },
          copied ? 'It is on the clipboard.' : 'Copy it with Ctrl+C.',
          token.get() && ' Set OWNS_TOKEN to your token before you run it.',
        ),
        text,
      ],
      ['Close'],
    );
    text.select();
  });
}
