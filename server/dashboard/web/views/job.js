// One job: its progress, and then its result.

import { get, send } from '../api/client.js';
import { follow } from '../api/events.js';
import { maySubmit } from '../api/session.js';
import { curveCards } from '../panels/curves.js';
import { jobDownloads } from '../panels/downloads.js';
import { fieldPanel } from '../panels/field.js';
import { modeTable, shapeCard, spectrumCard } from '../panels/modes.js';
import { gainCard, resolventFields } from '../panels/resolvent.js';
import { rivalsButton } from '../panels/rivals.js';
import { costCard, inletCard, trustCard } from '../panels/trust.js';
import { isActive, progressBar, requestCard, workHeading, axesOf } from '../panels/work.js';
import { action, card } from '../ui/controls.js';
import { el, fill } from '../ui/dom.js';
import { label } from '../ui/format.js';
import { empty } from '../ui/states.js';

/** @type {Record<string, string>} What to do about each code of error. */
const ADVICE = {
  'bad-input': 'Change what the message names, and run it again.',
  numerical: 'Try a shorter range of x, a guess for the inlet mode, or another method.',
  'memory-limit': 'Use fewer points or a cheaper method, or ask for a higher limit.',
  'time-limit': 'Use a looser tolerance or a cheaper method, or ask for a higher limit.',
  'disk-full': 'Delete jobs or flows that are no longer needed, and run it again.',
};

/** @param {Json} request */
async function submit(request) {
  location.hash = `#/jobs/${(await send('POST', '/v1/jobs', request)).id}`;
}

/** @param {Job} job */
function progressNote(job) {
  return job.state === 'queued'
    ? empty(
        'Waiting for a worker',
        'The result will appear here. You may close this page meanwhile.',
        el('a', { href: '#/queue?state=queued,running' }, 'See what is ahead of it'),
      )
    : empty(label(job.stage ?? 'running'), 'The result will appear here.', progressBar(job));
}

/** @param {Job} job */
function endNote({ error }) {
  if (!error) {
    return empty(
      'Cancelled',
      'It has no result. To start it afresh, choose “Run again with changes”.',
    );
  }
  return card(
    'This job failed',
    el('p', { class: 'note bad', role: 'alert' }, error.message),
    el('p', {}, ADVICE[error.code] ?? 'Tell whoever runs this server: its log has the cause.'),
  );
}

/**
 * @param {Job} job
 * @param {Result} result
 * @param {Page} page
 */
function figures(job, result, page) {
  const { id, has_fields: stored } = job;
  const axes = axesOf(job.job);
  if (job.analysis === 'modes') {
    return [
      spectrumCard(result, page.query),
      modeTable(result),
      stored && shapeCard(id, axes, page.signal),
    ];
  }
  const curves = curveCards(result, axes, page.query);
  const absent =
    !stored &&
    card(
      'Field',
      empty(
        'No field was stored',
        'Only its curves were kept.',
        maySubmit() &&
          action('Run again and keep the field', () =>
            submit({ ...job.job, output: { fields: true } }),
          ),
      ),
    );
  if (job.analysis === 'resolvent') {
    return [
      absent || resolventFields(id, result.gains.length, axes, page),
      gainCard(result, job.job.resolvent, axes),
      curves,
    ];
  }
  return absent
    ? [curves, absent]
    : [fieldPanel('Field', [{ title: '', job: id }], { variable: 'p', axes }, page), curves];
}

/** @param {Job} job */
function nextSteps(job) {
  const march = job.analysis === 'march' && maySubmit();
  const spectrum = { ...job.job, analysis: 'modes', method: 'owns-r', forcing: [], observers: [] };
  return [
    march && rivalsButton(job),
    march &&
      action('Spectrum', () => submit(spectrum), { title: 'Find the local spectrum at the inlet' }),
  ];
}

/** @param {Page} page */
export async function jobView(page) {
  const { root, id, signal } = page;
  /** @type {Job} */
  let job = await get(`/v1/jobs/${id}`, signal);
  if (isActive(job)) {
    const head = workHeading(job);
    const note = el('div', { class: 'card waiting' }, progressNote(job));
    fill(root, head.element, note, requestCard(job));
    await follow(`/v1/jobs/${id}/events`, signal, (event, latest) => {
      if (event === 'progress') {
        head.update(latest);
        fill(note, progressNote(latest));
      }
    });
    job = await get(`/v1/jobs/${id}`, signal);
  }
  if (job.state !== 'succeeded') {
    fill(root, workHeading(job).element, endNote(job), requestCard(job));
    return;
  }
  /** @type {Result} */
  const result = await get(`/v1/jobs/${id}/result`, signal);
  fill(
    root,
    workHeading(job, nextSteps(job)).element,
    el(
      'div',
      { class: 'split' },
      el('div', { class: 'stack' }, figures(job, result, page), requestCard(job)),
      el(
        'aside',
        { class: 'stack' },
        trustCard(result, job.job),
        costCard(/** @type {Cost} */ (job.cost), result),
        inletCard(result),
        jobDownloads(job, result),
      ),
    ),
  );
}
