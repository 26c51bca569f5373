// One sweep, with its results so far while it runs.

import { get } from '../api/client.js';
import { follow } from '../api/events.js';
import { sweepDownloads } from '../panels/downloads.js';
import { memberList } from '../panels/members.js';
import { soundPanel } from '../panels/sound.js';
import { studyFigures, studyTrust, transitionFacts } from '../panels/study.js';
import { isActive, progressBar, requestCard, workHeading } from '../panels/work.js';
import { valuesText } from '../plot/study.js';
import { remember, withQuery } from '../ui/address.js';
import { card, facts, labelled, select } from '../ui/controls.js';
import { el, fill } from '../ui/dom.js';
import { count, label, seconds } from '../ui/format.js';
import { paced } from '../ui/pace.js';
import { empty, failed, loading } from '../ui/states.js';

const MOST_MEMBERS = 1000;
/** Too many to read again whenever a member ends. */
const MOST_LEVELS = 1000000;
const REST_MILLISECONDS = 600;

/** @param {Sweep} sweep */
function progressFacts(sweep) {
  /** @type {[string, string][]} */
  const counts = Object.entries(sweep.counts)
    .filter(([, many]) => many)
    .map(([state, many]) => [label(state), count(many)]);
  return [
    isActive(sweep) && progressBar(sweep),
    facts([
      ...counts,
      ['Wall time', seconds(sweep.cost?.wall_seconds)],
      ['CPU time', seconds(sweep.cost?.cpu_seconds)],
    ]),
  ];
}

/** @param {Sweep} sweep */
function nothingYet(sweep) {
  return el(
    'div',
    { class: 'card' },
    isActive(sweep)
      ? empty('No member has finished yet', 'Curves will appear here as they do.')
      : empty(
          'No member succeeded',
          'The list below says why. Mend that, and run it again with changes.',
        ),
  );
}

/** @param {Sweep} sweep */
function membersEnded({ members, counts }) {
  return members - counts.queued - counts.running;
}

/**
 * For a sweep over more than the wave: all of its conditions together, or one set of them.
 * @param {Study} study of the whole sweep
 * @param {string} group
 * @param {(group: string) => void} change
 */
function groupChoice({ groups }, group, change) {
  /** @type {[string, string][]} */
  const options = groups.map(({ index, values }) => [String(index), valuesText(values)]);
  return (
    groups.length > 1 &&
    labelled(
      'Show',
      select([['', 'All conditions together'], ...options], group, change, { name: 'group' }),
    )
  );
}

/**
 * The parts of the page that come from the combined result, and what reads it again.
 * @param {() => Sweep} sweep as it is now
 * @param {Study} outline the result at any time, for its groups and its critical N
 * @param {Page} page
 */
function studyParts(sweep, outline, { id, query, signal }) {
  const settings = { n: query.get('n') ?? '', group: query.get('group') ?? '' };
  const [trust, transition] = [el('div', { class: 'stack' }), el('div', { class: 'stack' })];
  const figures = el('div', { class: 'stack' }, loading('Loading the result…'));
  const members = memberList(sweep(), signal);
  const sound = soundPanel(sweep(), query);

  const load = paced(
    async () => {
      const levels = isActive(sweep()) ? null : MOST_LEVELS;
      const options = { ...settings, limit: MOST_MEMBERS, points: 301, levels };
      /** @type {[Study, void]} */
      const [study] = await Promise.all([
        get(withQuery(`/v1/sweeps/${id}/result`, options), signal),
        members.load(),
      ]);
      fill(figures, study.counts.succeeded ? studyFigures(sweep(), study) : nothingYet(sweep()));
      sound.update(study);
      fill(trust, studyTrust(study));
      fill(transition, study.x.length > 0 && transitionFacts(study));
    },
    REST_MILLISECONDS,
    (error) => fill(figures, failed(error)),
  );

  /** @type {(key: 'n' | 'group', value: string) => void} */
  function set(key, value) {
    settings[key] = value;
    remember({ [key]: value });
    load();
  }

  const critical = el('input', {
    type: 'number',
    name: 'n',
    min: 0.1,
    step: 'any',
    class: 'short',
    value: settings.n || outline.n_critical,
    onchange: () => critical.reportValidity() && set('n', critical.value),
  });
  const accuracy = card('Accuracy', trust);
  accuracy.classList.add('first');
  return {
    load,
    main: [
      groupChoice(outline, settings.group, (group) => set('group', group)),
      sound.element,
      figures,
      card('Members', members.content),
    ],
    aside: [
      sweep().analysis === 'march' &&
        sweep().flow_type !== 'jet' &&
        card('Transition', labelled('First reaches N =', critical), transition),
      accuracy,
    ],
  };
}

/** @param {Page} page */
export async function sweepView(page) {
  const { root, id, signal } = page;
  /** @type {Sweep} */
  let sweep = await get(`/v1/sweeps/${id}`, signal);
  const outline = await get(`/v1/sweeps/${id}/result?limit=0&points=2&levels=0`, signal);
  const { load, main, aside } = studyParts(() => sweep, outline, page);
  const head = workHeading(sweep);
  const progress = el('div', { class: 'stack' }, progressFacts(sweep));
  fill(
    root,
    head.element,
    el(
      'div',
      { class: 'split' },
      el('div', { class: 'stack' }, main, requestCard(sweep)),
      el('aside', { class: 'stack' }, aside, card('Progress', progress), sweepDownloads(sweep)),
    ),
  );
  load();
  if (!isActive(sweep)) {
    return;
  }
  await follow(`/v1/sweeps/${id}/events`, signal, (event, latest) => {
    const before = membersEnded(sweep);
    sweep = { ...sweep, ...latest };
    head.update(sweep);
    fill(progress, progressFacts(sweep));
    if (event === 'done') {
      head.element.replaceWith(workHeading(sweep).element);
    }
    if (event === 'done' || membersEnded(sweep) !== before) {
      load();
    }
  });
}
