import { PageConfig } from '@jupyterlab/coreutils';
import type { ServiceManager } from '@jupyterlab/services';
import { Widget } from '@lumino/widgets';
import type { Options } from '../../../schemas/figures.js';
import type { ManifestCommand } from '../../../schemas/workbench.js';
import { make } from '../../../widgets/src/dom.js';
import { version } from '../build.js';
import { pccxIcon } from '../icon.js';
import { KERNEL_NAME } from '../runner/kernels.js';
import type { ICommandRunner, Place } from '../runner/tokens.js';
import { type Browse, CommandForm } from './form.js';
import { ResultArea } from './result.js';

const SUBMIT_HEIGHT = 56;

/** Commands that concern this very process, and what is shown in place of their forms. */
const STATUSES: Record<string, (services: ServiceManager.IManager) => string[]> = {
  lab: ({ sessions }) => [
    `JupyterLab ${PageConfig.getOption('appVersion')} is running at ${PageConfig.getBaseUrl()}.`,
    `Running pccx kernels: ${[...sessions.running()].filter(({ kernel }) => kernel?.name === KERNEL_NAME).length}.`,
  ],
  install({ kernelspecs }) {
    const spec = kernelspecs.specs?.kernelspecs[KERNEL_NAME];
    return [
      `The extension of pccx ${version} is installed.`,
      spec
        ? `The kernel is installed, and runs ${spec.argv[1]}.`
        : 'The kernel is not installed. Run "pccx install" in a terminal.',
    ];
  },
};

function describePlace({ folder, session }: Place): string {
  const paths = `Paths start in /${folder}.`;
  return session
    ? `${paths} A design or trace left empty is the one that ${session.name} last opened.`
    : paths;
}

export interface CommandPanelOptions {
  command: ManifestCommand;
  given: Options;
  /** `given` is all that it needs to run. */
  isFilledIn: boolean;
  place: Place;
  runner: ICommandRunner;
  services: ServiceManager.IManager;
  browse?: Browse;
}

/** A command's form, above its result. */
export class CommandPanel extends Widget {
  private readonly form: CommandForm | undefined;
  private readonly result: ResultArea;
  private readonly name: string;

  constructor({
    command,
    given,
    isFilledIn,
    place,
    runner,
    services,
    browse,
  }: CommandPanelOptions) {
    super({ node: make('div.pccx-view.pccx-panel', { tabIndex: -1 }) });
    this.name = command.name;
    Object.assign(this.title, { label: `pccx ${command.name}`, icon: pccxIcon, closable: true });
    this.result = new ResultArea(runner, place);
    this.node.append(make('h2', {}, this.title.label), make('p', {}, `${command.summary}.`));
    const status = STATUSES[command.name]?.(services);
    if (status) {
      this.node.append(...status.map((line) => make('p', { role: 'status' }, line)));
      return;
    }
    this.form = new CommandForm(command, given, () => void this.run(), browse);
    const note = make('p.pccx-note', {}, describePlace(place));
    // A result that was asked for in one step comes first, with its form folded above it.
    const folded =
      isFilledIn && make('details', {}, make('summary', {}, 'Options'), this.form.element);
    this.node.append(note, folded || this.form.element, this.result.element);
  }

  async run(): Promise<void> {
    if (!this.form) return;
    await this.result.run({ command: this.name, options: this.form.options });
    // A long form would hide its result. The button stays in sight above it.
    const { scrollTop, clientHeight } = this.node;
    const { offsetTop, offsetHeight } = this.result.element;
    if (
      offsetTop + offsetHeight > scrollTop + clientHeight &&
      offsetTop > scrollTop + clientHeight / 2
    )
      this.node.scrollTop = offsetTop - SUBMIT_HEIGHT;
  }

  override dispose(): void {
    this.result.dispose();
    super.dispose();
  }

  protected override onActivateRequest(): void {
    this.node.focus();
    this.form?.focus();
  }

  protected override onCloseRequest(): void {
    this.dispose();
  }
}
