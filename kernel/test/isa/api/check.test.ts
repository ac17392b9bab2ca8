import { expect, test } from '@jest/globals';
import { checkApiToml } from './support.js';

/** Only the keys that every reader of API TOML knows. */
const API = `name = "lamp-driver"
prefix = "lamp_"
errors = [{ name = "LAMP_E_BUSY", value = -1 }, { name = "LAMP_E_GONE", value = -2 }]
types = [
  { name = "lamp_t", kind = "opaque" },
  { name = "colour_t", kind = "enum", variants = [{ name = "RED" }, { name = "BLUE" }] },
  { name = "spot_t", kind = "struct", fields = [{ name = "x", ty = "int" }, { name = "y", ty = "long" }] },
]
functions = [
  { name = "lamp_on", returns = "bool", args = [{ name = "lamp", ty = "lamp_t*" }, { name = "at", ty = "const spot_t *" }] },
  { name = "lamp_off", returns = "void" },
]
`;

const VOID = 'returns = "void"';

test('a description with only the basic keys is clean', () => {
  expect(checkApiToml(API).diagnostics).toEqual([]);
});

test.each([
  ['error', 'blank-name', 1, '"lamp-driver"', '""'],
  ['error', 'duplicate-name', 11, '"lamp_off"', '"lamp_on"'],
  ['error', 'duplicate-name', 10, '"at"', '"lamp"'],
  ['error', 'unknown-type', 10, '"bool"', '"boolean"'],
  ['error', 'unknown-type', 10, '"lamp_t*"', '"lamp*"'],
  ['error', 'unknown-type', 7, '"long"', '"long[4]"'],
  ['error', 'invalid-value', 5, '"opaque"', '"union"'],
  ['error', 'empty-enum', 6, '{ name = "RED" }, { name = "BLUE" }', ''],
  ['error', 'duplicate-value', 3, '-2', '-1'],
  ['warning', 'missing-prefix', 11, '"lamp_off"', '"off"'],
  ['error', 'duplicate-name', 6, '"colour_t"', '"lamp_t"'],
  ['error', 'duplicate-name', 7, '"y"', '"x"'],
  ['error', 'duplicate-name', 6, '"BLUE"', '"RED"'],
  ['error', 'duplicate-name', 3, '"LAMP_E_GONE"', '"LAMP_E_BUSY"'],
  ['error', 'invalid-name', 11, '"lamp_off"', '"lamp_off()"'],
  ['error', 'void-value', 7, '"long"', '"void"'],
  ['error', 'opaque-value', 7, '"long"', '"lamp_t"'],
  ['error', 'recursive-struct', 7, '"long"', '"spot_t"'],
  ['warning', 'keyword-name', 10, '"at"', '"from"'],
  ['error', 'unwritable-output', 10, '"const spot_t *"', '"const spot_t *", direction = "out"'],
  ['error', 'unknown-reference', 11, VOID, `${VOID}, errors = [{ name = "LAMP_E_BSY" }]`],
  ['error', 'unknown-reference', 11, VOID, `${VOID}, group = "Power"`],
  ['error', 'unknown-reference', 11, VOID, `${VOID}, see = ["lamp_no"]`],
  ['warning', 'unknown-key', 11, VOID, `${VOID}, limit = []`],
])('%s %s on line %d, when %j becomes %j', (severity, code, line, from, to) => {
  expect(checkApiToml(API.replace(from, to)).diagnostics).toContainEqual(
    expect.objectContaining({ severity, code, file: 'api.toml', line }),
  );
});

test('an unknown type is reported with its key and the nearest type', () => {
  expect(checkApiToml(API.replace('"lamp_t*"', '"lmap_t*"')).diagnostics[0].message).toBe(
    'functions[0].args[0]: unknown argument type "lmap_t*". Did you mean "lamp_t"?',
  );
});
