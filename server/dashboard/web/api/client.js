// Requests to the daemon. Paths are taken from where the page is, so a proxy may add a prefix.

const TOKEN_KEY = 'owns-token';

export const token = {
  get: () => localStorage.getItem(TOKEN_KEY),
  /** @param {string} value */
  set: (value) => localStorage.setItem(TOKEN_KEY, value),
  forget: () => localStorage.removeItem(TOKEN_KEY),
};

export class ApiError extends Error {
  /**
   * @param {number} status 0 when there was no reply
   * @param {Problem} problem
   */
  constructor(status, problem) {
    super(problem.detail ?? problem.title);
    this.status = status;
    this.problem = problem;
  }
}

/** @param {string} path such as "/v1/jobs" */
export function url(path) {
  return new URL(`.${path}`, document.baseURI).href;
}

/**
 * Resolves to a successful response, or throws an ApiError. A refused token is also announced, as
 * the window's "unauthorized" event.
 * @param {string} path
 * @param {RequestInit} [options]
 */
export async function request(path, options = {}) {
  const headers = new Headers(options.headers);
  if (token.get()) {
    headers.set('Authorization', `Bearer ${token.get()}`);
  }
  const response = await fetch(url(path), { ...options, headers }).catch(() => {
    options.signal?.throwIfAborted();
    throw new ApiError(0, { title: 'The daemon did not answer. Check that it is running.' });
  });
  if (response.ok) {
    return response;
  }
  if (response.status === 401) {
    window.dispatchEvent(new Event('unauthorized'));
  }
  const fallback = { title: `The server answered with status ${response.status}.` };
  throw new ApiError(response.status, await response.json().catch(() => fallback));
}

/**
 * @param {string} path
 * @param {AbortSignal} [signal]
 * @returns {Promise<any>}
 */
export async function get(path, signal) {
  return (await request(path, { signal })).json();
}

/**
 * @param {string} method
 * @param {string} path
 * @param {unknown} [document]
 * @param {AbortSignal} [signal]
 * @returns {Promise<any>}
 */
export async function send(method, path, document, signal) {
  const headers = { 'Content-Type': 'application/json' };
  const response = await request(path, { method, headers, body: JSON.stringify(document), signal });
  return response.status === 204 ? null : response.json();
}
