// The API's faults, each beside the field that it points to.

import { el } from '../ui/dom.js';

/**
 * The part of the form for this pointer, or else for the nearest thing that holds it.
 * @param {HTMLElement} form
 * @param {string} pointer
 * @returns {HTMLElement | null}
 */
function partFor(form, pointer) {
  return (
    form.querySelector(`[data-pointer="${CSS.escape(pointer)}"]`) ??
    (pointer ? partFor(form, pointer.slice(0, Math.max(pointer.lastIndexOf('/'), 0))) : null)
  );
}

/** @param {Element | null} part */
function unfold(part) {
  const fold = part?.closest('details');
  if (fold) {
    fold.open = true;
    unfold(fold.parentElement);
  }
}

/**
 * @param {HTMLElement} form
 * @param {Fault[]} faults
 */
export function markFaults(form, faults) {
  form.querySelectorAll('.fault').forEach((place) => place.replaceChildren());
  form.querySelectorAll('[aria-invalid]').forEach((input) => input.removeAttribute('aria-invalid'));
  for (const { pointer, detail } of faults) {
    const part = partFor(form, pointer);
    const within = pointer.slice((part?.dataset.pointer?.length ?? 0) + 1);
    part?.querySelector(':scope > .fault')?.append(el('span', {}, within && `${within}: `, detail));
    part?.querySelector(':scope > [aria-describedby]')?.setAttribute('aria-invalid', 'true');
    unfold(part);
  }
}

/**
 * @param {HTMLElement} form
 * @param {Fault} fault
 */
export function goToFault(form, { pointer }) {
  const part = partFor(form, pointer) ?? form;
  unfold(part);
  /** @type {HTMLElement | null} */
  const control =
    part.querySelector('[aria-describedby], textarea') ?? part.querySelector('button');
  control?.focus();
}
