import type { Diagnostic } from '../../../../schemas/diagnostic.js';
import type { View } from '../../../../schemas/view.js';
import { count } from '../../io/words.js';

/** The diagnostics of a check, then a line for each thing that it read, then the totals. */
export function checkView(diagnostics: Diagnostic[], subjects: string[]): View {
  const total = (severity: Diagnostic['severity']): string =>
    count(diagnostics.filter((each) => each.severity === severity).length, severity);
  return [
    { type: 'diagnostics', items: diagnostics, isResult: true },
    { type: 'text', text: [...subjects, `${total('error')}, ${total('warning')}.`].join('\n') },
  ];
}
