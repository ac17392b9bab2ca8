const PYTHON_TOKEN = /"(?:\\.|[^"\\])*"|\b(?:True|False|None)\b|float\('(-?)(nan|inf)'\)/g;
const CONSTANTS: Record<string, string> = { True: 'true', False: 'false', None: 'null' };

function literal(token: string, sign: string | undefined, special: string | undefined): string {
  if (special) return `${sign}${special === 'nan' ? 'NaN' : 'Infinity'}`;
  // Python writes a character beyond the basic plane as \U and eight digits.
  return (
    CONSTANTS[token] ??
    token.replace(/\\(?:U([0-9a-f]{8})|.)/g, (escape: string, hex?: string) =>
      hex ? `\\u{${hex}}` : escape,
    )
  );
}

/**
 * papermill cannot write TypeScript, so it is run with `--language python`. This rewrites the cell
 * that it then injects, and leaves any other as it is.
 */
export function fromPapermill(code: string): string {
  if (!code.startsWith('# Parameters\n')) return code;
  return code
    .replace('#', '//')
    .replace(PYTHON_TOKEN, literal)
    .replace(/^(\w+) = /gm, 'let $1 = ');
}
