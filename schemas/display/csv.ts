const LIKE_A_FORMULA = /^'*[=+@\t\r-]/;
const NEEDS_QUOTES = /[",\r\n]|^[\s#]|\s$/;

/** Text that a spreadsheet would run as a formula gets an apostrophe in front. */
export function csvTextField(plain: string): string {
  const text = LIKE_A_FORMULA.test(plain) ? `'${plain}` : plain;
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
