import { LabIcon } from '@jupyterlab/ui-components';

/** JupyterLab's class gives the shape the theme's colour. */
function icon(name: string, path: string): LabIcon {
  return new LabIcon({
    name: `pccx:${name}`,
    svgstr: `<svg xmlns="http://www.w3.org/2000/svg" width="16" viewBox="0 0 24 24"><path class="jp-icon3 jp-icon-selectable" fill="#616161" fill-rule="evenodd" d="${path}"/></svg>`,
  });
}

export const pccxIcon = icon(
  'chip',
  'M5 5h3V2h2v3h4V2h2v3h3v3h3v2h-3v4h3v2h-3v3h-3v3h-2v-3h-4v3H8v-3H5v-3H2v-2h3v-4H2V8h3zm2 2v10h10V7zm2 2h6v6H9z',
);
export const timelineIcon = icon(
  'timeline',
  'M2 4h9v4H2zm11 0h9v4h-9zM5 10h12v4H5zm-3 6h4v4H2zm6 0h5v4H8zm9 0h5v4h-5z',
);
export const tableIcon = icon(
  'table',
  'M2 4h20v16H2zm2 5v3.5h7V9zm9 0v3.5h7V9zm-9 5.5V18h7v-3.5zm9 0V18h7v-3.5z',
);
export const copilotIcon = icon(
  'copilot',
  'M2 3h20v15H10l-5 4v-4H2zm2 2v11h16V5zm3 2h10v2H7zm0 4h7v2H7z',
);
