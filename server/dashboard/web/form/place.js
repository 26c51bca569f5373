/** One value in a request, whether or not it, or the objects around it, exist yet. */
export class Place {
  /**
   * @param {Json} request
   * @param {() => void} changed
   * @param {string[]} path
   */
  constructor(request, changed, path = []) {
    this.request = request;
    this.changed = changed;
    this.path = path;
  }

  /** Its JSON pointer, as in the API's faults. */
  get pointer() {
    return this.path.map((key) => `/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`).join('');
  }

  /** Whether the draft's sweep gives this field of its job. */
  get varied() {
    return this.request.vary?.[this.pointer.replace(/^\/job/, '')] !== undefined;
  }

  /** @param {string | number} key */
  at(key) {
    return new Place(this.request, this.changed, [...this.path, String(key)]);
  }

  /** @returns {any} */
  get value() {
    return this.path.reduce((holder, key) => holder?.[key], this.request) ?? undefined;
  }

  /** Undefined removes it. */
  set value(value) {
    let holder = this.request;
    for (const key of this.path.slice(0, -1)) {
      if (typeof holder[key] !== 'object' || holder[key] === null) {
        holder[key] = {};
      }
      holder = holder[key];
    }
    const key = this.path[this.path.length - 1];
    if (value === undefined) {
      delete holder[key];
    } else {
      holder[key] = value;
    }
    this.changed();
  }
}
