// The inputs for the objects and lists of a job. The schema says what there is; the tables here
// only say how to arrange it, so a field that they do not name still appears.

import { select } from '../ui/controls.js';
import { el, fill } from '../ui/dom.js';
import { label } from '../ui/format.js';
import { field, input } from './inputs.js';
import { isObject, propertiesOf } from './schema.js';

/** @import { Place } from './place.js' */

/** Ways of giving one thing, which share one input. */
const ALTERNATIVES = [
  ['omega', 'F', 'strouhal', 'frequency'],
  ['beta', 'm'],
  ['guess', 'phase_speed'],
  ['reynolds', 'unit_reynolds'],
  ['wall_temperature', 'wall_kelvin'],
  ['temperature', 'total_temperature'],
];
/** Folded away until they are given. */
const RARE = new Set([
  'length_unit',
  'adiabatic_disturbance',
  'spanwise_velocity',
  'swirl',
  'smoothing',
  'core_length',
  'eddy_scale',
  'nozzle_x',
  'nozzle_thickness',
  'sutherland',
  'gas_constant',
  'turbulent_prandtl',
  'bulk_ratio',
  'symmetry',
  'plane',
  'plus',
  'minus',
]);
/** For `owns run` alone: the daemon takes no paths. */
const LOCAL = new Set(['file', 'options']);

/**
 * Draws a part of the form again whenever it asks, and puts the focus back on the named control.
 * @param {HTMLElement} holder
 * @param {(redraw: (focus?: string) => void) => import('../ui/dom.js').Child} draw
 */
export function redrawable(holder, draw) {
  /** @param {string} [focus] */
  function redraw(focus) {
    fill(holder, draw(redraw));
    /** @type {HTMLElement | null} */
    const control = focus ? holder.querySelector(`[name^="${CSS.escape(focus)}"]`) : null;
    control?.focus();
  }
  redraw();
  return holder;
}

/**
 * One input, whose title chooses which of the fields it gives.
 * @param {Record<string, Schema>} properties
 * @param {string[]} keys
 * @param {Place} place
 */
function alternatives(properties, keys, place) {
  let key =
    keys.find((each) => place.at(each).value !== undefined || place.at(each).varied) ?? keys[0];
  const name = `either${place.at(keys[0]).pointer}`;
  return redrawable(el('div'), (redraw) => {
    const which = select(
      keys.map((each) => [each, properties[each].title ?? each]),
      key,
      (next) => {
        place.at(key).value = undefined;
        key = next;
        redraw(name);
      },
      { name, class: 'title', 'aria-label': `How to give: ${properties[keys[0]].title}` },
    );
    return field(
      properties[key],
      place.at(key).pointer,
      input(properties[key], place.at(key), []),
      which,
    );
  });
}

/**
 * Changing the type keeps the fields that both types have.
 * @param {Schema} schema
 * @param {Place} place
 * @param {(focus: string) => void} redraw
 */
function typeField(schema, place, redraw) {
  const types = (schema.oneOf ?? []).map(({ properties }) => String(properties?.type.const));
  const { type: about } = propertiesOf(schema, place.value);
  const { pointer, value } = place.at('type');
  const control = select(
    types.map((type) => [type, label(type)]),
    value ?? types[0],
    (type) => {
      const known = propertiesOf(schema, { type });
      const kept = Object.entries(isObject(place.value) ? place.value : {}).filter(
        ([key]) => key in known,
      );
      place.value = { ...Object.fromEntries(kept), type };
      redraw(pointer);
    },
  );
  return field({ title: about.title }, pointer, control);
}

/**
 * @param {Schema} schema
 * @param {Place} place
 * @param {Flow[]} flows
 * @param {string[]} [only] these of its properties
 * @returns {HTMLElement}
 */
export function objectGroup(schema, place, flows, only) {
  const holder = el('div', { class: 'group', 'data-pointer': only ? null : place.pointer });
  return redrawable(holder, (redraw) => {
    const properties = propertiesOf(schema, place.value);
    const given = (/** @type {string} */ key) => place.at(key).value !== undefined;
    const keys = (only ?? Object.keys(properties)).filter((key) => given(key) || !LOCAL.has(key));
    /** @param {string} key */
    function draw(key) {
      const property = properties[key];
      const rivals = ALTERNATIVES.find(
        (set) => set.includes(key) && set.every((each) => each in properties),
      );
      if (rivals && rivals.filter(given).length < 2) {
        return key === rivals[0] && alternatives(properties, rivals, place);
      }
      if (property.const) {
        return typeField(schema, place, redraw);
      }
      return property.properties
        ? el(
            'fieldset',
            { class: 'whole' },
            el('legend', {}, property.title),
            objectGroup(property, place.at(key), flows),
          )
        : field(property, place.at(key).pointer, input(property, place.at(key), flows));
    }
    const rare = keys.filter((key) => RARE.has(key) && !given(key));
    return [
      el('p', { class: 'fault' }),
      ...keys.filter((key) => !rare.includes(key)).map(draw),
      rare.length > 0 &&
        el(
          'details',
          { class: 'whole more' },
          el('summary', {}, rare.map((key) => properties[key].title).join(' · ')),
          el('div', { class: 'group' }, rare.map(draw)),
        ),
    ];
  });
}

/**
 * @param {Schema} schema
 * @param {Place} place
 * @param {Flow[]} flows
 */
export function listGroup({ items: schema = {} }, place, flows) {
  const noun = schema.title?.toLowerCase();
  const addName = `add${place.pointer}`;
  return redrawable(el('div', { class: 'stack list', 'data-pointer': place.pointer }), (redraw) => {
    /** @type {unknown[]} */
    const items = Array.isArray(place.value) ? place.value : [];
    const add = () => {
      const type = propertiesOf(schema, undefined).type?.const;
      place.value = [...items, type ? { type } : {}];
      redraw(`${place.at(items.length).pointer}/`);
    };
    const remove = (/** @type {number} */ k) => {
      place.value = items.toSpliced(k, 1);
      redraw(addName);
    };
    return [
      el('p', { class: 'fault' }),
      ...items.map((_, k) =>
        el(
          'div',
          { class: 'item' },
          objectGroup(schema, place.at(k), flows),
          el(
            'button',
            {
              type: 'button',
              class: 'quiet',
              'aria-label': `Remove ${noun} ${k + 1}`,
              onclick: () => remove(k),
            },
            'Remove',
          ),
        ),
      ),
      el('div', {}, el('button', { type: 'button', name: addName, onclick: add }, `Add ${noun}`)),
    ];
  });
}
