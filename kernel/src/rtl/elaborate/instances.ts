import type { Instance } from '../../../../schemas/design.js';
import { sumOf } from '../../io/totals.js';
import { types } from '../constants/evaluate.js';
import { LOGIC, orNull } from '../constants/value.js';
import { parseExpression } from '../syntax/expression.js';
import { printExpression } from '../syntax/print.js';
import { asWritten } from '../syntax/tokens.js';
import type { Instantiation } from '../syntax/tree.js';
import { and, negate } from '../fsm/logic.js';
import { declared, type FileContext } from './declarations.js';
import { isActive, type Placed } from './regions.js';
import { signalsIn } from './signals.js';

function countCopies({ item, region }: Placed<Instantiation>): number | null {
  if (region.isUncertain) return null;
  return orNull(() =>
    sumOf(region.copies, (scope) => types.withDimensions(LOGIC, item.unpacked, false, scope).width),
  );
}

/** Module ids, directions, positional ports and `.*` are filled in when the design is linked. */
export function toInstance(placed: Placed<Instantiation>, file: FileContext): Instance {
  const { item, region } = placed;
  const conditions = region.conditions
    .map(parseExpression)
    .map((each) => (each.kind === 'unary' && each.operator === '!' ? negate(each.operand) : each));
  return Object.assign(declared(item, file), {
    module: item.module,
    moduleId: null,
    active: isActive(region),
    inEmptyLoop: region.inEmptyLoop,
    scope: region.path.join('.'),
    condition: conditions.length > 0 ? printExpression(and(...conditions)) : null,
    count: countCopies(placed),
    parameters: item.parameters.map(({ name, value }) => ({ name, expression: asWritten(value) })),
    connections: item.connections.map(({ name, value }) => ({
      port: name,
      direction: null,
      expression: asWritten(value),
      // A bare name at a port is a net unless it is a known constant, whatever its spelling.
      signals:
        /^[a-z]\w*$/i.test(value) && !region.scope.lookup(value) && region.scope.isComplete
          ? [value]
          : signalsIn(value, region.scope),
    })),
  });
}
