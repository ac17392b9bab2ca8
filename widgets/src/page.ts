// The script of a static page. It upgrades each saved output in place, with no kernel.
import { canRender, render } from './index.js';

const { src } = document.currentScript as HTMLScriptElement;
const host = { assetUrl: (name: string): string => new URL(name, src).href };

/** An output that cannot be drawn keeps its fallback. */
function upgrade(): void {
  for (const script of document.querySelectorAll(
    '.pccx-widget > script[type="application/json"]',
  )) {
    try {
      const model: unknown = JSON.parse(script.textContent);
      if (canRender(model)) render(model, script.parentElement!, host);
    } catch (error) {
      console.error('pccx: cannot draw an output', error);
    }
  }
}

if (document.readyState === 'loading') document.addEventListener('DOMContentLoaded', upgrade);
else upgrade();
