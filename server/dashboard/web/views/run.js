// Writing a job or a sweep, in a form or as JSON.

import { get } from '../api/client.js';
import { maySubmit } from '../api/session.js';
import { jobFor, startingDraft, toDraft, toRequest } from '../form/draft.js';
import { fold, jobForm } from '../form/job-form.js';
import { launcher } from '../form/launch.js';
import { Place } from '../form/place.js';
import { isObject, schemaOfJobs } from '../form/schema.js';
import { sweepGroup } from '../form/sweep.js';
import { examples } from '../panels/examples.js';
import { flowNotes, flowPictures } from '../panels/flow.js';
import { uploadPanel } from '../panels/upload.js';
import { remember } from '../ui/address.js';
import { card, choice, heading } from '../ui/controls.js';
import { el, fill } from '../ui/dom.js';
import { prettyJson } from '../ui/format.js';
import { paced } from '../ui/pace.js';
import { deferred, explain, toast } from '../ui/states.js';

/** @param {string} text */
function parseRequest(text) {
  try {
    const request = JSON.parse(text);
    if (isObject(request)) {
      return request;
    }
  } catch (error) {
    throw new Error(`This is not JSON yet: ${explain(error)}`);
  }
  throw new Error('A job is a JSON object, in braces.');
}

class Editor {
  element = el('div', { class: 'stack' });
  picture = el('div', { class: 'stack' });
  text = el('textarea', { class: 'code', rows: 28, spellcheck: 'false', 'aria-label': 'JSON' });
  /** @type {string | undefined} */
  pictured;
  /** Paced, since browsers limit how often a page may write to its history. */
  save = paced(
    async () => this.signal.aborted || history.replaceState({ draft: this.draft }, ''),
    200,
    (error) => toast(explain(error), 'bad'),
  );

  /**
   * @param {Schema} schema
   * @param {Json} draft
   * @param {Flow[]} flows
   * @param {Page} page
   */
  constructor(schema, draft, flows, { query, signal }) {
    this.schema = schema;
    this.draft = draft;
    this.flows = flows;
    this.signal = signal;
    this.asJson = query.get('edit') === 'json';
    this.launch = launcher(this.element, () => this.request(), signal);
    this.modes = choice(
      'Edit as',
      [
        ['form', 'Form'],
        ['json', 'JSON'],
      ],
      this.asJson ? 'json' : 'form',
      (edit) => {
        this.asJson = edit === 'json';
        remember({ edit });
        this.draw();
      },
    );
    this.text.addEventListener('input', () => this.readText());
  }

  request() {
    return this.asJson ? parseRequest(this.text.value) : toRequest(this.draft);
  }

  /** The form cannot show what is not JSON, so it is out of reach until the text is mended. */
  readText() {
    try {
      this.draft = toDraft(this.request());
      this.modes.inert = false;
    } catch {
      this.modes.inert = true;
    }
    this.changed();
  }

  changed() {
    this.save();
    this.launch.changed();
    this.showFlow();
  }

  showFlow() {
    const flow = this.flows.find(({ id }) => id === this.draft.job.flow?.id);
    if (flow?.id !== this.pictured) {
      this.pictured = flow?.id;
      fill(
        this.picture,
        flow && [
          deferred('Loading the data…', () => flowPictures(flow, this.signal)),
          flowNotes(flow),
          el(
            'p',
            {},
            el('a', { href: `#/flows/${flow.id}` }, 'All that was understood of this file'),
          ),
        ],
      );
    }
  }

  draw() {
    this.modes.inert = false;
    if (this.asJson) {
      this.text.value = prettyJson(toRequest(this.draft));
      fill(this.element, el('div', { class: 'card' }, this.text));
    } else {
      const draft = new Place(this.draft, () => this.changed());
      const sweep = fold(
        'Sweep',
        'Run every combination of some values: for an N-factor envelope, vary the frequency.',
        'vary' in this.draft,
        sweepGroup(this.schema, draft),
      );
      fill(
        this.element,
        jobForm(this.schema, draft.at('job'), this.flows, { flow: this.picture, sweep }),
      );
    }
    this.showFlow();
    this.launch.check();
  }

  /** @param {Flow} flow just uploaded */
  adopt(flow) {
    this.flows.unshift(flow);
    if (flow.kind === 'mean') {
      this.draft.job = jobFor(flow, this.draft.job);
    } else {
      toast(
        'This file holds a disturbance. Choose it as the inlet’s profile, or as a forcing field.',
        'warning',
      );
    }
    this.changed();
    this.draw();
  }
}

/** @param {Page} page */
export async function runView(page) {
  const { root, query, signal } = page;
  const schema = await schemaOfJobs();
  const [draft, { flows }, offered] = await Promise.all([
    startingDraft(schema, page),
    get('/v1/flows?limit=1000', signal),
    examples(),
  ]);
  const editor = new Editor(schema, draft, flows, page);
  const upload = maySubmit() && (await uploadPanel((flow) => editor.adopt(flow), signal));
  const starts = offered.map(({ id, name, description }) =>
    el(
      'a',
      {
        href: `#/run?example=${id}`,
        title: description,
        'aria-current': id === query.get('example') && 'true',
      },
      name,
    ),
  );
  fill(
    root,
    heading(
      'Run',
      'State the physics. The method, the grid and the steps are chosen for you.',
      editor.modes,
    ),
    el('div', { class: 'pills' }, el('span', { class: 'muted' }, 'Start from'), starts),
    el(
      'div',
      { class: 'split' },
      editor.element,
      el(
        'aside',
        { class: 'stack beside' },
        editor.launch.element,
        upload && card('Your own flow', upload),
      ),
    ),
  );
  editor.draw();
}
