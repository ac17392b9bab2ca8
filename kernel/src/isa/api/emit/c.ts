import type { Api, ApiConstant, ApiFunction, ApiType } from '../../../../../schemas/api.js';
import { cHeader } from '../../c-header.js';
import { banner, comment, indented, Scope, upperName } from '../../code-text.js';
import {
  BUILT_IN_TYPES,
  cTypeText,
  fitsSigned,
  isOpaque,
  isWideEnum,
  structOrder,
} from '../c-types.js';
import { type DocStyle, functionDoc } from './function-doc.js';

const MAX_LINE_LENGTH = 80;

const DOXYGEN: DocStyle = {
  argument: (name, direction) =>
    `@param${direction ? `[${direction.replace('inout', 'in,out')}]` : ''} ${name}`,
  result: '@return',
  error: (name) => `@retval ${name}`,
  limit: '@note',
};

/** A member or an argument may not take the name of a type or a macro. */
function localNames(api: Api, items: { name: string }[]): string[] {
  const macros = [...api.errors, ...api.types.filter(isWideEnum).flatMap((type) => type.variants)];
  const taken = [...api.types, ...macros].map(({ name }) => name);
  const scope = new Scope('C', [...taken, ...BUILT_IN_TYPES.keys()]);
  return items.map(({ name }) => scope.declare(name));
}

/** The prototype, with one argument a line when it is long. */
export function cPrototype(api: Api, item: ApiFunction): string {
  const names = localNames(api, item.args);
  const parameters = item.args.map(({ type }, index) => `${cTypeText(type)} ${names[index]}`);
  // A const on a returned value means nothing, and compilers warn of it.
  const { type } = item.returns;
  const head = `${cTypeText({ ...type, isConst: type.isConst && type.pointers > 0 })} ${item.name}(`;
  const line = `${head}${parameters.join(', ') || 'void'});`;
  if (line.length <= MAX_LINE_LENGTH || parameters.length === 0) return line;
  return `${head}\n${indented(parameters, 4).join(',\n')});`;
}

function define({ name, value, description }: ApiConstant): string[] {
  let literal = fitsSigned(value, 32) ? value : `INT64_C(${value})`;
  if (BigInt(value) === -(2n ** 63n)) literal = 'INT64_MIN';
  return [...comment('///', description), `#define ${name} (${literal})`];
}

function declaration(type: ApiType): string[] {
  const { name, variants } = type;
  const doc = comment('///', type.description);
  if (isOpaque(type)) return [...doc, `typedef struct ${name}_s ${name};`];
  if (type.kind === 'struct') return [`typedef struct ${name}_s ${name};`];
  if (isWideEnum(type)) return [...doc, `typedef int64_t ${name};`, ...variants.flatMap(define)];
  const members = variants.flatMap((variant) => [
    ...comment('///', variant.description),
    `${variant.name} = ${variant.value},`,
  ]);
  return [...doc, 'typedef enum {', ...indented(members, 2), `} ${name};`];
}

function definition(api: Api, struct: ApiType): string[] {
  const names = localNames(api, struct.fields);
  const members = struct.fields.flatMap(({ type, description }, index) => [
    ...comment('///', description),
    `${cTypeText(type)} ${names[index]};`,
  ]);
  const doc = comment('///', struct.description);
  return [...doc, `struct ${struct.name}_s {`, ...indented(members, 2), '};'];
}

export function apiToC(api: Api): string {
  const uses = [
    ...api.types.flatMap(({ fields }) => fields),
    ...api.functions.flatMap(({ args, returns }) => [...args, returns]),
  ];
  return cHeader(
    banner('//', api),
    `PCCX_${upperName(api.name)}_H_`,
    [
      api.errors.flatMap(define),
      ...api.types.map(declaration),
      ...structOrder(api).ordered.map((struct) => definition(api, struct)),
      ...api.functions.map((item) => [
        ...comment('///', functionDoc(item, localNames(api, item.args), DOXYGEN)),
        cPrototype(api, item),
      ]),
    ],
    uses.some(({ type }) => type.base === 'ssize_t') ? ['sys/types.h'] : [],
  );
}
