const CONTAINER_WIDTH = 640;

/** `width: "container"` means nothing without a page, and on one Vega measures it only at a resize. */
export function withFixedWidth(spec: { width?: unknown }): object {
  return spec.width === 'container' ? { ...spec, width: CONTAINER_WIDTH } : spec;
}
