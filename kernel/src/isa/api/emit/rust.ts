import type { Api, ApiFunction, ApiType, CType } from '../../../../../schemas/api.js';
import { banner, comment, indented, paragraphs, Scope } from '../../code-text.js';
import { BUILT_IN_TYPES, fitsSigned, isOpaque, isVoid, isWideEnum } from '../c-types.js';
import { functionDoc, PLAIN_DOC } from './function-doc.js';

const ALLOW_NAMES = '#[allow(non_camel_case_types, non_snake_case, non_upper_case_globals)]';

const globalName = (name: string): string => new Scope('Rust').declare(name);

function rustType({ base, isConst, pointers }: CType): string {
  const target = BUILT_IN_TYPES.get(base)?.rust ?? globalName(base);
  if (pointers === 0) return target;
  return `${'*mut '.repeat(pointers - 1)}${isConst ? '*const' : '*mut'} ${target}`;
}

/** C may hand back any integer, which in a Rust enum would be undefined behaviour. */
function enumeration(type: ApiType): string[] {
  const name = globalName(type.name);
  const constants = type.variants.flatMap((variant) => [
    ...comment('///', variant.description),
    `pub const ${globalName(variant.name)}: Self = Self(${variant.value});`,
  ]);
  return [
    '#[repr(transparent)]',
    '#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]',
    `pub struct ${name}(pub ${isWideEnum(type) ? 'i64' : 'i32'});`,
    '',
    ALLOW_NAMES,
    `impl ${name} {`,
    ...indented(constants, 4),
    '}',
  ];
}

function struct(type: ApiType): string[] {
  const scope = new Scope('Rust');
  const members = isOpaque(type)
    ? [
        '_data: [u8; 0],',
        '_marker: core::marker::PhantomData<(*mut u8, core::marker::PhantomPinned)>,',
      ]
    : type.fields.flatMap((field) => [
        ...comment('///', field.description),
        `pub ${scope.declare(field.name)}: ${rustType(field.type)},`,
      ]);
  return [
    '#[repr(C)]',
    ...(isOpaque(type) ? [] : ['#[derive(Clone, Copy, Debug)]']),
    `pub struct ${globalName(type.name)} {`,
    ...indented(members, 4),
    '}',
  ];
}

function prototype(item: ApiFunction): string[] {
  const scope = new Scope('Rust');
  const names = item.args.map(({ name }) => scope.declare(name));
  const parameters = item.args.map(({ type }, index) => `${names[index]}: ${rustType(type)}`);
  const result = isVoid(item.returns.type) ? '' : ` -> ${rustType(item.returns.type)}`;
  return [
    ...comment('///', functionDoc(item, names, PLAIN_DOC)),
    ...(globalName(item.name) === item.name ? [] : [`#[link_name = "${item.name}"]`]),
    `pub fn ${globalName(item.name)}(${parameters.join(', ')})${result};`,
  ];
}

/** FFI declarations for Rust 1.82 and later, in any edition from 2018. */
export function apiToRust(api: Api): string {
  const functions = api.functions.flatMap((item) => ['', ...prototype(item)]).slice(1);
  return paragraphs([
    banner('//', api),
    api.errors.flatMap(({ name, value, description }) => [
      ...comment('///', description),
      ...(name === name.toUpperCase() ? [] : [ALLOW_NAMES]),
      `pub const ${globalName(name)}: ${fitsSigned(value, 32) ? 'i32' : 'i64'} = ${value};`,
    ]),
    ...api.types.map((type) => [
      ...comment('///', type.description),
      ALLOW_NAMES,
      ...(type.kind === 'enum' ? enumeration(type) : struct(type)),
    ]),
    ['unsafe extern "C" {', ...indented(functions, 4), '}'],
  ]);
}
