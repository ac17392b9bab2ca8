import { REPORT_KINDS } from '../../analysis/synthesis/kinds.js';
import type { OtherFinding } from '../../copilot/explain.js';
import { planCommands } from '../plan.js';

/** The findings that no analyzer of a trace gives. */
const OTHER_FINDINGS: readonly OtherFinding[] = [
  ...Object.values(REPORT_KINDS).map((kind) => ({
    ...kind,
    command: 'pccx report --synth REPORT',
  })),
  ...planCommands.map(({ name, summary }) => {
    const id = name.replace(' ', '_');
    return { id, title: id, description: summary, command: `pccx ${name}` };
  }),
];

export function otherFinding(id: string): OtherFinding | undefined {
  return OTHER_FINDINGS.find((each) => each.id === id);
}
