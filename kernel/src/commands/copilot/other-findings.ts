import type { OtherFinding } from '../../copilot/explain.js';
import { planCommands } from '../plan.js';

const ofVivado = (id: string, title: string, description: string): OtherFinding => ({
  id,
  title,
  description,
  command: 'pccx report --synth REPORT',
});

/** The findings that no analyzer of a trace gives. */
const OTHER_FINDINGS: readonly OtherFinding[] = [
  ofVivado(
    'synth_timing',
    'Timing',
    "Setup, hold and pulse-width slack, from Vivado's report_timing_summary",
  ),
  ofVivado(
    'synth_power',
    'Power on chip',
    "Total, dynamic and static power, from Vivado's report_power",
  ),
  ofVivado(
    'synth_utilisation',
    'Utilisation',
    "The device's resources that the design uses, from Vivado's report_utilization",
  ),
  ...planCommands.map(({ name, summary }) => {
    const id = name.replace(' ', '_');
    return { id, title: id, description: summary, command: `pccx ${name}` };
  }),
];

export function otherFinding(id: string): OtherFinding | undefined {
  return OTHER_FINDINGS.find((each) => each.id === id);
}
