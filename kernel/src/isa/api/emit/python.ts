import type { Api, ApiFunction, ApiType, CType } from '../../../../../schemas/api.js';
import { banner, comment, indented, lowerName, paragraphs, Scope } from '../../code-text.js';
import { BUILT_IN_TYPES, isVoid, isWideEnum, structOrder } from '../c-types.js';
import { functionDoc, PLAIN_DOC } from './function-doc.js';

/** What the module itself defines or needs. */
const OWN_NAMES = ['ctypes', 'enum', 'Any', 'getattr', 'load_library', '_library', '_SIGNATURES'];

function docstring(text: string): string[] {
  if (!text) return [];
  const lines = text.split(/\r?\n/).map((line) => JSON.stringify(line).slice(1, -1));
  if (lines.length === 1) return [`"""${lines[0]}"""`];
  return [`"""${lines[0]}`, ...lines.slice(1), '"""'];
}

class PythonEmitter {
  private readonly globals = new Map<string, string>();

  constructor(private readonly api: Api) {
    const scope = new Scope('Python', OWN_NAMES);
    for (const { name } of [...api.errors, ...api.types, ...api.functions])
      this.globals.set(name, scope.declare(name));
  }

  private ctype(type: CType): string {
    const { base, pointers } = type;
    if (isVoid(type)) return 'None';
    if (pointers === 1 && base === 'void') return 'ctypes.c_void_p';
    if (pointers === 1 && base === 'char') return 'ctypes.c_char_p';
    if (pointers > 0) return `ctypes.POINTER(${this.ctype({ ...type, pointers: pointers - 1 })})`;
    const declared = this.api.types.find(({ name }) => name === base);
    if (declared?.kind === 'enum') return isWideEnum(declared) ? 'ctypes.c_int64' : 'ctypes.c_int';
    return declared ? `${this.globals.get(base)}` : `ctypes.${BUILT_IN_TYPES.get(base)?.ctypes}`;
  }

  private class(type: ApiType): string[] {
    const scope = new Scope('Python', ['mro']);
    const members = (type.kind === 'enum' ? type.variants : []).flatMap((variant) => [
      ...comment('#:', variant.description),
      `${scope.declare(variant.name)} = ${variant.value}`,
    ]);
    const doc = docstring(type.description);
    const body =
      doc.length > 0 && members.length > 0 ? [...doc, '', ...members] : doc.concat(members);
    return [
      `class ${this.globals.get(type.name)}(${type.kind === 'enum' ? 'enum.IntEnum' : 'ctypes.Structure'}):`,
      ...indented(body.length > 0 ? body : ['pass'], 4),
    ];
  }

  /** Fields are set once every class exists, since structs may point at each other. */
  private fields(struct: ApiType): string[] {
    const scope = new Scope('Python');
    const fields = struct.fields.flatMap(({ name, type, description }) => [
      ...comment('#', description),
      `("${scope.declare(name)}", ${this.ctype(type)}),`,
    ]);
    return [`${this.globals.get(struct.name)}._fields_ = [`, ...indented(fields, 4), ']'];
  }

  private loader(): string[][] {
    const signatures = this.api.functions.map(({ name, returns, args }) => {
      const types = args.map(({ type }) => this.ctype(type)).join(', ');
      return `"${name}": (${this.ctype(returns.type)}, [${types}]),`;
    });
    return [
      [
        '_SIGNATURES: dict[str, tuple[Any, list[Any]]] = {',
        ...indented(signatures, 4),
        '}',
        '_library: ctypes.CDLL | None = None',
      ],
      [
        'def load_library(path: str | None = None) -> ctypes.CDLL:',
        '    """Loads the library on first use. Call it with a path to choose the file."""',
        '    global _library',
        '    if _library is None or path is not None:',
        `        _library = ctypes.CDLL(path or "lib${lowerName(this.api.name)}.so")`,
        '        for name, (result, arguments) in _SIGNATURES.items():',
        '            # A function that this build lacks fails when it is called, not here.',
        '            function = getattr(_library, name, None)',
        '            if function is not None:',
        '                function.restype, function.argtypes = result, arguments',
        '    return _library',
      ],
    ];
  }

  private wrapper(item: ApiFunction): string[] {
    const scope = new Scope('Python', OWN_NAMES);
    const names = item.args.map(({ name }) => scope.declare(name));
    const name = this.globals.get(item.name);
    const target =
      name === item.name ? `load_library().${name}` : `getattr(load_library(), "${item.name}")`;
    return [
      `def ${name}(${names.map((argument) => `${argument}: Any`).join(', ')}) -> Any:`,
      ...indented(docstring(functionDoc(item, names, PLAIN_DOC)), 4),
      `    return ${target}(${names.join(', ')})`,
    ];
  }

  emit(): string {
    const { api } = this;
    const hasEnums = api.types.some(({ kind }) => kind === 'enum');
    // Python reads an encoding from the first two lines, so the user's text starts on the third.
    const head = ['# A ctypes binding.', '#', ...banner('#', api), ...docstring(api.description)];
    const imports = [
      'import ctypes',
      ...(hasEnums ? ['import enum'] : []),
      'from typing import Any',
    ];
    const errors = api.errors.flatMap(({ name, value, description }) => [
      ...comment('#:', description),
      `${this.globals.get(name)} = ${value}`,
    ]);
    return paragraphs(
      [
        paragraphs([head, imports, errors]).trimEnd().split('\n'),
        ...api.types.map((type) => this.class(type)),
        ...structOrder(api).ordered.map((struct) => this.fields(struct)),
        ...this.loader(),
        ...api.functions.map((item) => this.wrapper(item)),
      ],
      2,
    );
  }
}

/** A ctypes module for Python 3.10 and later. */
export function apiToPython(api: Api): string {
  return new PythonEmitter(api).emit();
}
