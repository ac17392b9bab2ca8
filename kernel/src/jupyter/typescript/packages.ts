import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { constants, Script } from 'node:vm';
import { errorCode, UserError } from '../../io/errors.js';

export type Namespace = Record<string, unknown>;

const EXTENSIONS = ['', '.ts', '.mts', '.js', '.mjs', '.cjs', '/index.ts', '/index.js'];
/** Failures after which `require`, with its extensions and its own conditions, may do better. */
const TRY_REQUIRE = [
  'ERR_MODULE_NOT_FOUND',
  'ERR_UNSUPPORTED_DIR_IMPORT',
  'ERR_PACKAGE_PATH_NOT_EXPORTED',
  'ERR_IMPORT_ASSERTION_TYPE_MISSING',
  'ERR_IMPORT_ATTRIBUTE_MISSING',
];

const loadedVersions = new Map<string, number | undefined>();

export function isPath(specifier: string): boolean {
  return /^\.\.?(\/|$)/.test(specifier) || path.isAbsolute(specifier);
}

export function modifiedAt(file: string): number | undefined {
  try {
    const stats = statSync(file);
    return stats.isFile() ? stats.mtimeMs : undefined;
  } catch {
    return undefined;
  }
}

/** Finds a file as TypeScript does: the extension may be left out, and `.js` may stand for `.ts`. */
export function findLocalFile(specifier: string, folder: string): string {
  const base = path.resolve(folder, specifier);
  const candidates = [...EXTENSIONS.map((end) => base + end), base.replace(/\.(m?)js$/, '.$1ts')];
  const file = candidates.find((candidate) => modifiedAt(candidate) !== undefined);
  if (!file)
    throw new UserError(`Cannot import "${specifier}": there is no such file. Check the path.`);
  return file;
}

export function requireFrom(folder: string): NodeJS.Require {
  return createRequire(path.join(folder, 'notebook.js'));
}

/** Node's own `import()`, as a module in `folder` would have it. */
function importFrom(folder: string): (specifier: string) => Promise<Namespace> {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- it is only put back
  const { emitWarning } = process;
  const script = new Script('(specifier) => import(specifier)', {
    filename: path.join(folder, 'notebook.js'),
    importModuleDynamically: constants.USE_MAIN_CONTEXT_DEFAULT_LOADER,
  });
  const load = script.runInThisContext() as (specifier: string) => Promise<Namespace>;
  return (specifier) => {
    // Node calls this loader experimental on first use, which is no concern of the notebook's.
    process.emitWarning = () => undefined;
    try {
      return load(specifier);
    } finally {
      process.emitWarning = emitWarning;
    }
  };
}

/** A CommonJS module as its type declarations describe it, which Node's static scan may not. */
function fromCommonJs(exported: unknown): Namespace {
  const members = Object(exported) as Namespace;
  const isTranspiled = members.__esModule === true && 'default' in members;
  return { ...members, default: isTranspiled ? members.default : exported };
}

function isCommonJs(namespace: Namespace, require: NodeJS.Require): boolean {
  if (namespace.default === undefined) return false;
  return Object.values(require.cache).some((entry) => entry?.exports === namespace.default);
}

/** Loads a JavaScript or JSON file; again, if it has been edited. */
export async function importFile(file: string): Promise<Namespace> {
  const folder = path.dirname(file);
  const require = requireFrom(folder);
  const modified = modifiedAt(file);
  if (loadedVersions.get(file) !== modified) Reflect.deleteProperty(require.cache, file);
  loadedVersions.set(file, modified);
  if (file.endsWith('.json')) return fromCommonJs(require(file));
  return importPackage(`${pathToFileURL(file).href}?modified=${modified}`, folder);
}

/** Loads an ES module or a CommonJS package from the `node_modules` around `folder`. */
export async function importPackage(specifier: string, folder: string): Promise<Namespace> {
  const require = requireFrom(folder);
  try {
    const namespace = await importFrom(folder)(specifier);
    return isCommonJs(namespace, require) ? fromCommonJs(namespace.default) : namespace;
  } catch (error) {
    if (!TRY_REQUIRE.includes(errorCode(error) ?? '')) throw error;
    try {
      return fromCommonJs(require(specifier));
    } catch {
      throw error;
    }
  }
}

/** What an import binds: `*` is the module itself. A CommonJS export may inherit its members. */
export function memberOf(namespace: Namespace, name: string): unknown {
  if (name === '*') return namespace;
  return name in namespace ? namespace[name] : (Object(namespace.default) as Namespace)[name];
}
