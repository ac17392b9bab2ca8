import { type Rule, RULES } from '../../../../schemas/config/check.js';
import type { Diagnostic } from '../../../../schemas/diagnostic.js';
import { packageVersion } from '../../io/paths.js';

/** A SARIF 2.1.0 log, as code-scanning services take it. Paths stay relative to the working folder. */
export function toSarif(diagnostics: readonly Diagnostic[]): object {
  const codes = [...new Set(diagnostics.map(({ code }) => code))].sort();
  const rules = codes.map((id) => ({
    id,
    shortDescription: { text: id in RULES ? RULES[id as Rule][1] : id },
  }));
  const results = diagnostics.map(({ severity, code, file, line, column, message, sourceLine }) => {
    const snippet = sourceLine === undefined ? undefined : { text: sourceLine };
    const region = line === null ? undefined : { startLine: line, startColumn: column };
    const contextRegion = line === null ? undefined : { startLine: line, snippet };
    const artifactLocation = { uri: file?.split('/').map(encodeURIComponent).join('/') };
    return {
      ruleId: code,
      ruleIndex: codes.indexOf(code),
      level: severity === 'info' ? 'note' : severity,
      message: { text: message },
      locations:
        file === null ? [] : [{ physicalLocation: { artifactLocation, region, contextRegion } }],
    };
  });
  return {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [
      {
        tool: { driver: { name: 'pccx', version: packageVersion(), rules } },
        columnKind: 'utf16CodeUnits',
        results,
      },
    ],
  };
}
