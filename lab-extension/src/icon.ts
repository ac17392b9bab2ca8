import { LabIcon } from '@jupyterlab/ui-components';

/** A chip. JupyterLab's class gives it the theme's colour. */
export const pccxIcon = new LabIcon({
  name: 'pccx:chip',
  svgstr: `<svg xmlns="http://www.w3.org/2000/svg" width="16" viewBox="0 0 24 24"><path class="jp-icon3 jp-icon-selectable" fill="#616161" fill-rule="evenodd" d="M5 5h3V2h2v3h4V2h2v3h3v3h3v2h-3v4h3v2h-3v3h-3v3h-2v-3h-4v3H8v-3H5v-3H2v-2h3v-4H2V8h3zm2 2v10h10V7zm2 2h6v6H9z"/></svg>`,
});
