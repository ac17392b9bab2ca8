import type { Options } from '../../../schemas/figures.js';
import type { ManifestCommand, ManifestOption } from '../../../schemas/workbench.js';
import { button, make } from '../../../widgets/src/dom.js';

/** Lets the user choose files or folders for an option, and gives their paths. */
export type Browse = (title: string) => Promise<string[]>;

type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

function controlFor(option: ManifestOption): Control {
  const { type, choices, many, complete } = option;
  if (type === 'boolean') return make('input', { type: 'checkbox' });
  if (choices && !many) {
    const values = option.default === undefined ? ['', ...choices] : choices;
    const options = values.map((value) =>
      make('option', { selected: value === option.default }, value),
    );
    return make('select.pccx-field', {}, ...options);
  }
  const placeholder = String(option.default ?? (many ? 'One on each line' : ''));
  return many || complete === 'sql'
    ? make('textarea.pccx-field', { placeholder, rows: many ? 1 : 4, spellcheck: false })
    : make('input.pccx-field', { placeholder, spellcheck: false });
}

/** Numbers stay text: the kernel checks every value, as it does for the command line. */
function valueOf(control: Control, { type, many }: ManifestOption): Options[string] {
  if (type === 'boolean') return (control as HTMLInputElement).checked || undefined;
  if (many)
    return control.value
      .split('\n')
      .map((line) => line.trim())
      .filter(Boolean);
  return control.value.trim() || undefined;
}

function browseButton(
  control: Control,
  { many, label }: ManifestOption,
  browse: Browse,
): HTMLElement {
  const choose = async (): Promise<void> => {
    const paths = await browse(label);
    if (paths.length > 0) control.value = many ? paths.join('\n') : paths[0]!;
    control.focus();
  };
  return button('…', choose, `Browse for ${label}`);
}

/** One control for each option of a command. Those that most runs leave alone start folded. */
export class CommandForm {
  readonly element: HTMLFormElement;
  private readonly controls: Map<ManifestOption, Control>;

  constructor(command: ManifestCommand, given: Options, onSubmit: () => void, browse?: Browse) {
    this.controls = new Map(command.options.map((option) => [option, controlFor(option)]));
    const shown: HTMLElement[] = [];
    const folded: HTMLElement[] = [];
    for (const [option, control] of this.controls) {
      const { key, label, help, required, positional, remember } = option;
      const value = given[key];
      control.name = key;
      if (option.type === 'boolean') (control as HTMLInputElement).checked = value === true;
      else if (value !== undefined) control.value = [value].flat().join('\n');
      const name = make(
        'code',
        {},
        label,
        required && make('span.pccx-note', { title: 'Required' }, ' *'),
      );
      const chooser = option.type === 'path' && browse && browseButton(control, option, browse);
      const field = make('span.pccx-control', {}, control, chooser);
      const row = make('label.pccx-option', {}, name, field, make('span.pccx-note', {}, help));
      const isMinor = (remember !== undefined || key === 'noCache') && !required && !positional;
      (isMinor && value === undefined ? folded : shown).push(row);
    }
    const more =
      folded.length > 0 && make('details', {}, make('summary', {}, 'More options'), ...folded);
    const run = make('button.jp-Button.jp-mod-styled.jp-mod-accept', {}, 'Run');
    const hint = make('span.pccx-note', {}, 'or Ctrl+Enter');
    this.element = make(
      'form.pccx-form',
      {},
      ...shown,
      more,
      make('div.pccx-bar.pccx-submit', {}, run, hint),
    );
    this.element.onsubmit = (event) => {
      event.preventDefault();
      onSubmit();
    };
    this.element.onkeydown = (event) => {
      if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey || event.shiftKey)) return;
      event.preventDefault();
      onSubmit();
    };
  }

  get options(): Options {
    return Object.fromEntries(
      [...this.controls].map(([option, control]) => [option.key, valueOf(control, option)]),
    );
  }

  focus(): void {
    this.element.querySelector<HTMLElement>('[name], button')?.focus();
  }
}
