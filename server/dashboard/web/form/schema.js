// Reading the JSON Schema of a job.

import { get } from '../api/client.js';

/** @type {Schema | undefined} */
let schemaRead;

/** @returns {Promise<Schema>} */
export async function schemaOfJobs() {
  return (schemaRead ??= await get('/v1/schema'));
}

/**
 * @param {unknown} value
 * @returns {value is Json}
 */
export function isObject(value) {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/**
 * The properties that apply to a value: of a choice of types, those of its own or else the first's.
 * @param {Schema} schema
 * @param {any} value
 */
export function propertiesOf({ oneOf, properties }, value) {
  const variant = oneOf?.find((option) => option.properties?.type.const === value?.type);
  return (variant ?? oneOf?.[0])?.properties ?? properties ?? {};
}

/**
 * A copy that states only what was chosen.
 * @param {Schema} schema
 * @param {any} value
 * @returns {any}
 */
export function withoutDefaults(schema, value) {
  if (Array.isArray(value)) {
    return value.map((item) => withoutDefaults(schema.items ?? {}, item));
  }
  if (!isObject(value)) {
    return value;
  }
  const properties = propertiesOf(schema, value);
  return Object.fromEntries(
    Object.entries(value)
      .map(([key, item]) => [key, withoutDefaults(properties[key] ?? {}, item)])
      .filter(
        ([key, item]) =>
          item !== null && JSON.stringify(item) !== JSON.stringify(properties[key]?.default),
      ),
  );
}

/**
 * The pointer and title of every field of this job that holds a number or one of a list of names.
 * @param {Schema} schema
 * @param {any} value
 * @returns {[string, string][]}
 */
export function scalarFields(schema, value, pointer = '', owner = '') {
  if (Array.isArray(value) && schema.items?.type === 'object') {
    const { items } = schema;
    return value.flatMap((item, k) =>
      scalarFields(items, item, `${pointer}/${k}`, `${owner} ${k + 1}`),
    );
  }
  return Object.entries(propertiesOf(schema, value)).flatMap(([key, field]) => {
    const title = [owner, field.title].filter(Boolean).join(': ');
    return field.enum || field.type === 'number' || field.type === 'integer'
      ? [[`${pointer}/${key}`, title]]
      : scalarFields(field, value?.[key], `${pointer}/${key}`, title);
  });
}
