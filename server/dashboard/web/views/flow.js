// One uploaded file.

import { get, send } from '../api/client.js';
import { mayChange, maySubmit } from '../api/session.js';
import { flowFacts, flowNotes, flowPictures, flowTitle } from '../panels/flow.js';
import { deleteButton } from '../panels/work.js';
import { refresh } from '../ui/address.js';
import { action, ask, card, heading } from '../ui/controls.js';
import { el, fill } from '../ui/dom.js';
import { bytes, moment } from '../ui/format.js';
import { deferred } from '../ui/states.js';

/** @param {Flow} flow */
async function rename({ id, name }) {
  const input = el('input', { value: name, 'aria-label': 'Name' });
  if ((await ask('Rename this flow', input, ['Rename', 'Cancel'])) === 'Rename') {
    await send('PATCH', `/v1/flows/${id}`, { name: input.value });
    refresh();
  }
}

/** @param {Page} page */
export async function flowView({ root, id, signal }) {
  /** @type {Flow} */
  const flow = await get(`/v1/flows/${id}`, signal);
  const title = flowTitle(flow);
  fill(
    root,
    heading(
      title,
      [flow.owner, moment(flow.created), bytes(flow.bytes), id].join(' · '),
      maySubmit() &&
        flow.kind === 'mean' &&
        el('a', { class: 'button primary', href: `#/run?flow=${id}` }, 'March through this flow'),
      mayChange(flow) && action('Rename', () => rename(flow)),
      mayChange(flow) && !flow.in_use && deleteButton(title, `/flows/${id}`, '#/flows'),
    ),
    el(
      'div',
      { class: 'split' },
      card(
        'The data',
        deferred('Loading the data…', () => flowPictures(flow, signal)),
      ),
      el(
        'aside',
        { class: 'stack' },
        card('What was understood', flowFacts(flow)),
        flow.notes.length > 0 && card('Filled in or assumed', flowNotes(flow)),
      ),
    ),
  );
}
