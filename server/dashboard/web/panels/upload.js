// Sending a file to the daemon, by choosing it or by dropping it anywhere on the view.

import { ApiError, get, request } from '../api/client.js';
import { withQuery } from '../ui/address.js';
import { el, fill } from '../ui/dom.js';
import { bytes } from '../ui/format.js';
import { abandoned, explain, loading } from '../ui/states.js';

/**
 * An input for each of the options that the API's description gives for reading a file.
 * @param {AbortSignal} signal
 */
async function optionFields(signal) {
  const api = await get('/v1/openapi.json', signal);
  /** @type {{in?: string, name: string, description: string}[]} */
  const parameters = api.paths['/v1/flows'].post.parameters;
  return parameters
    .filter((parameter) => parameter.in === 'query')
    .map(({ name, description }) =>
      el(
        'div',
        { class: 'field' },
        el('label', { for: `option-${name}` }, el('code', {}, name)),
        el('input', { id: `option-${name}`, name }),
        el('small', {}, description),
      ),
    );
}

/**
 * @param {HTMLElement} target
 * @param {(file: File) => void} take
 * @param {AbortSignal} signal
 */
function acceptDrops(target, take, signal) {
  window.addEventListener(
    'dragover',
    (event) => {
      if (event.dataTransfer?.types.includes('Files')) {
        event.preventDefault();
        target.classList.add('dragging');
      }
    },
    { signal },
  );
  window.addEventListener('dragleave', () => target.classList.remove('dragging'), { signal });
  window.addEventListener(
    'drop',
    (event) => {
      const file = event.dataTransfer?.files[0];
      target.classList.remove('dragging');
      if (file) {
        event.preventDefault();
        take(file);
      }
    },
    { signal },
  );
}

/**
 * @param {File} file
 * @param {Record<string, string>} options
 * @param {AbortSignal} signal
 * @returns {Promise<Flow>}
 */
async function upload(file, options, signal) {
  // A browser reports a refusal in mid-upload as a lost connection, so ask for the limit first.
  const { limits } = await get('/v1/status', signal);
  if (file.size > limits.upload) {
    throw new Error(`the limit is ${bytes(limits.upload)}. Thin the data, or gzip it.`);
  }
  const path = withQuery('/v1/flows', { ...options, name: options.name || file.name });
  return (await request(path, { method: 'POST', body: file, signal })).json();
}

/**
 * @param {(flow: Flow) => void} done
 * @param {AbortSignal} signal
 */
export async function uploadPanel(done, signal) {
  /** @type {File | undefined} */
  let latest;
  const picker = el('input', { type: 'file', hidden: true });
  const outcome = el('div', { class: 'stack', role: 'status' });
  const options = el(
    'details',
    {},
    el('summary', {}, 'Reading options'),
    el('div', { class: 'group' }, await optionFields(signal)),
  );
  const again = el('button', { hidden: true }, 'Read it again with the options');
  const form = el(
    'form',
    { class: 'stack' },
    el(
      'div',
      { class: 'drop' },
      el('strong', {}, 'Drop a mean-flow file here'),
      el(
        'span',
        { class: 'caption' },
        'A table, Tecplot ASCII, MATLAB, HDF5, VTK or the like, gzipped or not',
      ),
      el('button', { type: 'button', onclick: () => picker.click() }, 'Choose a file'),
      picker,
    ),
    outcome,
    again,
    options,
  );

  /** @param {File | undefined} file */
  async function take(file) {
    if (!file) {
      return;
    }
    latest = file;
    fill(outcome, loading(`Reading ${file.name} (${bytes(file.size)})…`));
    form.scrollIntoView({ block: 'nearest' });
    const inputs = [...options.querySelectorAll('input')];
    inputs.forEach((input) => input.removeAttribute('aria-invalid'));
    try {
      const values = Object.fromEntries(inputs.map(({ name, value }) => [name, value.trim()]));
      const flow = await upload(file, values, signal);
      fill(outcome);
      done(flow);
    } catch (error) {
      if (abandoned(error)) {
        return;
      }
      fill(outcome, el('p', { class: 'note bad' }, `${file.name} was not read: ${explain(error)}`));
      const culprit = inputs.find(
        ({ name }) => error instanceof ApiError && name === error.problem.option,
      );
      options.open ||= Boolean(culprit);
      culprit?.setAttribute('aria-invalid', 'true');
      culprit?.focus();
    }
    again.hidden = false;
  }

  picker.addEventListener('change', () => {
    take(picker.files?.[0]);
    picker.value = '';
  });
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    take(latest);
  });
  acceptDrops(form, take, signal);
  return form;
}
