// The small parts that views are made of.

import { el } from './dom.js';
import { abandoned, explain, toast } from './states.js';

/** @import { Child, Leaf } from './dom.js' */

/**
 * A button for work that takes time and can fail. It ignores presses until the work has ended.
 * @param {string} text
 * @param {() => unknown} work
 * @param {Record<string, unknown>} [attributes]
 */
export function action(text, work, attributes = {}) {
  const button = el('button', { type: 'button', ...attributes }, text);
  button.addEventListener('click', () => attempt(button, work));
  return button;
}

/**
 * Marks a control as busy during the work, and reports a failure.
 * @param {HTMLElement} control
 * @param {() => unknown} work
 */
export async function attempt(control, work) {
  if (control.hasAttribute('aria-busy')) {
    return;
  }
  control.setAttribute('aria-busy', 'true');
  try {
    await work();
  } catch (error) {
    if (!abandoned(error)) {
      toast(explain(error), 'bad');
    }
  } finally {
    control.removeAttribute('aria-busy');
  }
}

/**
 * @param {[string, string][]} options each one's value and text
 * @param {string} value
 * @param {(value: string) => void} change
 * @param {Record<string, unknown>} [attributes]
 */
export function select(options, value, change, attributes = {}) {
  const known = options.some(([option]) => option === value);
  const list = el(
    'select',
    attributes,
    (known ? options : [...options, [value, value]]).map(([option, text]) =>
      el('option', { value: option, selected: option === value }, text),
    ),
  );
  list.addEventListener('change', () => change(list.value));
  return list;
}

/**
 * A row of radio buttons, drawn as one switch.
 * @param {string} name
 * @param {[string, string][]} options each one's value and text
 * @param {string} value
 * @param {(value: string) => void} change
 */
export function choice(name, options, value, change) {
  return el(
    'div',
    { class: 'choice', role: 'radiogroup', 'aria-label': name },
    options.map(([option, text]) =>
      el(
        'label',
        {},
        el('input', {
          type: 'radio',
          name,
          value: option,
          checked: option === value,
          onchange: () => change(option),
        }),
        el('span', {}, text),
      ),
    ),
  );
}

/**
 * @param {string} text
 * @param {Child[]} control
 */
export function labelled(text, ...control) {
  return el('label', { class: 'labelled' }, el('span', {}, text), ...control);
}

/**
 * @param {string} title
 * @param {Child[]} content
 */
export function card(title, ...content) {
  return el('section', { class: 'card', 'aria-label': title }, el('h2', {}, title), ...content);
}

/**
 * Names and their values. A row that is false is left out.
 * @param {([string, Child] | false | null | undefined)[]} rows
 */
export function facts(rows) {
  return el(
    'dl',
    { class: 'facts' },
    rows.map((row) => (row ? [el('dt', {}, row[0]), el('dd', {}, row[1])] : [])),
  );
}

/**
 * A table that scrolls sideways where it does not fit.
 * @param {Leaf[]} headings
 * @param {Child[][]} rows
 */
export function table(headings, rows) {
  return el(
    'div',
    { class: 'scroll' },
    el(
      'table',
      {},
      el(
        'thead',
        {},
        el(
          'tr',
          {},
          headings.map((text) => el('th', { scope: 'col' }, text)),
        ),
      ),
      el(
        'tbody',
        {},
        rows.map((cells) =>
          el(
            'tr',
            {},
            cells.map((cell) => el('td', {}, cell)),
          ),
        ),
      ),
    ),
  );
}

/**
 * The head of a view. It names the browser's tab too.
 * @param {string} title
 * @param {Child} detail
 * @param {Child[]} actions
 */
export function heading(title, detail, ...actions) {
  document.title = `${title} · owns`;
  return el(
    'header',
    { class: 'heading' },
    el('div', {}, el('h1', {}, title), el('p', { class: 'muted' }, detail)),
    el('div', { class: 'actions' }, ...actions),
  );
}

/**
 * Opens a modal dialog, and resolves to the text of the button that closed it, or "" for Escape.
 * @param {string} title
 * @param {Child} content
 * @param {string[]} answers
 * @returns {Promise<string>}
 */
export function ask(title, content, answers) {
  const dialog = el(
    'dialog',
    { 'aria-label': title },
    el(
      'form',
      { method: 'dialog', class: 'stack' },
      el('h2', {}, title),
      content,
      el(
        'div',
        { class: 'actions' },
        answers.map((value) => el('button', { value }, value)),
      ),
    ),
  );
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener('close', () => {
      dialog.remove();
      resolve(dialog.returnValue);
    });
  });
}
