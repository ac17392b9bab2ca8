import { ApiToml } from '../../../../schemas/api-toml.js';
import { type Api, API_SCHEMA_VERSION, type ApiConstant } from '../../../../schemas/api.js';
import type { KeyPath, TomlDocument } from '../../io/toml.js';
import { described, placeIn, readDescription } from '../description-file.js';
import type { Diagnostics } from '../diagnostics.js';
import { parseCType } from './c-types.js';

type TomlNamed = Pick<ApiToml, 'name' | 'doc' | 'doc_ko'>;
type Declared = Omit<ApiConstant, 'value'>;

/** Undefined when the file does not fit the schema; `diagnostics` then says why. */
export function apiFromToml(document: TomlDocument, diagnostics: Diagnostics): Api | undefined {
  const toml = readDescription(document, ApiToml, diagnostics);
  if (!toml) return undefined;

  const declared = (item: TomlNamed, keys: KeyPath): Declared => ({
    name: item.name,
    ...placeIn(document, keys),
    ...described(item.doc, item.doc_ko),
  });
  const each = <Item extends TomlNamed, Extra>(
    items: Item[],
    keys: KeyPath,
    extra: (item: Item, keys: KeyPath) => Extra,
  ): (Declared & Extra)[] =>
    items.map((item, index) => ({
      ...declared(item, [...keys, index]),
      ...extra(item, [...keys, index]),
    }));

  return {
    schemaVersion: API_SCHEMA_VERSION,
    ...declared(toml, ['name']),
    version: toml.version,
    prefix: toml.prefix,
    citation: toml.citation,
    groups: each(toml.groups, ['groups'], (group) => ({ koreanName: group.name_ko })),
    errors: each(toml.errors, ['errors'], ({ value }) => ({ value: String(BigInt(value)) })),
    types: each(toml.types, ['types'], ({ kind, fields, variants }, keys) => {
      let last = -1n;
      return {
        kind,
        fields: each(fields, [...keys, 'fields'], ({ ty }) => ({ type: parseCType(ty) })),
        variants: each(variants, [...keys, 'variants'], ({ value }) => {
          last = value === undefined ? last + 1n : BigInt(value);
          return { value: String(last) };
        }),
      };
    }),
    functions: each(toml.functions, ['functions'], (item, keys) => ({
      group: item.group ?? null,
      returns: {
        type: parseCType(item.returns),
        ...described(item.returns_doc, item.returns_doc_ko),
      },
      args: each(item.args, [...keys, 'args'], ({ ty, direction, memory }) => ({
        type: parseCType(ty),
        direction: direction ?? null,
        memory: memory ?? null,
      })),
      errors: each(item.errors, [...keys, 'errors'], () => ({})),
      limits: item.limits,
      see: item.see,
      example: item.example.trimEnd(),
    })),
  };
}
