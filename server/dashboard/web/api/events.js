// Server-sent events, read with fetch because EventSource cannot send a token.

import { announce } from '../ui/states.js';
import { ApiError, request } from './client.js';

const RETRY_MILLISECONDS = 2000;

/** @typedef {(event: string, data: any) => unknown} Listener */

/**
 * Hands over each event in turn, and resolves to whether the stream ended for good.
 * @param {Response} response
 * @param {Listener} listener
 * @param {AbortSignal} signal
 */
async function read(response, listener, signal) {
  const body = /** @type {ReadableStream} */ (response.body);
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let pending = '';
  let last = false;
  for (;;) {
    const { value } = await reader.read().catch(() => ({ value: undefined }));
    if (value === undefined) {
      return last;
    }
    const blocks = (pending + value).split('\n\n');
    pending = blocks.pop() ?? '';
    for (const block of blocks) {
      const event = /^event: ?(.*)$/m.exec(block)?.[1];
      const data = /^data: ?([^\n]*)/m.exec(block)?.[1];
      if (event && data && !signal.aborted) {
        await listener(event, JSON.parse(data));
        last = event === 'done';
      }
    }
  }
}

/** @param {AbortSignal} signal */
function nextVisibilityChange(signal) {
  return new Promise((resolve) => {
    document.addEventListener('visibilitychange', resolve, { once: true, signal });
  });
}

/**
 * Follows a stream until its "done" event or the signal, connecting again whenever it is lost. A
 * hidden tab lets its connection go, since a browser allows only six to one server.
 * @param {string} path
 * @param {AbortSignal} signal
 * @param {Listener} listener
 */
export async function follow(path, signal, listener) {
  /** @type {(() => void) | undefined} */
  let withdraw;
  signal.addEventListener('abort', () => withdraw?.());
  while (!signal.aborted) {
    const connection = new AbortController();
    const either = AbortSignal.any([signal, connection.signal]);
    nextVisibilityChange(either).then(() => connection.abort());
    try {
      const response = await request(path, { signal: either });
      withdraw?.();
      withdraw = undefined;
      if (await read(response, listener, signal)) {
        return;
      }
    } catch (error) {
      const passing = error instanceof ApiError && (error.status === 0 || error.status >= 500);
      if (passing && !either.aborted) {
        withdraw ??= announce('The daemon is not answering. Trying again…', 'warning');
      } else if (!either.aborted) {
        connection.abort();
        throw error;
      }
    }
    const lost = !either.aborted;
    connection.abort();
    if (document.hidden) {
      await nextVisibilityChange(signal);
    } else if (lost) {
      await new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS));
    }
  }
}
