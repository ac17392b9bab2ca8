// The names under which the kernel and the browser reach each other.
export const VIEW_MIME = 'application/vnd.pccx.view+json';
export const VIEW_VERSION = 1;
export const WORKBENCH_TARGET = 'pccx.workbench.v1';
