import type TS from '@tslab/typescript-for-tslab';
import { boundNames, toAssignments, toTarget } from './assignments.js';
import type { Import, Program } from './compiler-protocol.js';
import { containsDirectly } from './runtime-calls.js';
import { ts } from './ts.js';

const { factory } = ts;
const DEFAULT_EXPORT = '__default';

export type Linkage = Pick<Program, 'names' | 'imports' | 'exports'>;

function hasModifier(node: TS.HasModifiers, kind: TS.ModifierSyntaxKind): boolean {
  return ts.getModifiers(node)?.some((modifier) => modifier.kind === kind) ?? false;
}

function isVar(node: TS.Node): node is TS.VariableDeclarationList {
  return ts.isVariableDeclarationList(node) && (node.flags & ts.NodeFlags.BlockScoped) === 0;
}

function waits(node: TS.Node): boolean {
  return (
    ts.isAwaitExpression(node) || (ts.isForOfStatement(node) && node.awaitModifier !== undefined)
  );
}

function importBindings(clause: TS.ImportClause | undefined): Import['bindings'] {
  const bindings = clause?.name ? [{ local: clause.name.text, imported: 'default' }] : [];
  const named = clause?.namedBindings;
  if (!named) return bindings;
  if (ts.isNamespaceImport(named)) return [...bindings, { local: named.name.text, imported: '*' }];
  return [
    ...bindings,
    ...named.elements.map(({ name, propertyName = name }) => ({
      local: name.text,
      imported: propertyName.text,
    })),
  ];
}

/** Turns top-level declarations into assignments, and notes the names, imports and exports. */
class Hoister {
  /** Functions are assigned first, as JavaScript hoists them. */
  readonly functions: TS.Statement[] = [];

  constructor(
    private readonly linkage: Linkage,
    private readonly context: TS.TransformationContext,
  ) {}

  statement(node: TS.Statement): TS.Statement[] {
    if (ts.isImportDeclaration(node)) {
      this.addImport(node.moduleSpecifier, importBindings(node.importClause));
    } else if (ts.isExportDeclaration(node)) {
      this.exportList(node);
    } else if (ts.isFunctionDeclaration(node)) {
      const { asteriskToken, name, parameters, body = factory.createBlock([]) } = node;
      const modifiers = ts
        .getModifiers(node)
        ?.filter(({ kind }) => kind === ts.SyntaxKind.AsyncKeyword);
      const value = factory.createFunctionExpression(
        modifiers,
        asteriskToken,
        name,
        undefined,
        parameters,
        undefined,
        body,
      );
      this.functions.push(this.define(node, value));
    } else if (ts.isClassDeclaration(node)) {
      const { name, heritageClauses, members } = node;
      return [
        this.define(
          node,
          factory.createClassExpression(undefined, name, undefined, heritageClauses, members),
        ),
      ];
    } else if (ts.isExportAssignment(node)) {
      this.linkage.exports.push({ exported: 'default', local: DEFAULT_EXPORT });
      return [this.assign(DEFAULT_EXPORT, node.expression)];
    } else if (ts.isVariableStatement(node)) {
      const names = this.declare(node.declarationList);
      if (hasModifier(node, ts.SyntaxKind.ExportKeyword)) {
        this.linkage.exports.push(...names.map((local) => ({ exported: local, local })));
      }
      // A top-level `var` with no value starts an enum or a namespace, which a second run replaces.
      const assignments = toAssignments(node.declarationList, true);
      return [ts.setTextRange(factory.createExpressionStatement(assignments), node)];
    } else {
      return [this.nestedVars(node) as TS.Statement];
    }
    return [];
  }

  /** A `var` in a top-level block or loop belongs to the top level too. */
  private nestedVars(node: TS.Node): TS.Node {
    if (ts.isFunctionLike(node) || ts.isClassLike(node)) return node;
    if (ts.isVariableStatement(node) && isVar(node.declarationList)) {
      this.declare(node.declarationList);
      return factory.createExpressionStatement(toAssignments(node.declarationList, false));
    }
    const visit = (child: TS.Node): TS.Node => {
      if (!isVar(child)) return this.nestedVars(child);
      this.declare(child);
      const [first] = child.declarations;
      return ts.isForStatement(node) || !first ? toAssignments(child, false) : toTarget(first.name);
    };
    return ts.visitEachChild(node, visit, this.context);
  }

  private declare(list: TS.VariableDeclarationList): string[] {
    const names = list.declarations.flatMap(({ name }) => boundNames(name));
    this.linkage.names.push(...names);
    return names;
  }

  private define(
    node: TS.FunctionDeclaration | TS.ClassDeclaration,
    value: TS.Expression,
  ): TS.Statement {
    const local = node.name?.text || DEFAULT_EXPORT;
    if (hasModifier(node, ts.SyntaxKind.ExportKeyword)) {
      const exported = hasModifier(node, ts.SyntaxKind.DefaultKeyword) ? 'default' : local;
      this.linkage.exports.push({ exported, local });
    }
    return this.assign(local, ts.setTextRange(value, node));
  }

  private assign(name: string, value: TS.Expression): TS.Statement {
    this.linkage.names.push(name);
    return factory.createExpressionStatement(
      factory.createAssignment(factory.createIdentifier(name), value),
    );
  }

  private addImport(
    specifier: TS.Expression,
    bindings: Import['bindings'],
    exportsAll?: boolean,
  ): void {
    this.linkage.names.push(...bindings.map(({ local }) => local));
    this.linkage.imports.push({
      specifier: (specifier as TS.StringLiteral).text,
      bindings,
      exportsAll,
    });
  }

  private exportList({ exportClause, moduleSpecifier }: TS.ExportDeclaration): void {
    let pairs: { exported: string; local: string }[] = [];
    if (exportClause && ts.isNamespaceExport(exportClause)) {
      pairs = [{ exported: exportClause.name.text, local: '*' }];
    } else if (exportClause) {
      pairs = exportClause.elements.map(({ name, propertyName = name }) => ({
        exported: name.text,
        local: propertyName.text,
      }));
    }
    if (moduleSpecifier) {
      const bindings = pairs.map(({ exported, local }) => ({
        local: `__export_${exported}`,
        imported: local,
      }));
      this.addImport(moduleSpecifier, bindings, exportClause === undefined);
      pairs = pairs.map(({ exported }) => ({ exported, local: `__export_${exported}` }));
    }
    this.linkage.exports.push(...pairs);
  }
}

function asyncFunction(statements: TS.Statement[]): TS.Expression {
  const modifiers = [factory.createModifier(ts.SyntaxKind.AsyncKeyword)];
  return factory.createFunctionExpression(
    modifiers,
    undefined,
    undefined,
    undefined,
    [],
    undefined,
    factory.createBlock(statements, true),
  );
}

/**
 * Rewrites a cell as `(__pccx, __interrupts) => [step, ...]`. A step is an async function that
 * ends at a statement that waits, so that the kernel starts the next one itself and can break it
 * off. The last step returns `[value]` if the cell ends in an expression.
 */
export function toSteps(
  file: TS.SourceFile,
  linkage: Linkage,
  context: TS.TransformationContext,
): TS.SourceFile {
  const hoister = new Hoister(linkage, context);
  const last = file.statements.findLast(
    (node) => !ts.isExportDeclaration(node) && node.kind !== ts.SyntaxKind.NotEmittedStatement,
  );
  const steps: TS.Statement[][] = [[]];
  for (const node of file.statements) {
    const isResult =
      node === last &&
      ts.isExpressionStatement(ts.getOriginalNode(node)) &&
      ts.isExpressionStatement(node);
    const statements = isResult
      ? [factory.createReturnStatement(factory.createArrayLiteralExpression([node.expression]))]
      : hoister.statement(node);
    steps.at(-1)?.push(...statements);
    if (node !== last && containsDirectly(node, waits)) steps.push([]);
  }
  steps[0]?.unshift(...hoister.functions);
  const list = factory.createArrayLiteralExpression(steps.map(asyncFunction), true);
  const parameters = ['__pccx', '__interrupts'].map((name) =>
    factory.createParameterDeclaration(undefined, undefined, name),
  );
  const stepsOf = factory.createArrowFunction(
    undefined,
    undefined,
    parameters,
    undefined,
    undefined,
    list,
  );
  return factory.updateSourceFile(file, [factory.createExpressionStatement(stepsOf)]);
}
