import type TS from '@tslab/typescript-for-tslab';
import { ts } from './ts.js';

const { factory } = ts;

function runtime(member: string): TS.Expression {
  return factory.createPropertyAccessExpression(factory.createIdentifier('__pccx'), member);
}

function call(member: string, args: readonly TS.Expression[]): TS.CallExpression {
  return factory.createCallExpression(runtime(member), undefined, args);
}

function interruptCount(): TS.Expression {
  return factory.createElementAccessExpression(factory.createIdentifier('__interrupts'), 0);
}

/** Whether `node` holds a match outside the functions within it. */
export function containsDirectly(node: TS.Node, test: (inner: TS.Node) => boolean): boolean {
  if (ts.isFunctionLike(node)) return false;
  return test(node) || (ts.forEachChild(node, (child) => containsDirectly(child, test)) ?? false);
}

function withoutLabels(node: TS.Node): TS.Node {
  return ts.isLabeledStatement(node) ? withoutLabels(node.statement) : node;
}

/**
 * Makes loops and awaits notice an interrupt, and sends `import()` and `import.meta` to the kernel.
 *
 *     while (c) body   ->  { const __seen = __interrupts[0];
 *                            while (c) { if (__interrupts[0] !== __seen) __pccx.stop(); body } }
 *     await x          ->  __pccx.resume(__interrupts[0], await x)
 *
 * So only what is under way at the time of an interrupt stops, and it stays stopped.
 */
export const addRuntimeCalls: TS.TransformerFactory<TS.SourceFile> = (context) => {
  const guardBody = (node: TS.Node): TS.Node => {
    const body = (node as TS.IterationStatement | TS.LabeledStatement).statement;
    const visitPart = (part: TS.Node): TS.Node => {
      if (part !== body) return visit(part);
      if (ts.isLabeledStatement(node)) return guardBody(body);
      const check = factory.createIfStatement(
        factory.createStrictInequality(interruptCount(), factory.createIdentifier('__seen')),
        factory.createExpressionStatement(call('stop', [])),
      );
      return factory.createBlock([check, visit(body) as TS.Statement], true);
    };
    return ts.visitEachChild(node, visitPart, context);
  };

  const guardLoop = (loop: TS.Node): TS.Node => {
    const seen = factory.createVariableDeclaration(
      '__seen',
      undefined,
      undefined,
      interruptCount(),
    );
    const list = factory.createVariableDeclarationList([seen], ts.NodeFlags.Const);
    const guarded = guardBody(loop) as TS.Statement;
    return factory.createBlock([factory.createVariableStatement(undefined, list), guarded], true);
  };

  const visit = (node: TS.Node): TS.Node => {
    // A generator that is paused in a loop is not under way, and must outlive an interrupt.
    if (
      ts.isIterationStatement(withoutLabels(node), false) &&
      !containsDirectly(node, ts.isYieldExpression)
    ) {
      return guardLoop(node);
    }
    const visited = ts.visitEachChild(node, visit, context);
    if (ts.isAwaitExpression(visited)) return call('resume', [interruptCount(), visited]);
    if (ts.isCallExpression(visited) && visited.expression.kind === ts.SyntaxKind.ImportKeyword) {
      return ts.setTextRange(call('import', visited.arguments), node);
    }
    if (ts.isMetaProperty(node) && node.keywordToken === ts.SyntaxKind.ImportKeyword) {
      return runtime('meta');
    }
    return visited;
  };

  return (file) => ts.visitEachChild(file, visit, context);
};
