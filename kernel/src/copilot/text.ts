/** Text from a model or a source file must not drive a terminal. */
export function withoutControls(text: string): string {
  return text.replace(/(?![\n\t])\p{Cc}/gu, '');
}

export function oneLine(text: string): string {
  return text.replace(/\s+/g, ' ').trim();
}
