// Who is using the page, and what they may do.

import { get, token } from './client.js';

/** @type {Member | null} */
let member = null;

/** Resolves to the member, or to null when a token is needed and there is none. */
export async function identify() {
  if (!member) {
    const { tokens } = await get('/v1/health');
    if (!tokens) {
      token.forget();
    }
    member = tokens && !token.get() ? null : await get('/v1/whoami');
  }
  return member;
}

export function signOut() {
  token.forget();
  member = null;
}

export function maySubmit() {
  return member?.role === 'admin' || member?.role === 'member';
}

/** @param {{owner: string}} item */
export function mayChange(item) {
  return member?.role === 'admin' || (maySubmit() && item.owner === member?.name);
}
