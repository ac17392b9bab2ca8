import type TS from '@tslab/typescript-for-tslab';
import { ts } from './ts.js';

const { factory } = ts;

export function boundNames(name: TS.BindingName): string[] {
  if (ts.isIdentifier(name)) return [name.text];
  return name.elements.flatMap((element: TS.ArrayBindingElement) =>
    ts.isOmittedExpression(element) ? [] : boundNames(element.name),
  );
}

function withDefault({ name, initializer }: TS.BindingElement): TS.Expression {
  return initializer ? factory.createAssignment(toTarget(name), initializer) : toTarget(name);
}

/** The pattern of a declaration, as the left side of an assignment. */
export function toTarget(name: TS.BindingName): TS.Expression {
  if (ts.isIdentifier(name)) return name;
  if (ts.isArrayBindingPattern(name)) {
    return factory.createArrayLiteralExpression(
      name.elements.map((element) => {
        if (ts.isOmittedExpression(element)) return element;
        return element.dotDotDotToken
          ? factory.createSpreadElement(toTarget(element.name))
          : withDefault(element);
      }),
    );
  }
  return factory.createObjectLiteralExpression(
    name.elements.map((element) =>
      element.dotDotDotToken
        ? factory.createSpreadAssignment(toTarget(element.name))
        : factory.createPropertyAssignment(
            element.propertyName ?? (element.name as TS.Identifier).text,
            withDefault(element),
          ),
    ),
  );
}

/** `a = 1, [b] = c` for `let a = 1, [b] = c`. With `resets`, `let a` becomes `a = undefined`. */
export function toAssignments(list: TS.VariableDeclarationList, resets: boolean): TS.Expression {
  const assignments = list.declarations
    .filter(({ initializer }) => initializer !== undefined || resets)
    .map((declaration): TS.Expression => {
      const value = declaration.initializer ?? factory.createVoidZero();
      return ts.setTextRange(
        factory.createAssignment(toTarget(declaration.name), value),
        declaration,
      );
    });
  return assignments.length > 0
    ? assignments.reduce((left, right) => factory.createComma(left, right))
    : factory.createVoidZero();
}
