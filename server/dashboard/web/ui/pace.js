/**
 * Returns what asks for the work to be done. However often it is asked, the work runs one at a time
 * with a rest between, and always once more after the last request.
 * @param {() => Promise<unknown>} work
 * @param {number} rest in milliseconds
 * @param {(error: unknown) => void} fail
 */
export function paced(work, rest, fail) {
  let running = false;
  let wanted = false;
  return async () => {
    wanted = true;
    if (running) {
      return;
    }
    running = true;
    while (wanted) {
      wanted = false;
      await work().catch(fail);
      await new Promise((resolve) => setTimeout(resolve, rest));
    }
    running = false;
  };
}
