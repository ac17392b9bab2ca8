import { parseDataType } from '../syntax/declarations.js';
import { type Expression, parseExpression } from '../syntax/expression.js';
import type { DataType, Declaration, Dimension } from '../syntax/tree.js';
import type { Scope } from './scope.js';
import {
  arrayOf,
  BIT,
  giveUp,
  INT,
  LOGIC,
  REAL,
  STRING,
  type StructType,
  toNumber,
  type Type,
  type Value,
  vector,
} from './value.js';

const KEYWORD_TYPES: Record<string, Type> = {
  logic: LOGIC,
  reg: LOGIC,
  bit: BIT,
  byte: vector(8, true, BIT),
  shortint: vector(16, true, BIT),
  int: INT,
  genvar: INT,
  longint: vector(64, true, BIT),
  integer: vector(32, true),
  time: vector(64),
  real: REAL,
  realtime: REAL,
  shortreal: { ...REAL, width: 32 },
  string: STRING,
};

/** Types and values depend on each other, so the evaluator is handed in. */
export interface Evaluator {
  value(expression: Expression, scope: Scope): Value;
  typeOf(expression: Expression, scope: Scope): Type;
}

export class TypeResolver {
  constructor(private readonly evaluator: Evaluator) {}

  /** A bound is read as a 32-bit integer, so that `[Width-1:0]` is `[-1:0]` for an unsigned zero. */
  private bound(text: string | undefined, scope: Scope): number {
    const number = toNumber(this.evaluator.value(parseExpression(text ?? giveUp()), scope));
    return number >= 2 ** 31 && number < 2 ** 32 ? number - 2 ** 32 : number;
  }

  withDimensions(element: Type, dimensions: Dimension[], isPacked: boolean, scope: Scope): Type {
    return dimensions.reduceRight((inner, { left, right }) => {
      const first = this.bound(left, scope);
      if (right !== undefined) return arrayOf(inner, first, this.bound(right, scope), isPacked);
      return first > 0 ? arrayOf(inner, 0, first - 1, isPacked) : giveUp();
    }, element);
  }

  private struct(syntax: DataType, scope: Scope): StructType {
    const fields = (syntax.fields ?? []).map((field) => ({
      name: field.name,
      type: this.declared(field, scope),
      lsb: 0,
    }));
    let width = 0;
    for (const field of fields.toReversed()) {
      if (syntax.form === 'struct') field.lsb = width;
      width = Math.max(width, field.lsb + field.type.width);
    }
    const isTwoState = fields.every(({ type }) => type.isTwoState);
    return {
      kind: 'struct',
      isUnion: syntax.form !== 'struct',
      fields,
      width,
      isPacked: !!syntax.isPacked,
      signed: false,
      isTwoState,
    };
  }

  private element(syntax: DataType, scope: Scope): Type {
    switch (syntax.form) {
      case 'implicit':
        return LOGIC;
      case 'keyword':
        return KEYWORD_TYPES[syntax.name] ?? giveUp();
      case 'enum':
        return syntax.base ? this.resolve(syntax.base, scope) : INT;
      case 'typeof':
        return this.evaluator.typeOf(parseExpression(syntax.name), scope);
      case 'named': {
        const definition = scope.lookup(syntax.name, syntax.package);
        return definition?.kind === 'type' && !syntax.modport ? definition.type() : giveUp();
      }
      default:
        return this.struct(syntax, scope);
    }
  }

  resolve(syntax: DataType, scope: Scope): Type {
    const type = this.withDimensions(this.element(syntax, scope), syntax.packed, true, scope);
    return syntax.signed === undefined ? type : { ...type, signed: syntax.signed };
  }

  resolveText(text: string, scope: Scope): Type {
    return this.resolve(parseDataType(text) ?? giveUp(), scope);
  }

  /** The type of what is declared, with its unpacked dimensions. */
  declared({ type, unpacked }: Declaration, scope: Scope): Type {
    return this.withDimensions(this.resolve(type, scope), unpacked, false, scope);
  }
}
