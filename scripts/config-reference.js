// The blocks of docs/config.md, from the JSON Schema of pccx.toml.
import { importBuilt } from './setup/index.js';

/** @type {typeof import('../kernel/src/render/markdown.js')} */
const { codeSpan, escapeMarkdown, tableRow } = await importBuilt('kernel/src/render/markdown.js');

/**
 * @typedef {object} Schema
 * @property {string} [type]
 * @property {string} [description]
 * @property {unknown} [const]
 * @property {string[]} [enum]
 * @property {Schema[]} [anyOf]
 * @property {Schema} [items]
 * @property {Record<string, Schema>} [properties]
 * @property {Schema | boolean} [additionalProperties]
 */

/** @type {Record<string, string>} */
const TYPE_WORDS = {
  string: 'text',
  integer: 'whole number',
  boolean: '`true` or `false`',
  object: 'table',
};

/** Its keys have a table of their own in the manual. */
const RULES = 'check.rules';
const RULES_ROW = [
  codeSpan('rules.CODE'),
  '`error`, `warning`, `info` or `off`',
  'The level of [a rule](check-and-port.md)',
];

/**
 * @param {Schema} schema
 * @returns {string}
 */
function valueText(schema) {
  if (schema.anyOf) return schema.anyOf.map(valueText).join(' or ');
  if (schema.const !== undefined) return codeSpan(String(schema.const));
  if (schema.enum) return schema.enum.map((each) => codeSpan(each)).join(' or ');
  if (schema.items) return `list: ${valueText(schema.items)}`;
  return TYPE_WORDS[schema.type ?? ''] ?? schema.type ?? '';
}

/**
 * @param {string} key
 * @param {Schema} schema
 * @returns {string[][]} The rows of a key, and of the keys within it.
 */
function rowsOf(key, schema) {
  const { properties, items, additionalProperties: named, description = '' } = schema;
  /** @type {(prefix: string, table?: Schema | boolean) => string[][]} */
  const within = (prefix, table) =>
    Object.entries((typeof table === 'object' && table.properties) || {}).flatMap(([name, inner]) =>
      rowsOf(`${prefix}.${name}`, inner),
    );
  if (properties) return within(key, schema);
  return [
    [codeSpan(key), valueText(schema), escapeMarkdown(description)],
    ...within(`${key}[]`, items),
    ...within(`${key}.NAME`, named),
  ];
}

/**
 * @param {string[][]} rows
 * @returns {string}
 */
function keyTable(rows) {
  return [['Key', 'Value', 'Meaning'], ['---', '---', '---'], ...rows].map(tableRow).join('\n');
}

/**
 * @param {Schema} config
 * @returns {string[]}
 */
export function configBlocks(config) {
  const entries = Object.entries(config.properties ?? {});
  const sections = entries.flatMap(([section, { properties }]) => {
    if (!properties) return [];
    const rows = Object.entries(properties).flatMap(([key, schema]) =>
      `${section}.${key}` === RULES ? [RULES_ROW] : rowsOf(key, schema),
    );
    return [`## \`[${section}]\``, keyTable(rows)];
  });
  const plain = entries.filter(([, { properties }]) => !properties);
  return [
    '<!-- Written by `npm run generate` from schemas/config/. -->',
    '# pccx.toml',
    "A command reads the `pccx.toml` nearest to its first input or, without one, to the working folder. The search goes upwards and ends at the root of a repository. Every key is optional, and paths are relative to the file's folder. `pccx docs port` writes a first one, and `schemas/json/config.schema.json` gives an editor the same keys.",
    '## The design',
    keyTable(plain.flatMap(([key, schema]) => rowsOf(key, schema))),
    ...sections,
  ];
}
