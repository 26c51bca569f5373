// Light or dark: the system's choice, until the user makes one.

import { el } from './dom.js';

const KEY = 'owns-theme';
const systemIsDark = matchMedia('(prefers-color-scheme: dark)');

export function isDark() {
  const chosen = localStorage.getItem(KEY);
  return chosen ? chosen === 'dark' : systemIsDark.matches;
}

/**
 * One of the colours of theme.css, for drawing on a canvas.
 * @param {string} name
 */
export function colour(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

function apply() {
  document.documentElement.dataset.theme = isDark() ? 'dark' : 'light';
  window.dispatchEvent(new Event('themechange'));
}

export function startTheme() {
  systemIsDark.addEventListener('change', apply);
  apply();
}

export function themeButton() {
  const name = 'Switch between light and dark';
  const onclick = () => {
    const dark = !isDark();
    if (dark === systemIsDark.matches) {
      localStorage.removeItem(KEY);
    } else {
      localStorage.setItem(KEY, dark ? 'dark' : 'light');
    }
    apply();
  };
  return el('button', { class: 'quiet theme', 'aria-label': name, title: name, onclick });
}
