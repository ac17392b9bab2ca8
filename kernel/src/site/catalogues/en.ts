import { count } from '../../io/words.js';
import { type Content, markup } from '../html.js';

export interface ModuleShape {
  inputs: number;
  outputs: number;
  otherPorts: number;
  instances: number;
  machines: number;
}

function listed(parts: string[]): string {
  return new Intl.ListFormat('en-GB').format(parts);
}

/** Every label and generated sentence of a site. */
export const en = {
  languageName: 'English',
  /** The theme's own strings, by their English text. */
  theme: {} as Record<string, string>,

  overview: 'Overview',
  hierarchy: 'Hierarchy',
  topFolder: 'Top folder',
  largestHierarchy: (name: string): string => `Largest hierarchy: ${name}`,
  showCode: 'Code',
  showOutput: 'Output',
  showCell: 'Hidden cell',
  guides: 'Guides',
  readme: 'Read me',
  modules: 'Modules',
  all: { modules: 'All modules', interfaces: 'All interfaces', packages: 'All packages' },
  interfaces: 'Interfaces',
  packages: 'Packages',
  topModules: 'Top modules',
  busTopology: 'Bus topology',
  allInstances: 'All instances',
  coverage: 'Documentation coverage',
  blockDiagram: 'Block diagram',
  connections: 'All connections',
  parameters: 'Parameters',
  constants: 'Constants',
  ports: 'Ports',
  buses: 'Buses',
  clocksAndResets: 'Clocks and resets',
  timing: 'Timing',
  stateMachines: 'State machines',
  instances: 'Instances',
  instantiatedBy: 'Instantiated by',
  usedBy: 'Used by',
  types: 'Types',
  functions: 'Functions',
  signals: 'Signals',
  modports: 'Modports',
  seeAlso: 'See also',

  column: {
    name: 'Name',
    direction: 'Direction',
    width: 'Width',
    type: 'Type',
    default: 'Default',
    value: 'Value',
    expression: 'Expression',
    description: 'Description',
    protocol: 'Protocol',
    role: 'Role',
    ports: 'Ports',
    kind: 'Kind',
    behaviour: 'Behaviour',
    state: 'State',
    encoding: 'Encoding',
    notes: 'Notes',
    from: 'From',
    to: 'To',
    guard: 'Guard',
    line: 'Line',
    module: 'Module',
    instance: 'Instance',
    condition: 'Present when',
    signals: 'Signals',
    bits: 'Bits',
    field: 'Field',
    documented: 'Documented',
    total: 'Total',
    share: 'Share',
    beneath: 'Modules beneath',
  },

  kind: {
    module: 'module',
    topModule: 'top module',
    interface: 'interface',
    package: 'package',
    port: 'port',
    parameter: 'parameter',
    constant: 'constant',
    state: 'state',
    type: 'type',
    function: 'function',
    signal: 'signal',
    clock: 'clock',
    reset: 'reset',
  },
  direction: {
    input: 'input',
    output: 'output',
    inout: 'inout',
    ref: 'ref',
    interface: 'interface',
  },
  role: { manager: 'manager', subordinate: 'subordinate', source: 'source', sink: 'sink' },
  edge: { rising: 'rising edge', falling: 'falling edge', both: 'both edges' },
  typeKind: { enum: 'Enumeration', struct: 'Struct', union: 'Union', alias: 'Alias' },
  counted: {
    modules: (amount: number): string => (amount === 1 ? 'module' : 'modules'),
    interfaces: (amount: number): string => (amount === 1 ? 'interface' : 'interfaces'),
    packages: (amount: number): string => (amount === 1 ? 'package' : 'packages'),
    machines: (amount: number): string => (amount === 1 ? 'state machine' : 'state machines'),
    files: (amount: number): string => (amount === 1 ? 'file' : 'files'),
    lines: (amount: number): string => (amount === 1 ? 'line' : 'lines'),
  },

  always: 'always',
  anyState: 'any state',
  ownLogic: 'own logic',
  resetState: 'reset state',
  unreachable: 'unreachable',
  terminal: 'terminal',
  intendedTerminal: 'terminal by design',
  offByDefault: 'off by default',
  notInDesign: 'source not in this design',
  expandedAbove: 'expanded above',
  inactiveMachine: 'This machine is not built at default parameters.',
  statesHold: 'A state holds while none of its guards does.',
  overridesWin: 'An arrow from any state overrides the others.',
  numberedGuards: 'Numbers lead to the full guards below.',
  widthsAtDefaults: 'Widths are in bits, at default parameters.',
  blockCaption: 'Blue tags are ports. Clocks and resets are not drawn.',
  glueCaption: 'Dashed lines pass through glue logic.',
  optionalCaption: 'Dashed instances exist only for some parameters.',
  foldedCaption: 'Some instances share a block.',
  hierarchyCaption: 'At default parameters.',
  missingCaption: 'The source of a dashed module is not in this design.',
  stackedCaption: 'A stacked box has more beneath it.',
  busCaption: 'Each arrow points from the side that starts transfers.',
  omittedCaption: 'Minor connections are left out.',
  inactiveCaption: (amount: number): string =>
    `${count(amount, 'instance that is off by default is', 'instances that are off by default are')} left out.`,
  chartCut: (shown: number): string =>
    `The chart draws only the first ${shown} transitions; the table has all.`,
  bits: (amount: number): string => count(amount, 'bit'),
  more: (amount: number): string => `and ${amount} more`,
  anyStateBut: (names: Content): Content => markup`any state but ${names}`,
  resetBehaviour: (polarity: 'high' | 'low', isAsynchronous: boolean): string =>
    `active ${polarity}, ${isAsynchronous ? 'asynchronous' : 'synchronous'}`,
  imports: (packages: Content): Content => markup`uses ${packages}`,
  partialChart: (from: Content, expression: Content, line: Content): Content =>
    markup`This chart is partial: from ${from}, the next state ${expression} (line ${line}) could not be worked out.`,
  partialSource: (line: Content): Content =>
    markup`Part of this source could not be parsed (line ${line}), so this page may lack something.`,
  machineSummary: (states: number, clock: Content, reset: Content): Content =>
    markup`${count(states, 'state')}${clock && markup`, clocked by ${clock}`}.${reset && markup` Reset enters ${reset}.`}`,
  moduleSummary: (
    name: Content,
    { inputs, outputs, otherPorts, instances, machines }: ModuleShape,
  ): Content => {
    const amounts = {
      input: inputs,
      output: outputs,
      [inputs + outputs > 0 ? 'other port' : 'port']: otherPorts,
      instance: instances,
      'state machine': machines,
    };
    const parts = Object.entries(amounts).flatMap(([noun, amount]) =>
      amount > 0 ? [count(amount, noun)] : [],
    );
    return markup`${name} has ${listed(parts) || 'no ports'}.`;
  },
  singleTop: (top: Content, beneath: number): Content =>
    markup`The top module is ${top}${beneath > 0 && `, with ${count(beneath, 'module')} beneath it`}.`,
  severalTops: (tops: number, top: Content): Content =>
    markup`The design has ${tops} top modules. The largest is ${top}.`,
};

export type Catalogue = typeof en;
