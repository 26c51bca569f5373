// Checking a draft as it changes, and submitting it.

import { ApiError, send } from '../api/client.js';
import { maySubmit } from '../api/session.js';
import { collectionOf, curlButton } from '../panels/curl.js';
import { action } from '../ui/controls.js';
import { el, fill } from '../ui/dom.js';
import { bytes, count, label, seconds } from '../ui/format.js';
import { abandoned, explain } from '../ui/states.js';
import { goToFault, markFaults } from './faults.js';

const PAUSE_MILLISECONDS = 300;

/** @param {Partial<Check>} check */
function ready({ estimate, job }) {
  const method = job && job.method !== 'auto' && ` (${label(job.method)})`;
  const cost =
    estimate && ` It should take about ${seconds(estimate.seconds)} and ${bytes(estimate.bytes)}.`;
  return el('p', { class: 'note good' }, `Ready to run${method || ''}.`, cost);
}

/**
 * @param {HTMLElement} editor where faults are marked
 * @param {() => Json} request throws while what is typed is not a request
 * @param {AbortSignal} signal
 */
export function launcher(editor, request, signal) {
  const verdict = el('div', { class: 'stack verdict', role: 'status' });
  const run = action('Run', submit, { class: 'primary', disabled: !maySubmit() });
  let checking = new AbortController();
  let timer = 0;

  /**
   * @param {Fault[]} faults as the API gave them
   * @param {Partial<Check>} [answer]
   */
  function show(faults, answer = {}) {
    const prefix = collectionOf(request()) === 'jobs' ? '/job' : '';
    const inDraft = faults.map((fault) => ({ ...fault, pointer: prefix + fault.pointer }));
    markFaults(editor, inDraft);
    fill(
      verdict,
      faults.length
        ? el(
            'ul',
            {},
            faults.map(({ pointer, detail }, k) =>
              el(
                'li',
                {},
                el(
                  'button',
                  { class: 'note bad', onclick: () => goToFault(editor, inDraft[k]) },
                  pointer && el('code', {}, `${pointer} `),
                  detail,
                ),
              ),
            ),
          )
        : ready(answer),
    );
    return inDraft;
  }

  /** Resolves to the faults, or to null if the draft could not be checked. */
  async function check() {
    clearTimeout(timer);
    checking.abort();
    checking = new AbortController();
    try {
      const either = AbortSignal.any([signal, checking.signal]);
      /** @type {Check} */
      const answer = await send('POST', '/v1/check', request(), either);
      run.textContent = answer.members ? `Run ${count(answer.members)} jobs` : 'Run';
      return show(answer.errors, answer);
    } catch (error) {
      if (!abandoned(error)) {
        markFaults(editor, []);
        fill(verdict, el('p', { class: 'note bad' }, explain(error)));
      }
      return null;
    }
  }

  async function submit() {
    const faults = await check();
    if (faults?.length) {
      goToFault(editor, faults[0]);
    } else if (faults) {
      const collection = collectionOf(request());
      try {
        const { id } = await send('POST', `/v1/${collection}`, request(), signal);
        location.hash = `#/${collection}/${id}`;
      } catch (error) {
        if (!(error instanceof ApiError && error.problem.errors)) {
          throw error;
        }
        show(error.problem.errors);
      }
    }
  }

  editor.addEventListener('keydown', ({ key, ctrlKey, metaKey, target }) => {
    if (key === 'Enter' && (ctrlKey || metaKey || target instanceof HTMLInputElement)) {
      run.click();
    }
  });
  return {
    element: el(
      'section',
      { class: 'card launch', 'aria-label': 'Submit' },
      el('div', { class: 'actions' }, run, curlButton(request)),
      verdict,
      !maySubmit() &&
        el('p', { class: 'caption' }, 'Your token is read-only. Ask for a member’s to run jobs.'),
    ),
    /** Checks once the user has paused. */
    changed() {
      clearTimeout(timer);
      checking.abort();
      timer = setTimeout(check, PAUSE_MILLISECONDS);
    },
    check,
  };
}
