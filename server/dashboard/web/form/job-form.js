// A whole request as a form: the physics first, and the rest folded away.

import { card } from '../ui/controls.js';
import { el } from '../ui/dom.js';
import { listGroup, objectGroup } from './groups.js';
import { prose } from './inputs.js';
import { propertiesOf } from './schema.js';

/** @import { Place } from './place.js' */

/** The sections that are always open, as rows. */
const PHYSICS = [['flow'], ['wave', 'inlet'], ['x', 'y']];
/** Folded even when they are given. */
const NUMERICS = ['numerics', 'output'];

/**
 * @param {string} title
 * @param {string | undefined} description
 * @param {boolean} open
 * @param {HTMLElement} content
 */
export function fold(title, description, open, content) {
  return el(
    'details',
    { class: 'card', open },
    el('summary', {}, title, el('small', {}, prose(description))),
    content,
  );
}

/**
 * @param {Schema} schema of a job
 * @param {Place} job
 * @param {Flow[]} flows
 * @param {{flow: HTMLElement, sweep: HTMLElement}} extras for the mean flow, and after the physics
 */
export function jobForm(schema, job, flows, extras) {
  const properties = propertiesOf(schema, job.value);
  const keys = Object.keys(properties);
  const scalars = keys.filter((key) => properties[key].type === 'string');
  const rest = keys.filter((key) => ![...scalars, ...PHYSICS.flat(), ...NUMERICS].includes(key));

  /** @param {string} key */
  const group = (key) =>
    (properties[key].type === 'array' ? listGroup : objectGroup)(
      properties[key],
      job.at(key),
      flows,
    );
  /** @param {string} key */
  const section = (key) =>
    card(properties[key].title ?? key, group(key), key === 'flow' && extras.flow);
  /** @param {string} key */
  const folded = (key) =>
    fold(
      properties[key].title ?? key,
      properties[key].description,
      !NUMERICS.includes(key) && Object.keys(job.at(key).value ?? {}).length > 0,
      group(key),
    );

  return [
    el(
      'section',
      { class: 'card about', 'aria-label': 'Job' },
      objectGroup(schema, job, flows, scalars),
    ),
    ...PHYSICS.map((row) => el('div', { class: 'pair' }, row.map(section))),
    extras.sweep,
    ...rest.map(folded),
    ...NUMERICS.map(folded),
  ];
}
