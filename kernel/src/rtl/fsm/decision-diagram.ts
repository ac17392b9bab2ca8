/** Binary decision diagrams: equal Boolean functions get equal numbers, so implication is cheap to test. */

export class TooManyPaths extends Error {}

/** Symbolic execution can take exponential time, so each run has a fixed number of steps. */
export class Budget {
  constructor(public left: number) {}

  spend(steps: number): void {
    this.left -= steps;
    if (this.left < 0) throw new TooManyPaths();
  }
}

export const NEVER = 0;
export const ALWAYS = 1;

/** More than any budget can make, so that node numbers pack into one key. */
const MAX_NODES = 2 ** 20;

export class DecisionDiagram {
  private readonly variables = [Infinity, Infinity];
  private readonly lows = [NEVER, ALWAYS];
  private readonly highs = [NEVER, ALWAYS];
  private readonly unique: Map<number, number>[] = [];
  private readonly conjunctions = new Map<number, number>();
  private readonly negations = new Map([
    [NEVER, ALWAYS],
    [ALWAYS, NEVER],
  ]);

  constructor(private readonly budget: Budget) {}

  newVariable(): number {
    return this.node(this.unique.push(new Map()) - 1, NEVER, ALWAYS);
  }

  private node(variable: number, low: number, high: number): number {
    if (low === high) return low;
    const table = this.unique[variable]!;
    let node = table.get(low * MAX_NODES + high);
    if (node === undefined) {
      this.budget.spend(1);
      node = this.variables.push(variable) - 1;
      this.lows.push(low);
      this.highs.push(high);
      table.set(low * MAX_NODES + high, node);
    }
    return node;
  }

  not(node: number): number {
    let result = this.negations.get(node);
    if (result === undefined) {
      result = this.node(
        this.variables[node]!,
        this.not(this.lows[node]!),
        this.not(this.highs[node]!),
      );
      this.negations.set(node, result).set(result, node);
    }
    return result;
  }

  and(left: number, right: number): number {
    if (left > right) return this.and(right, left);
    if (left === NEVER) return NEVER;
    if (left === ALWAYS || left === right) return right;
    let result = this.conjunctions.get(left * MAX_NODES + right);
    if (result === undefined) {
      this.budget.spend(1);
      const variable = Math.min(this.variables[left]!, this.variables[right]!);
      const side = (node: number, sides: number[]): number =>
        this.variables[node] === variable ? sides[node]! : node;
      const low = this.and(side(left, this.lows), side(right, this.lows));
      result = this.node(variable, low, this.and(side(left, this.highs), side(right, this.highs)));
      this.conjunctions.set(left * MAX_NODES + right, result);
    }
    return result;
  }

  or(left: number, right: number): number {
    return this.not(this.and(this.not(left), this.not(right)));
  }
}
