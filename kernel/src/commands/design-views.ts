import type { Design } from '../../../schemas/design.js';
import type { View } from '../../../schemas/view.js';
import { count } from '../io/words.js';
import { coverage } from '../rtl/coverage.js';
import { hierarchy } from '../rtl/hierarchy.js';

export function ingestView(design: Design): View {
  const { files, modules, interfaces, packages, diagnostics } = design;
  const lines = files.reduce((sum, file) => sum + file.lines, 0);
  const machines = modules.reduce((sum, module) => sum + module.fsms.length, 0);
  const parts = [
    count(modules.length, 'module'),
    ...(interfaces.length > 0 ? [count(interfaces.length, 'interface')] : []),
    ...(packages.length > 0 ? [count(packages.length, 'package')] : []),
    count(machines, 'state machine'),
  ];
  const documented = modules.length > 0 ? ` ${coverage(design).percent}% documented.` : '';
  const view: View = [
    {
      type: 'text',
      text: `${parts.join(', ')} in ${count(files.length, 'file')} (${count(lines, 'line')}).${documented}`,
    },
  ];
  if (modules.length > 0)
    view.push({ type: 'heading', text: 'Hierarchy' }, { type: 'tree', roots: hierarchy(design) });
  if (diagnostics.length > 0) view.push({ type: 'diagnostics', items: diagnostics });
  return view;
}
