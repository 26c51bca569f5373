// Running one job by other methods, to compare them.

import { send } from '../api/client.js';
import { action } from '../ui/controls.js';
import { label } from '../ui/format.js';
import { toast } from '../ui/states.js';

/** The dearest is last, so that no other waits for a worker behind it. */
const METHODS = ['two-way', 'owns-r', 'pse', 'owns-p'];
/** OWNS-P takes a minute over the jet even so. The table of costs shows each job's tolerance. */
const ONE_COARSE_MARCH = { tolerance: 0.05, estimate_error: false };

/** @param {Job} job */
function rivalsOf({ method }) {
  return METHODS.filter((other) => other !== method);
}

/**
 * The button that runs a job's rivals.
 * @param {Job} job
 */
export function rivalsButton(job) {
  const rivals = new Intl.ListFormat('en-GB').format(rivalsOf(job).map(label));
  return action('Compare methods', () => compareMethods(job), {
    class: 'primary',
    title: `Run it by ${rivals} too`,
  });
}

/**
 * Submits the job again by each rival that can do it, and opens the comparison.
 * @param {Job} job
 */
async function compareMethods(job) {
  /** @type {Record<string, string>} */
  const ids = { [job.method]: job.id };
  for (const method of rivalsOf(job)) {
    const numerics = { ...job.job.numerics, ...(method === 'owns-p' && ONE_COARSE_MARCH) };
    const request = { ...job.job, method, numerics };
    /** @type {Check} */
    const { valid, errors } = await send('POST', '/v1/check', request);
    if (valid) {
      ids[method] = (await send('POST', '/v1/jobs', request)).id;
    } else {
      toast(`${label(method)} was left out: ${errors[0].detail}`, 'warning');
    }
  }
  const jobs = [job.method, ...rivalsOf(job)].flatMap((method) => ids[method] ?? []);
  location.hash = `#/compare?jobs=${jobs}`;
}
