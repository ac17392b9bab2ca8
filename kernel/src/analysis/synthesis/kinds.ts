/** The findings that Vivado's reports give. Apart from their readers, so that listing them loads nothing. */
export const REPORT_KINDS = {
  timing: {
    id: 'synth_timing',
    title: 'Timing',
    description: "Setup, hold and pulse-width slack, from Vivado's report_timing_summary",
    basis: 'estimated',
  },
  power: {
    id: 'synth_power',
    title: 'Power on chip',
    description: "Total, dynamic and static power, from Vivado's report_power",
    basis: 'estimated',
  },
  utilisation: {
    id: 'synth_utilisation',
    title: 'Utilisation',
    description: "The device's resources that the design uses, from Vivado's report_utilization",
    basis: 'measured',
  },
} as const;
