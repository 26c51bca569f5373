// One sweep, with its results so far while it runs.

import { get } from '../api/client.js';
import { follow } from '../api/events.js';
import { downloadCard } from '../panels/downloads.js';
import { memberList } from '../panels/members.js';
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

/** @param {Page} page */
export async function sweepView({ root, id, query, signal }) {
  /** @type {Sweep} */
  let sweep = await get(`/v1/sweeps/${id}`, signal);
  const settings = { n: query.get('n') ?? '', group: query.get('group') ?? '' };
  const [top, groups, trust, transition, progress] = Array.from({ length: 5 }, () =>
    el('div', { class: 'stack' }),
  );
  const figures = el('div', { class: 'stack' }, loading('Loading the result…'));
  const members = memberList(sweep, signal);
  const critical = el('input', {
    type: 'number',
    name: 'n',
    min: 0.1,
    step: 'any',
    class: 'short',
    onchange: () => critical.reportValidity() && set('n', critical.value),
  });
  const transitionCard = card('Transition', labelled('First reaches N =', critical), transition);

  const load = paced(
    async () => {
      /** @type {[Study, void]} */
      const [study] = await Promise.all([
        get(
          withQuery(`/v1/sweeps/${id}/result`, { ...settings, limit: MOST_MEMBERS, points: 301 }),
          signal,
        ),
        members.load(),
      ]);
      if (!groups.hasChildNodes() && (study.groups.length > 1 || settings.group)) {
        /** @type {Study} */
        const { groups: all } = await get(`/v1/sweeps/${id}/result?limit=0&points=2`, signal);
        /** @type {[string, string][]} */
        const options = all.map(({ index, values }) => [String(index), valuesText(values)]);
        fill(
          groups,
          labelled(
            'Show',
            select([['', 'All conditions together'], ...options], settings.group, (group) =>
              set('group', group),
            ),
          ),
        );
      }
      critical.placeholder = String(study.n_critical);
      transitionCard.hidden = !study.x.length;
      fill(figures, study.counts.succeeded ? studyFigures(sweep, study) : nothingYet(sweep));
      fill(trust, studyTrust(study));
      fill(transition, transitionFacts(study));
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

  const head = workHeading(sweep);
  const accuracy = card('Accuracy', trust);
  accuracy.classList.add('first');
  critical.value = settings.n;
  transitionCard.hidden = true;
  fill(top, head.element);
  fill(progress, progressFacts(sweep));
  fill(
    root,
    top,
    el(
      'div',
      { class: 'split' },
      el(
        'div',
        { class: 'stack' },
        groups,
        figures,
        card('Members', members.content),
        requestCard(sweep),
      ),
      el(
        'aside',
        { class: 'stack' },
        transitionCard,
        accuracy,
        card('Progress', progress),
        downloadCard(`/sweeps/${id}`, id, false),
      ),
    ),
  );
  load();
  if (isActive(sweep)) {
    await follow(`/v1/sweeps/${id}/events`, signal, (event, latest) => {
      const ended = (/** @type {Sweep} */ { members: all, counts }) =>
        all - counts.queued - counts.running;
      const before = ended(sweep);
      sweep = { ...sweep, ...latest };
      head.update(sweep);
      fill(progress, progressFacts(sweep));
      if (event === 'done') {
        fill(top, workHeading(sweep).element);
      }
      if (event === 'done' || ended(sweep) !== before) {
        load();
      }
    });
  }
}
