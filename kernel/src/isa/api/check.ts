import type { Api, ApiFunction, ApiType, CType } from '../../../../schemas/api.js';
import { didYouMean } from '../../io/nearest.js';
import { checkNames, repeats, warnOfKeyword } from '../check-names.js';
import { isIdentifier } from '../code-text.js';
import type { Diagnostics, Named, Place } from '../diagnostics.js';
import { KEYWORDS } from '../keywords.js';
import {
  BUILT_IN_TYPES,
  cTypeText,
  fitsSigned,
  isOpaque,
  isVoid,
  isWideEnum,
  structOrder,
} from './c-types.js';

class ApiChecker {
  private readonly types: Map<string, ApiType>;
  /** Everything that shares C's one name space. */
  private readonly globals: Named[];

  constructor(
    private readonly api: Api,
    private readonly diagnostics: Diagnostics,
  ) {
    this.types = new Map(api.types.map((type) => [type.name, type]));
    const variants = api.types.flatMap((type) => (type.kind === 'enum' ? type.variants : []));
    this.globals = [...api.errors, ...api.types, ...variants, ...api.functions];
  }

  private identifiers(kind: string, items: Named[], isGlobal: boolean = false): void {
    checkNames(this.diagnostics, kind, items);
    for (const item of items.filter(({ name }) => name.trim() !== '')) {
      const isTaken = KEYWORDS.C.has(item.name) || BUILT_IN_TYPES.has(item.name);
      if (!isIdentifier(item.name) || (isGlobal && isTaken)) {
        const message = `"${item.name}" cannot be declared in C. Use letters, digits and underscores, and no keyword.`;
        this.diagnostics.error('invalid-name', item, message);
      } else {
        warnOfKeyword(this.diagnostics, item, ['C', 'Rust', 'Python']);
      }
    }
  }

  private use(place: Place, type: CType, role: 'result' | 'argument' | 'field'): void {
    const declared = this.types.get(type.base);
    if (!declared && !BUILT_IN_TYPES.has(type.base)) {
      const hint = /[[(]/.test(type.base)
        ? ' Arrays and function pointers are not supported: use a pointer.'
        : didYouMean(type.base, [...this.types.keys(), ...BUILT_IN_TYPES.keys()]);
      const message = `unknown ${role} type "${cTypeText(type)}".${hint || ' Declare it under [[types]].'}`;
      this.diagnostics.error('unknown-type', place, message);
    } else if (isVoid(type) && role !== 'result') {
      this.diagnostics.error(
        'void-value',
        place,
        `no ${role} can be void. Use void*, or remove it.`,
      );
    } else if (declared && isOpaque(declared) && type.pointers === 0) {
      // A prototype may name an incomplete type, so the header still compiles; a struct may not.
      const message = `${type.base} is opaque, so it has no size and cannot be passed or held by value. Use ${type.base}*.`;
      this.diagnostics.add(role === 'field' ? 'error' : 'warning', 'opaque-value', place, message);
    }
  }

  private reference(place: Place, kind: string, name: string, known: Named[]): void {
    const names = known.map((item) => item.name);
    if (names.includes(name)) return;
    const hint = didYouMean(name, names) || ' Declare it, or remove the reference.';
    this.diagnostics.error('unknown-reference', place, `there is no ${kind} "${name}".${hint}`);
  }

  private type(type: ApiType): void {
    const { diagnostics } = this;
    const { name, kind, fields, variants } = type;
    if (kind === 'enum' && variants.length === 0)
      diagnostics.error('empty-enum', type, `enum ${name} has no variants. Add one.`);
    if (kind === 'enum' && isWideEnum(type)) {
      const message = `${name} has values beyond int, so generated code makes it an int64_t. Keep them within 32 bits for a true enum.`;
      diagnostics.warning('wide-enum', type, message);
    }
    if (kind === 'struct' && fields.length === 0) {
      const message = `struct ${name} has no fields, so it is treated as opaque. Add one, or set kind = "opaque".`;
      diagnostics.warning('empty-struct', type, message);
    }
    if ((kind !== 'struct' && fields.length > 0) || (kind !== 'enum' && variants.length > 0)) {
      const message = `${name} has members that a type of kind "${kind}" cannot have, which are ignored. Change its kind, or remove them.`;
      diagnostics.warning('unused-members', type, message);
    }
    this.identifiers('field', fields);
    for (const field of fields) this.use(field, field.type, 'field');
  }

  private function(item: ApiFunction): void {
    const { api, diagnostics } = this;
    if (!item.name.startsWith(api.prefix)) {
      const message = `${item.name} does not begin with the prefix ${api.prefix}. Rename it.`;
      diagnostics.warning('missing-prefix', item, message);
    }
    this.use(item, item.returns.type, 'result');
    this.identifiers('argument', item.args);
    for (const argument of item.args) {
      const { name, type, direction } = argument;
      this.use(argument, type, 'argument');
      const isWritable = type.pointers > (type.isConst ? 1 : 0);
      if (direction === null || direction === 'in' || isWritable) continue;
      const message = `${name} is marked "${direction}", but nothing can be written through ${cTypeText(type)}. Make it a pointer without const.`;
      diagnostics.error('unwritable-output', argument, message);
    }
    if (item.group !== null) this.reference(item, 'group', item.group, api.groups);
    for (const code of item.errors) this.reference(code, 'error', code.name, api.errors);
    for (const name of item.see) this.reference(item, 'declaration', name, this.globals);
  }

  run(): void {
    const { api, diagnostics } = this;
    checkNames(diagnostics, 'API', [api]);
    checkNames(diagnostics, 'group', api.groups);
    this.identifiers('declaration', this.globals, true);
    for (const [later, earlier] of repeats(api.errors, ({ value }) => value)) {
      const message = `${later.name} and ${earlier.name} are both ${later.value}. Change one.`;
      diagnostics.error('duplicate-value', later, message);
    }
    for (const constant of [...api.errors, ...api.types.flatMap(({ variants }) => variants)]) {
      if (fitsSigned(constant.value, 64)) continue;
      const message = `${constant.name} does not fit in a signed 64-bit integer. Change it.`;
      diagnostics.error('invalid-value', constant, message);
    }
    for (const type of api.types) this.type(type);
    for (const struct of structOrder(api).cyclic)
      diagnostics.error('recursive-struct', struct, `${struct.name} holds itself. Use a pointer.`);
    for (const item of api.functions) this.function(item);
  }
}

export function checkApi(api: Api, diagnostics: Diagnostics): void {
  new ApiChecker(api, diagnostics).run();
}
