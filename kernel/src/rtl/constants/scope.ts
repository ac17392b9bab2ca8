import type { MappedText } from '../preprocess/source-map.js';
import type { Declaration, EnumItem, Subroutine } from '../syntax/tree.js';
import { giveUp, orNull, type Type, type Value } from './value.js';

/** Given by position, or by name when `name` is set. It is evaluated as the port's type. */
export interface CallArgument {
  name?: string;
  evaluate: (type: Type) => Value;
}

/** What a name stands for. `type` and `value` give up when they cannot be worked out. */
export interface Definition {
  kind: 'constant' | 'member' | 'type' | 'signal' | 'function';
  name: string;
  scope: Scope;
  type: () => Type;
  value: () => Value;
  declaration?: Declaration;
  member?: EnumItem;
  subroutine?: Subroutine;
  call?: (callArguments: CallArgument[]) => Value;
}

/** The rest of the design, as one file sees it. */
export interface Surroundings {
  findPackage(name: string): Scope | undefined;
  /** A name declared outside any module in another file. */
  findGlobal(name: string): Definition | undefined;
}

/** Computes once. A definition that depends on itself gives up. */
export function lazy<T>(compute: () => T): () => T {
  let result: T | null | undefined;
  return () => {
    if (result === undefined) {
      result = null;
      result = orNull(compute);
    }
    return result ?? giveUp();
  };
}

export class Scope {
  readonly definitions = new Map<string, Definition>();
  readonly imports: { package: string; name: string }[] = [];
  /** Set for the scope of a package. */
  packageName: string | undefined;

  constructor(
    readonly surroundings: Surroundings,
    readonly parent: Scope | null,
    /** The id of the package, module or interface that it lies in; null outside any. */
    readonly owner: string | null,
    /** The text that the offsets of its declarations count in. */
    readonly text: MappedText,
  ) {}

  /** Every package that it imports is in the design. */
  get isComplete(): boolean {
    const isFound = this.imports.every((each) => this.surroundings.findPackage(each.package));
    return isFound && (this.parent?.isComplete ?? true);
  }

  child(): Scope {
    return new Scope(this.surroundings, this, this.owner, this.text);
  }

  /** Defines a name whose value is already known. */
  set(name: string, value: Value): void {
    const type = (): Type => value.type;
    this.definitions.set(name, { kind: 'constant', name, scope: this, type, value: () => value });
  }

  lookup(name: string, packageName?: string): Definition | undefined {
    if (packageName && packageName !== '$unit') {
      return this.surroundings.findPackage(packageName)?.ownOrImported(name);
    }
    const found = this.ownOrImported(name);
    if (found) return found;
    return this.parent ? this.parent.lookup(name) : this.surroundings.findGlobal(name);
  }

  /** An import by name wins over one by `*`. */
  private addPackagesThatMayGive(name: string, packages: Set<Scope>): void {
    for (const wanted of [name, '*']) {
      for (const each of this.imports) {
        const found = each.name === wanted && this.surroundings.findPackage(each.package);
        if (found) packages.add(found);
      }
    }
  }

  /** The nearest import wins. Each package is searched once, however many paths or rings lead to it. */
  ownOrImported(name: string): Definition | undefined {
    const own = this.definitions.get(name);
    if (own || this.imports.length === 0) return own;
    const scopes = new Set<Scope>([this]);
    for (const scope of scopes) {
      const found = scope.definitions.get(name);
      if (found) return found;
      scope.addPackagesThatMayGive(name, scopes);
    }
    return undefined;
  }
}
