import type { View } from '../../../../schemas/view.js';
import type { Output } from '../output/cell-output.js';

export async function displayView(output: Output, view: View, footnote?: string): Promise<void> {
  const { viewToBundles } = await import('../../render/view/bundles.js');
  for (const bundle of await viewToBundles(view, footnote)) output.display(bundle);
}
