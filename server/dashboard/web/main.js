// Draws the view that the address names, for whoever is signed in.

import { identify, signOut } from './api/session.js';
import { currentAddress, refresh } from './ui/address.js';
import { el, fill, landmark } from './ui/dom.js';
import { empty, failed, loading } from './ui/states.js';
import { startTheme, themeButton } from './ui/theme.js';
import { compareView } from './views/compare.js';
import { flowView } from './views/flow.js';
import { flowsView } from './views/flows.js';
import { jobView } from './views/job.js';
import { queueView } from './views/queue.js';
import { runView } from './views/run.js';
import { signInView } from './views/sign-in.js';
import { sweepView } from './views/sweep.js';

/** @type {{path: RegExp, tab: string, view: (page: Page) => unknown}[]} */
const ROUTES = [
  { path: /^(queue)?\/$/, tab: 'queue', view: queueView },
  { path: /^run\/$/, tab: 'run', view: runView },
  { path: /^jobs\/[\w-]+$/, tab: 'queue', view: jobView },
  { path: /^sweeps\/[\w-]+$/, tab: 'queue', view: sweepView },
  { path: /^flows\/$/, tab: 'flows', view: flowsView },
  { path: /^flows\/[\w-]+$/, tab: 'flows', view: flowView },
  { path: /^compare\/$/, tab: 'compare', view: compareView },
];

/** @param {Page} page */
function missingView({ root }) {
  fill(
    root,
    empty(
      'There is no such page',
      'Check the address, or start from the queue.',
      el('a', { class: 'button', href: '#/queue' }, 'Go to the queue'),
    ),
  );
}

function leave() {
  signOut();
  refresh();
}

/** @param {Member | null} member */
function showAccount(member) {
  fill(
    landmark('#account'),
    member?.tokens && [
      el('span', { class: 'muted member' }, `${member.name} · ${member.role}`),
      el('button', { class: 'quiet', onclick: leave }, 'Sign out'),
    ],
    themeButton(),
  );
}

let visit = new AbortController();

async function draw() {
  visit.abort();
  visit = new AbortController();
  const { signal } = visit;
  const { view, id, query } = currentAddress();
  const route = ROUTES.find(({ path }) => path.test(`${view}/${id}`));
  for (const link of document.querySelectorAll('nav a')) {
    link.ariaCurrent = link.getAttribute('href') === `#/${route?.tab}` ? 'page' : null;
  }
  document.querySelector('dialog')?.close();
  document.title = 'owns';
  // Each visit has a root of its own, so that a late reply cannot draw over the next view.
  const root = el('div', { class: 'stack' }, loading('Loading…'));
  fill(landmark('main'), root);
  try {
    const member = await identify();
    signal.throwIfAborted();
    showAccount(member);
    await (member ? (route?.view ?? missingView) : signInView)({ root, id, query, signal });
  } catch (error) {
    fill(root, failed(error));
  }
}

window.addEventListener('hashchange', () => {
  draw();
  window.scrollTo(0, 0);
  landmark('main').focus({ preventScroll: true });
});
window.addEventListener('unauthorized', () => {
  signOut();
  if (!document.querySelector('.sign-in')) {
    refresh();
  }
});
startTheme();
draw();
