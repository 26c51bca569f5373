// The lab's uploaded files, and the place to add one.

import { get } from '../api/client.js';
import { maySubmit } from '../api/session.js';
import { extentText, flowTitle, gridText } from '../panels/flow.js';
import { uploadPanel } from '../panels/upload.js';
import { action, card, heading, table } from '../ui/controls.js';
import { el, fill } from '../ui/dom.js';
import { bytes, moment } from '../ui/format.js';
import { empty } from '../ui/states.js';

/** @param {Flow} flow */
function flowRow(flow) {
  return [
    el('a', { href: `#/flows/${flow.id}` }, flowTitle(flow)),
    gridText(flow),
    extentText(flow.extent.x),
    flow.owner,
    moment(flow.created),
    bytes(flow.bytes),
  ];
}

/** @param {Page} page */
export async function flowsView({ root, signal }) {
  /** @type {Flow[]} */
  const flows = [];
  const list = el('div', { class: 'stack' });

  /** @param {string} path */
  async function extend(path) {
    const page = await get(path, signal);
    flows.push(...page.flows);
    fill(
      list,
      flows.length
        ? table(['Name', 'Grid', 'x', 'Owner', 'Uploaded', 'Size'], flows.map(flowRow))
        : empty('No flows yet', 'Upload a mean flow from LES, RANS or PIV, and march through it.'),
      page.next && action('Show older', () => extend(page.next)),
    );
  }

  const open = (/** @type {Flow} */ { id }) => location.assign(`#/flows/${id}`);
  const [upload] = await Promise.all([
    maySubmit() && uploadPanel(open, signal),
    extend('/v1/flows'),
  ]);
  fill(
    root,
    heading('Flows', 'Mean flows, inlet profiles and forcing fields that the lab has uploaded.'),
    upload && card('Upload', upload),
    card('Uploaded', list),
  );
}
