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
  private isSearching = false;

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
  private packagesThatMayGive(name: string): Scope[] {
    const packages: Scope[] = [];
    for (const wanted of [name, '*']) {
      for (const each of this.imports) {
        const found = each.name === wanted && this.surroundings.findPackage(each.package);
        if (found) packages.push(found);
      }
    }
    return packages;
  }

  ownOrImported(name: string): Definition | undefined {
    const own = this.definitions.get(name);
    if (own || this.imports.length === 0 || this.isSearching) return own;
    // Packages may import each other in a ring.
    this.isSearching = true;
    try {
      const packages = this.packagesThatMayGive(name);
      for (const scope of packages)
        if (scope.definitions.has(name)) return scope.definitions.get(name);
      for (const scope of packages) {
        const exported = scope.ownOrImported(name);
        if (exported) return exported;
      }
      return undefined;
    } finally {
      this.isSearching = false;
    }
  }
}
